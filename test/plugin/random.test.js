import { isDeepStrictEqual } from 'node:util';
import { Worker } from 'node:worker_threads';
import { namedtypedtuple } from 'named-typed-tuple';
import { kernel, threads } from 'named-typed-tuple/kernel';
import { vectorMath } from 'named-typed-tuple/math';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { BALLAST, chooser, runsOf, SEED } from '../kernel/random.js';
import { randomData } from '../kernel/random-data.js';
import { randomFunction } from '../kernel/random-functions.js';
import { CODEGEN } from '../support/index.js';
import { stateProgram } from './state-programs.js';
import { opened } from './support.js';

const [Vec, Bytes, Clamped] = ['float32', 'int8', 'uint8c'].map((dtype) =>
  namedtypedtuple(['x', 'y', 'z'], { dtype }),
);
const v3 = vectorMath(Vec);
const pool = threads(3);
const posts = vi.spyOn(Worker.prototype, 'postMessage');
afterAll(() => pool.close());

async function outcomeOf(run, state) {
  try {
    return { state: state(await run()) };
  } catch (error) {
    return {
      state: state(),
      error: error instanceof Error ? error.name : error,
      message: error?.message,
    };
  }
}

function expectEqual({ message, ...outcome }, { message: _, ...expected }, seed, source) {
  if (!isDeepStrictEqual(outcome, expected))
    expect(outcome, `seed ${seed}: ${message}\n${source}\n`).toStrictEqual(expected);
}

/** Gives what makes the program anew, for a seed of data. */
function stateMaker(source) {
  const make = opened(`return (pick, n, shared, Vec, Bytes, Clamped, v3) => { ${source} };`);
  return (data, n, shared = false) => make(chooser(data).pick, n, shared, Vec, Bytes, Clamped, v3);
}

describe.runIf(CODEGEN)(
  'a random kernel does what its function does',
  { timeout: 3_600_000 },
  () => {
    test('with its arguments as outer names', async () => {
      for (let seed = SEED; seed < SEED + runsOf(40); seed++) {
        const [, parameters, rest] = /^\((.*?)\)(.*)$/s.exec(randomFunction(seed));
        const source = `return (values) => { ${['const', 'let', 'var'][seed % 3]} [${parameters}] = values; return () ${rest}; };`;
        const make = opened(source);
        for (const data of [3 * seed, 3 * seed + 1, 3 * seed + 2]) {
          const [ours, plain] = [randomData(data), randomData(data)];
          const step = kernel(make(ours.args), { onFallback: 'throw' });
          expectEqual(
            await outcomeOf(step, ours.state),
            await outcomeOf(make(plain.args), plain.state),
            seed,
            source,
          );
        }
      }
    });

    test('with state of every sort', async () => {
      const tally = { calls: 0, kept: 0, simd: 0 };
      for (let seed = SEED; seed < SEED + runsOf(60); seed++) {
        const source = stateProgram(seed);
        const make = stateMaker(source);
        for (const [data, n] of [9, 9, 1203].entries()) {
          const [ours, plain] = [make(3 * seed + data, n), make(3 * seed + data, n)];
          const step = kernel(ours.step, { onFallback: 'throw' });
          const { path, source: code } = step.explain.call(ours.receiver, ours.given);
          for (let call = 0; call < 2; call++) {
            const outcome = ({ receiver, given, state }, fn) =>
              outcomeOf(
                () => fn.call(receiver, given),
                (result) => [result, state()],
              );
            expectEqual(
              await outcome(ours, step),
              await outcome(plain, plain.step),
              seed,
              `${source}\n${code}`,
            );
          }
          tally.calls++;
          tally.kept += +code.includes('finally');
          tally.simd += +(path === 'simd');
        }
      }
      expect(tally.kept / tally.calls).toBeGreaterThan(0.2);
      expect(tally.simd).toBeGreaterThan(0);
    });

    test('with such state on threads, unless it is refused with nothing written', async () => {
      const runs = runsOf(80);
      let splits = 0;
      for (let seed = SEED; seed < SEED + runs; seed++) {
        const source = stateProgram(seed, BALLAST);
        const make = stateMaker(source);
        const [ours, plain] = [make(seed, 603, true), make(seed, 603, true)];
        posts.mockClear();
        const outcome = await outcomeOf(
          () => pool.run(kernel(ours.step), ours.given),
          (result) => [result, ours.state()],
        );
        if (/cannot run on threads/.test(outcome.message)) {
          expectEqual({ state: ours.state() }, { state: plain.state() }, seed, source);
          continue;
        }
        const expected = await outcomeOf(
          () => plain.step(plain.given),
          (result) => [result, plain.state()],
        );
        // After an error, later records may have been written too.
        if ('error' in expected)
          for (const { state } of [outcome, expected]) state[1].length = expected.message ? 0 : 13;
        expectEqual(outcome, expected, seed, source);
        splits += +posts.mock.calls.some(([message]) => message.source);
      }
      expect(splits / runs).toBeGreaterThan(0.05);
    });
  },
);
