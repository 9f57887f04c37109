import { isDeepStrictEqual } from 'node:util';
import { kernel } from 'named-typed-tuple/kernel';
import { expect } from 'vitest';
import { chooser, runsOf, SEED } from './random.js';
import { ENCODINGS, randomType, simdData } from './simd-data.js';
import { simdFunction } from './simd-functions.js';

function outcomeOf(fn, { args, values, gaps }) {
  let result;
  try {
    result = fn(...args);
  } catch (error) {
    result = `${error}`;
  }
  return { result, values: values(), gaps: gaps() };
}

/** Every length up to here comes up, and some that take several blocks. */
const LENGTHS = 150;

/** A short run takes every third length, from `third` on, so three of them have all. */
export function compareRandomLoops({
  encodings = ENCODINGS,
  fastMath,
  isTame,
  form = String,
  third = 0,
  isLong = false,
}) {
  const tally = { runs: 0, simd: 0 };
  for (let seed = SEED + third; seed < SEED + 3 * runsOf(LENGTHS / 3); seed += 3) {
    const source = form(simdFunction(seed, isTame));
    const plain = new Function(`'use strict'; return ${source}`)();
    const compiled = kernel(plain, { onFallback: 'throw', fastMath });
    const random = chooser(seed);
    const types = random.times(2, () => randomType(random, encodings));
    for (const [round, length] of [
      seed % LENGTHS,
      seed % 20 ? (isLong ? 801 : 201) + (seed % 64) : 1500,
    ].entries()) {
      const dataOf = (side) => simdData(2 * seed + round, types, length, side, isTame);
      const data = dataOf(1);
      const { path, source: explained } = compiled.explain(...data.args);
      const [expected, outcome] = [outcomeOf(plain, dataOf(0)), outcomeOf(compiled, data)];
      if (!isDeepStrictEqual(outcome, expected))
        expect(outcome, `seed ${seed}, length ${length}\n${source}\n${explained}\n`).toEqual(
          expected,
        );
      tally.runs++;
      if (path === 'simd') tally.simd++;
    }
  }
  expect(tally.simd / tally.runs).toBeGreaterThan(0.15);
}
