import {
  type AnyNamedTypedTuple,
  isNamedTypedTuple,
  type NamedTypedTuple,
  namedtypedtuple,
  type TupleFactory,
} from 'named-typed-tuple';
import { accepts, typeOf } from './same.js';

const Point = namedtypedtuple(['x', 'y', 'z'], { name: 'Point', dtype: 'float32' });
const p = Point([3, 1, 2]);
type Field = 'x' | 'y' | 'z';

typeOf(p.x).is<number>();
typeOf(p.length).is<3>();
typeOf(p[2]).is<number>();
typeOf(p[3]).is<number | undefined>();
typeOf(Point.fields).is<readonly ['x', 'y', 'z']>();
typeOf(Point.dtype).is<'float32'>();
typeOf(p.toJSON().y).is<number>();
typeOf(p.findField(() => true)).is<Field | undefined>();
typeOf(p.reduce((text, _value, _index, field) => text + field, '')).is<string>();
p.x = 1;
p[0] = 1;
// @ts-expect-error: no such field
p.w;
// @ts-expect-error: one value short
Point.of(1, 2);
// @ts-expect-error: no such dtype
Point('float');
// @ts-expect-error: no such field
Point.fromObject({ w: 1 });
// @ts-expect-error: typed arrays have no concat
p.concat([1]);

const [x, y] = p;
typeOf(x + y).is<number>();
p.forEach((value, index, field, tuple) => {
  typeOf([value, index, field, tuple.x] as const).is<readonly [number, number, Field, number]>();
});
for (const entry of p.entries()) typeOf(entry[1]).is<Field>();

accepts<Float32Array<ArrayBuffer>>(p);
accepts<BufferSource>(p);
accepts<BufferSource>(Point(new ArrayBuffer(12)));
accepts<NamedTypedTuple<['x', 'y', 'z'], 'float32'>>(p);
accepts<TupleFactory<readonly ['x', 'y', 'z'], 'float32'>>(Point);
accepts<Int8Array>(Point('int8'));
accepts<Int8Array>(new Point([1, 2, 3], 'int8'));
accepts<Int8Array>(new Point(new ArrayBuffer(8), 1, 'int8'));
accepts<Float32Array>(new Point());
accepts<Float32Array>(Point(new Set([1, 2, 3])));
accepts<Float32Array>(Point.from(['1', '2', '3'], (text) => text.length));
accepts<Float32Array>(Point.fromObject(new DOMPoint()));
typeOf(Point(new SharedArrayBuffer(12)).buffer).is<SharedArrayBuffer>();
typeOf(new Point(new SharedArrayBuffer(12), 0).buffer).is<SharedArrayBuffer>();
typeOf(Point(new SharedArrayBuffer(12)).slice().buffer).is<ArrayBuffer>();
typeOf(Point('float16').x).is<number>();
// @ts-expect-error: another dtype
accepts<Float64Array>(p);

typeOf(p.slice().x).is<number>();
typeOf(
  p
    .sort()
    .toReversed()
    .map((value) => value)
    .with(0, 1).z,
).is<number>();
typeOf(p.slice(1)?.x).is<number | undefined>();
// @ts-expect-error: may be null
p.slice(1).length;
// @ts-expect-error: may be null
p.filter(() => true).length;

const Big = namedtypedtuple(['a'], { dtype: 'int64' });
typeOf(Big.of(1n).a).is<bigint>();
typeOf(Big.fromObject(Big.of(1n).toJSON()).toJSON().a).is<string>();
typeOf(Point([1n, 2n, 3n], 'uint64').x).is<bigint>();
// @ts-expect-error: not a bigint
Big.of(1);

class Vec extends Point {
  norm(): number {
    return Math.hypot(this.x, this.y, this.z);
  }
}
typeOf(new Vec([1, 2, 3]).slice().norm()).is<number>();
typeOf(new Vec(new ArrayBuffer(12), 0)).is<Vec>();
typeOf(Vec.of(1, 2, 3)).is<Vec>();
typeOf(Vec.fromObject({ x: 1 }).map((value) => value)).is<Vec>();
const { of } = Point;
typeOf(of(1, 2, 3).x).is<number>();

declare const columns: string[];
const row = namedtypedtuple(columns).of(1, 2, 3);
typeOf(row.length).is<number>();
typeOf(row.anything).is<number | undefined>();
typeOf(row.sort().orderedFields).is<string[]>();
accepts<Float64Array>(row);

const note = namedtypedtuple(['flat', 'sharp'])();
note.flat = note.sharp;

declare const unknownValue: unknown;
if (unknownValue instanceof Point) typeOf(unknownValue.x).is<number>();
if (isNamedTypedTuple(unknownValue)) typeOf(unknownValue.fields).is<string[]>();

accepts<TupleFactory<['x', 'y', 'z'], 'float32'>>(Point);
accepts<NamedTypedTuple<readonly string[], 'float32'>>(p);
accepts<NamedTypedTuple>(namedtypedtuple(['a'])());
accepts<ReturnType<typeof Point.of>>(p);
// @ts-expect-error: other fields
accepts<NamedTypedTuple<['x', 'y'], 'float32'>>(p);
typeOf(row.slice(1)?.anything).is<number | undefined>();

if (isNamedTypedTuple(unknownValue))
  typeOf(unknownValue.sort().find((value) => value > 0)).is<number | bigint | undefined>();
accepts<AnyNamedTypedTuple[]>([p, Big.of(1n), row]);
typeOf(new Vec([1, 2, 3], 'int8').norm()).is<number>();
// @ts-expect-error: a typed array holds no strings
p.map((value) => `${value}px`);
// @ts-expect-error: the dtype comes from the call, not from what is expected
accepts<NamedTypedTuple<['x', 'y', 'z'], 'int8'>>(Point());
// @ts-expect-error: likewise
accepts<TupleFactory<['x'], 'int64'>>(namedtypedtuple(['x']));

p.set({ y: 1 });
p.set(new Map([['y', 1]]));
Point({ x: 1, y: 2, z: 3 });
// @ts-expect-error: no such field
p.set({ w: 1 });
// @ts-expect-error: the values go in an array
Point(1, 2, 3);
// @ts-expect-error: tuples have no such method
p.concat([]);
// @ts-expect-error: it is no array
accepts<readonly number[]>(p);
accepts<ArrayLike<number> & Iterable<number>>(p);
