import { namedtypedtuple } from 'named-typed-tuple';
import { kernel } from 'named-typed-tuple/kernel';
import { shapes, vectorMath } from 'named-typed-tuple/math';
import { list, struct } from 'named-typed-tuple/struct';
import { afterEach, describe, expect, test, vi } from 'vitest';
import {
  AWKWARD_NAMES,
  CODEGEN,
  detach,
  errorOf,
  expectError,
  runModule,
} from '../support/index.js';
import { snapshot } from './random-data.js';

const { Vec3, Mat4 } = shapes();
const v3 = vectorMath(Vec3);
const Body = struct(
  { position: Vec3, velocity: Vec3, id: 'int32', trail: { type: 'int16', length: 3 } },
  { name: 'Body' },
);
const body = (id) => ({ position: [id, 1, -2], velocity: [0.5, id, 3], id, trail: [id, 2, 3] });
const bodiesOf = (count = 4, planar = false) => {
  const bodies = list(Body, { planar });
  for (let id = 0; id < count; id++) bodies.push(body(id));
  return bodies;
};
const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
afterEach(() => warn.mockClear());

/** Holds a kernel to its function, and gives its explanation. */
function compare(fn, makeArguments) {
  const compiled = kernel(fn, { onFallback: 'throw' });
  const outcomeOf = (run, args = makeArguments()) => {
    try {
      return snapshot([run(...args), args]);
    } catch (error) {
      return snapshot([error.name, args]);
    }
  };
  expect(outcomeOf(compiled)).toEqual(outcomeOf(fn));
  return compiled.explain(...makeArguments());
}

const lift = kernel((one, dy) => {
  one.position.y += dy;
});

// biome-ignore-start lint/complexity/useArrowFunction: kernels take every kind of function
describe.each([false, true])('becomes indexes (planar: %s)', (planar) => {
  const given = () => [
    bodiesOf(4, planar),
    { others: Body.array([body(7), body(8)]), dt: 0.5, up: Vec3.of(0, 1, 0), lift, v3 },
    Body(body(9)),
    Mat4.of(0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 5, 6, 7, 2),
  ];

  test.each([
    (bodies) => bodies.reduce((sum, { id }) => sum + id, 0) / bodies.length,
    (bodies) => [
      bodies.some((b) => b.id > 2),
      bodies.every((b) => b.id > 2),
      bodies.findIndex((b) => b.id > 1),
    ],
    function (bodies, world) {
      for (const a of bodies)
        for (const b of world.others) a.velocity.x += (b.position.x - a.position.x) * world.dt;
    },
    (bodies, { others, dt }) =>
      bodies.forEach((b, i) => {
        b.position.x += others.at(i % 2).velocity.y * dt;
      }),
    (bodies, world) => {
      const { up, dt } = world;
      for (const { position, velocity } of bodies) {
        for (const axis of ['x', 'y', 'z']) position[axis] += velocity[axis] * dt + up[axis];
      }
    },
    (bodies) => {
      const axes = ['x', 'z'];
      for (const b of bodies) axes.forEach((axis) => void b.position[axis]++);
    },
    (bodies) => {
      for (const b of bodies) {
        const [x, y] = b.position;
        for (let i = 0; i < b.trail.length; i++)
          b.trail[i] = b.trail.at(-1) + b.velocity[i] + x * y;
        for (const step of b.trail) b.id += step;
        [b.position.x, b.position.z] = [b.position.z, b.position.x];
      }
    },
    (bodies, { others }, one) => {
      bodies.set(0, others.at(1));
      bodies.set(-1, one);
      bodies.set(1, {
        position: one.velocity,
        velocity: { x: 1, y: 2, z: 3 },
        id: 4,
        trail: [5, 6, 7],
      });
      bodies.at(2).position = bodies.at(1).velocity;
    },
    (bodies) => {
      for (let i = bodies.length - 1; i >= 0; i--) {
        const b = bodies.at(i);
        if (b.id % 2) bodies.swapRemove(i);
        else for (let copy = 0; copy < 9; copy++) bodies.push(b);
      }
    },
    (bodies) => {
      let nearest = bodies.at(0);
      function speedOf({ velocity: { x, y } }) {
        if (x < 0) return 0;
        return Math.hypot(x, y);
      }
      const isFaster = (a, b) => speedOf(a) > speedOf(b);
      for (const b of bodies) if (b !== nearest || isFaster(b, nearest)) nearest = b;
      return nearest.id;
    },
    (bodies, world) => {
      for (const b of bodies) world.lift(b, world.dt);
    },
    (bodies, { v3, up, dt }, one, matrix) => {
      for (const b of bodies) {
        const toward = v3.normalize(v3.subtract(one.position, b.position));
        v3.addScaled(
          b.velocity,
          v3.cross(toward, up),
          dt * v3.distance(b.position, up),
          b.velocity,
        );
        v3.transform(b.position, matrix, b.position);
        b.id = v3.equalsWithin(b.position, { x: 2, y: 3, z: 2.5 }) ? -1 : v3.length(toward);
      }
    },
    (bodies) => {
      const { sqrt } = Math;
      for (const p of bodies.attributes.position) p.x = sqrt(p.x);
    },
  ])('%#', (fn) => {
    const { path, reasons, source } = compare(fn, given);
    if (!CODEGEN) return;
    const isComparing = /!== nearest/.test(fn);
    expect([
      path === 'as written',
      isComparing ? [] : reasons.filter(({ message }) => !/SIMD/.test(message)),
    ]).toEqual([false, []]);
    if (!isComparing)
      expect(source).not.toMatch(/new Ref|\.(velocity|id|trail|x|y|forEach|reduce)\b/);
  });
});

