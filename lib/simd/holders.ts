import type { Engine } from './engine.ts';
import type { Place } from './places.ts';
import { meet, storesMeet } from './places.ts';

// Which streams are copied in which way, and which of them share a copy.

/** Past this, it is quicker to go by blocks than to keep a copy for the next call. */
const MAX_SLIDING_BYTES = 262_144;
/** Past this, too few rounds would fit in a block. */
const MAX_BLOCK_STRIDE = 512;
/** Neighbours up to so far apart share their blocks. */
const MAX_BLOCK_WIDTH = 16_384;
/** Copying so many bytes takes about as long as picking out a word. */
const MAX_COPIED_GAP = 32;

/** Works out the bytes that so many rounds reach. */
export function measure(places: readonly Place[], count: number): void {
  for (const place of places) {
    const span = (count - 1) * place.stride;
    place.from = place.start + place.low + Math.min(span, 0);
    place.to = place.start + place.high + Math.max(span, 0);
    for (const other of places) {
      place.peer = other;
      if (other.buffer === place.buffer) break;
    }
    place.gap = place.currentGap;
  }
}

function wayOf(place: Place, arena: Engine | undefined): Place['way'] {
  const { stream, low, high } = place;
  const stride = Math.abs(place.stride);
  const mayPick = Number.isNaN(stream.byteStride) && !place.isWide;
  if (place.isWritten) return mayPick ? 'picked' : 'blocks';
  if (stride === 0) return 'whole';
  if (mayPick && stride > (MAX_COPIED_GAP * (high - low)) / 4) return 'picked';
  const slides = place.isSteady && !arena && place.to - place.from <= MAX_SLIDING_BYTES;
  return slides || stride > MAX_BLOCK_STRIDE || high - low > MAX_BLOCK_WIDTH ? 'whole' : 'blocks';
}

/** Has a place share a holder's copy. */
function join(holder: Place, place: Place): void {
  const gap = place.start - holder.start;
  place.holder = holder;
  holder.heldLow = Math.min(holder.heldLow, gap + place.low);
  holder.heldHigh = Math.max(holder.heldHigh, gap + place.high);
}

/** For two that are only read: whether one copy is not much larger than two. */
function isNear(holder: Place, place: Place): boolean {
  const { buffer, stride, way, start, low, high } = place;
  const isAlike = buffer === holder.buffer && stride === holder.stride && way === holder.way;
  if (!isAlike || way === 'picked' || place.isSteady !== holder.isSteady) return false;
  const gap = start - holder.start;
  const width = Math.max(holder.heldHigh, gap + high) - Math.min(holder.heldLow, gap + low);
  const own = place.to - place.from;
  return way === 'whole'
    ? width <= holder.heldHigh - holder.heldLow + 3 * own
    : width <= Math.min(MAX_BLOCK_WIDTH, 3 * own);
}

/** For two that are written and meet: whether each can be given back with no harm to the other. */
function settle(place: Place, other: Place): boolean {
  if (storesMeet(place, other)) return false;
  const { holder } = other;
  // What is shared goes back value by value.
  if (!holder || place.isShared) return true;
  if (place.way === 'picked' || other.way === 'picked')
    return [place, other].every(({ way, stream }) => way === 'picked' && stream.replaced);
  if (place.holder !== place) return place.holder === holder;
  if (Math.abs(place.start - holder.start) >= Math.abs(place.stride)) return false;
  join(holder, place);
  return true;
}

/** Gives false if the stores of two streams would undo each other. */
export function chooseHolders(places: readonly Place[], arena: Engine | undefined): boolean {
  for (const place of places) {
    place.holder = arena && place.home === arena ? undefined : place;
    place.way = wayOf(place, arena);
    place.heldLow = place.low;
    place.heldHigh = place.high;
    for (const other of places) {
      if (other === place) break;
      if (other.isWritten !== place.isWritten) continue;
      if (place.isWritten) {
        if (meet(place, other) && !settle(place, other)) return false;
      } else if (place.holder === place && other.holder === other && isNear(other, place))
        join(other, place);
    }
  }
  return true;
}
