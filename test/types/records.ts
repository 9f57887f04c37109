import { namedtypedtuple } from 'named-typed-tuple';
import { criteriaMatcher } from 'named-typed-tuple/match';
import { record } from 'named-typed-tuple/record';
import { struct } from 'named-typed-tuple/struct';
import { accepts, typeOf } from './same.js';

const r = record(
  { a: '1' },
  { locale: 'de', converters: { int: (value) => Number(value), list: String } },
);
typeOf(r.getInt('a')).is<number>();
typeOf(r.getInt(0, null)).is<number | null>();
typeOf(r.getLong('a', 1n)).is<bigint>();
typeOf(r.getString('a')).is<string | null>();
typeOf(r.getString('a', 'none')).is<string>();
typeOf(r.getBoolean('a', 'Y')).is<boolean>();
typeOf(r.getBigDecimal('a')?.toFixed(2)).is<string | undefined>();
typeOf(r.getDateWithPattern('a', 'yyyy')).is<Date | null>();
typeOf(r.getDateWithPattern('a', 'yyyy', new Date())).is<Date>();
typeOf(r.getValue('a')).is<unknown>();
typeOf(r.getValue('a', 'long')).is<bigint>();
typeOf(r.getValue('a', Number)).is<number>();
typeOf(r.getValue('a', URL)).is<URL | null>();
typeOf(r.toTuple(namedtypedtuple(['a'], { dtype: 'int64' })).a).is<bigint>();
accepts<Map<string, unknown>>(new Map(r.select('?[true]')));
record.of('up', 1, 'down', 2);
record.builder().buildMutable().setValue('a', 1);
if (criteriaMatcher({ a: String })(r)) r.getInt('a');
// @ts-expect-error: a name with no value
record.of('up', 1, 'down');
// @ts-expect-error: not a bigint
r.getLong('a', 1);
// @ts-expect-error: immutable
r.setValue('a', 1);
// @ts-expect-error: the wrong result for this converter
record({}, { converters: { date: () => 1 } });

const reader = record.reader(['x'], { names: 'loose', nonFinite: true, booleans: { true: ['1'] } });
typeOf(reader.read(['1']).getRecord('x')?.getInt('n')).is<number | undefined>();
typeOf(reader.toArray(namedtypedtuple(['x']), [['1']]).data).is<Float64Array<ArrayBuffer>>();
typeOf(reader.toArray(namedtypedtuple(['x']), [['1']], { dtype: 'int8' }).data).is<
  Int8Array<ArrayBuffer>
>();
typeOf(reader.toArray(struct({ x: 'bool' }), [['1']]).at(0).x).is<boolean>();
// @ts-expect-error: no such way to match names
record.reader(['x'], { names: 'lax' });
