import { completeRefs } from '../access/ref-members.ts';
import { alignmentOf } from '../layout/alignment.ts';
import type { Encoding } from '../layout/encoding.ts';
import { valueDType } from '../layout/encoding.ts';
import { isLeaf } from '../layout/fields.ts';
import type { Arrangement } from '../layout/layout.ts';
import { createLayout, VALUES } from '../layout/layout.ts';
import type { GroupPart, TupleOrigin } from '../layout/parts.ts';
import { tuplePart } from '../layout/parts.ts';
import { allocate } from '../memory/allocate.ts';
import type { Region } from '../memory/region.ts';
import { remembered } from '../support/cache.ts';
import { warmUp } from '../support/codegen.ts';
import { defineMembers } from '../support/members.ts';
import type { Family } from '../typed/constructor.ts';
import type { ArrayLayout, TupleLayout } from './array-layout.ts';
import { acceptClones, revived } from './generic-code.ts';
import { loopFinder } from './loops.ts';
import { closureMembers } from './member-closures.ts';
import { compiledMembers } from './member-code.ts';
import { arrayOver, type RecordArray } from './record-array.ts';
import { TupleArray } from './tuple-array.ts';

// Finds the layout of a record in an arrangement, and makes it with its refs the first time.

/** What the prototypes of a layout's arrays inherit from: a tuple array's, or a struct array's. */
type ArrayClass = { readonly prototype: object };

const MAX_WARMED_FIELDS = 64;

/** Gives Firefox its warm-up, on the refs to every field of an array of one record. */
export function warmUpRefs(layout: ArrayLayout, createArray: () => RecordArray): void {
  if (!layout.compiled || layout.fields.length > MAX_WARMED_FIELDS) return;
  let array: RecordArray | undefined;
  for (const { part, number } of layout.fields) {
    if (part.kind !== 'group') continue;
    warmUp(part.fields, () => () => {
      array ??= createArray();
      // It reaches the record in each of the ways that loops do.
      for (const _ of array);
      return new layout.refs[number]!.Ref(array.at(array.length - 1)[VALUES], 0);
    });
  }
}

function createArrayLayout(
  record: GroupPart,
  arrangement: Arrangement,
  Class: ArrayClass,
): ArrayLayout {
  const bare = createLayout(record, arrangement);
  const made = (bare.compiled ? compiledMembers : closureMembers)(bare);
  for (const field of bare.fields) {
    if (!isLeaf(field)) completeRefs(bare, field, made.refs[field.number]!);
  }
  const prototype: object = Object.create(Class.prototype);
  defineMembers(prototype, made.members);
  const { tuple } = record;
  const { encoding } = bare.leaves[0]!;
  let packed: ArrayLayout | undefined;
  const layout: ArrayLayout = Object.assign(bare, {
    ...made,
    own: made.refs[0]!,
    prototype,
    loopsFor: loopFinder(bare, made.refs[0]!.Ref),
    packed: () =>
      (packed ??= ownedLayout(
        tuple?.padded ? tupleRecord(tuple.family, encoding) : record,
        false,
        Class,
      )),
    ...(tuple && {
      family: tuple.family,
      encoding,
      type: tuple.family.typeIn(valueDType(encoding)),
    }),
  });
  acceptClones(prototype, (clone) => revived(layout, clone, tuple?.factory));
  if (!arrangement.growing) warmUpRefs(layout, () => arrayOver(allocate(layout, 1, undefined)));
  return layout;
}

const variantsOf = /* @__PURE__ */ remembered((record: GroupPart) => ({
  alignment: alignmentOf(record),
  layouts: [] as ArrayLayout[],
}));

/** Interleaved records begin at `byteOffset`, and are `byteStride` apart. */
function arrayLayout(
  record: GroupPart,
  { byteOffset, byteStride, movable }: Pick<Region, 'byteOffset' | 'byteStride' | 'movable'>,
  planar: boolean,
  growing: boolean,
  Class: ArrayClass,
): ArrayLayout {
  const { alignment, layouts } = variantsOf(record);
  const aligned = planar || (byteOffset % alignment === 0 && byteStride % alignment === 0);
  const variant = +planar + 2 * +aligned + 4 * +movable + 8 * +growing;
  layouts[variant] ??= createArrayLayout(
    record,
    { planar, aligned, movable, growing },
    record.tuple ? TupleArray : Class,
  );
  return layouts[variant];
}

/** The layout of records in memory that is made for them. `Class` is needed for all but tuples. */
export function ownedLayout(
  record: GroupPart,
  planar: boolean,
  Class: ArrayClass = TupleArray,
  growing = false,
): ArrayLayout {
  const packed = { byteOffset: 0, byteStride: record.byteLength, movable: false };
  return arrayLayout(record, packed, planar, growing, Class);
}

/** The layout of records in regions that are there already. `region` is the first. */
export function layoutOver(
  record: GroupPart,
  region: Region,
  planar: boolean,
  Class: ArrayClass = TupleArray,
): ArrayLayout {
  return arrayLayout(record, region, planar, false, Class);
}

const recordsOf = /* @__PURE__ */ remembered((_: Family) => new Map<Encoding, GroupPart>());

/** The record of a factory's arrays. `extras` must be the same each time for a family. */
export function tupleRecord(
  family: Family,
  encoding: Encoding,
  extras?: Pick<TupleOrigin, 'alias' | 'takesBool'>,
): GroupPart {
  const known = recordsOf(family);
  let record = known.get(encoding);
  if (!record) {
    record = tuplePart({ family, factory: family.Factory, encoding, columns: 1, ...extras });
    known.set(encoding, record);
  }
  return record;
}

/** The layout of a new array of a factory. */
export function tupleLayout(family: Family, encoding: Encoding, planar: boolean): TupleLayout {
  return ownedLayout(tupleRecord(family, encoding), planar) as TupleLayout;
}
