import { STORAGE } from '../array/array-layout.ts';
import { layoutOver } from '../array/layouts.ts';
import { arrayOver } from '../array/record-array.ts';
import { StructArray } from '../array/struct-array.ts';
import type { Leaf } from '../layout/fields.ts';
import { placeFields } from '../layout/fields.ts';
import { describeLeaf } from '../layout/layout.ts';
import type { GroupPart } from '../layout/parts.ts';
import { MAX_BYTES } from '../memory/allocate.ts';
import { Region } from '../memory/region.ts';
import { Storage } from '../memory/storage.ts';
import { cached, remembered } from '../support/cache.ts';
import { invalid, outOfRange, quote } from '../support/errors.ts';
import { ofThisCopy } from '../support/protocol.ts';
import type { Properties } from '../support/validate.ts';
import {
  checkAttached,
  checkBoolean,
  checkRange,
  isBuffer,
  isObject,
} from '../support/validate.ts';
import type { Family } from '../typed/constructor.ts';
import { familyOf } from '../typed/constructor.ts';
import { holdsBigInts } from '../typed/dtypes.ts';
import { withOwnMembers } from '../vertex/mesh-members.ts';
import { checkAnyArray } from './any-array.ts';
import { descriptionOf, recordOf } from './description.ts';
import type { ArrayMessage, MessageReader } from './message-types.ts';

const FORMAT = 'named-typed-tuple array 1';

/**
 * An array as a plain object that `postMessage` can carry, with its names and its layout. Shared memory
 * is not copied; pass `message.buffers` as the list to transfer, and other memory is not either.
 *
 * @example
 * const message = toMessage(Point.array([[1, 2]], { shared: true }));
 * fromMessage(structuredClone(message), Point).at(0).y; // => 2
 */
export function toMessage(array: {
  readonly fields: readonly string[];
  at(index: number): unknown;
  swap(i: number, j: number): unknown;
}): ArrayMessage {
  const { layout, regions, length } = checkAnyArray(array, 'toMessage: array')[STORAGE].open();
  const buffers = [...new Set(regions.map(({ buffer }) => buffer))];
  const numbers = new Map(buffers.map((buffer, number) => [buffer, number]));
  return {
    format: FORMAT,
    record: descriptionOf(layout.record),
    planar: layout.planar,
    length,
    buffers,
    regions: regions.map(({ buffer, byteOffset, byteStride }) => [
      numbers.get(buffer)!,
      length && byteOffset,
      byteStride,
    ]),
  };
}

// Equal descriptions give one record, and so one layout with its compiled code.
const describedRecord = /* @__PURE__ */ cached(recordOf, undefined, 2 ** 22);
const tupleRecordsOf = /* @__PURE__ */ remembered((family: Family) =>
  cached((description) => recordOf(description, family), undefined, 2 ** 22),
);

function textOf(leaf: Leaf | undefined): string {
  const repeats = leaf?.repeats.map(
    ({ length, byteStride }) => `, ${length} of them ${byteStride} bytes apart`,
  );
  return leaf ? describeLeaf(leaf) + repeats!.join('') : 'no field';
}

const leavesOf = /* @__PURE__ */ remembered((record: GroupPart) =>
  [false, true].map((planar) => placeFields(record, planar, false).leaves),
);

const differs = (own: string, sent: string): TypeError =>
  new TypeError(`fromMessage: the type has ${own} where the message has ${sent}`);

function checkTuple(family: Family, sent: GroupPart): void {
  const { fields, dtype } = family.own;
  if (!sent.tuple) throw differs('a tuple', `the struct ${sent.name}`);
  if (JSON.stringify(fields) !== JSON.stringify(sent.fields))
    throw differs(`the fields ${quote(fields)}`, quote(sent.fields));
  const { encoding } = sent.tuple;
  if (holdsBigInts(dtype) !== holdsBigInts(encoding.dtype)) throw differs(dtype, encoding.dtype);
}

/** A struct's own record, or a mesh's, once its leaves are known to lie as the message's do. */
function checkRecord(type: unknown, sent: GroupPart, planar: boolean): GroupPart {
  const empty: unknown =
    (isObject(type) || typeof type === 'function') && Reflect.get(type, 'array')?.call?.(type, 0);
  if (!(empty instanceof StructArray)) {
    const expected = `a tuple factory, a struct${ofThisCopy(type, 'struct')} or what interleave gives`;
    throw invalid('fromMessage: type', expected, type);
  }
  const { record } = empty[STORAGE].layout;
  const [own, other] = [leavesOf(record)[+planar]!, leavesOf(sent)[+planar]!];
  for (let at = 0; at < Math.max(own.length, other.length); at++) {
    if (textOf(own[at]) !== textOf(other[at])) throw differs(textOf(own[at]), textOf(other[at]));
  }
  return record;
}

function regionsOf({ regions, buffers }: Properties, count: number): Region[] {
  if (!Array.isArray(regions) || regions.length !== count || !Array.isArray(buffers))
    throw invalid('fromMessage: message.regions', `${count} places in its buffers`, regions);
  return regions.map((region) => {
    const buffer: unknown = buffers[region?.[0]];
    if (!isBuffer(buffer)) throw invalid('fromMessage: message.buffers', 'buffers', buffer);
    checkAttached(buffer, 'fromMessage: message.buffers');
    const byteOffset = checkRange(region[1], 'fromMessage: a byteOffset', 0, buffer.byteLength);
    return new Region(
      buffer,
      byteOffset,
      checkRange(region[2], 'fromMessage: a byteStride', 1, MAX_BYTES),
    );
  });
}

/**
 * The array that `toMessage` was given, over the message's own memory. With a `type`, it has that
 * type, and a message whose fields are not the same is an error.
 *
 * @example
 * const points = fromMessage(toMessage(Point.array([[1, 2]])));
 * points.toJSON(); // => [ { x: 1, y: 2 } ]
 */
export const fromMessage = function fromMessage(message: unknown, type?: unknown): object {
  if (!isObject(message) || message.format !== FORMAT || typeof message.record !== 'string')
    throw invalid('fromMessage: message', 'what toMessage gives', message);
  const planar = checkBoolean(message.planar, 'fromMessage: message.planar');
  const length = checkRange(
    message.length,
    'fromMessage: message.length',
    0,
    Number.MAX_SAFE_INTEGER,
  );
  const family = familyOf(type);
  let record = describedRecord(message.record);
  if (family) {
    checkTuple(family, record);
    record = tupleRecordsOf(family)(message.record);
  } else if (type !== undefined) record = checkRecord(type, record, planar);

  const regions = regionsOf(message, planar ? leavesOf(record)[1]!.length : 1);
  const layout = layoutOver(record, regions[0]!, planar, StructArray);
  for (const [number, { buffer, byteOffset, byteStride }] of regions.entries()) {
    const width = layout.widths[number]!;
    checkRange(byteStride, 'fromMessage: a byteStride', width, planar ? width : MAX_BYTES);
    const end = length && byteOffset + (length - 1) * byteStride + width;
    if (end > buffer.byteLength)
      throw outOfRange("fromMessage: a buffer's byteLength", `at least ${end}`, buffer.byteLength);
  }
  const array = arrayOver(
    new Storage(layout, regions, length, family ? type : record.tuple?.factory),
  );
  return isObject(type) ? withOwnMembers(array) : array;
} as unknown as MessageReader;
