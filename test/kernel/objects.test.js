import { configure, namedtypedtuple } from 'named-typed-tuple';
import { kernel, threads } from 'named-typed-tuple/kernel';
import { matrixMath, shapes, vectorMath } from 'named-typed-tuple/math';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { CODEGEN, expectError, runModule } from '../support/index.js';

// What kernels take with no build step.

const { Vec3, Quat, Mat4 } = shapes();
const v3 = vectorMath(Vec3);
const pointsOf = (length = 4, options = {}) =>
  Vec3.array(
    Array.from({ length }, (_, i) => [i, 1, -i]),
    options,
  );
const strictly = (fn) => kernel(fn, { onFallback: 'throw' });
const slowPlaces = ({ reasons }) =>
  reasons.map(({ message }) => message).filter((message) => !/SIMD/.test(message));

/** Runs a function and its kernel on equal data, and gives the kernel's explanation. */
function compare(fn, given) {
  const step = strictly(fn);
  const [ours, plain] = [given(), given()];
  const explanation = step.explain.call(...ours);
  expect([step.call(...ours), JSON.stringify(ours)]).toEqual([
    fn.call(...plain),
    JSON.stringify(plain),
  ]);
  return explanation;
}

class Shape {
  scale = 2;
  get area() {
    return this.scale ** 2;
  }
  set area(value) {
    this.scale = Math.sqrt(value);
  }
  grown(x) {
    return x * this.scale;
  }
  around(visit) {
    for (let side = -1; side <= 1; side += 2) visit(side);
  }
}
class Square extends Shape {
  points = pointsOf();
}

describe.runIf(CODEGEN)('there is no other code in', () => {
  const { method } = {
    method(dt) {
      for (const p of this.points) p.y += this.grown(dt) + this.area;
      this.area = 9;
    },
  };

  test.each([
    ['this, with its inherited methods and accessors', method, () => [new Square(), 0.5]],
    [
      'a function that is passed in',
      (points, ease) => {
        for (const p of points) p.x = ease(p.x);
      },
      () => [0, pointsOf(), (x) => x * x],
    ],
    [
      'callbacks of a method, one inside the other',
      (points, shape) => {
        for (const p of points)
          shape.around((dx) =>
            shape.around((dy) => {
              p.x += dx + 3 * dy + p.z;
            }),
          );
      },
      () => [0, pointsOf(), new Shape()],
    ],
    [
      "a factory's tuples",
      (points, Vec3, v3) => {
        for (const p of points) {
          const [sum, up] = [Vec3(), Vec3.of(0.1, p.x, 0)];
          v3.add(v3.add(new Vec3([1, 2, 3]), Vec3.from(p)), up, sum);
          p.y = sum.x * sum.y;
        }
      },
      () => [0, pointsOf(), Vec3, v3],
    ],
    [
      'plain Arrays that are read',
      (points, weights, grid) => {
        for (let i = 0; i < points.length; i++) {
          points.at(i).x = weights[i % weights.length] * grid[i & 1][i];
          for (const [a, b] of grid) points.at(i).y += a - b;
        }
      },
      () => [
        0,
        pointsOf(),
        [1, 2, 0.5],
        [
          [1, 2, 3],
          [4, 5, 6],
        ],
      ],
    ],
    [
      'fill, set and Math.random',
      (points, out, from) => {
        for (const p of points) {
          out.fill(p.x).set(from, 1);
          out.set([p.z, Math.floor(Math.random())]);
        }
      },
      () => [0, pointsOf(), new Float32Array(5), Int8Array.of(7, 8)],
    ],
  ])('%s', (_, fn, given) => {
    const explanation = compare(fn, given);
    expect(slowPlaces(explanation)).toEqual([]);
    expect(explanation.source).not.toMatch(/new Ref|gone\$|create\$/);
  });
});

test.each(['int8', 'uint8', 'int16', 'uint16', 'int32', 'uint32', 'uint8c', 'float32', 'float64'])(
  'a tuple of %s that is only variables rounds as a real one does',
  (dtype) => {
    const One = namedtypedtuple(['x'], { dtype });
    const through = kernel((One, x) => One.of(x).x, { onFallback: 'ignore' });
    const values = [
      0,
      -0,
      0.5,
      0.5 + 2 ** -53,
      0.49999999999999994,
      1.5,
      2.5,
      254.5,
      255.5,
      -1,
      300,
      0.1,
      2 ** 31,
      -(2 ** 33) - 1,
      NaN,
      Infinity,
      true,
      null,
      undefined,
    ];
    expect(values.map((x) => through(One, x))).toEqual(values.map((x) => One.of(x).x));
  },
);

