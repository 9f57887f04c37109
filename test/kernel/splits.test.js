import { isDeepStrictEqual } from 'node:util';
import { Worker } from 'node:worker_threads';
import { arena } from 'named-typed-tuple/bulk';
import { kernel, threads } from 'named-typed-tuple/kernel';
import { shapes, vectorMath } from 'named-typed-tuple/math';
import { struct } from 'named-typed-tuple/struct';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { CODEGEN } from '../support/index.js';
import { fromSource, minified } from './bodies.js';

// Which loops a pool splits, and that it then does what the function does.

const [W, H] = [401, 300];
const N = W * H;
const { Vec3 } = shapes();
const Thing = struct({
  v: 'float32',
  position: Vec3,
  state: { type: 'uint8', enum: ['idle', 'run', 'rest'] },
});
const Sample = struct({ left: 'int24', level: 'uint8c', id: 'int64' }, { layout: 'packed' });

const pool = threads(3);
const posts = vi.spyOn(Worker.prototype, 'postMessage');
afterAll(() => pool.close());

const jobs = () => posts.mock.calls.flatMap(([message]) => (message.source ? [message] : []));
const sharedOf = (Typed, length = N) =>
  new Typed(new SharedArrayBuffer(Typed.BYTES_PER_ELEMENT * length));

const SOURCE = Float32Array.from({ length: N }, (_, i) => 1 + ((i * 7919) % 1000) / 8);
const LINKS = Int32Array.from({ length: 64 }, (_, at) => (at >> 1) - 1);
const GIVEN = { error: new Error('given'), abs: Math.abs, twice: kernel((x) => 2 * x) };

function worldOf() {
  const a = sharedOf(Float32Array);
  a.set(SOURCE);
  const [things, samples] = [Thing, Sample].map((type) => type.array(N, { shared: true }));
  const numbers = { w: W, h: H, n: N, links: LINKS, from: SOURCE, out: sharedOf(Float32Array) };
  return { a, things, samples, v3: vectorMath(Vec3), ...numbers, ...GIVEN };
}

const functionOf = (body) =>
  `({ a, out, from, links, things, samples, w, h, n, v3, error, abs, twice, none }) => { ${body} }`;

async function outcomeOf(run) {
  const world = worldOf();
  try {
    const result = await run(world);
    return [result, world.a, world.out, world.things.bytes, world.samples.bytes];
  } catch (error) {
    return error === GIVEN.error ? 'the very argument' : { error };
  }
}

/** Holds a run to the function, as it is written and minified, and gives the outcome. */
async function expectSplit(body, options) {
  const expected = await outcomeOf(fromSource(functionOf(body)));
  for (const form of [fromSource, minified]) {
    const step = kernel(form(functionOf(body)), options);
    posts.mockClear();
    const outcome = await outcomeOf((world) => pool.run(step, world));
    if (!isDeepStrictEqual(outcome, expected))
      expect(outcome[0] ?? outcome).toEqual(expected[0] ?? expected);
    expect([isDeepStrictEqual(outcome, expected), jobs().length > 0]).toEqual([true, true]);
  }
  return expected;
}

const each = (body) => `for (let i = 0; i < n; i++) { const v = Math.cbrt(a[i]); ${body} }`;

