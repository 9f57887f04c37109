// The entries /record and /binary of 5fd6374.
import {
  BinaryError,
  type BinaryErrorCode,
  defaultRegistry,
  type Frame,
  type FrameBuilder,
  type Infer,
  type InferInput,
  parseProtocolHeader,
  Registry,
  type RowCodec,
  rowCodec,
  type Schema,
  schema,
  type WireCodec,
  wireCodec,
} from 'named-typed-tuple/binary';
import {
  ConversionError,
  type MutableTupleRecord,
  type RecordBuilder,
  type RecordOptions,
  record,
  type TupleRecord,
} from 'named-typed-tuple/record';
import { check, errorOf } from './check.js';
import { Point } from './tuples.js';

const options: RecordOptions = { locale: 'de', timeZone: 'UTC' };
const builder: RecordBuilder = record.builder(options).put('x', '1,5').putAll({ y: '2' });
const draft: MutableTupleRecord = builder.buildMutable().setValue('y', '3');
export const row: TupleRecord = record.of('id', '7', 'day', '2024-02-29');
check(
  [draft.toTuple(Point), row.getLong('id'), row.getDate('day')],
  [{ x: 1.5, y: 3 }, 7n, '2024-02-29T00:00:00.000Z'],
);
const refused = errorOf(() => record({ id: 'seven' }).getInt('id'));
check(refused instanceof ConversionError && refused.field, 'id');

export const User = schema({
  namespace: 'app',
  name: 'User',
  fields: { id: 'uint32', home: Point },
}).addVersion({
  nick: { type: 'string', optional: true },
});
const input: InferInput<typeof User> = { id: 7, home: Point.of(1, 2) };
const rows: RowCodec<typeof User> = rowCodec(User);
const user: Infer<typeof User> = rows.decode(rows.encode(input));
check([user, rows.get(rows.encode(user), 'id')], [{ id: 7, home: { x: 1, y: 2 }, nick: null }, 7]);
const damaged = errorOf(() => rows.decode(new Uint8Array(40)));
const code: BinaryErrorCode | false = damaged instanceof BinaryError && damaged.code;
check(code, 'InvalidMagic');

const registry: Registry = new Registry().register(User);
const known: Schema | undefined = registry.get('app', 'User');
check([known === User, defaultRegistry.contains(User)], [true, false]);
const wire: WireCodec = wireCodec(registry, { maxSize: 1000 });
const frameBuilder: FrameBuilder<typeof User> = wire.builder(User).put('id', 7).put('home', [1, 2]);
const bytes = frameBuilder.build();
export const frame: Frame = wire.decode(bytes);
check(
  [frame.is(User) && frame.get('home').y, parseProtocolHeader(bytes[0] ?? 0).lengthBytes],
  [2, 1],
);
