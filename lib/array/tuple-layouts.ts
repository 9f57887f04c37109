import { canCompile, warmUp } from '../support/codegen.ts';
import { defineMembers } from '../support/members.ts';
import type { Family } from '../typed/constructor.ts';
import { allocate } from './allocate.ts';
import { closurePaths } from './closures/paths.ts';
import { compiledPaths } from './compiled/paths.ts';
import { type Encoding, valueDType } from './encoding.ts';
import { acceptClones, revived } from './generic-code.ts';
import { itemReader } from './items.ts';
import type { Lane } from './lane.ts';
import { type Arrangement, createLayout, flatLeaves, isAligned } from './layout.ts';
import { loopFinder } from './loops.ts';
import { arrayOver, type RecordArray } from './record-array.ts';
import { completeRefs } from './refs.ts';
import { Storage } from './storage.ts';
import { TupleArray, type TupleLayout } from './tuple-array.ts';

const layouts = new WeakMap<Family, Map<Encoding, TupleLayout[]>>();

/** Reaches the one record of an array in each of the ways that loops do. */
export function sampler(array: RecordArray): () => object {
  return () => {
    for (const _ of array);
    return array.at(array.length - 1);
  };
}

function createTupleLayout(
  family: Family,
  encoding: Encoding,
  arrangement: Arrangement,
): TupleLayout {
  const { name, fields, compiled } = family.own;
  const leaves = flatLeaves(fields, encoding, arrangement.planar);
  const layout = createLayout(name, leaves, arrangement, compiled && canCompile());
  const type = family.typeIn(valueDType(encoding));
  const readItem = itemReader(type);
  const paths = (layout.compiled ? compiledPaths : closurePaths)(layout, readItem);
  completeRefs(type, paths);
  const prototype: TupleArray = Object.create(TupleArray.prototype);
  defineMembers(prototype, paths.members);
  acceptClones(prototype, (clone) => revived(layout, clone, family.Factory));
  let packed: TupleLayout | undefined;
  const complete = Object.assign(layout, {
    family,
    type,
    encoding,
    paths,
    readItem,
    prototype,
    loopsFor: loopFinder(layout, paths),
    packed: () => (packed ??= ownedLayout(family, encoding, false)),
  });
  if (layout.compiled) warmUp(fields, () => sampler(arrayOver(allocate(complete, 1, undefined))));
  return complete;
}

export function tupleLayout(
  family: Family,
  encoding: Encoding,
  arrangement: Arrangement,
): TupleLayout {
  let byEncoding = layouts.get(family);
  if (!byEncoding) {
    byEncoding = new Map();
    layouts.set(family, byEncoding);
  }
  let known = byEncoding.get(encoding);
  if (!known) {
    known = [];
    byEncoding.set(encoding, known);
  }
  const variant = +arrangement.planar + 2 * +arrangement.aligned + 4 * +arrangement.movable;
  known[variant] ??= createTupleLayout(family, encoding, arrangement);
  return known[variant];
}

/** The layout of records in memory that is made for them. */
export function ownedLayout(family: Family, encoding: Encoding, planar: boolean): TupleLayout {
  return tupleLayout(family, encoding, { planar, aligned: encoding.native, movable: false });
}

/** Where interleaved records are. */
export interface Placement {
  readonly lane: Lane;
  readonly length: number;
  /** As in a storage. */
  readonly reach: number;
}

/** A tuple array over memory that is there already. */
export function viewOver(
  family: Family,
  factory: unknown,
  encoding: Encoding,
  { lane, length, reach }: Placement,
): RecordArray {
  const layout = tupleLayout(family, encoding, {
    planar: false,
    aligned: isAligned(encoding, lane.byteOffset, lane.byteStride),
    movable: lane.movable,
  });
  return arrayOver(new Storage(layout, [lane], length, factory, reach));
}
