import { namedtypedtuple } from 'named-typed-tuple';
import { kernel, threads } from 'named-typed-tuple/kernel';
import { kernels } from 'named-typed-tuple/plugin';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { CODEGEN, errorOf, expectError } from '../support/index.js';
import { opened, transformed } from './support.js';

const Point = namedtypedtuple(['x', 'y'], { dtype: 'float32' });

/** Runs a program whose kernels must all compile. */
const run = (body, names) =>
  opened(`const { Point, kernel } = given; ${body}`, {
    given: { Point, kernel: (fn) => kernel(fn, { onFallback: 'throw' }) },
    ...names,
  });

describe.runIf(CODEGEN)('an outer name', () => {
  afterEach(() => vi.unstubAllGlobals());

  test.each([
    [
      'is read as it is now',
      'let k = 1; const f = kernel(() => k); const a = f(); k = "2"; return [a, f()];',
      [1, '2'],
    ],
    [
      'may be assigned in any way',
      'let a = 0, b = 5, c; kernel(() => { a++; [b, c] = [a + 1, { b }]; ({ a } = { a: 7 }); for (b of [3]); })(); return [a, b, c];',
      [7, 3, { b: 5 }],
    ],
    [
      'may be a helper that is replaced',
      'function h() { return 1; } const f = kernel(() => h()); const a = f(); h = () => 2; return [a, f()];',
      [1, 2],
    ],
    [
      'may be replaced as a loop goes',
      'let h = () => { h = () => 5; return 1; }; return kernel(() => { let s = 0; for (let i = 0; i < 3; i++) s += h(); return s; })();',
      11,
    ],
    [
      'may be declared later',
      'const f = kernel((use) => use && late); const a = f(false); let b; try { f(true); } catch (e) { b = e.name; } const late = 4; return [a, b, f(true)];',
      [false, 'ReferenceError', 4],
    ],
    [
      'is not frozen at the first call',
      'const t = [1, 2], c = { on: true }; const f = kernel(() => { let s = 0; for (const v of t) s += c.on ? v : -v; return s; }); const all = [f()]; t[0] = 5; all.push(f()); t.push(1); all.push(f()); c.on = false; return [...all, f()];',
      [3, 7, 8, -8],
    ],
    [
      "is an arrow's this",
      'class A { n = 2; f = kernel(() => ++this.n); } const [a, b] = [new A(), new A()]; return [a.f(), a.f(), b.f.call(a)];',
      [3, 4, 3],
    ],
    [
      'may be a class',
      'class V { static ONE = 1; constructor(x) { this.x = x; } } return kernel(() => new V(V.ONE).x + (new V() instanceof V))();',
      2,
    ],
    [
      'may be a default of a parameter',
      'let k = 3; const f = kernel(({ a = k }, b = k++) => a + b + k); return [f({}), k];',
      [10, 4],
    ],
    [
      'may hide a built-in',
      'const Math = { abs: () => 9 }; return kernel((x) => Math.abs(x))(-1);',
      9,
    ],
    [
      'is seen by a function that the kernel gives',
      'let k = 1; const g = kernel(() => () => ({ k, next: k++ }))(); g(); return g();',
      { k: 2, next: 2 },
    ],
    [
      'may be a global',
      'return kernel(() => [typeof nowhere, typeof performance.now(), process.release.name])();',
      ['undefined', 'number', 'node'],
    ],
    [
      'throws if it is a constant and is assigned',
      'const k = 1; try { kernel(() => { k = 2; })(); } catch (e) { return [e.name, k]; }',
      ['TypeError', 1],
    ],
    [
      'is that of its own round',
      'const all = []; for (let i = 0; i < 3; i++) all.push(kernel(() => i)); return all.map((f) => f());',
      [0, 1, 2],
    ],
  ])('%s', (_, body, expected) => {
    expect(run(body)).toEqual(expected);
  });

  test('is a literal if it is a constant, so a branch for debugging is left out', () => {
    const step = run(`const DEBUG = false, GAIN = 1.25;
      return kernel((points) => { for (const p of points) { if (DEBUG) console.log(p); p.x = Math.sqrt(p.y) * GAIN; } });`);
    const { source, path, reasons } = step.explain(Point.array(9000, { planar: true }));
    expect([path, reasons, source.includes('1.25'), source.includes('console')]).toEqual([
      'simd',
      [],
      true,
      false,
    ]);
  });

  test('is its own in each closure, and those share their code', () => {
    const adder = run('return (k) => kernel((points) => { for (const p of points) p.x += k; });');
    const points = Point.array(1);
    adder(0)(points);
    const compiling = vi.fn(Function);
    vi.stubGlobal('Function', Object.assign(compiling, { prototype: Function.prototype }));
    for (let k = 1; k <= 100; k++) adder(k)(points);
    expect([points.at(0).x, compiling.mock.calls.length]).toEqual([5050, 0]);
  });

  test('is taken by a pool', async () => {
    const { step, points, state } = run(`
      const points = Point.array(200_000, { shared: true }), TABLE = [1, 2, 3];
      let count = 0, gain = 2;
      const weigh = (i) => Math.cbrt(TABLE[i % 3] ** 3) * gain;
      const step = kernel(() => points.forEach((p, i) => { p.x = weigh(i); count++; }));
      return { step, points, state: () => [count, gain++] };`);
    const pool = threads(2);
    await pool.run(step);
    expect([points.at(-1).x, state()]).toEqual([4, [200_000, 2]]);
    await pool.run(step);
    expect([points.at(-1).x, state()]).toEqual([6, [400_000, 3]]);
    await pool.close();
  });
});

