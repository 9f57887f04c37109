import { kernel } from 'named-typed-tuple/kernel';
import { describe, expect, test } from 'vitest';
import { CODEGEN, detach } from '../support/index.js';
import { bodiesAndWorld, expectSame, fromSource } from './bodies.js';

// The corners of the language, as text, since a linter would have none of them.

const withBody = (body) => fromSource(`(bodies, world) => { ${body} }`);

describe.runIf(CODEGEN)('a kernel', () => {
  test.each([
    ['const f = 1; { const f = () => 1; return f.name; }', 'f'],
    ['const f = 1; { return f.name; function f() {} }', 'f'],
    ['const f = 1; { class f {} return f.name; }', 'f'],
    ['const f = 1; { class f { static name = "own"; } return f.name; }', 'own'],
    [
      'const f = 1; { let f; const set = () => { f = () => 1; }; [set].map((g) => g()); return f.name; }',
      'f',
    ],
    [
      'const o = { k: 1 }; o.k = () => 1; const f = true ? () => 1 : 0; return o.k.name + f.name;',
      '',
    ],
    ['const o = { f() { return this; } }; return (0, o.f)(...[]);', undefined],
    ['const o = { f() { return this; } }; return (true ? o.f : 0)`x`;', undefined],
    ['const o = { f() { return this; } }; return (0, o.f)?.();', undefined],
    ['return (0, world.self)?.(...[]) ?? (0, world.samples.length).toFixed(...[1]);', '4.0'],
    ['const a = { b() { return this.c; }, c: 3 }; return [(a?.b)?.(), (a?.b)()];', [3, 3]],
    [
      'return [delete (0, world.dt), world.dt, delete void 0, delete (1 ? world.dt : 0), world.dt];',
      [true, 0.5, true, true, 0.5],
    ],
    ['const c = class { static name() {} }; return typeof c.name;', 'function'],
    ['const c = 1; { class c { static ["na" + "me"]() {} } return typeof c.name; }', 'function'],
    ['const __proto__ = () => 1; return [__proto__].map((f) => f.name);', ['__proto__']],
    ['let n = 0; do { if (++n < 3) continue; n *= 2; } while (n < 5); return n;', 6],
    [
      'let n = 0; l: do { for (const v of world.samples) if (v > n++) continue l; } while (n < 9); return n;',
      9,
    ],
    [
      'let s = ""; for (const b of bodies) switch (b.id) { default: s += "d"; case 1: s += 1; continue; case 2: break; } return s;',
      'd11d1',
    ],
    ['const same = (x) => x; return same(() => 1).name;', ''],
    ['const { f = class {} } = { f: undefined }; return f.name;', 'f'],
    [
      'const f = () => { try { return 1; } finally { l: try { return 2; } finally { break l; } } }; return f();',
      1,
    ],
    ['const b = 5; const f = (a = b) => { const b = 2; return a + b; }; return f();', 7],
    ['const { dt } = world; function world() {} return dt;', undefined],
    ['const o = { a: 1 }; try { return o; } finally { o.a = 2; }', { a: 2 }],
    ['const o = { a: 1 }; return [o, o.a++];', [{ a: 2 }, 1]],
    ['const { path } = bodies.at(1), k = bodies.length > 0; path[k] = 0; return path[k];', 0],
    [
      'const { trail } = bodies.at(1); return [trail.at(-3), trail.at(-0), trail[-0], trail[NaN]];',
      [1, 1, 1, undefined],
    ],
    [
      'const shared = { x: 1 }; for (const b of bodies) (b.alive ? shared : { x: 2 }).x++; return shared.x;',
      3,
    ],
    ['const list = [1, 2]; for (let i = 0; i <= 2; i++) list[i] = i; return list;', [0, 1, 2]],
    [
      'const fs = []; for (const x of world.samples) fs.push(() => x); return fs.map((f) => f());',
      [1, 2, 3, 4],
    ],
    [
      'world.state.input = world.samples[9]; world.state.on = 3; return [world.state.input, world.state.on + 1];',
      [undefined, 4],
    ],
  ])('gives the right value of %s', (body, value) => {
    expect(expectSame(withBody(body))(...bodiesAndWorld(false))).toEqual(value);
  });

  test.each([
    [
      'let f; for (let x of ((f = () => x), [1])); try { return f(); } catch ({ name }) { return name; }',
      'ReferenceError',
    ],
    ['let m = 1, n = 3; return [m<!--n\n, n];', [1, 3]],
    ['let m = 1; m++;\n--> m++;\nreturn m;', 2],
  ])('runs %s as written', (body, value) => {
    const step = kernel(withBody(body), { onFallback: 'ignore' });
    expect([step.explain().path, step()]).toEqual(['as written', value]);
  });

  test('throws for a typed array that is detached before a loop over it, or in it', () => {
    const step = kernel((numbers, each) => {
      for (const number of numbers) each?.(number);
    });
    const sum = kernel((numbers, total) => {
      for (const number of numbers) total += number;
      return total;
    });
    const numbers = Float32Array.of(1, 2);
    expect(() => step(numbers, () => detach(numbers.buffer))).toThrow(TypeError);
    expect(() => sum(numbers, 0)).toThrow(TypeError);
    expect(sum(new Float32Array(0), 3)).toBe(3);
  });

  test('returns one object where its function does', () => {
    const [first, second] = kernel(withBody('const o = { a: 1 }; return [o, o];'))();
    expect(first).toBe(second);
  });

  test.each([
    'bodies.at(1).trail.at(-4);',
    'bodies.at(1).path[bodies.length].x = 1;',
    'for (let i = 0; i < 9; i++) world.v3.addScaled(bodies.at(0).position, world.up, world.samples[i], bodies.at(0).position);',
    'const b = bodies.at(3); bodies.pop(); return world.v3.scale(b.position, world.samples[9]);',
    'return (world.none?.a).b;',
    'switch (bodies.length) { case 1: const b = bodies.at(0); case 4: return b.id; }',
  ])('throws as its function does in %s', (body) => {
    expect(() => expectSame(withBody(body))(...bodiesAndWorld(false))).toThrow();
  });

  describe.each([
    ['null', 'let ref = null;', 9],
    ['undefined', 'let ref;', 9],
    ['the first record', 'let ref = null;', 0],
  ])('with a ref that may be missing, and is %s', (_, declaration, id) => {
    test.each([
      ['b', 'return [!ref, ref ? 1 : 2, ref === null, ref == undefined, ref?.id];'],
      ['b', 'return [ref === 0, typeof ref, ref ?? 1, ref || 2, ref && 3];'],
      ['b', 'return ref;'],
      ['b', 'ref.id = bodies.at(1).id++;'],
      ['b', 'const {} = ref;'],
      ['b', 'bodies.push(ref);'],
      ['b', 'bodies.clear(); for (let i = 0; i < 2; i++) ref.id++;'],
      ['b', 'return ((one = bodies.at(2)) => one.id)(ref);'],
      ['b.position', 'return ref.length;'],
      ['b.position', 'return world.v3.add(ref, world.up);'],
      ['b.position', 'return world.v3.add(world.up, world.up, ref);'],
      ['b.trail', 'return ref.at(bodies.at(1).id++);'],
      ['b.trail', 'for (const step of ref) return step;'],
    ])('does the same with %s in %s', (value, use) => {
      expectSame(
        withBody(
          `${declaration} for (const b of bodies) if (b.id === ${id}) ref = ${value}; ${use}`,
        ),
      );
    });
  });

  test.each([
    "function f(b) { 'use strict'; b.position.length = 1; } f(bodies.at(0));",
    'const id = 1; bodies.at(0).id = 5 + delete id + delete bodies;',
    'var let = 1, yield = 2; for (const b of bodies) b.id = let + yield;',
  ])('outside strict mode does the same in %s', (body) => {
    expectSame(new Function('bodies', body));
  });
});
