import { namedtypedtuple } from 'named-typed-tuple';
import { arena } from 'named-typed-tuple/bulk';
import { kernel } from 'named-typed-tuple/kernel';
import { struct } from 'named-typed-tuple/struct';
import { describe, expect, test } from 'vitest';
import { CODEGEN } from '../support/index.js';
import { chooser, runsOf, SEED } from './random.js';

const Row = namedtypedtuple(['x', 'y', 'result'], { dtype: 'float32' });
const COUNT = 4 * runsOf(50_000);
const all = arena(COUNT * Row.byteLength).array(Row, COUNT, { planar: true });
const { fraction, pick } = chooser(SEED);

const between = (min, max) => min + fraction() * (max - min);
const anySize = (min, max) => pick([1, -1]) * 2 ** between(min, max);

/** Gives each row's `[x, y, result, the result of Math]`. */
function resultsOf(name, rows) {
  const fn = new Function(
    'rows',
    `for (const row of rows) row.result = Math.${name}(row.x${/pow|hypot/.test(name) ? ', row.y' : ''});`,
  );
  const compiled = kernel(fn, { fastMath: true });
  expect(compiled.explain(rows).path).toBe('simd');
  compiled(rows);
  const { x, y, result } = rows.channels;
  return Array.from(x, (_, i) => [x[i], y[i], result[i], Math[name](x[i], y[i])]);
}

const UNIT = 2 ** -24;
/** Below this, a float32 has fewer bits. */
const LEAST_NORMAL = 2 ** -126;
const relative = (error) => (exact) => error * Math.max(Math.abs(exact), LEAST_NORMAL);

// The errors that docs/simd.md states.
const CASES = [
  ['sin', () => [pick([between(-7, 7), anySize(-30, 24)])], () => 2.5e-7],
  ['cos', () => [pick([between(-7, 7), anySize(-30, 24)])], () => 2.5e-7],
  ['exp', () => [pick([between(-104, 88.7), anySize(-30, 2)])], relative(2.5e-7)],
  ['log', () => [pick([between(0.5, 2), 2 ** between(-149, 128)])], relative(4e-7)],
  ['tanh', () => [pick([between(-11, 11), anySize(-100, 1)])], relative(4e-7)],
  ['hypot', () => [anySize(-140, 126), anySize(-140, 126)], relative(UNIT)],
  [
    'pow',
    () => [2 ** between(-12, 12), between(-10, 10)],
    (exact) => relative(4e-7 * (1 + Math.abs(Math.log(exact))))(exact),
  ],
];

const SPECIAL = [0, -0, 1, -1, 2, -3, 0.5, Infinity, -Infinity, Number.NaN, 1e-45, 3e38, -3e38];

describe.runIf(CODEGEN)('fastMath', () => {
  test.each(CASES)('%s stays within its stated error', (name, draw, allowed) => {
    for (const row of all) [row.x, row.y = 0] = draw();
    const results = resultsOf(name, all);
    const shares = results.map(([, , result, exact]) => Math.abs(result - exact) / allowed(exact));
    const worst = shares.reduce((most, share) => Math.max(most, share));
    expect(worst, `${results[shares.indexOf(worst)]}`).toBeLessThanOrEqual(1);
    // A bound that nothing comes near would say little.
    expect(worst).toBeGreaterThan(0.25);
  });

  test.each(CASES)('%s keeps the meaning of NaN, the infinities and the zeros', (name) => {
    const rows = all.subarray(0, 256);
    for (const x of SPECIAL) {
      for (const y of /pow|hypot/.test(name) ? SPECIAL : [0]) {
        const [[, , result, exact]] = resultsOf(name, rows.fill([x, y, 0]));
        const expected = Math.fround(exact);
        if (expected === 0 || !Number.isFinite(expected))
          expect([x, y, result]).toEqual([x, y, expected]);
        else expect(Math.abs(result / expected - 1), `${x}, ${y}`).toBeLessThan(1e-4);
      }
    }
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
    ['Math.log(1 + i / 1e9)', relative(4e-7)],
    ['Math.log(1 - i / 3e4)', relative(4e-7)],
    ['Math.log(i * 1e30 * 1e30)', relative(4e-7)],
    ['Math.exp(i / 29.3 - 80)', relative(2.5e-7)],
    ['Math.tanh(i / 1777 - 1)', relative(4e-7)],
    ['Math.hypot(i / 7, 0.1)', relative(UNIT)],
    ['(1 + i * 1e-9) ** 1e6', (exact) => relative(4e-7 * (1 + Math.log(exact)))(exact)],
    ['(i * 0.7) ** 4', relative(4e-7)],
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
