import { isDeepStrictEqual } from 'node:util';
import { Worker } from 'node:worker_threads';
import { namedtypedtuple } from 'named-typed-tuple';
import { arena, scale } from 'named-typed-tuple/bulk';
import { kernel, threads } from 'named-typed-tuple/kernel';
import { shapes, vectorMath } from 'named-typed-tuple/math';
import { list, struct } from 'named-typed-tuple/struct';
import { afterAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { CODEGEN, expectError, runModule } from '../support/index.js';
import { BALLAST, chooser, runsOf, SEED } from './random.js';
import { randomType, simdData } from './simd-data.js';
import { simdFunction } from './simd-functions.js';

const { Vec3 } = shapes();
const Body = struct({ position: Vec3, mass: 'float32', velocity: Vec3, id: 'uint32' });
const Cell = namedtypedtuple(['a', 'b']);
const MANY = 300_003;

const pool = threads(3);
/** Sees each assignment. Word of memory to let go of comes at any time, and passes by. */
const { postMessage } = Worker.prototype;
const posts = vi.fn(postMessage);
Worker.prototype.postMessage = function (message) {
  (message.drop ? postMessage : posts).call(this, message);
};
beforeEach(() => void posts.mockClear());
afterAll(() => pool.close());

const memory = arena(2 ** 22, { shared: true });
const PLACES = {
  interleaved: (count) => Body.array(count, { shared: true }),
  planar: (count) => Body.array(count, { shared: true, planar: true }),
  arena: (count) => memory.array(Body, count),
  'planar, in an arena': (count) => memory.array(Body, count, { planar: true }),
  list(count) {
    const bodies = list(Body, { shared: true });
    for (let index = 0; index < count; index++) bodies.push(Body());
    return bodies;
  },
};

function filled(bodies) {
  bodies.forEach((body, i) => {
    Object.assign(body, { position: [i % 17, i / 9, -i % 5], mass: 1 + (i % 3), id: i });
  });
  return bodies;
}

function cells(count = MANY, options = { shared: true }) {
  const array = Cell.array(count, options);
  for (let index = 0; index < count; index++) array.data[2 * index] = index;
  return array;
}

function gravity(bodies, { dt, steps }, v3) {
  let fastest = 0;
  let heavy = 0;
  for (let step = 0; step < steps; step++) {
    for (const a of bodies) {
      for (const b of bodies) {
        const offset = v3.subtract(b.position, a.position);
        v3.addScaled(a.velocity, offset, (b.mass * dt) / (v3.dot(offset, offset) + 1), a.velocity);
      }
      fastest = Math.max(fastest, a.velocity.x);
      if (a.mass > 2) heavy++;
    }
    for (const body of bodies) v3.addScaled(body.position, body.velocity, dt, body.position);
  }
  return [fastest, heavy];
}

const wave = kernel((array) => {
  for (const cell of array) cell.b = Math.atan2(Math.sin(cell.a), 2);
});

test.skipIf(CODEGEN)('without code generation, a run is refused', async () => {
  await expect(pool.run(wave, cells(9))).rejects.toThrow('Code generation is forbidden here.');
});

describe.runIf(CODEGEN)('a run', () => {
  describe.each([false, true])('with fastMath %s', (fastMath) => {
    test.each(Object.keys(PLACES))('gives the bits of the plain call: %s', async (place) => {
      const step = kernel(gravity, { fastMath, onFallback: 'throw' });
      const [ours, plain] = [0, 1].map(() => filled(PLACES[place](1203)));
      const rest = [{ dt: 0.01, steps: 2 }, vectorMath(Vec3)];
      expect(await pool.run(step, ours, ...rest)).toEqual(step(plain, ...rest));
      expect(ours.toJSON()).toEqual(plain.toJSON());
      expect(posts).toHaveBeenCalledTimes(6);
      if (place.includes('arena')) expect(posts.mock.calls[0][0].simd.memory.id).toBeDefined();
    });
  });

  test('splits a loop with any function of Math, and does a small one itself', async () => {
    const [ours, plain] = [cells(), cells()];
    await pool.run(wave, ours.subarray(0, 100));
    expect([posts.mock.calls.length, ours.at(99).b]).toEqual([0, Math.atan2(Math.sin(99), 2)]);
    await pool.run(wave, ours);
    wave(plain);
    expect(posts).toHaveBeenCalledTimes(3);
    expect(isDeepStrictEqual(ours.data, plain.data)).toBe(true);
  });

  test('reads objects, tuples, records and memory that is not shared', async () => {
    const step = kernel((world, offset, sun) => {
      const { out } = world;
      for (let i = 1; i < world.cells.length; i++) {
        const { a } = world.cells.at(i - 1);
        out[i] = Math.sin(a) * world.air.drag + offset.y + sun.mass + world.cells.at(5).a;
      }
    });
    const [ours, plain] = [0, 1].map(() => ({
      cells: cells(MANY, {}),
      out: new Float32Array(new SharedArrayBuffer(4 * MANY)),
      air: { drag: 3, unclonable() {} },
    }));
    const rest = [Vec3.of(1, 2, 3), Body({ mass: 5 })];
    await pool.run(step, ours, ...rest);
    step(plain, ...rest);
    expect(isDeepStrictEqual(ours.out, plain.out)).toBe(true);
    expect(posts).toHaveBeenCalledTimes(3);
  });

  test('tells shared buffers apart where a loop reaches before its index', async () => {
    const step = kernel((to, from) => {
      for (let i = 1; i < to.length; i++) to[i - 1] = Math.cos(from[i - 1]);
    });
    const [to, from] = [0, 1].map(() => new Float64Array(new SharedArrayBuffer(8 * MANY)));
    await pool.run(step, to, from);
    expect([posts.mock.calls.length, to[0], to.at(-2), to.at(-1)]).toEqual([3, 1, 1, 0]);
    await expect(pool.run(step, to, structuredClone(to).subarray(1))).rejects.toThrow('overlaps');
  });

  test('adds up a count that an inner loop changes', async () => {
    const step = kernel((all) => {
      let steps = 0;
      for (const cell of all) for (let step = 0; step < 99; step++) if (cell.a > step) steps++;
      return steps;
    });
    expect(await pool.run(step, cells())).toBe(99 * MANY - 4950);
    expect(posts).toHaveBeenCalledTimes(3);
  });

  test('goes after those before it, also one that fails', async () => {
    const array = cells();
    const copy = kernel((all, factor) => {
      for (const cell of all) cell.a = Math.sin(cell.b) * factor;
    });
    const runs = [pool.run(wave, array), pool.run(wave, cells(5, {})), pool.run(copy, array, 2)];
    const states = (await Promise.allSettled(runs)).map(({ status }) => status);
    expect(states).toEqual(['fulfilled', 'rejected', 'fulfilled']);
    expect(array.at(-1).a).toBe(Math.sin(Math.atan2(Math.sin(MANY - 1), 2)) * 2);
  });

  test('shares an arena with another pool, and with the calling thread', async () => {
    const other = threads(2);
    const step = kernel(gravity);
    const arrays = [0, 1, 2].map(() => filled(PLACES.arena(1500)));
    const rest = [{ dt: 0.01, steps: 3 }, vectorMath(Vec3)];
    const points = memory.array(Vec3, 1000).fill([1, 2, 3]);
    const timer = setInterval(() => scale(points, 1));
    await Promise.all([pool.run(step, arrays[0], ...rest), other.run(step, arrays[1], ...rest)]);
    clearInterval(timer);
    step(arrays[2], ...rest);
    for (const array of arrays) expect(array.toJSON()).toEqual(arrays[2].toJSON());
    await other.close();
  });
});

describe.runIf(CODEGEN)('a run is refused before anything is written', () => {
  const outer = 1;
  const first = (all) => all.subarray(1);
  test.each([
    [
      'memory that is not shared',
      (_, { out }) => {
        for (let i = 0; i < out.length; i++) out[i] = 1;
      },
      'It writes `out`, which is not in shared memory; make that with { shared: true }',
    ],
    [
      'a second loop whose memory is not shared',
      (all, more) => {
        for (const cell of all) cell.b = 1;
        const { out } = more;
        for (let i = 0; i < out.length; i++) out[i] = 1;
      },
      'It writes `more.out`',
    ],
    [
      'records that depend on each other',
      (all) => {
        for (let i = 1; i < all.length; i++) all.at(i).b = all.at(i - 1).b + 1;
      },
      /line 2, cannot run on threads.*it writes `b` of one record, and uses that of another/,
    ],
    [
      'overlap',
      (all, more) => {
        for (let i = 0; i < more.next.length; i++) all.at(i).b = more.next.at(i).b + 1;
      },
      'overlaps other memory that it uses',
    ],
    [
      'a sum of fractions',
      (all) => {
        let sum = 0;
        for (const cell of all) sum += cell.b = cell.a / 3;
        return sum;
      },
      'the bits of the sum `sum` depend on the order of its terms',
    ],
    [
      'a break',
      (all) => {
        for (const cell of all) {
          if (cell.a > 9) break;
          cell.b = 1;
        }
      },
      'may end it early',
    ],
    ['no loop', (all) => void all.set(0, [1, 1]), 'It has no loop over records.'],
    ['an outer name', (all) => void all.set(0, [outer, 1]), 'the outer name "outer"'],
  ])('%s', async (_, fn, message) => {
    const [all, out] = [cells(), new Float32Array(9)];
    const run = pool.run(kernel(fn), all, { out, next: first(all) });
    await expect(run).rejects.toThrow(message);
    await expect(run).rejects.toBeInstanceOf(TypeError);
    expect([all.some(({ b }) => b !== 0), out.some(Boolean)]).toEqual([false, false]);
  });

  test('the same shared memory under two buffers, but not two memories', async () => {
    const step = kernel((to, from) => {
      for (let i = 0; i < to.length; i++) to[i] = Math.cos(from[i + 1]);
    });
    const [a, b] = [0, 1].map(() => new Float64Array(new SharedArrayBuffer(8 * MANY)));
    await expect(pool.run(step, a, structuredClone(a))).rejects.toThrow('overlaps');
    expect(a.some(Boolean)).toBe(false);
    await pool.run(step, a, b);
    expect([posts.mock.calls.length, a[0], a.at(-2), a.at(-1)]).toEqual([3, 1, 1, Number.NaN]);
  });

  test('and so are bad arguments', async () => {
    await expect(pool.run(() => {})).rejects.toThrow('run: step must be a function that kernel()');
    expectError(() => threads(0), RangeError, 'threads: count must be from 1 to 256; got 0');
    expectError(() => threads('2'), TypeError, 'threads: count');
    expectError(() => arena(8, { shared: 1 }), TypeError, 'arena: shared');
    expectError(() => list(Body, { shared: 'yes' }), TypeError, 'list: shared');
  });
});

describe.runIf(CODEGEN)('a pool stays usable', () => {
  async function expectUsable() {
    const array = cells();
    await pool.run(wave, array);
    expect(array.findIndex(({ a, b }) => b !== Math.atan2(Math.sin(a), 2))).toBe(-1);
  }

  test("after an error, which is the plain call's, with all before it written", async () => {
    const array = cells();
    const step = kernel((all) => {
      for (const cell of all) {
        if (cell.a >= 200_000) throw new RangeError(`too far: ${cell.a}`);
        cell.b = Math.cos(cell.a);
      }
    });
    await expect(pool.run(step, array)).rejects.toStrictEqual(new RangeError('too far: 200000'));
    expect(posts).toHaveBeenCalledTimes(3);
    expect(array.findIndex(({ b }) => b === 0)).toBe(200_000);
    await expectUsable();
  });

  test('after an index past the end', async () => {
    const step = kernel((all, count) => {
      for (let i = 0; i < count; i++) all.at(i).b = Math.cos(i);
    });
    const array = cells();
    await expect(pool.run(step, array, MANY + 1)).rejects.toThrow(`got ${MANY}`);
    expect(array.at(-1).b).toBe(Math.cos(MANY - 1));
  });

  test("after a thread's death", async () => {
    posts.mockImplementationOnce(function () {
      this.terminate();
    });
    await expect(pool.run(wave, cells())).rejects.toThrow('a thread has died');
    await expectUsable();
  });

  test('after a list has grown during a run', async () => {
    const bodies = filled(PLACES.list(1024));
    const run = pool.run(kernel(gravity), bodies, { dt: 1, steps: 1 }, vectorMath(Vec3));
    await null;
    bodies.push(Body());
    await expect(run).rejects.toThrow('`bodies` was resized, reordered or detached');
    await expectUsable();
  });
});

describe.runIf(CODEGEN)('the end of a pool', () => {
  test('comes after its runs, and refuses later ones', async () => {
    const [own, array] = [threads(2), cells()];
    const run = own.run(wave, array);
    await own[Symbol.asyncDispose]();
    expect(array.at(-1).b).not.toBe(0);
    expect(posts.mock.contexts.map(({ threadId }) => threadId)).toEqual([-1, -1]);
    await run;
    await expect(own.run(wave, array)).rejects.toThrow('run: the pool has been closed');
  });

  test('need not come, for its threads to let go of memory', () => {
    const printed = runModule(
      `import { setTimeout } from 'node:timers/promises';
      import { Worker } from 'node:worker_threads';
      import { kernel, threads } from 'named-typed-tuple/kernel';
      const [{ postMessage }, drops] = [Worker.prototype, []];
      Worker.prototype.postMessage = function (message) {
        if (message.drop) drops.push(message.drop);
        postMessage.call(this, message);
      };
      const pool = threads(1);
      const step = kernel((all) => { for (let i = 0; i < all.length; i++) all[i] = Math.cos(i); });
      await (() => pool.run(step, new Float64Array(new SharedArrayBuffer(8e6))))();
      for (let turn = 0; turn < 200 && drops.length === 0; turn++) { await setTimeout(5); gc(); }
      console.log(drops.length, pool.size);`,
      ['--expose-gc'],
    );
    expect(printed).toBe('1 1');
  });

  test('need not come, for Node to exit', () => {
    const printed = runModule(`
      import { namedtypedtuple } from 'named-typed-tuple';
      import { kernel, threads } from 'named-typed-tuple/kernel';
      const points = namedtypedtuple(['x']).array(1e6, { shared: true });
      const pool = threads();
      const step = kernel((all) => { for (const p of all) p.x += Math.cos(0 * p.x); });
      pool.run(step, points).then(() => pool.run(step, points)).then(() => console.log(points.at(-1).x));`);
    expect(printed).toBe('2');
  });
});

test.runIf(CODEGEN).each([false, true])(
  'random loops do what the plain call does, or are refused; fastMath: %s',
  { timeout: 600_000 },
  async (fastMath) => {
    let [runs, splits] = [0, 0];
    for (let seed = SEED; seed < SEED + runsOf(80); seed++, runs++) {
      const source = simdFunction(seed, fastMath)
        .replace(/const x = a\.at\(i\);|of \[0\]\) \{/, `$& ${BALLAST}`)
        .replace('return [sum, ', seed % 4 ? 'return [' : '$&');
      const step = kernel(new Function(`'use strict'; return ${source}`)(), { fastMath });
      const random = chooser(seed);
      const types = random.times(2, () => randomType(random));
      const dataOf = (side) => simdData(seed, types, 2 + ((seed * 7) % 400), side, fastMath);
      const [ours, plain] = [dataOf(2), dataOf(3)];
      posts.mockClear();
      const result = await pool.run(step, ...ours.args).catch(String);
      const isRefused = `${result}`.includes('cannot run on threads');
      const expected = isRefused ? result : await (async () => step(...plain.args))().catch(String);
      expect(result, `seed ${seed}\n${source}`).toEqual(expected);
      // After an error, later records may have been written too.
      if (typeof result === 'string' && !isRefused) continue;
      expect([ours.values(), ours.gaps()], `seed ${seed}\n${source}`).toEqual([
        plain.values(),
        plain.gaps(),
      ]);
      splits += +(posts.mock.calls.length > 0);
    }
    expect(splits / runs).toBeGreaterThan(0.1);
  },
);
