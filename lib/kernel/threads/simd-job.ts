import { isBrought, keepsOld } from '../../simd/blocks.ts';
import { USUAL_ROUNDS } from '../../simd/costs.ts';
import type { Engine } from '../../simd/engine.ts';
import { PAGE_BYTES } from '../../simd/engine.ts';
import { remembered } from '../../support/cache.ts';
import type { Footprint, Memory } from '../analyse/facts.ts';
import { numberIn } from '../analyse/prelude.ts';
import type { Check } from '../call/check.ts';
import { scatterSource } from '../call/scatter.ts';
import type { SimdLoop } from '../call/simd-loop.ts';
import { MAX_ROUNDS } from '../call/simd-loop.ts';
import type { JobStream, SimdJob } from './job.ts';

// Threads take SIMD where the plain call would: for the loop that is split, or for one inside it. The
// calling thread plans that once, for all of their rounds.

let lastId = 0;
const idOf = /* @__PURE__ */ remembered((_: object) => ++lastId);

/** A loop in SIMD, in terms of the split loop that it is or is in. */
export interface Offer {
  readonly simd: SimdLoop;
  /** For each stream, a footprint with its area. */
  readonly streams: readonly Footprint[];
  /** Its own check is passed in every round, if these are apart. */
  readonly pairs: readonly (readonly [Footprint, Footprint])[];
}

/** `undefined` if it goes over arrays that differ from one round of the split loop to the next. */
export function offerOf(simd: SimdLoop, outer: Memory): Offer | undefined {
  const { facts, feeds, prelude } = simd.lifted;
  const { footprints, pairs } = facts.memory;
  const around = ({ nodes }: Footprint): Footprint[] =>
    outer.footprints.filter((one) => nodes.some((node) => one.nodes.includes(node)));
  const streams = feeds.map(({ records: { memory } }) => {
    const all = footprints
      .filter(({ area }) => prelude.isSame(area.memory, memory))
      .flatMap(around);
    return all.every(({ area }) => area === all[0]!.area) ? all[0] : undefined;
  });
  const isFixed = footprints.every(
    (one) => around(one).length > 0 && !around(one).some(({ isChosen }) => isChosen),
  );
  if (!isFixed || streams.includes(undefined)) return undefined;
  return {
    simd,
    streams: streams as Footprint[],
    pairs: pairs
      .filter(({ written, other }) => written !== other)
      .flatMap(({ written, other }) =>
        around(written).flatMap((a) => around(other).map((b) => [a, b] as const)),
      ),
  };
}

function streamsOf({ places }: SimdLoop, isSteady: (stream: number) => boolean): JobStream[] {
  return places.map(({ stream, buffer, start, holder, isWritten, scatter, way }) => {
    const copy = holder && {
      isWhole: way === 'whole',
      isSteady: isSteady(stream.number),
      isBrought: isBrought(stream),
      isWritten,
      scatter: scatter && scatterSource(stream),
      keepsOld: !!scatter && keepsOld(stream),
    };
    return { byteOffset: start, buffer: holder && buffer, copy };
  });
}

export interface Planned {
  readonly job: SimdJob;
  readonly arena: Engine | undefined;
  /** What it takes of the time of JavaScript. */
  readonly share: number;
}

/** `check` has given its verdict on the split loop. `count` is the rounds of that, if it is this very loop. */
export function planOffer(
  { simd, streams, pairs }: Offer,
  check: Check,
  count: number | undefined,
): Planned | undefined {
  if (!pairs.every(([a, b]) => check.areApart(a, b))) return undefined;
  const { loop, cost, feeds, weight } = simd.lifted;
  const memories = streams.map(({ area }) => check.placed(area));
  const isKnown = (stream: number): boolean => !!loop.streams[stream]!.byteStride;
  // Each thread finds room for what its calls reach. This plans for the most that they can.
  for (const [stream, memory] of memories.entries()) {
    const [{ byteStride, width }, { records }] = [loop.streams[stream]!, feeds[stream]!];
    const all = Math.max(memory.length - 1, 0) * records.byteStride + records.width;
    simd.place(stream, { ...memory }, 0, 0, isKnown(stream) ? width : all, byteStride || 0);
  }
  simd.weigh();
  // The loop is split for its length, which may be that of its inner loops.
  simd.weight = numberIn(weight) ?? USUAL_ROUNDS;
  const minLength = simd.minLengthIn(
    memories[loop.streams.findIndex(({ byteStride }) => byteStride !== 0)]!,
  );
  const most =
    count ??
    Math.min(
      ...memories.flatMap(({ length }, stream) => (isKnown(stream) ? [length] : [])),
      MAX_ROUNDS,
    );
  const mayPay =
    most * simd.weight >= minLength && !simd.plan(most - (most % loop.group), cost, true);
  let planned: Planned | undefined;
  if (mayPay && !simd.places.some(({ holder, way }) => holder && way === 'picked')) {
    const { engine, module, minCount } = simd.planned;
    const pages = Math.ceil(engine.windowsEnd / PAGE_BYTES) + 1;
    const job: SimdJob = {
      key: `${idOf(module)} ${engine.isShared ? idOf(engine) : pages}`,
      module,
      pages: engine.isShared ? undefined : pages,
      // The parts of a loop are worth it if all of it is.
      minLength: count ? 0 : minLength,
      minCount: count ? 0 : minCount,
      group: loop.group,
      numberCount: loop.numberCount,
      rounded: simd.rounded,
      streams: streamsOf(simd, (stream) => check.isOnlyRead(streams[stream]!.area)),
    };
    const arena = engine.isShared ? engine : undefined;
    planned = { job, arena, share: Math.min(simd.costIn(engine.isShared) / cost, 1) };
  }
  simd.forget();
  return planned?.arena?.spareAreas.length === 0 ? undefined : planned;
}
