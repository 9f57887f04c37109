import { interleave, namedtypedtuple } from 'named-typed-tuple';
import { fromArrow, readArrow, toArrow, writeArrow } from 'named-typed-tuple/arrow';
import { sum } from 'named-typed-tuple/bulk';
import { list, struct } from 'named-typed-tuple/struct';
import { accepts, typeOf } from './same.js';

const Point = namedtypedtuple(['x', 'y'], { dtype: 'float32' });
const Body = struct({ at: Point, id: 'int64' });
const bytes = toArrow(list(Body), { format: 'stream' });
accepts<BufferSource>(bytes);
toArrow(interleave({ Point }).array(1));
toArrow(fromArrow(bytes));

declare const table: { schema: { fields: { name: string }[] }; numRows: number };
accepts<Float32Array>(fromArrow(bytes, Point).channels.x);
accepts<Int16Array>(fromArrow(bytes, Point, { dtype: 'int16', nulls: 0 }).channels.x);
typeOf(fromArrow(bytes, Body).at(0).id).is<bigint>();
typeOf(sum(fromArrow(bytes, Body).attributes.at).x).is<number>();
typeOf(fromArrow(table, { nulls: 0 }).at(0).anything).is<unknown>();
// @ts-expect-error: no such field
fromArrow(bytes, Point).at(0).z;
// @ts-expect-error: no such format
toArrow(Point.array(1), { format: 'ipc' });
// @ts-expect-error: it takes bytes, not a path
fromArrow('points.arrow');

const Trip = struct({ stops: { type: Point, length: 2 }, body: Body });
fromArrow(bytes, Point, { columns: { x: '0' }, nulls: { y: Number.NaN } });
fromArrow(bytes, Trip, { columns: { stops: 's', 'body.at.y': 'lat', 'body.at': 'p' } });
fromArrow(bytes, Trip, { nulls: { 'stops.x': 0, body: 0, 'body.id': -1n } });
fromArrow(bytes, { columns: { anything: '0' }, nulls: { anything: false } });
// @ts-expect-error: no such field
fromArrow(bytes, Point, { columns: { z: '2' } });
// @ts-expect-error: a column has a name, not a number
fromArrow(bytes, Point, { columns: { x: 0 } });
// @ts-expect-error: no such field
readArrow([bytes], Body, { nulls: { 'at.z': 0 } });
// @ts-expect-error: a fixed array has one column
fromArrow(bytes, Trip, { columns: { 'stops.x': 'xs' } });
typeOf(fromArrow(bytes, Point, { dtype: 'int24' }).at(0).x).is<number>();
// @ts-expect-error: no channel holds int24, so the array is interleaved
fromArrow(bytes, Point, { dtype: 'int24' }).channels.x;

const response = new Response(writeArrow([Body.array(1)]));
const { value } = await readArrow(response.body!, Body).getReader().read();
typeOf(value?.at(0).at.y).is<number | undefined>();
