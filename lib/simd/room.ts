import { roundUp } from '../layout/alignment.ts';
import { keepsOld } from './blocks.ts';
import type { Engine } from './engine.ts';
import { commonEngine, MAX_WHOLE_BYTES, SCRATCH, SCRATCH_BYTES, SCRATCH_END } from './engine.ts';
import { chooseHolders } from './holders.ts';
import type { Place } from './places.ts';
import { skewOf, WORD_BYTES } from './places.ts';
import { hasRoom, moveWindow, padded, roomFor } from './windows.ts';

// Which engine a call runs in, and where its copies go there.

/** V8 optimises a function between calls, and integer sums must not overflow within one. */
export const MAX_RECORDS_IN_A_CALL = 16_384;

/** So much of each stream keeps the cost of starting a copy small. */
export const BLOCK_BYTES_PER_STREAM = 12_288;
/** A block of this size stays in the processor's first cache. */
const MIN_BLOCK_BYTES = 24_576;
/** Blocks have whole groups of this many records. */
const UNIT = 16;
/** So many loops can keep their windows side by side. */
const LOOPS_WITH_WINDOWS = 3;

/**
 * The records in a block of so many bytes. It is an odd number of units, so that no block is whole
 * pages. Else every block of a large buffer would be at one distance from the scratch area within
 * its page, and some processors copy several times slower at the usual one.
 */
export function blockLength(recordBytes: number, bytes: number = MIN_BLOCK_BYTES): number {
  return ((Math.floor(Math.min(bytes / recordBytes, MAX_RECORDS_IN_A_CALL) / UNIT) - 1) | 1) * UNIT;
}

/** A holder that is given back value by value may need a second block, for the old values. */
export const blocksOf = ({ scatter, stream }: Place): number =>
  scatter && keepsOld(stream) ? 2 : 1;

const copiedStrideOf = ({ way, stride, low, high }: Place): number =>
  way === 'picked' ? high - low : Math.abs(stride);

const isCopiedWhole = (place: Place): boolean => place.holder === place && place.way === 'whole';
const isCopiedInParts = (place: Place): boolean => place.holder === place && place.way !== 'whole';

/** The arena that holds most of the bytes. */
function largestArena(places: readonly Place[], mustShare: boolean): Engine | undefined {
  let engine: Engine | undefined;
  let most = 0;
  for (const { home, from, to } of places) {
    if (!home || to - from <= most || (mustShare && !home.isShared)) continue;
    engine = home;
    most = to - from;
  }
  return engine;
}

/** The room for what is copied whole. With an engine, only for windows that have none in that. */
function wholeBytes(places: readonly Place[], count: number, engine?: Engine): number {
  let bytes = 0;
  for (const place of places) {
    if (!isCopiedWhole(place)) continue;
    const room = roomFor(place, place.spanOf(count));
    if (!engine || !hasRoom(place, engine, room)) bytes += room;
  }
  return bytes;
}

/** An arena, unless what is elsewhere would not fit in its scratch area. It settles the holders too. */
export function chooseEngine(
  places: readonly Place[],
  count: number,
  mustShare: boolean,
): Engine | 'overlap' | 'too large' | 'no SIMD' {
  const arena = largestArena(places, mustShare);
  if (arena) {
    if (!chooseHolders(places, arena)) return 'overlap';
    if (wholeBytes(places, count) <= SCRATCH_BYTES / 2) return arena;
  }
  if (!chooseHolders(places, undefined)) return 'overlap';
  const bytes = wholeBytes(places, count);
  if (bytes > MAX_WHOLE_BYTES) return 'too large';
  return commonEngine(LOOPS_WITH_WINDOWS * bytes) ?? 'no SIMD';
}

/** Gives each window its room. Gives where the scratch area is free after them. */
export function placeWindows(places: readonly Place[], count: number, engine: Engine): number {
  const isArena = engine.windowsEnd === SCRATCH_END;
  const bytes = wholeBytes(places, count, engine);
  if (bytes === 0) return SCRATCH;
  if (!isArena && engine.windows.free + bytes > engine.windowsEnd)
    engine.windows = { free: SCRATCH_END };
  const area = isArena ? { free: SCRATCH } : engine.windows;
  for (const place of places) {
    if (!isCopiedWhole(place)) continue;
    const room = roomFor(place, place.spanOf(count));
    if (hasRoom(place, engine, room)) continue;
    moveWindow(place, isArena ? undefined : area, area.free, room);
    area.free += room;
  }
  return isArena ? area.free : SCRATCH;
}

/** Shares out the scratch area from `start` on. Gives the records of a block, or 0 if there is no room. */
export function placeBlocks(places: readonly Place[], start: number): number {
  let recordBytes = 0;
  let blocks = 0;
  let room = SCRATCH_END - start;
  for (const place of places) {
    if (!isCopiedInParts(place)) continue;
    recordBytes += blocksOf(place) * copiedStrideOf(place);
    // Rounding up may take as much again as the padding.
    room -= blocksOf(place) * (padded(place.heldHigh - place.heldLow) + padded(0));
    blocks += blocksOf(place);
  }
  if (room < UNIT * recordBytes) return 0;
  const bytes = Math.min(room, Math.max(MIN_BLOCK_BYTES, blocks * BLOCK_BYTES_PER_STREAM));
  const length = Math.max(blockLength(recordBytes, bytes), UNIT);
  let free = start;
  for (const place of places) {
    if (!isCopiedInParts(place)) continue;
    const low = place.way === 'picked' ? place.low : place.lowOf(length);
    const blockBytes = padded(
      (length - 1) * copiedStrideOf(place) + place.heldHigh - place.heldLow,
    );
    place.address = free + roundUp(-low, WORD_BYTES) + skewOf(place, place.start);
    place.saved = blocksOf(place) > 1 ? blockBytes : 0;
    free += blocksOf(place) * blockBytes;
  }
  return length;
}
