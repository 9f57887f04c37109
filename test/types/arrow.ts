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

const response = new Response(writeArrow([Body.array(1)]));
const { value } = await readArrow(response.body!, Body).getReader().read();
typeOf(value?.at(0).at.y).is<number | undefined>();
