import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { CODEGEN } from '../support/index.js';
import { runFiles, transformed } from './support.js';

const KERNEL =
  "import { kernel as make } from 'named-typed-tuple/kernel';\nconst kernel = (fn) => make(fn, { onFallback: 'throw' });\n";

describe.runIf(CODEGEN)('a module means what it meant', () => {
  test.each([
    [
      'in names and lengths',
      {
        'main.js': `'use kernel'
          import unnamed, * as all from './parts.js'
          for (const [key, value] of Object.entries({ unnamed, ...all, ...all.holder, ...new all.Shape() }))
            console.log(key, value?.name, value?.length, Reflect.ownKeys(Object(value)).join())`,
        'parts.js': `'use kernel'
          const K = 1
          export function plain(a, b,) { return K }
          export function none() { return arguments.length + K }
          export function rest(a, ...others) { return K }
          export function strict(a) { 'use strict'; return K }
          export const arrow = (a, b = 1) => K, classy = class { m() { return K } }
          export let later; later = function () { return K }
          export const holder = { m(a) { return K }, get g() { return K }, p: () => K, ['c' + 1]: () => K, __proto__: () => K }
          export class Shape { field = () => K; static s() { return Shape } m() { return K } }
          export default class { m() { return K } }
          (() => {})()`,
      },
    ],
    [
      'with no semicolons',
      {
        'main.js': `import 'named-typed-tuple/kernel'
          const K = 1
          export const a = () => () => { return K }
          [1].forEach((n) => console.log(n, a()()))
          export class B { f = () => { return K }
            ['g'] = 2 }
          for (let c = () => { return K }, i = 0, d = () => { return c }; i < 1; i++) console.log([d][0]()(), new B().g)`,
      },
    ],
    [
      "where eval assigns, and a class's variable is replaced",
      {
        'main.js': `import { kernel } from 'named-typed-tuple/kernel';
          let k = 1;
          const change = () => eval('k++');
          class A { static n = 1; m() { return A.n; } }
          const a = new A();
          A = { n: 2 };
          console.log(kernel(() => [k, change(), k, a.m()], { onFallback: 'ignore' })());`,
      },
    ],
    [
      'in a cycle of imports',
      {
        'main.js': `'use kernel';\nimport './other.js';\nconst K = 2;\nexport function early(x) { return x ? helper() : 'hoisted'; }\nfunction helper() { return K; }\nconsole.log(early(1));`,
        'other.js': "'use kernel';\nimport { early } from './main.js';\nconsole.log(early(0));",
      },
    ],
    [
      'where members hide each other',
      {
        'main.js': `import { kernel } from 'named-typed-tuple/kernel';
          let K = 1;
          const twice = { m() { return K; }, m() { return -K; } }, spread = { m() { return K; }, ...{ m: () => 7 } };
          class Patched { m() { return K; } static { this.prototype.m = () => 8; } }
          const Named = class Inner { static n = 3; m() { return Inner.n; } };
          console.log([twice, spread, new Patched(), new Named()].map(kernel((one) => one.m())));`,
      },
    ],
    [
      'with a first line for the shell, and our own names',
      {
        'main.js':
          "#!/usr/bin/env node\n'use kernel';\nconst $open = 1, globalThis = 2;\nexport function f() { return $open + globalThis; }\nconsole.log(f(), new Error().stack.match(/js:(\\d+)/)[1]);",
      },
    ],
  ])('%s', (_, files) => {
    const plain = runFiles(files, []);
    expect(plain).not.toContain('Error');
    expect(runFiles(files)).toBe(plain);
    expect(Object.values(files).some((code) => transformed(code).includes('Register'))).toBe(true);
  });
});

test.runIf(CODEGEN)('imports are live, under any name, and their helpers are inlined', () => {
  const printed = runFiles({
    'main.js': `${KERNEL}
      import roll, { seed as state, reseed } from './dice.js';
      import * as dice from './dice.js';
      const sum = kernel(() => { let all = 0; for (let i = 0; i < 3; i++) all += roll() + state * dice.SIDES; return all; });
      console.log(sum(), reseed(0), sum(), state, sum.explain().reasons.filter(({ message }) => !/SIMD/.test(message)));`,
    'dice.js': `'use kernel';
      export const SIDES = 10;
      export let seed = 1;
      export const reseed = (to) => (seed = to);
      export default function roll() { return ++seed; }`,
  });
  expect(printed).toBe('99 0 66 3 []');
});

test.runIf(CODEGEN)('a namespace that is passed in shows what its helpers assign', () => {
  const printed = runFiles({
    'main.js': `${KERNEL}import * as counter from './counter.js';
      console.log(kernel((own) => { let sum = 0; for (let i = 0; i < 3; i++) sum += own.next() * own.count; return sum; })(counter));`,
    'counter.js': "'use kernel';\nexport let count = 0;\nexport const next = () => ++count;",
  });
  expect(printed).toBe('14');
});

test.runIf(CODEGEN)('TypeScript is opened as it is written', () => {
  const source = `${KERNEL}
    import type { Missing } from './missing.js';
    const enum Side { Left = -1, Right = 1 }
    enum Mode { Add, Take }
    interface Pair<T> { a: T; b?: T; as?<const U>(value: U): U }
    declare const absent: number;
    namespace Limits { export const most = 50; }
    abstract class Base<T> { abstract size: T; protected twice(this: Base<T>, x: number): number { return 2 * x * SCALE; } }
    class Box extends Base<number> implements Pair<number> {
      a = 1;
      constructor(public size: number) { super(); }
      grown<U extends number>(by?: U): number { return this.twice(this.size) + (by ?? 0); }
    }
    const SCALE = 3 as const;
    function pick(a: number): number;
    function pick(a: number, mode?: Mode): number { return mode === Mode.Take ? -a : <number>a; }
    const step = kernel((
      box: Box,
      { a }: Pair<number>,
    ): {
      sum: number } => {
      type Local = Missing | typeof absent;
      let sum!: number;
      sum = (box as Box)!.grown<number>(a satisfies number) * Side.Left;
      for (let i = 0; i < 2; i++) sum += pick(i) as unknown as number;
      return { sum };
    });
    const args = [new Box(2), { a: 1 }] as const;
    console.log(step(...args).sum, JSON.stringify(step.explain(...args).loops), /\\.(grown|twice|Left)\\b\\(/.test(step.explain(...args).source));`;
  const compilerOptions = { target: 'es2022', module: 'es2022', isolatedModules: true };
  const { outputText } = ts.transpileModule(transformed(source, 'box.ts'), { compilerOptions });
  expect(runFiles({ 'main.js': outputText }, [])).toBe(
    '-12 [{"line":27,"file":"box.ts","path":"indexed"}] false',
  );
});

test.each([
  ['that does not ask for it', "const k = 1; export const f = () => k; // 'use kernel'"],
  [
    'whose functions no kernel can come to',
    `import 'named-typed-tuple/kernel';
    const apply = (f, x) => f(x);
    function hot(list, k) { const own = (x) => x * k; return apply((x) => x + k, own(1)) + list.map((x) => x * k).length; }
    hot([], 1);`,
  ],
])('a module %s stays as it is', (_, code) => {
  expect(transformed(code)).toBe(code);
});
