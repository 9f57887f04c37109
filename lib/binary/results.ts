import { checkBytes } from '../support/bytes.ts';
import { outOfRange } from '../support/errors.ts';
import { checkBoolean, checkLive, checkRange } from '../support/validate.ts';
import { MAX_POOLED_BYTES, Pool } from './pool.ts';
import { type Deliver, encodeWith, type Writer } from './writer.ts';

// The three places that encoded bytes can go to.

export type Result = Uint8Array<ArrayBuffer>;

export const ownCopy: Deliver<Result> = ({ bytes, length }) => bytes.slice(0, length);

const slabs = /* @__PURE__ */ new Pool();

const pooledCopy: Deliver<Result> = ({ length, bytes, words }) => {
  if (length > MAX_POOLED_BYTES) return bytes.slice(0, length);
  const at = slabs.take(length);
  const target = slabs.words;
  const whole = length >> 2;
  for (let word = 0; word < whole; word++) target[(at >> 2) + word] = words[word]!;
  for (let byte = whole << 2; byte < length; byte++) slabs.bytes[at + byte] = bytes[byte]!;
  return new Uint8Array(slabs.buffer, at, length);
};

export function checkDelivery(pooled: unknown, subject: string): Deliver<Result> {
  return checkBoolean(pooled ?? false, `${subject}: pooled`) ? pooledCopy : ownCopy;
}

const copyInto: Deliver<number> = ({ bytes, length }, target, byteOffset) => {
  if (byteOffset + length > target.length) {
    checkLive(target, 'encodeInto: target');
    const expected = `at least ${length} after byteOffset ${byteOffset}`;
    throw outOfRange("encodeInto: the target's bytes", expected, target.length - byteOffset);
  }
  // A native copy needs a view of its own, which only a long one is worth.
  if (length > MAX_POOLED_BYTES) target.set(bytes.subarray(0, length), byteOffset);
  else for (let at = 0; at < length; at++) target[byteOffset + at] = bytes[at]!;
  return length;
};

/** Writes nothing unless all is right and fits. Gives the number of bytes. */
export function encodeInto(
  write: (writer: Writer, value: unknown) => void,
  target: unknown,
  byteOffset: unknown,
  values: unknown,
): number {
  const bytes = checkBytes(target, 'encodeInto: target');
  return encodeWith(
    write,
    values,
    copyInto,
    bytes,
    checkRange(byteOffset, 'encodeInto: byteOffset', 0, bytes.length),
  );
}
