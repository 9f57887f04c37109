import { isDeepStrictEqual } from 'node:util';
import { kernel } from 'named-typed-tuple/kernel';
import { minify_sync as minify } from 'terser';
import { expect, test } from 'vitest';
import { CODEGEN } from '../support/index.js';
import { runsOf, SEED } from './random.js';
import { randomData } from './random-data.js';
import { randomFunction } from './random-functions.js';

/** The engine's own messages quote the source, which a kernel has rewritten. */
const messageOf = ({ message }) =>
  / must be |: the (buffer|record) has /.test(message) ? message : '';

function outcomeOf(fn, seed) {
  const { args, state } = randomData(seed);
  try {
    return { state: state(fn(...args)) };
  } catch (error) {
    return { state: state(), error: [error.name, messageOf(error)] };
  }
}

/** terser now and then puts a constant where a variable is assigned to. */
function isValid(source) {
  try {
    return !!new Function(`return ${source}`);
  } catch {
    return false;
  }
}

const FORMS = {
  'as it is written': (source) => source,
  minified: (source) =>
    minify(`export default ${source}`, { module: true }).code.replace(/^export default|;$/g, ''),
};

test.runIf(CODEGEN).each(Object.keys(FORMS))(
  'a random kernel does what its function does, %s',
  (form) => {
    const tally = { runs: 0, errors: 0, unchecked: 0 };
    for (let seed = SEED; seed < SEED + runsOf(160); seed++) {
      const source = FORMS[form](randomFunction(seed));
      if (!isValid(source)) continue;
      const plain = new Function(`'use strict'; return ${source}`)();
      const compiled = kernel(plain, { onFallback: 'throw' });
      for (const data of [3 * seed, 3 * seed + 1, 3 * seed + 2]) {
        const [expected, outcome] = [outcomeOf(plain, data), outcomeOf(compiled, data)];
        if (!isDeepStrictEqual(outcome, expected)) {
          const explained = compiled.explain(...randomData(data).args).source;
          expect(outcome, `seed ${seed}, data ${data}\n${source}\n${explained}\n`).toEqual(
            expected,
          );
        }
        tally.runs++;
        if (expected.error) tally.errors++;
      }
      if (/const \S+view0\S* =/.test(compiled.explain(...randomData(3 * seed).args).source))
        tally.unchecked++;
    }
    expect(tally.runs).toBeGreaterThan(2.9 * runsOf(160));
    // The functions must be of all sorts for this to prove much.
    expect(tally.errors / tally.runs).toBeGreaterThan(0.05);
    expect(tally.errors / tally.runs).toBeLessThan(0.6);
    expect((3 * tally.unchecked) / tally.runs).toBeGreaterThan(0.15);
  },
  600_000,
);