describe('does what its function does', () => {
  const given = () => [bodiesOf(), (...values) => values.length, Vec3.of(3, 1, 2).sort()];

  test.each([
    // A ref that leaves is one object, whatever is done to it.
    (bodies) => {
      const seen = new Set();
      for (const b of bodies) {
        const same = b;
        seen.add(b).add(same).add(b.position).add(b.position);
        b.note = 1;
        bodies.at(0, b);
        b.id += 10 + same.note;
      }
      return seen.size;
    },
    (bodies) => {
      const readers = [];
      for (let i = 0; i < bodies.length; i++) {
        const b = bodies.at(i);
        readers.push(() => b.id + i);
      }
      return readers.map((read) => read());
    },
    (bodies) => {
      const sum = (count) => (count === 0 ? 0 : bodies.at(count - 1).id + sum(count - 1));
      return sum(bodies.length);
    },
    (bodies) => {
      bodies.at(0).id = 5;
      // biome-ignore lint/correctness/noInvalidUseBeforeDeclaration: it must throw here
      bodies.at(1).id = late;
      const late = 6;
    },
    (bodies, count, sorted) => [sorted.x, sorted[0], count(...bodies), `${bodies.at(0).position}`],
    (bodies) => {
      class Counter {
        #count = bodies.length;
        next = () => this.#count++;
      }
      const { next } = new Counter();
      const names = { bodies, __proto__: null };
      for (const b of bodies) b.id = next();
      for (const name in names)
        return [name, typeof next, next.name, delete names[name], bodies?.at(1)?.id];
    },
    (bodies) => {
      let tries = 0;
      while (bodies.some((b) => b.id < 3) && tries++ < 9) bodies.forEach((b) => void b.id++);
      return { tries, late: tries > 1 ? bodies.findIndex((b) => b.id > 4) : -2, ...bodies.get(0) };
    },
    (bodies, ...rest) => {
      // biome-ignore lint/suspicious/noShadowRestrictedNames: it must not be taken for the built-in
      const Math = { sqrt: () => rest.length };
      for (const GUARD of bodies) GUARD.id = Math.sqrt(GUARD.id);
    },
  ])('%#', (fn) => {
    expect(compare(fn, given).path === 'as written').toBe(!CODEGEN);
  });

  test('with the this, the name and the length that it has', () => {
    const counter = {
      step: 2,
      ...{
        add: kernel(
          {
            add(bodies, _) {
              for (const b of bodies) b.id += this.step;
              return this;
            },
          }.add,
        ),
      },
    };
    const bodies = bodiesOf();
    expect([
      counter.add(bodies) === counter,
      bodies.at(3).id,
      counter.add.name,
      counter.add.length,
    ]).toEqual([true, 5, 'add', 2]);
    expect(warn).not.toHaveBeenCalled();
    if (CODEGEN) {
      expect(counter.add.explain(bodies).reasons).toContainEqual({
        line: 2,
        message: expect.stringContaining('`this`; pass it in'),
      });
    }
  });

  test('with a getter of an argument run as often', () => {
    const countReads = (run, reads = 0) => {
      const bodies = bodiesOf();
      run({
        get bodies() {
          return reads++ ? bodiesOf(1) : bodies;
        },
      });
      return [reads, bodies.toJSON()];
    };
    for (const fn of [
      ({ bodies }) => bodies.forEach((b) => void b.id++),
      (world) => {
        for (let i = 0; i < world.bodies.length; i++) world.bodies.at(i).id++;
      },
    ]) {
      const compiled = kernel(fn);
      compiled({ bodies: bodiesOf() });
      expect(countReads(compiled)).toEqual(countReads(fn));
    }
  });

  test('with the writes before an error, and its message', () => {
    const step = (from, to) => {
      for (let i = 0; i < from.length; i++) to.at(i).id = from.at(i).velocity.z;
    };
    const failures = [step, kernel(step)].map((run) => {
      const [from, short, lost] = [bodiesOf(), bodiesOf(2), Body.array(4, { planar: true })];
      detach(lost.channels.id.buffer);
      return [
        errorOf(() => run(from, short)),
        short.toJSON(),
        errorOf(() => run(from, lost)),
        errorOf(() => run(null, 0)).name,
      ];
    });
    expect(failures[1]).toEqual(failures[0]);
  });

  test('with a subclass that has a field of its own making', () => {
    class Doubled extends Vec3 {
      get x() {
        return 2 * this[0];
      }
    }
    const xOf = kernel((v) => v.x);
    expect([
      xOf(Vec3.of(1, 2, 3)),
      xOf(Doubled.of(1, 2, 3)),
      xOf({ x: 7 }),
      xOf(Vec3.of(3, 2, 1).sort()),
    ]).toEqual([1, 2, 7, 3]);
  });

  test('with a subclass that has an iterator of its own', () => {
    class Backwards extends Vec3 {
      *[Symbol.iterator]() {
        yield* [this.z, this.y, this.x];
      }
    }
    const firstOf = kernel((v) => (([first]) => first)(v));
    expect([firstOf(Vec3.of(1, 2, 3)), firstOf(Backwards.of(1, 2, 3))]).toEqual([1, 3]);
  });

  test.runIf(CODEGEN)('outside strict mode', () => {
    const sloppy = new Function(
      'points',
      'for (const p of points) { p.length = 1; p.x = 010; } return (function () { return typeof this; })()',
    );
    expect(compare(sloppy, () => [Vec3.array(2)]).path).not.toBe('as written');
  });

  test.runIf(CODEGEN).each([...AWKWARD_NAMES, '__proto__'])('with a field called %j', (name) => {
    const fn = new Function('records', `for (const r of records) r[${JSON.stringify(name)}] += 2`);
    const records = struct({ [name]: 'int8' }).array(2);
    kernel(fn, { onFallback: 'throw' })(records);
    expect([...records.data]).toEqual([2, 2]);
  });
});
// biome-ignore-end lint/complexity/useArrowFunction: the cases end

