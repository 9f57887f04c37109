import { canCompile, warmUp } from '../../support/codegen.ts';
import { invalid } from '../../support/errors.ts';
import { defineMembers } from '../../support/members.ts';
import type { Scalar } from '../../typed/dtypes.ts';
import { allocate } from '../allocate.ts';
import { valueDType } from '../encoding.ts';
import { acceptClones, revived } from '../generic-code.ts';
import type { Ref } from '../hot-paths.ts';
import type { Lane } from '../lane.ts';
import { type Arrangement, createLayout } from '../layout.ts';
import { loopFinder } from '../loops.ts';
import { type ArrayLayout, arrayOver, type RecordArray } from '../record-array.ts';
import type { Storage } from '../storage.ts';
import { TupleArray } from '../tuple-array.ts';
import { ownedLayout, sampler } from '../tuple-layouts.ts';
import { createPlan } from './access.ts';
import { attributesOf } from './attributes.ts';
import { closureNestedPaths } from './closure-paths.ts';
import { compiledNestedPaths } from './compiled-paths.ts';
import { readWhole } from './items.ts';
import { repeatsMover } from './moves.ts';
import type { GroupPart } from './parts.ts';
import { AT, type NestedRef, type Plan, VALUES } from './plan.ts';
import { completeNestedRefs } from './refs.ts';
import { alignmentOf, mapSites } from './sites.ts';
import { type NestedLayout, StructArray } from './struct-array.ts';

/** Engines keep larger prototypes as dictionaries, where compiled accessors gain little. */
const MAX_COMPILED_SITES = 1000;
const MAX_WARMED_SITES = 64;

const layouts = new WeakMap<GroupPart, NestedLayout[]>();

/** Gives Firefox its warm-up, on the refs at every site of an array of one record. */
export function warmUpRefs(
  { compiled, plan, paths }: NestedLayout,
  createArray: () => RecordArray,
): void {
  if (!compiled || plan.sites.length > MAX_WARMED_SITES) return;
  let first: (() => object) | undefined;
  for (const { part, number } of plan.sites) {
    if (part.kind !== 'group') continue;
    warmUp(part.fields, () => {
      const sample = first ?? sampler(createArray());
      first = sample;
      return () => new paths.sites[number]!.Ref((sample() as NestedRef)[VALUES], 0);
    });
  }
}

/** What makes a nested layout of one tuple a tuple array's: a list's, or a matrix's with padding. */
function asTupleLayout(layout: NestedLayout, { scalars }: Plan): void {
  const { family, padded } = layout.root.tuple!;
  const { encoding } = layout.leaves[0]!;
  Object.assign(layout, {
    family,
    encoding,
    type: family.typeIn(valueDType(encoding)),
    packed: () => ownedLayout(family, encoding, false),
  });
  Object.assign(layout.paths, {
    bindPlain: () => false,
    copyOut(ref: Ref, list: Scalar[]): Scalar[] {
      const { [VALUES]: values, [AT]: at } = ref as NestedRef;
      for (let leaf = 0; leaf < scalars.length; leaf++) {
        list[leaf] = scalars[leaf]!.load(values, at) as Scalar;
      }
      return list;
    },
  });
  if (!padded || layout.planar) return;
  const refuse = (member: string): never => {
    throw invalid(
      `${member}: the matrices`,
      'without padding (slice() gives such a copy)',
      'padded',
    );
  };
  defineMembers(layout.prototype, {
    tuple: () => refuse('tuple'),
    get layout(): never {
      return refuse('layout');
    },
  });
}

function createNestedLayout(root: GroupPart, arrangement: Arrangement): NestedLayout {
  const map = mapSites(root, arrangement);
  const compiled = map.sites.length <= MAX_COMPILED_SITES && canCompile();
  const base = createLayout(root.name, map.leaves, arrangement, compiled);
  const bare = Object.assign(base, {
    strides: arrangement.planar ? base.widths : [root.byteLength],
    ownMover: map.leaves.some(({ repeats }) => repeats?.length) ? repeatsMover : undefined,
  });
  const plan = createPlan(bare, map);
  const paths = (compiled ? compiledNestedPaths : closureNestedPaths)(plan);
  for (const site of plan.sites) {
    const own = paths.sites[site.number];
    if (own) completeNestedRefs(plan, site, own);
  }
  const prototype: RecordArray = Object.create((root.tuple ? TupleArray : StructArray).prototype);
  defineMembers(prototype, paths.members);
  const layout: NestedLayout = Object.assign(bare, {
    root,
    plan,
    paths,
    prototype,
    readItem: (item: unknown, subject: string | number) =>
      readWhole(root, item, subject) as unknown[],
    loopsFor: loopFinder(bare, paths),
    packed: (): ArrayLayout => ownedNestedLayout(root, false),
    attributesOf: (storage: Storage<NestedLayout>) => attributesOf(storage, layoutOver),
  });
  acceptClones(prototype, (clone) => revived(layout, clone, root.tuple?.factory));
  if (root.tuple) asTupleLayout(layout, plan);
  if (!arrangement.growing) warmUpRefs(layout, () => arrayOver(allocate(layout, 1, undefined)));
  return layout;
}

function nestedLayout(root: GroupPart, arrangement: Arrangement): NestedLayout {
  const known = layouts.get(root) ?? [];
  layouts.set(root, known);
  const { planar, aligned, movable, growing = false } = arrangement;
  const variant = +planar + 2 * +aligned + 4 * +movable + 8 * +growing;
  known[variant] ??= createNestedLayout(root, arrangement);
  return known[variant];
}

const alignments = new WeakMap<GroupPart, number>();

function liesAligned(root: GroupPart, byteOffset: number, byteStride: number): boolean {
  if (!alignments.has(root)) alignments.set(root, alignmentOf(root));
  const alignment = alignments.get(root)!;
  return byteOffset % alignment === 0 && byteStride % alignment === 0;
}

/** The layout of records in memory that is made for them. */
export function ownedNestedLayout(root: GroupPart, planar: boolean, growing = false): NestedLayout {
  const aligned = planar || liesAligned(root, 0, root.byteLength);
  return nestedLayout(root, { planar, aligned, movable: false, growing });
}

/** The layout of records in lanes that are there already. `lane` is the first. */
export function layoutOver(root: GroupPart, lane: Lane, planar: boolean): NestedLayout {
  const aligned = planar || liesAligned(root, lane.byteOffset, lane.byteStride);
  return nestedLayout(root, { planar, aligned, movable: lane.movable });
}
