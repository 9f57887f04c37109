import { arena } from 'named-typed-tuple/bulk';
import { kernel } from 'named-typed-tuple/kernel';
import { struct } from 'named-typed-tuple/struct';
import { expect, test } from 'vitest';
import { chooser, runsOf, SEED } from './random.js';

// What the functions of `fastMath` are tested for in both widths.

/** Seeded arguments, many of them where a function is hard to get right. */
export function drawer() {
  const { fraction, pick } = chooser(SEED);
  // One fraction has only 32 bits.
  const between = (min, max) => min + (fraction() + fraction() / 2 ** 32) * (max - min);
  const anySize = (min, max) => pick([1, -1]) * 2 ** between(min, max);
  const nearQuarterTurn = () => Math.round(anySize(0, 23)) * (Math.PI / 2);
  return {
    pick,
    between,
    anySize,
    anyAngle: () => pick([between(-7, 7), anySize(-30, 24), nearQuarterTurn()]),
    anySine: (bits) =>
      pick([between(-1, 1), anySize(-100, 0), pick([1, -1]) * (1 - 2 ** between(-bits, 0))]),
    anyPoint(min, max) {
      const size = pick([1, 2 ** between(min, max - 2)]);
      const near = [size * between(-3, 3), size * between(-3, 3)];
      return pick([near, [anySize(min, max), anySize(min, max)]]);
    },
  };
}

const MIN_ROWS = 256;

/**
 * Gives a function that runs a formula of `x` and `y` for a list of `[x, y]`. Of each, it tells
 * `{ x, y, result, exact, isSimd }`, where `exact` is what JavaScript gives.
 */
export function runnerOf(dtype, formula) {
  const Row = struct({ x: dtype, y: dtype, result: dtype, probe: 'float32' });
  // Only float32 arithmetic loses the probe's 1, which tells what was left to JavaScript.
  const body = `const { x, y } = row; row.result = ${formula}; row.probe = row.probe + 2 ** 25 - 2 ** 25;`;
  const compiled = kernel(new Function('rows', `for (const row of rows) { ${body} }`), {
    fastMath: true,
  });
  const plain = new Function('x', 'y', `return ${formula};`);
  let room;
  return (list) => {
    const count = Math.ceil(list.length / MIN_ROWS) * MIN_ROWS;
    if (room?.length !== count)
      room = arena(count * Row.byteLength).array(Row, count, { planar: true });
    const { x, y, result, probe } = room.channels;
    for (let i = 0; i < count; i++) [x[i], y[i] = 0] = list[i % list.length];
    probe.fill(1);
    compiled(room);
    return list.map((_, i) => ({
      x: x[i],
      y: y[i],
      result: result[i],
      exact: plain(x[i], y[i]),
      isSimd: probe[i] === 0,
    }));
  };
}

/** Each result must be SIMD's own, and within `allowed(exact)`. Gives the greatest share of that. */
export function expectWithin(results, allowed) {
  const shareOf = ({ result, exact }) =>
    Object.is(result, exact) ? 0 : Math.abs(result - exact) / allowed(exact);
  expect(results.find(({ isSimd }) => !isSimd)).toBeUndefined();
  expect(results.find((one) => !(shareOf(one) <= 1))).toBeUndefined();
  return results.reduce((worst, one) => Math.max(worst, shareOf(one)), 0);
}

export const range = (first, last) => Array.from({ length: last - first + 1 }, (_, i) => first + i);

const takesTwo = (name) => /pow|hypot|atan2/.test(name);
const callOf = (name) => `Math.${name}(${takesTwo(name) ? 'x, y' : 'x'})`;

const SPECIAL = [0, -0, 1, -1, 2, -3, 0.5, Infinity, -Infinity, Number.NaN];
const INVERSES = { log2: (n) => 2 ** n, log10: (n) => Number(`1e${n}`), cbrt: (n) => n * n * n };
const LANDMARKS = [
  ['cos', 0, 1],
  ['cos', Math.PI, -1],
  ['sin', Math.PI / 2, 1],
  ['exp', 0, 1],
  ['tanh', 30, 1],
  ['asin', 1, Math.PI / 2],
  ['acos', -1, Math.PI],
  ['atan', 1, Math.PI / 4],
];

/** What docs/simd.md leaves to JavaScript in both widths. */
function isHuge(name, x, y) {
  if (name === 'atan2') return Math.abs(x) > 2 ** 126 && Math.abs(y) > 2 ** 126;
  return /^(sin|cos|tan)$/.test(name) && Math.abs(x) > 2 ** 24;
}

export function testFunctions({
  dtype,
  cases,
  extremes,
  tolerance,
  wholeResults,
  isRare = () => false,
}) {
  const stored = dtype === 'float32' ? Math.fround : Number;

  test.each(cases)('%s stays within its stated error', (name, draw, allowed) => {
    const list = Array.from({ length: 4 * runsOf(50_000) }, draw);
    const worst = expectWithin(runnerOf(dtype, callOf(name))(list), allowed);
    // A bound that nothing comes near would say little.
    expect(worst).toBeGreaterThan(0.25);
  });

  test.each(cases)('%s keeps the meaning of NaN, the infinities and the zeros', (name) => {
    const [run, values] = [runnerOf(dtype, callOf(name)), [...SPECIAL, ...extremes]];
    for (const x of values) {
      for (const y of takesTwo(name) ? values : [0]) {
        const [{ result, exact, isSimd }] = run([[x, y]]);
        const expected = stored(exact);
        if (expected === 0 || !Number.isFinite(expected))
          expect([x, y, result]).toEqual([x, y, expected]);
        else expect(Math.abs(result / expected - 1), `${x}, ${y}`).toBeLessThan(tolerance);
        expect(isSimd, `${x}, ${y} in SIMD`).toBe(!isHuge(name, x, y) && !isRare(name, x));
      }
    }
  });

  test.each(Object.entries(wholeResults))('%s gives whole results exactly', (name, ends) => {
    const wholes = range(...ends);
    const results = runnerOf(dtype, callOf(name))(wholes.map((n) => [INVERSES[name](n)]));
    expect(
      results.find(({ result, isSimd }, i) => !isSimd || result !== wholes[i]),
    ).toBeUndefined();
  });

  test.each(LANDMARKS)('%s(%d) is just %d', (name, x, expected) => {
    const [{ result, isSimd }] = runnerOf(dtype, callOf(name))([[x]]);
    expect([result, isSimd]).toEqual([stored(expected), true]);
  });
}