describe.runIf(CODEGEN)('where it cannot compile', () => {
  const gravity = 2;
  const fall = (points) => {
    for (const p of points) p.y -= gravity;
  };

  test('it runs as written, and warns once', () => {
    const [step, points] = [kernel(fall), Vec3.array(1)];
    step(points);
    step(points);
    expect([points.at(0).y, warn.mock.calls]).toEqual([
      -4,
      [[expect.stringMatching(/"fall", line 2.*"gravity"; pass it in/)]],
    ]);
    expect(step.explain(points)).toEqual({
      path: 'as written',
      loops: [{ line: 2, path: 'as written' }],
      reasons: [{ line: 2, message: expect.stringContaining('"gravity"') }],
      source: String(fall),
    });
  });

  test('it throws before it runs, or says nothing, if asked to', () => {
    const [strict, points] = [kernel(fall, { onFallback: 'throw' }), Vec3.array(1)];
    for (let call = 0; call < 2; call++) expectError(() => strict(points), TypeError, '"gravity"');
    kernel(fall, { onFallback: 'ignore' })(points);
    expect([points.at(0).y, warn.mock.calls]).toEqual([-2, []]);
  });

  // The cases are listed even where they are skipped.
  const fromText = (source) => CODEGEN && new Function(`return ${source}`)();
  test.each([
    [fall.bind(), 'no source'],
    [Math.max, 'no source'],
    [async () => {}, 'async function'],
    [() => this, '"this"'],
    [fromText('function () { return arguments[0]; }'), '"arguments"'],
    [fromText('() => { total = 1; }'), 'assigns to the outer name "total"'],
    [fromText('(a) => eval("a")'), '"eval"'],
    [fromText('(a) => name + a'), '"name"'],
    [fromText('() => { const f = twice(() => 1, "f"); return f(); }'), '"twice"'],
    [fromText('() => { const f = t(() => 1, "f"); return f(); }'), '"t"'],
    [fromText(`() => "${'a'.repeat(100_000)}"`), 'longer than 100000'],
    [fromText(`() => ${'['.repeat(500)}${']'.repeat(500)}`), 'nested more than 400'],
    [
      fromText(
        `(x) => { const f0 = (a) => a + 1; ${Array.from({ length: 25 }, (_, i) => `const f${i + 1} = (a) => f${i}(f${i}(a));`).join('')} return f25(x); }`,
      ),
      'over 50000',
    ],
  ])('it says why: %#', (fn, message) => {
    expect(kernel(fn).explain(1)).toMatchObject({
      path: 'as written',
      reasons: [{ message: expect.stringContaining(message) }],
    });
  });

  test('past 32 sets of layouts, the first ones stay compiled', () => {
    const first = kernel((points) => points.at(0).x);
    const arrays = Array.from({ length: 34 }, (_, x) => namedtypedtuple(['x']).array([[x]]));
    expect(arrays.map((points) => first(points))).toEqual([...arrays.keys()]);
    expect([
      first.explain(arrays[0]).path,
      first.explain(arrays[33]).path,
      warn.mock.calls.length,
    ]).toEqual(['indexed', 'as written', 1]);
  });
});