describe.runIf(CODEGEN)("the user's name, file and line", () => {
  const program = `
    function lookUp(points, i) {
      const p = points.at(i);
      return p.x;
    }
    const total = kernel((points, visit) => {
      for (let i = 0; i < 9; i++) {
        // A comment, which the compiler does not see.

        visit(lookUp(points, i));
      }
    });
    return total;`;

  test('are in reasons and loops', () => {
    const { reasons, loops } = run(program).explain(Point.array(1), Date.now);
    expect(reasons).toEqual([
      {
        file: 'program.js',
        line: 10,
        message: expect.stringMatching(/^In total, at program.js:10: `visit/),
      },
    ]);
    expect(loops).toEqual([{ file: 'program.js', line: 7, path: 'indexed' }]);
  });

  test('are in a stack trace', () => {
    expect(errorOf(() => run(program)(Point.array(1), Math.abs)).stack).toMatch(
      /total \(.*program\.js:3:1\)/,
    );
  });

  test('are in a warning', () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    opened('\nconst load = kernel(async () => {});\nload();', { kernel });
    expect(warn.mock.calls).toEqual([
      [expect.stringContaining('kernel "load", program.js:2, runs as written')],
    ]);
    warn.mockRestore();
  });

  test('are in the reason for "using"', () => {
    const code = transformed("'use kernel';\nkernel(() => {\n{ using lock = null; }\n});");
    // This Node may not have that syntax, which the compiler sees only in the copy.
    const runnable = code.replace('using lock = null;', '');
    expect(
      new Function('kernel', runnable.replace('kernel(', 'return kernel('))(kernel).explain()
        .reasons,
    ).toEqual([
      {
        file: 'program.js',
        line: 3,
        message: expect.stringContaining('has "using" is not compiled; declare that outside'),
      },
    ]);
  });

  test('come through an earlier source map', () => {
    const getCombinedSourcemap = () => ({
      version: 3,
      sources: ['a.ts'],
      names: [],
      mappings: 'AAAA;AAwCA',
    });
    const code = transformed(
      "'use kernel';\nreturn kernel((a) => { for (;;) return a; });",
      'a.ts',
      { getCombinedSourcemap },
    );
    expect(new Function('kernel', code)(kernel).explain(1).loops).toEqual([
      { file: 'a.ts', line: 41, path: 'indexed' },
    ]);
  });
});

test.each([
  [() => kernels.vite({ only: 'src' }), TypeError, 'got "only"'],
  [
    () => kernels.esbuild({ include: 3 }),
    TypeError,
    'kernels.esbuild: include must be a glob, a RegExp or a list of those; got 3',
  ],
])('%s', expectError);

test('a file that cannot be read is left alone, with a warning', () => {
  const [warn, code] = [vi.fn(), "'use kernel'; const = 1;"];
  expect([transformed(code, 'bad.js', { warn }), warn.mock.calls]).toEqual([
    code,
    [[expect.stringContaining('cannot read bad.js')]],
  ]);
});