describe.runIf(CODEGEN)('variants', () => {
  afterEach(() => vi.unstubAllGlobals());

  test('an arrow that is written in the call is compiled once', () => {
    const step = strictly((points, ease) => {
      for (const p of points) p.x = ease(p.x);
    });
    const points = pointsOf();
    const run = () => step(points, (x) => x + 1);
    run();
    const compiling = vi.fn(Function);
    vi.stubGlobal('Function', Object.assign(compiling, { prototype: Function.prototype }));
    for (let call = 0; call < 50; call++) run();
    expect([points.at(0).x, compiling.mock.calls.length]).toEqual([51, 0]);
  });

  test('a kernel takes any number of different functions', () => {
    const apply = strictly((f, x) => f(x));
    const results = Array.from({ length: 80 }, (_, i) =>
      apply(new Function('x', `'use strict'; return x + ${i}`), 1),
    );
    expect(results).toEqual(Array.from({ length: 80 }, (_, i) => i + 1));
  });

  test('a function that is passed in keeps a built-in name that it hides', () => {
    // biome-ignore lint/suspicious/noShadowRestrictedNames: that is the case
    const Date = { now: () => 7 };
    expect(strictly((f) => f())(() => Date.now())).toBe(7);
  });

  test('a method that is replaced is noticed', () => {
    const [grow, shape] = [strictly((shape) => shape.grown(3)), new Shape()];
    const before = grow(shape);
    shape.grown = (x) => -x;
    expect([before, grow(shape)]).toEqual([6, -3]);
  });

  test('an Array is looked at in every call', () => {
    const sum = strictly((list) => {
      let total = 0;
      for (let i = 0; i < list.length; i++) total += list[i];
      return total;
    });
    const list = [1, 2, 3];
    const first = sum(list);
    list[1] = { valueOf: () => list.pop() };
    const shrinking = Object.defineProperty([1, 2, 3], 0, { get: () => shrinking.pop() });
    expect([first, sum(list), sum(shrinking), sum([1, '2'])]).toEqual([6, 4, 5, '12']);
  });

  test('a long Array is not looked at for a short loop', () => {
    const look = strictly((out, table) => {
      for (let i = 0; i < out.length; i++) out[i] = table[out[i] & 7] + table[i];
    });
    const isQuiet = (length) =>
      slowPlaces(look.explain(new Uint8Array(8), Array(length).fill(1))).length === 0;
    expect([isQuiet(100), isQuiet(100_000)]).toEqual([true, false]);
  });
});

describe('state in a loop', () => {
  const run = (a, b, points, limit) => {
    for (let i = 0; i < limit; i++) {
      a.z += points.at(i).x + b.z;
      if (a.z > 1000) throw a;
      if (a.z < 0) return;
    }
  };
  const step = kernel(run, { onFallback: 'ignore' });

  test.runIf(CODEGEN)('is in a variable', () => {
    const { source } = step.explain({ z: 1 }, { z: 1 }, pointsOf(), 4);
    expect(source.slice(source.indexOf('for ('), source.indexOf('finally'))).not.toContain('.z');
  });

  test.each([
    ['its end', () => [{ z: 1 }, { z: 2 }, 4]],
    ['a return', () => [{ z: 1 }, { z: -3 }, 4]],
    ['a throw', () => [{ z: 1 }, { z: 600 }, 4]],
    ['a bad index', () => [{ z: 1 }, { z: 2 }, 9]],
    ['one object under two names', (a = { z: 1 }) => [a, a, 4]],
    ['an object that inherits from the other', (a = { z: 1 }) => [a, Object.create(a), 4]],
    ['a frozen object', () => [Object.freeze({ z: 1 }), { z: 2 }, 4]],
    ['an inherited property', (b = { z: 1 }) => [Object.create(b), b, 0]],
  ])('is right after %s', (_, given) => {
    const outcomeOf = (fn, [a, b, limit] = given()) => {
      try {
        return [fn(a, b, pointsOf(), limit), { ...a }];
      } catch (error) {
        return [error.name, { ...a }];
      }
    };
    step({ z: 1 }, { z: 2 }, pointsOf(), 4);
    expect(outcomeOf(step)).toEqual(outcomeOf(run));
  });

  test.runIf(CODEGEN)(
    'takes SIMD as a vector for scratch work, which is left with its last values',
    () => {
      const fn = (world, v3) => {
        for (const p of world.points) {
          if (p.x > 2990) continue;
          p.y = v3.length(v3.normalize(p, world.scratch)) + Math.sqrt(p.x);
        }
      };
      const { path } = compare(fn, () => [
        0,
        { points: pointsOf(3000, { planar: true }), scratch: Vec3() },
        v3,
      ]);
      expect(path).toBe('simd');
    },
  );
});

