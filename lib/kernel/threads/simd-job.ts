import { isBrought, WORD_BYTES } from '../../simd/blocks.ts';
import type { Engine } from '../../simd/engine.ts';
import { PAGE_BYTES } from '../../simd/engine.ts';
import { remembered } from '../../support/cache.ts';
import type { Footprint, Memory } from '../analyse/facts.ts';
import type { Check } from '../call/check.ts';
import { scatterSource } from '../call/scatter.ts';
import type { SimdLoop } from '../call/simd-loop.ts';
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
  const streams = feeds.map(({ memory }) => {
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

function streamsOf({ places }: SimdLoop): JobStream[] {
  return places.map(({ stream, buffer, start, holder, address, scatter, saved }) => {
    const { byteStride, width, use, written } = stream;
    const copy = holder && {
      address: address - (address % WORD_BYTES),
      saved,
      isBrought: isBrought(stream),
      isWritten: written.length > 0,
      scatter: scatter && scatterSource(stream),
    };
    const isWhole = use === 'whole';
    return { byteOffset: start, byteStride, width, isWhole, buffer: holder && buffer, copy };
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
  const { loop, cost } = simd.lifted;
  const memories = streams.map(({ area }) => check.placed(area));
  for (const [stream, memory] of memories.entries()) simd.place(stream, memory, 0, memory.length);
  simd.weigh();
  const minLength = simd.minLengthIn(
    memories[loop.streams.findIndex(({ use }) => use === 'lanes')]!,
  );
  const most = count ?? Number.MAX_SAFE_INTEGER;
  let planned: Planned | undefined;
  if (most >= minLength && !simd.plan(most - (most % 4), cost, true)) {
    const { engine, module, blockLength, minCount } = simd.planned;
    const job: SimdJob = {
      key: `${idOf(module)} ${engine.isShared ? idOf(engine) : engine.scratchEnd}`,
      module,
      pages: engine.isShared ? undefined : Math.ceil(engine.scratchEnd / PAGE_BYTES) + 1,
      // The parts of a loop are worth it if all of it is.
      minLength: count ? 0 : minLength,
      minCount: count ? 0 : minCount,
      blockLength,
      numberCount: loop.numberCount,
      rounded: simd.rounded,
      streams: streamsOf(simd),
    };
    const arena = engine.isShared ? engine : undefined;
    planned = { job, arena, share: Math.min(simd.costIn(engine.isShared) / cost, 1) };
  }
  simd.forget();
  return planned?.arena?.spareAreas.length === 0 ? undefined : planned;
}
