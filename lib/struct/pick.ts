import { STORAGE } from '../array/array-layout.ts';
import { createFactory } from '../array/factories.ts';
import { layoutOver, tupleRecord } from '../array/layouts.ts';
import { arrayOver, type RecordArray } from '../array/record-array.ts';
import type { Encoding } from '../layout/encoding.ts';
import type { Leaf } from '../layout/fields.ts';
import type { GroupPart } from '../layout/parts.ts';
import { checkLeafPath } from '../layout/paths.ts';
import { cached, remembered } from '../support/cache.ts';
import { invalid, quote } from '../support/errors.ts';
import { checkRange } from '../support/validate.ts';
import { isFieldName } from '../typed/field-names.ts';
import { checkAnyArray } from './any-array.ts';
import type { Picker } from './types.ts';

const familyFor = /* @__PURE__ */ cached((json) => {
  const [names, dtype] = JSON.parse(json);
  return createFactory('tuple', names, dtype === 'int24' ? 'int32' : dtype);
});

/** A tuple whose fields lie at these offsets. */
const spreadOut = /* @__PURE__ */ remembered((packed: GroupPart) =>
  cached((json): GroupPart => {
    const offsets: number[] = JSON.parse(json);
    const members = packed.members.map((member, slot) => ({
      ...member,
      byteOffset: offsets[slot]!,
    }));
    const byteLength =
      offsets.reduce((most, offset) => Math.max(most, offset)) + packed.tuple!.encoding.size;
    return { ...packed, members, byteLength, tuple: { ...packed.tuple!, padded: true } };
  }),
);

const describe = ({ dtype, normalized, littleEndian }: Encoding): string =>
  `${littleEndian ? '' : 'big-endian '}${normalized ? 'normalized ' : ''}${dtype}`;

function checkPicked(leaf: Leaf, path: string, first: Leaf, planar: boolean): void {
  const subject = `pick: field ${quote(path)}`;
  const other = leaf.bool ? 'bool' : leaf.names ? 'enum' : leaf.bits && 'bit field';
  if (other) throw invalid(subject, 'a plain number', other);
  if (planar && leaf.repeats.length > 0)
    throw invalid(subject, 'outside any fixed array, as the array is planar', path);
  if (leaf.encoding !== first.encoding)
    throw invalid(subject, `${describe(first.encoding)} like the first`, describe(leaf.encoding));
}

/**
 * A tuple array over some fields of an array, with no copy. They must have one encoding, and each is
 * named by the last part of its path.
 *
 * @example
 * const Splat = struct({ x: 'float32', shade: 'uint8', y: 'float32' });
 * const splats = Splat.array([{ x: 1, shade: 9, y: 2 }]);
 * pick(splats, ['x', 'y']).toJSON(); // => [ { x: 1, y: 2 } ]
 */
export const pick = function pick(given: unknown, paths: unknown): RecordArray {
  const array = checkAnyArray(given, 'pick: array');
  if (!Array.isArray(paths)) throw invalid('pick: fields', 'an array of paths', paths);
  const { root, planar } = array[STORAGE].layout;
  checkRange(paths.length, 'pick: the number of fields', 1, root.valueCount);
  const names = new Set<string>();
  const found = Array.from(paths, (path, slot) => {
    const [leaf, shift] = checkLeafPath(root, path, `pick: fields[${slot}]`);
    const name = leaf.path.at(-1);
    if (typeof name !== 'string' || !isFieldName(name) || names.has(name)) {
      const expected = 'a path that ends in a name which a tuple can have, and no other does';
      throw invalid(`pick: fields[${slot}]`, expected, path);
    }
    names.add(name);
    return { leaf, path, offset: leaf.offset + shift };
  });
  const first = found[0]!.leaf;
  for (const { leaf, path } of found) checkPicked(leaf, path, first, planar);

  const storage = array[STORAGE].open();
  const { encoding } = first;
  const family = familyFor(JSON.stringify([[...names], encoding.dtype]));
  const start = found.reduce((least, { offset }) => Math.min(least, offset), Infinity);
  const offsets = found.map(({ offset }) => offset - start);
  const isPacked = planar || offsets.every((offset, slot) => offset === slot * encoding.size);
  const packed = tupleRecord(family, encoding);
  const record = isPacked ? packed : spreadOut(packed)(JSON.stringify(offsets));
  const regions = (planar ? found : found.slice(0, 1)).map(({ leaf }) =>
    storage.regions[leaf.region]!.shifted(start),
  );
  const layout = layoutOver(record, regions[0]!, planar);
  return arrayOver(storage.attribute(layout, regions, family.Factory, start));
} as unknown as Picker;