describe.runIf(CODEGEN)('the reason for running as written', () => {
  const [gravity, drag] = [1, 2];
  let steps = 0;
  class Secret {
    #count = 0;
    next() {
      return this.#count++;
    }
  }

  test.each([
    [
      () => gravity * drag * performance.now() + steps++,
      /names "gravity", "drag" and "performance", and assigns to the outer name "steps"; pass them in.*plugin/,
    ],
    [Secret.prototype.next, /private name "#count"/],
    [CODEGEN && new Function('return import("a")'), /uses "import"/],
  ])('%#', (fn, message) => {
    expect(kernel(fn).explain().reasons).toEqual([
      { line: expect.any(Number), message: expect.stringMatching(message) },
    ]);
  });

  test('is not the console', () => {
    const log = vi.spyOn(console, 'log').mockImplementation(() => {});
    strictly((points) => {
      for (const p of points) console.log(p.x);
    })(pointsOf(2));
    expect(log.mock.calls).toEqual([[0], [1]]);
    log.mockRestore();
  });
});

describe.runIf(CODEGEN)('explain', () => {
  test("tells one cause once, in the user's words, with its remedy", () => {
    const place = kernel((ps, ms, q, m4, h) => {
      for (let i = 0; i < ps.length; i++) {
        m4.compose(ps.at(i), q, h(2), ms.at(i));
        m4.invert(ms.at(i), ms.at(i));
        ps.at(i).x *= q.x + h(3);
      }
    });
    const messages = place
      .explain(pointsOf(), Mat4.array(4), Quat(), matrixMath(Mat4), (x) => x * Vec3.length)
      .reasons.map(({ message }) => message);
    expect(messages).toEqual([
      expect.stringMatching(/^`h\(2\)` may run other code.*outer name "Vec3"; pass it in/),
      expect.stringMatching(/^`ps.at\(i\)` is needed as an object/),
      expect.stringMatching(/^`ms.at\(i\)` is needed as an object/),
    ]);
  });

  test('gives the path of each loop, and does not blame one around a loop in SIMD', () => {
    const step = kernel((values, order) => {
      for (let pass = 0; pass < 3; pass++) {
        for (let i = 0; i < values.length; i++) values[i] = Math.sqrt(values[i]) / 3;
      }
      for (let i = 0; i < order.length; i += 2) order[i] = i;
      for (const key in order) values[0] += key;
    });
    const { loops, reasons } = step.explain(new Float32Array(9000), new Int32Array(9000));
    expect(loops).toEqual([
      { line: 2, path: 'indexed' },
      { line: 3, path: 'simd' },
      { line: 5, path: 'indexed' },
      { line: 6, path: 'as written' },
    ]);
    expect(reasons.map(({ line }) => line)).toEqual([5, 6]);
  });

  test.each([
    [
      'let i = 1; i < a.length; i *= 2',
      '`i`, in its test `i < a.length`, does not change by the same step',
    ],
    ['let i = 0; i < a[i]; i++', 'the bound in its test `i < a[i]` may change'],
  ])('names the part of the head that is at fault in %s', (head, words) => {
    const step = kernel(new Function('a', `for (${head}) a[i] = Math.sqrt(a[i]);`));
    expect(step.explain(new Float32Array(9000)).reasons[0].message).toContain(words);
  });
});

describe('with kernels turned off', () => {
  afterEach(() => configure({ kernels: true }));

  test('the function itself runs, also for a pool', async () => {
    const frameOf = kernel(
      function original() {
        return new Error().stack.split('\n')[1];
      },
      { onFallback: 'ignore' },
    );
    expect(frameOf().includes('objects.test.js')).toBe(!CODEGEN);
    configure({ kernels: false });
    const pool = threads(1);
    for (const frame of [frameOf(), await pool.run(frameOf)])
      expect(frame).toContain('objects.test.js');
    expect(frameOf.explain().path).toBe('as written');
    await pool.close();
  });

  test('a bad value changes nothing', () => {
    expectError(
      () => configure({ codegen: false, kernels: 0 }),
      TypeError,
      'configure: kernels must be',
    );
    expect(kernel(() => 0).explain().path === 'as written').toBe(!CODEGEN);
  });
});

test.each([
  ['', '{}', 1],
  ['', "{ onFallback: 'throw' }", 1],
  ['', "{ onFallback: 'ignore' }", 0],
  ['configure({ codegen: false });', '{}', 0],
])(
  'under a policy that forbids code generation, %s kernels with %s warn %i times',
  (setup, options, count) => {
    const printed = runModule(
      `import { configure } from 'named-typed-tuple';
    import { kernel } from 'named-typed-tuple/kernel';
    const warnings = [];
    console.warn = (text) => warnings.push(text.includes('unsafe-eval'));
    ${setup}
    console.log(kernel((n) => n + 1, ${options})(1), kernel((n) => n + 2, ${options})(1), warnings.join());`,
      ['--disallow-code-generation-from-strings'],
    );
    expect(printed).toBe(count ? '2 3 true' : '2 3');
  },
);