describe.runIf(CODEGEN)('a pool splits', () => {
  test.each([
    'for (let i = n - 1; i >= 3; i -= 3) out[i] = Math.cbrt(a[i - 1]);',
    'for (let i = n; i--; ) out[n - 1 - i] = Math.cbrt(a[i]);',
    'let i = 4; while (i !== n) { out[i >> 2] = Math.cbrt(a[i + 3]); i += 4; } return i;',
    'let t = 0.5; for (let i = 0; t <= 9000; t += 0.1) out[i++] = Math.cbrt(t); return t;',
    'for (let i = 1 - n; i < 0; i++) things.at(i).v = Math.cbrt(i);',
    'for (let y = 1; y < h - 1; y++) for (let x = 0; x < w; x++) { const i = y * w + x; out[i] = Math.cbrt(a[i - w] + a[i + w]); }',
    'for (let x = 0; x < w; x++) for (let y = 1; y < h; y++) a[y * w + x] += Math.cbrt(a[(y - 1) * w + x]);',
    'for (let y = 0, i = 0; y < h; y++) for (let x = 0; x < w; x++) out[i++] = Math.cbrt(x * y);',
    each('out[i] = v + from[Math.min(Math.max(i - w, 0), n - 1)] + from[a[i] | 0];'),
    each(
      'let near = 0; for (let j = links[i & 63]; j >= 0; j = links[j]) near += from[j]; out[i] = near;',
    ),
    each('let z = v; do { z *= 1.5; if (z > 9 && i & 1) break; } while (z < 20); out[i] = z;'),
    each('let all = v; for (const link of links) all += link; out[i] = all;'),
    each('const own = new Float64Array(2); own[i & 1] = v; out[i] = own[0];'),
    each(
      "const t = things.at(i); t.state = i % 3; switch (t.state) { case 'run': t.v = v; break; default: t.state = v > 3 ? 'run' : 'rest'; }",
    ),
    each(
      'const s = samples.at(i); s.left = -v * 1e6; s.level = v * 99; s.id += BigInt(s.left + s.level);',
    ),
    each(
      'const t = things.at(i); t.position = [v, a[i], from[i]]; v3.scale(t.position, a[i], t.position);',
    ),
    each(
      'let best = null; for (let j = 0; j < 3; j++) if (v > j + 2) best = things.at(j); if (best) out[i] = best.v + 1;',
    ),
    each('if (Number.isFinite(v) && !isNaN(v)) out[i] = v;'),
    ...['abs', 'twice', 'none'].map((ease) => each(`a[i] = ${ease} ? ${ease}(-v) : v;`)),
    each(
      'out[i] = v + (abs === Math.abs) + 2 * (typeof twice === "function") + 4 * (error !== a);',
    ),
    'let all = 0; for (let i = 1; i < n; i++) { let [z, steps] = [i, 0]; while (z > 1) { z >>= 1; steps++; } all += steps; } return all;',
    'let best = -1; for (const v of a) if (!(v > 99) && Math.cbrt(v) > best) best = Math.cbrt(v); return best;',
  ])('%s', async (body) => {
    expect(Array.isArray(await expectSplit(body))).toBe(true);
  });

  test.each([
    ['throw error;', 'the very argument'],
    ['const own = v > 0 ? error : abs; throw own;', 'the very argument'],
    [
      'throw RangeError("at " + i + ", after " + count);',
      { error: RangeError('at 99999, after 100000') },
    ],
    ['count++; if (w < 0) continue; throw [count, most];', { error: [100_001, 125.875] }],
    ["things.at(i).state = n > 0 ? 'walk' : 1;", { error: expect.any(RangeError) }],
    ['things.at(i).position = [a[n], 0, 0];', { error: expect.any(TypeError) }],
    ['out[i] = things.at(i + n).v;', { error: expect.any(RangeError) }],
  ])('and fails as the function does at %s', async (way, expected) => {
    const body = `count++; most = Math.max(most, a[i]); out[i] = v; if (i >= 99999) { ${way} }`;
    expect(await expectSplit(`let count = 0, most = 0; ${each(body)}`)).toEqual(expected);
  });

  test('and counts on a way that only may throw', async () => {
    const body =
      'if (i % 60_000 === 59_999) { skipped++; if (w > 0) continue; throw "no"; } out[i] = v;';
    expect((await expectSplit(`let skipped = 0; ${each(body)} return skipped;`))[0]).toBe(2);
  });

  test('a loop in place, and arrays that lie side by side', async () => {
    const step = kernel((to, from, shift) => {
      for (let i = 0; i < to.length; i++)
        if (i + shift < to.length) to.at(i).v = Math.cbrt(from.at(i + shift).v + i);
    });
    const memory = arena(2 * 32_000 * Thing.byteLength, { shared: true });
    const [first, second] = [0, 1].map(() => memory.array(Thing, 32_000));
    posts.mockClear();
    await pool.run(step, second, first, 1);
    await pool.run(step, first, first, 0);
    expect([jobs().length, second.at(27).v, first.at(64).v]).toEqual([6, 3, 4]);
  });

  test('rows, each of which takes SIMD as it does in the plain call', async () => {
    const step = kernel(
      (out, from, w, h) => {
        for (let y = 1; y < h; y++)
          for (let x = 0; x < w; x++)
            out[y * w + x] = Math.sin(from[y * w + x] - from[y * w + x - w]);
      },
      { fastMath: true },
    );
    const [ours, plain] = [sharedOf(Float32Array), sharedOf(Float32Array)];
    posts.mockClear();
    await pool.run(step, ours, SOURCE, W, H);
    step(plain, SOURCE, W, H);
    expect(jobs().map(({ simd }) => simd.loops.filter(Boolean).length)).toEqual([1, 1, 1]);
    expect(isDeepStrictEqual(ours, plain)).toBe(true);
  });

  test('a sum of fractions with fastMath, to one result for any number of threads', async () => {
    const fn = (a) => {
      let sum = 0.1;
      for (const v of a) sum += Math.cbrt(v) / 3;
      return sum;
    };
    const step = kernel(fn, { fastMath: true });
    const pools = [threads(1), threads(2), pool];
    posts.mockClear();
    // Of float32s, fastMath would take the roots in float32.
    const doubles = Float64Array.from(SOURCE);
    const sums = await Promise.all(pools.map((one) => one.run(step, doubles)));
    await Promise.all(pools.slice(0, 2).map((one) => one.close()));
    expect([jobs().length, new Set(sums).size]).toEqual([6, 1]);
    expect(Math.abs(sums[0] / fn(SOURCE) - 1)).toBeLessThan(1e-11);
  });
});

