import { namedtypedtuple } from 'named-typed-tuple';
import { arena } from 'named-typed-tuple/bulk';
import { kernel } from 'named-typed-tuple/kernel';
import { struct } from 'named-typed-tuple/struct';
import { describe, expect, test } from 'vitest';
import { CODEGEN } from '../support/index.js';
import { drawer, runnerOf, testFunctions } from './fast-functions.js';
import { runsOf } from './random.js';

const Row = namedtypedtuple(['x', 'y', 'result'], { dtype: 'float32' });
const COUNT = 4 * runsOf(50_000);
const all = arena(COUNT * Row.byteLength).array(Row, COUNT, { planar: true });
const { pick, between, anySize, anyAngle, anySine, anyPoint } = drawer();

const UNIT = 2 ** -24;
/** Below this, a float32 has fewer bits. */
const LEAST_NORMAL = 2 ** -126;
const relative = (error) => (exact) => error * Math.max(Math.abs(exact), LEAST_NORMAL);

// The errors that docs/simd.md states.
const CASES = [
  ['sin', () => [pick([between(-7, 7), anySize(-30, 24)])], () => 2.5e-7],
  ['cos', () => [pick([between(-7, 7), anySize(-30, 24)])], () => 2.5e-7],
  ['exp', () => [pick([between(-104, 88.7), anySize(-30, 2)])], relative(2.5e-7)],
  ['log', () => [pick([between(0.5, 2), 2 ** between(-149, 128)])], relative(2.5e-7)],
  ['tanh', () => [pick([between(-11, 11), anySize(-100, 1)])], relative(4e-7)],
  ['tan', () => [anyAngle()], relative(4e-7)],
  ['asin', () => [anySine(24)], relative(4e-7)],
  ['acos', () => [anySine(24)], relative(2.5e-7)],
  ['atan', () => [pick([between(-3, 3), anySize(-149, 128)])], relative(2.5e-7)],
  ['atan2', () => anyPoint(-149, 126), relative(2.5e-7)],
  ['log2', () => [pick([between(0.5, 2), 2 ** between(-149, 128)])], relative(2.5e-7)],
  ['log10', () => [pick([between(0.5, 2), 2 ** between(-149, 128)])], relative(2.5e-7)],
  ['cbrt', () => [pick([between(-9, 9), anySize(-149, 128)])], relative(1.2e-7)],
  ['hypot', () => [anySize(-140, 126), anySize(-140, 126)], relative(UNIT)],
  [
    'pow',
    () => [2 ** between(-12, 12), between(-10, 10)],
    (exact) => relative(2.5e-7 * (1 + Math.abs(Math.log(exact))))(exact),
  ],
];

