import { mayBeSame } from '../../memory/overlap.ts';
import { remembered } from '../../support/cache.ts';

// Two SharedArrayBuffer objects may be one memory, as after a message. A waiter on one is woken
// through the other just if they are, which tells them apart with no byte stored.

type WaitAsync = (words: Int32Array, at: number, value: number) => { async: boolean };

const WORD = 4;
const MAX_TRIES = 8;

const knownOf = /* @__PURE__ */ remembered((_: ArrayBufferLike) => new WeakMap<object, boolean>());

function probe(a: ArrayBufferLike, b: ArrayBufferLike, byte: number): boolean | undefined {
  const waitAsync = Reflect.get(Atomics, 'waitAsync') as WaitAsync | undefined;
  const word = Math.min(byte, a.byteLength - WORD, b.byteLength - WORD) / WORD;
  if (!waitAsync || word < 0) return undefined;
  const [own, other] = [a, b].map(
    (buffer) => new Int32Array(buffer, WORD * Math.floor(word), 1),
  ) as [Int32Array, Int32Array];
  // Another thread may change the word between the load and the wait.
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    if (!waitAsync(own, 0, Atomics.load(own, 0)).async) continue;
    Atomics.notify(other, 0);
    return Atomics.notify(own, 0) === 0;
  }
  return undefined;
}

/** `undefined` where it cannot be told. `byte` is among the records, where no lock of the user's is. */
export function isSameMemory(
  a: ArrayBufferLike,
  b: ArrayBufferLike,
  byte: number,
): boolean | undefined {
  if (a === b || !mayBeSame(a, b)) return a === b;
  const isSame = knownOf(a).get(b) ?? probe(a, b, byte);
  if (isSame !== undefined) knownOf(a).set(b, isSame);
  return isSame;
}
