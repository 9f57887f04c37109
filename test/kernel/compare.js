import { isDeepStrictEqual } from 'node:util';
import { arena } from 'named-typed-tuple/bulk';
import { kernel } from 'named-typed-tuple/kernel';
import { struct } from 'named-typed-tuple/struct';
import { expect } from 'vitest';

function outcomeOf(run, args) {
  const plainly = (one) => (one?.fields ? one.toJSON() : ArrayBuffer.isView(one) ? [...one] : one);
  let result;
  try {
    result = run(...args);
  } catch (error) {
    result = `${error}`;
  }
  return [result, args.map(plainly)];
}

/** Holds a kernel to its function, and gives its explanation. */
export function compare(fn, makeArguments, options) {
  const compiled = kernel(fn, { onFallback: 'throw', ...options });
  const [outcome, expected] = [compiled, fn].map((run) => outcomeOf(run, makeArguments()));
  if (!isDeepStrictEqual(outcome, expected)) expect(outcome).toEqual(expected);
  return compiled.explain(...makeArguments());
}

const Byte = struct({ value: 'uint8' });
const ARENA_BYTES = 2 ** 21;
let home;

/** Each gives a function that takes so many new bytes. Those of the arena last until it is called again. */
const MEMORIES = {
  arena() {
    home ??= arena(ARENA_BYTES).array(Byte, ARENA_BYTES).bytes;
    let free = home.fill(0).byteOffset;
    return (bytes) => {
      const start = free;
      free += 8 * Math.ceil(bytes / 8);
      return [home.buffer, start];
    };
  },
  ordinary: () => (bytes) => [new ArrayBuffer(bytes), 0],
  shared: () => (bytes) => [new SharedArrayBuffer(bytes), 0],
  mixed() {
    const takes = ['arena', 'ordinary', 'shared'].map((name) => MEMORIES[name]());
    let count = 0;
    return (bytes) => takes[count++ % 3](bytes);
  },
};

/** Work enough for SIMD to pay by a wide margin. */
export const heavy = kernel(
  (value) => Math.sqrt(Math.sqrt(value * value + 1) / 3 + 2) / 7 + value / 9,
);

/** Numbers from 0 to 250 in no order, with repeats. */
export const scrambled = (index) => ((index + 7) * 7919 * (index + 3)) % 251;

function makersIn(take) {
  return {
    numbers(length, numberAt = scrambled, Typed = Float32Array) {
      const numbers = new Typed(...take(length * Typed.BYTES_PER_ELEMENT), length);
      for (let index = 0; index < length; index++) numbers[index] = numberAt(index);
      return numbers;
    },
    records(type, length, itemAt) {
      const [buffer, byteOffset] = take(length * type.byteLength);
      const records = type.view(buffer, { byteOffset, length });
      for (let index = 0; index < length; index++) records.set(index, itemAt(index));
      return records;
    },
  };
}

/** The same in each sort of memory. `argumentsOf` is given `numbers` and `records`, which make arrays there. */
export function compareEverywhere(fn, argumentsOf) {
  return Object.fromEntries(
    Object.entries(MEMORIES).map(([name, memory]) => [
      name,
      compare(fn, () => argumentsOf(makersIn(memory()))),
    ]),
  );
}

/** It must take SIMD at least in the arena, where nothing is copied. */
export function expectSimd(fn, argumentsOf) {
  const { path, reasons } = compareEverywhere(fn, argumentsOf).arena;
  expect(path, reasons.map(({ message }) => message).join('\n')).toBe('simd');
}
