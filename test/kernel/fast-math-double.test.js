import { kernel } from 'named-typed-tuple/kernel';
import { describe, expect, test } from 'vitest';
import { CODEGEN } from '../support/index.js';
import { drawer, expectWithin, range, runnerOf, testFunctions } from './fast-functions.js';

const { pick, between, anySize, anyAngle, anySine, anyPoint } = drawer();

/** Below this, a float64 has fewer bits. */
const LEAST_NORMAL = 2 ** -1022;
const relative = (error) => (exact) => error * Math.max(Math.abs(exact), LEAST_NORMAL);

const anyPositive = () => pick([between(0.5, 2), 1 + anySize(-52, -1), 2 ** between(-1074, 1024)]);

/** Past this, V8's own `pow` is off by hundreds of units in the last place. */
const MAX_EXPONENT = 2 ** 31;

/** Its results have every size, since the error of the logarithm grows with them. */
function anyPower() {
  const base = pick([between(0.01, 10), 1 + anySize(-21, -1), 2 ** between(-1074, 1024)]);
  const whole = [between(-9, 9), Math.round(between(-40, 40))];
  return pick([
    [base, Math.min(Math.max(between(-745, 709) / Math.log(base), -MAX_EXPONENT), MAX_EXPONENT)],
    [between(0, 100), between(-5, 5)],
    whole,
  ]);
}

// The errors that docs/simd.md states. They are measured from `Math`, and so include its own.
const CASES = [
  ['sin', () => [anyAngle()], relative(5e-16)],
  ['cos', () => [anyAngle()], relative(5e-16)],
  ['tan', () => [anyAngle()], relative(9e-16)],
  ['asin', () => [anySine(53)], relative(7e-16)],
  ['acos', () => [anySine(53)], relative(5e-16)],
  ['atan', () => [pick([between(-3, 3), anySize(-1074, 1024)])], relative(5e-16)],
  ['atan2', () => anyPoint(-1074, 1022), relative(5e-16)],
  ['exp', () => [pick([between(-750, 709.78), anySize(-60, 2)])], relative(2.5e-16)],
  ['log', () => [anyPositive()], relative(5e-16)],
  ['log2', () => [anyPositive()], relative(5e-16)],
  ['log10', () => [anyPositive()], relative(7e-16)],
  ['pow', anyPower, relative(5e-16)],
  ['tanh', () => [pick([between(-21, 21), between(-1, 1), anySize(-1074, 1)])], relative(7e-16)],
  ['hypot', () => anyPoint(-1074, 1023), relative(5e-16)],
  ['cbrt', () => [pick([between(-9, 9), anySize(-1074, 1024)])], relative(2.5e-16)],
];

describe.runIf(CODEGEN)('fastMath in float64', () => {
  testFunctions({
    dtype: 'float64',
    cases: CASES,
    extremes: [Number.MIN_VALUE, -Number.MIN_VALUE, Number.MAX_VALUE, -Number.MAX_VALUE, -800],
    tolerance: 1e-15,
    wholeResults: { log2: [-1074, 1023], log10: [-307, 308], cbrt: [-208_063, 208_063] },
  });

  test('a whole power of a whole number is exact up to 2 ** 53', () => {
    const list = range(2, 20_000).flatMap((base) =>
      range(1, Math.floor(53 / Math.log2(base))).map((count) => [base, count]),
    );
    const isAmiss = ({ x, y, result, isSimd }) =>
      !isSimd || result !== Number(BigInt(x) ** BigInt(y));
    expect(runnerOf('float64', 'x ** y')(list).find(isAmiss)).toBeUndefined();
  });

  // The results are from decimal arithmetic with 60 digits.
  test.each([
    [0.9999999144087685, 7783711913.640292, 4.6281617717258177e-290],
    [1.0000000000000002, 3e18, 1.98719262165461e289],
    [0.9999999999990905, -700000000000000.0, 3.104353791302798e276],
  ])('%d ** %d is about %d', (x, y, exact) => {
    const [found] = runnerOf('float64', 'x ** y')([[x, y]]);
    expectWithin([{ ...found, exact }], relative(5e-16));
  });

  test('every power of two is exact', () => {
    const results = runnerOf('float64', '2 ** x')(range(-1074, 1023).map((n) => [n]));
    const isAmiss = ({ result, isSimd }, i) =>
      !isSimd || result !== (i ? 2 * results[i - 1].result : Number.MIN_VALUE);
    expect(results.find(isAmiss)).toBeUndefined();
  });

  test.each([
    ['x ** 3', 5e-16],
    ['x ** 4', 7e-16],
    ['x ** -7', 5e-16],
    ['Math.hypot(x)', 5e-16],
    ['Math.hypot(x, y, 0.1)', 7e-16],
    ['Math.atan2(1, x)', 5e-16],
  ])('%s stays within %d of the result', (formula, error) => {
    const list = Array.from({ length: 20_000 }, () => [anySize(-9, 9), anySize(-9, 9)]);
    expectWithin(runnerOf('float64', formula)(list), relative(error));
  });

  test('a 32-bit integer is not rounded to float32', () => {
    const fn = (out, ids) => {
      for (let i = 0; i < ids.length; i++) out[i] = Math.log(ids[i]);
    };
    const ids = Int32Array.from(range(1, 4000), (n) => 2 ** 30 + n);
    const [out, step] = [new Float64Array(ids.length), kernel(fn, { fastMath: true })];
    step(out, ids);
    const isAmiss = (id, i) => !(Math.abs(out[i] / Math.log(id) - 1) <= 5e-16);
    expect([step.explain(out, ids).path, ids.findIndex(isAmiss)]).toEqual(['simd', -1]);
  });
});