describe.runIf(CODEGEN)('a pool does not split', () => {
  test.each([
    [
      'let best = 0; for (const v of a) if (Math.exp(v) > best) best = Math.log(v); return best;',
      '`best`',
    ],
    [`let sum = 0; ${each('const before = sum; sum += i & 7; if (v > 9) throw before;')}`, '`sum`'],
    [each('out[i] = v; if (v > 9) throw out[i + 1];'), 'uses that of another'],
    [each('out[links[i & 63]] = v;'), 'by an index that it has computed'],
    [each('out[i] = Math.random();'), 'Math.random'],
    [
      'for (let y = 1; y < h; y++) for (let x = 1; x < w; x++) a[y * w + x] = a[y * w + x - 1] + a[y * w + x - w];',
      'uses that of another',
    ],
  ])('but refuses %s', async (body, why) => {
    await expect(pool.run(kernel(fromSource(functionOf(body))), worldOf())).rejects.toThrow(why);
  });

  test.each([
    'const step = -0 * n; let at = step; for (let i = 0; i < n; i++) { out[i] = Math.cbrt(1 / at); at = (at + step) | 0; } return at;',
    'let sum = 2 ** 53; for (let i = 0; i < n; i++) sum += Math.cbrt(a[i]) > 2; return sum;',
    'for (let i = 0; i < n; i++) out[(i * (h / n)) | 0] = Math.cbrt(i);',
    'let sum = w ? null : 0; for (let i = 0; i < n; i++) if (Math.cbrt(i) > 99) sum += i; return sum;',
  ])('but leaves to the calling thread %s', async (body) => {
    const fn = fromSource(functionOf(body));
    posts.mockClear();
    const step = kernel(fn, { fastMath: body.includes('null') });
    const outcome = await outcomeOf((world) => pool.run(step, world));
    expect([isDeepStrictEqual(outcome, await outcomeOf(fn)), jobs()]).toEqual([true, []]);
  });

  test('a later loop by computed indexes whose memory is not shared, and still splits the first', async () => {
    const loop = 'for (let i = 0; i < 64; i++) own[i] = out[links[i] + 1];';
    const step = kernel(
      fromSource(`(a, out, own, links, n) => { ${each('out[i] = v;')} ${loop} }`),
    );
    const own = new Float32Array(64);
    posts.mockClear();
    await pool.run(step, SOURCE, sharedOf(Float32Array), own, LINKS, N);
    expect([jobs().length, own[0]]).toEqual([3, 1]);
  });
});