describe.runIf(CODEGEN)('fastMath', () => {
  testFunctions({
    dtype: 'float32',
    cases: CASES,
    extremes: [1e-45, 3e38, -3e38],
    tolerance: 1e-4,
    wholeResults: { log2: [-149, 127], log10: [-37, 38], cbrt: [-256, 256] },
    isRare: (name, x) => name === 'pow' && (x < 0 || Object.is(x, -0)),
  });

  test.each(['log', 'log2', 'log10'])('%s of an integer 0 is not left to JavaScript', (name) => {
    const [{ isSimd }] = runnerOf('int16', `Math.${name}(x)`)([[0]]);
    expect(isSimd).toBe(true);
  });

  test('float32 data is computed with in float32', () => {
    const add = kernel(
      (rows) => {
        for (const row of rows) row.result = row.x + row.y - row.x;
      },
      { fastMath: true },
    );
    add(all.fill([2 ** 25, 1, 5]));
    expect(all.at(0).result).toBe(0);
  });

  test('integers, indexes, and float64 and 32-bit fields stay exact', () => {
    const Mixed = struct({
      small: 'int16',
      wide: 'float64',
      id: 'int32',
      single: 'float32',
      out: 'float64',
      hash: 'int32',
      place: 'float64',
    });
    const fn = (records, big) => {
      records.forEach((one, i) => {
        one.out = one.wide * one.single + one.id;
        one.hash = (one.small * one.small * 31 + big) | 0;
        one.place = i * 16777217 + Math.sqrt(one.id);
      });
    };
    const recordsOf = () =>
      arena(2 ** 18)
        .array(Mixed, 4000, { planar: true })
        .fill({
          small: 32767,
          wide: 1 + 2 ** -40,
          id: 2 ** 30 + 1,
          single: 3,
          out: 0,
          hash: 0,
          place: 0,
        });
    const [fast, plain, compiled] = [recordsOf(), recordsOf(), kernel(fn, { fastMath: true })];
    expect(compiled.explain(fast, 1).path).toBe('simd');
    compiled(fast, 2 ** 24 + 1);
    fn(plain, 2 ** 24 + 1);
    expect(fast.toJSON()).toEqual(plain.toJSON());
  });

  const Clock = struct({ rate: 'float32', time: 'float64' });
  const TIME = 1_700_000_000.25;
  test.each([
    ['(out, x, { times }) => { for (const t of times) LOOP }'],
    ['(out, x, { times, state }) => { state.last = times[0]; const t = state.last; LOOP }'],
    ['(out, x, { times, state }) => { state.last = times[0]; const t = +[state][0].last; LOOP }'],
    ['(out, x, { times }) => { const t = Number(times.at(0)) + 0; LOOP }'],
    [
      '(out, x, { times }) => { let t; [t] = Array.from(times); t = +t; const u = +t; { const t = u; LOOP } }',
    ],
    ['(out, x, { clock }) => { const t = clock.time; LOOP }'],
    ['(out, x, world) => { const { time: t = 0 } = world.clock; LOOP }'],
    ['(out, x, { clock: { time: t } }) => { LOOP }'],
    ['(out, x, { times: [t] }) => { LOOP }'],
  ])('a float64 stays exact on its way through %s', (source) => {
    const loop =
      'for (let i = 0; i < x.length; i++) out[i] = t + Math.sqrt(x[i]) / Math.sqrt(x[i] - 3);';
    const step = kernel(new Function(`return ${source.replace('LOOP', loop)}`)(), {
      fastMath: true,
    });
    const [out, x] = [new Float64Array(4000), new Float32Array(4000).fill(4)];
    const world = {
      times: Float64Array.of(TIME),
      state: { last: 0 },
      clock: Clock({ time: TIME }),
    };
    step(out, x, { ...world, clock: { time: 1 } });
    step(out, x, world);
    expect([step.explain(out, x, world).path, out[0]]).toEqual(['simd', TIME + 2]);
  });

  test('a float32 field beside a float64 one is still computed with in float32', () => {
    const step = kernel(
      (rows, { rate }) => {
        for (const row of rows) row.result = row.x + rate - row.x;
      },
      { fastMath: true },
    );
    step(all.fill([2 ** 25, 0, 5]), Clock({ rate: 1 }));
    expect(all.at(0).result).toBe(0);
  });

  test.each([
    ['Math.log(1 + i / 1e9)', relative(2.5e-7)],
    ['Math.log(1 - i / 3e4)', relative(2.5e-7)],
    ['Math.log(i * 1e30 * 1e30)', relative(2.5e-7)],
    ['Math.exp(i / 29.3 - 80)', relative(2.5e-7)],
    ['Math.tanh(i / 1777 - 1)', relative(4e-7)],
    ['Math.hypot(i / 7, 0.1)', relative(UNIT)],
    ['(1 + i * 1e-9) ** 1e6', (exact) => relative(2.5e-7 * (1 + Math.log(exact)))(exact)],
    ['(i * 0.7) ** 4', relative(4e-7)],
    ['Math.tan(i * (Math.PI / 2000))', relative(4e-7)],
    ['Math.asin(1 - i / 1e9)', relative(4e-7)],
    ['Math.acos(1 - i / 1e9)', relative(2.5e-7)],
    ['Math.atan(i / 777 - 5)', relative(2.5e-7)],
    ['Math.atan2(0.1, i / 7 - 500)', relative(2.5e-7)],
    ['Math.log2(1 + i / 1e9)', relative(2.5e-7)],
    ['Math.log10(1 - i / 1e9)', relative(2.5e-7)],
    ['Math.cbrt(i / 7)', relative(1.2e-7)],
    ['Math.floor(Math.log2(2 ** 30 - i))', () => 0],
    ['1e9 + Math.sin(i / 3)', () => 2.5e-7 + 2 ** -23],
  ])('%s of the index stays within the stated error', (formula, allowed) => {
    const fn = new Function('out', `for (let i = 0; i < out.length; i++) out[i] = ${formula};`);
    const [ours, plain] = [new Float64Array(8000), new Float64Array(8000)];
    const step = kernel(fn, { fastMath: true });
    step(ours);
    fn(plain);
    const isAmiss = (exact, i) =>
      exact !== ours[i] && !(Math.abs(ours[i] - exact) <= allowed(exact));
    expect([step.explain(ours).path, plain.findIndex(isAmiss)]).toEqual(['simd', -1]);
  });

  test('a number that float32 cannot hold is not rounded to 0 or Infinity', () => {
    const scale = kernel(
      (rows, tiny, huge) => {
        for (const row of rows) row.result = row.x * tiny * huge;
      },
      { fastMath: true },
    );
    scale(all.fill([3, 0, 0]), 1e-60, 1e60);
    expect(all.at(0).result).toBe(3);
  });

  test('a sum is kept in float64, so it does not stall', () => {
    const total = kernel((rows) => rows.reduce((sum, { x }) => sum + x, 2 ** 30), {
      fastMath: true,
    });
    expect([total.explain(all).path, total(all.fill([1, 0, 0]))]).toEqual([
      'simd',
      2 ** 30 + COUNT,
    ]);
  });
});