test('where code generation is forbidden, it runs as written and says nothing', () => {
  const printed = runModule(`
    import { configure } from 'named-typed-tuple';
    import { kernel } from 'named-typed-tuple/kernel';
    configure({ codegen: false });
    const outer = 1, next = kernel((n) => n + outer, { onFallback: 'throw' });
    console.log(next(1), next.explain(1).path);`);
  expect(printed).toBe('2 as written');
});

test.runIf(CODEGEN)('explain runs nothing, and gives the line of each slow place', () => {
  const step = kernel(({ bodies, late }, visit) => {
    for (const b of bodies) {
      b.id = late;
      visit(b);
    }
  });
  const [bodies, visit, get] = [bodiesOf(), vi.fn(), vi.fn()];
  const { path, reasons } = step.explain(Object.defineProperty({ bodies }, 'late', { get }), visit);
  expect([path, bodies.at(1).id, visit.mock.calls, get.mock.calls]).toEqual(['indexed', 1, [], []]);
  expect(reasons).toContainEqual({
    line: 4,
    message: expect.stringContaining('`b` is needed as an object'),
  });
  expect(reasons).toContainEqual({
    line: 4,
    message: expect.stringContaining('`visit(b)` may run other code'),
  });
});

test.each([
  [() => kernel('(a) => a'), TypeError, 'kernel: fn must be a function; got "(a) => a"'],
  [() => kernel(Math.max, { onFallback: 'log' }), TypeError, 'onFallback must be one of'],
  [() => kernel(Math.max, { fallback: 'throw' }), TypeError, 'got "fallback"'],
])('%s', expectError);
