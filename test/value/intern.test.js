import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { namedtypedtuple } from 'named-typed-tuple';
import { intern, tupleSpace } from 'named-typed-tuple/value';
import { describe, expect, test } from 'vitest';
import { expectError, runModule } from '../support/index.js';

async function collect() {
  for (let pass = 0; pass < 3; pass++) {
    await setTimeout(1);
    globalThis.gc();
  }
  await setTimeout(5);
}

const POOL = [
  0,
  -0,
  1,
  2,
  9,
  500,
  1.5,
  '1',
  1n,
  Number.NaN,
  undefined,
  null,
  Symbol('s'),
  Symbol.for('s'),
  {},
  {},
  () => {},
  intern(1),
];
const keys = fc.array(fc.array(fc.constantFrom(...POOL), { maxLength: 3 }), {
  maxLength: 40,
  size: 'max',
});
const sameKey = (a, b) => a.length === b.length && a.every((value, i) => [value].includes(b[i]));

describe.each([true, false])('a space with weak: %s', (weak) => {
  test('gives one tuple for values that are the same as Map keys', () => {
    fc.assert(
      fc.property(keys, (lists) => {
        const space = tupleSpace({ weak });
        const tuples = lists.map((list) => space(...list));
        const firsts = lists.map((list) => lists.findIndex((other) => sameKey(list, other)));
        expect(lists.map((list) => tuples.indexOf(space.from(list)))).toEqual(firsts);
        expect(tuples.every((t, i) => sameKey(t, lists[i]))).toBe(true);
        expect(space.size).toBe(new Set(firsts).size);
      }),
    );
  });

  test('is independent, and can be cleared', async () => {
    const space = tupleSpace({ weak });
    const before = space(1, 2);
    space(3);
    expect(before).not.toBe(intern(1, 2));
    space.clear();
    const after = space(1, 2);
    await collect();
    expect([after === before, after === space(1, 2), space.size]).toEqual([false, true, 1]);
  });
});

test('interned tuples are value tuples', () => {
  expect([String(intern('a', 2)), Object.isFrozen(intern()), intern(-0, 'zero')[0]]).toEqual([
    '(a, 2)',
    true,
    0,
  ]);
  expect(intern('a', 2)).not.toBe(intern('a', 2, undefined));
});

test('from and narg', () => {
  const p = namedtypedtuple(['x', 'y']).of(2, 1).sort();
  expect(intern.from(p)).toBe(intern(2, 1));
  expect(intern.from({ length: 3, 1: 'b' })).toBe(intern(undefined, 'b', undefined));
  expect(intern.narg(3, 'a')).toBe(intern('a', undefined, undefined));
  expect(intern.narg(1, 'a', 'b')).toBe(intern('a'));
});

describe('collection', () => {
  test('frees dropped tuples, and keeps the identity of held ones', async () => {
    const space = tupleSpace();
    const lists = fc.sample(keys, 20).flat();
    const held = lists.filter((_, i) => i % 3 === 0).map((list) => [list, space(...list)]);
    for (const list of lists) space(...list);
    expect(space.size).toBeGreaterThan(new Set(held.map(([, t]) => t)).size);
    await collect();
    expect(space.size).toBe(new Set(held.map(([, t]) => t)).size);
    const remade = lists.map((list) => space(...list));
    expect(held.every(([list, t]) => space(...list) === t)).toBe(true);
    expect(lists.every((list, i) => space(...list) === remade[i])).toBe(true);
  });

  test('frees an object that holds its own key', async () => {
    const space = tupleSpace();
    const ref = (() => {
      const owner = {};
      owner.key = space('owner', owner);
      return new WeakRef(owner);
    })();
    await collect();
    expect([ref.deref(), space.size]).toEqual([undefined, 0]);
  });

  test('keeps a key that is made again between its collection and its clean-up', async () => {
    const space = tupleSpace();
    const first = new WeakRef(space('a', 1));
    await setTimeout(1);
    globalThis.gc();
    expect([first.deref(), space.size]).toEqual([undefined, 1]);
    const second = space('a', 1);
    await collect();
    expect([space('a', 1) === second, space.size]).toEqual([true, 1]);
  });

  test('frees the index too', () => {
    const left = runModule(
      `import { intern } from 'named-typed-tuple/value';
      const used = () => (gc(), process.memoryUsage().heapUsed);
      const [before, kept] = [used(), intern(0, 'a', 0)];
      for (let i = 0; i < 100000; i++) intern(i, 'a', i);
      while (intern.size > 1) await new Promise((resolve) => setTimeout(resolve, 5)).then(used);
      console.log(used() - before, kept.length);`,
      ['--expose-gc'],
    );
    expect(Number.parseInt(left, 10)).toBeLessThan(500_000);
  });

  test('leaves a strong space alone until it is dropped', async () => {
    let space = tupleSpace({ weak: false });
    const ref = new WeakRef(space('a', 1));
    await collect();
    expect(ref.deref() === space('a', 1)).toBe(true);
    space = undefined;
    await collect();
    expect(ref.deref()).toBeUndefined();
  });
});

test.each([
  [() => intern.narg(-1), RangeError, 'got -1'],
  [() => intern.narg(1e9), RangeError, 'to 65536'],
  [() => intern.from(null), TypeError, 'got null'],
  [
    () => intern.from({ [Symbol.iterator]: () => ({ next: () => ({}) }) }),
    RangeError,
    'at most 65536',
  ],
  [() => tupleSpace({ weak: 'no' }), TypeError, 'got "no"'],
])('%s', expectError);
