import { namedtypedtuple } from 'named-typed-tuple';
import { arena } from 'named-typed-tuple/bulk';
import { kernel } from 'named-typed-tuple/kernel';
import { shapes, vectorMath } from 'named-typed-tuple/math';
import { struct } from 'named-typed-tuple/struct';
import { describe, expect, test } from 'vitest';
import { CODEGEN, expectError, runModule } from '../support/index.js';
import { compare as compareWith } from './compare.js';

const { Vec3 } = shapes();
const Body = struct({ position: Vec3, mass: 'float32', velocity: Vec3, id: 'int32' });
const memory = arena(2 ** 24);

function bodiesOf(count = 1003, planar = true) {
  const bodies = memory.array(Body, count, { planar });
  for (let id = 0; id < count; id++) {
    const position = [Math.sin(id), Math.cos(3 * id), id / 7];
    bodies.set(id, { position, mass: 1 + (id % 5), velocity: [1, -id, 0.1], id });
  }
  return bodies;
}

const compare = (fn, makeArguments = () => [bodiesOf(), 0.3]) => compareWith(fn, makeArguments);

const TAKEN = {
  'an n-body': (bodies, dt) => {
    for (const a of bodies) {
      let pull = 0;
      for (const b of bodies) {
        const dx = b.position.x - a.position.x;
        pull += (dx * b.mass) / Math.sqrt(dx * dx + 0.5);
      }
      a.velocity.x += pull * dt;
    }
  },
  'sums, counts and extremes': (bodies) => {
    let [moment, heavy, left, top] = [0, 0, Infinity, -Infinity];
    for (const { position, mass } of bodies) {
      moment += mass * position.x;
      if (mass > 3) heavy++;
      left = Math.min(left, position.x);
      if (position.y > top) top = position.y;
    }
    return [moment, heavy, left, top];
  },
  'a neighbour in another field': (bodies) => {
    for (let i = 1; i < bodies.length - 1; i++)
      bodies.at(i).velocity.x = bodies.at(i + 1).position.x - bodies.at(i - 1).position.x;
  },
  'hashing the index': (bodies) =>
    bodies.forEach((body, i) => {
      body.id = Math.imul(body.id ^ (i << 13), 0x45d9f3b) >>> 3;
    }),
  'a costly branch that few take': (bodies) => {
    let total = 0;
    for (const body of bodies) {
      if (body.id % 97 !== 0) continue;
      body.mass = Math.sqrt(body.mass) / Math.sqrt(body.position.z + 1);
      if (body.mass < 0.3) total += Math.sqrt(body.mass) / body.velocity.y;
    }
    return total;
  },
  'a value that an inner loop leaves, used again after it': (bodies) => {
    for (const body of bodies) {
      for (let round = 0; round < 21; round++) body.velocity.x *= -body.mass;
      body.velocity.x *= 0.5;
    }
  },
  'an escape time': (bodies) => {
    for (const body of bodies) {
      let [z, rounds] = [0, 0];
      for (let round = 0; round < 50; round++) {
        z = z * z + body.position.x;
        if (z > 2) break;
        rounds++;
      }
      body.id = rounds;
    }
  },
  'a throw, after the writes before it': (bodies) => {
    for (const body of bodies) {
      body.mass = Math.sqrt(body.mass);
      if (body.id === 702) throw new RangeError(`at ${body.id}`);
    }
  },
  'a count that only a return reads': (bodies) => {
    let count = 0;
    for (const { position } of bodies) {
      if (Math.sqrt(position.z) > 11) return count;
      count++;
    }
  },
  'a sum that only an error reads': (bodies) => {
    let mass = 0;
    for (const body of bodies) {
      if (Math.sqrt(body.position.z) / body.mass > 11) throw RangeError(`after ${mass}`);
      mass += body.id & 7;
    }
  },
  'a maximum that is only stored before a break': (bodies) => {
    let most = 0;
    for (const body of bodies) {
      if (Math.sqrt(body.position.z) > 11) {
        body.mass = most;
        break;
      }
      most = Math.max(most, body.position.x);
    }
  },
  'a while that counts': (bodies) => {
    let i = 1;
    while (bodies.length - 1 >= i) bodies.at(i).mass = Math.sqrt(i++);
  },
  'a record by an index that it has computed': (bodies) => {
    for (const body of bodies)
      body.velocity.x = Math.sqrt(bodies.at(body.id >> 1).mass) / body.mass;
  },
  'a search': (bodies) => bodies.findIndex(({ position }) => Math.sqrt(position.z) > 11),
};

const STOPPED = [
  [
    (bodies) => {
      for (let i = 1; i < bodies.length; i++) bodies.at(i).mass += bodies.at(i - 1).mass;
    },
    2,
    'it writes `mass` of one record, and uses that of another',
  ],
  [
    (bodies) => {
      let level = 0;
      for (const body of bodies) {
        level = 0.9 * level + body.mass;
        body.mass = level;
      }
    },
    4,
    'it uses what `level` was for the record before',
  ],
  [
    (bodies) => {
      for (const body of bodies) body.mass = Math.sin(body.mass);
    },
    2,
    '`Math.sin` needs the option fastMath',
  ],
  [
    (bodies) => {
      for (const body of bodies) bodies.at(body.id >> 1).velocity.x = body.mass;
    },
    2,
    'by an index that it has computed',
  ],
];

describe.runIf(CODEGEN)('SIMD', () => {
  test.each(Object.keys(TAKEN))('takes %s', (name) => {
    const { path, reasons } = compare(TAKEN[name]);
    expect([path, reasons]).toEqual(['simd', []]);
    compare(TAKEN[name], () => [bodiesOf(1003, false), 0.3]);
    compare(TAKEN[name], () => [Body.array(bodiesOf()), 0.3]);
  });

  test('takes inlined vector math and other kernels', () => {
    const v3 = vectorMath(Vec3);
    const drag = kernel((speed) => 1 / (1 + speed));
    const fn = (bodies, { v3, drag }) => {
      for (const { velocity } of bodies) v3.scale(velocity, drag(v3.length(velocity)), velocity);
    };
    expect(compare(fn, () => [bodiesOf(), { v3, drag }]).path).toBe('simd');
  });

  test.each(STOPPED)('says what stopped a loop: %#', (fn, line, why) => {
    expect(compare(fn)).toMatchObject({
      path: 'indexed',
      reasons: [{ line, message: expect.stringContaining(why) }],
    });
  });

  const follow = (a, b) => {
    for (let i = 0; i < b.length; i++) b.at(i).mass = Math.sqrt(a.at(i).mass) + 1;
  };
  const whyNot = (makeArguments) =>
    compare(follow, makeArguments)
      .reasons.map(({ message }) => message)
      .join();

  test('is left for arguments that overlap, and for few records', () => {
    expect(whyNot(() => [bodiesOf(), bodiesOf()])).toBe('');
    expect(whyNot((all = bodiesOf()) => [all, all.subarray(1)])).toMatch('overlaps');
    expect(whyNot(() => [bodiesOf(12), bodiesOf(12)])).toMatch('so few records');
  });

  test('stops where the shorter array does', () => {
    expect(compare(follow, () => [bodiesOf(801), bodiesOf()]).path).toBe('simd');
  });

  test('does not put back whole blocks of memory that other threads share', () => {
    const shared = () => Body.array(bodiesOf(), { shared: true });
    expect(whyNot(() => [bodiesOf(), shared()])).toMatch('other threads');
  });

  test('writes no byte between the records', () => {
    const bytes = new Uint8Array(20 * 4000).fill(0xa5);
    const points = Vec3.view(bytes, { byteStride: 20 }).fill([3, 4, 12]);
    const fn = (points) => {
      for (const p of points) p.y = Math.sqrt(p.x * p.x + p.y * p.y) / Math.sqrt(p.z + 4);
    };
    expect(kernel(fn).explain(points).path).toBe('simd');
    kernel(fn)(points);
    expect(points.every(({ x, y, z }) => x === 3 && y === 1.25 && z === 12)).toBe(true);
    expect(bytes.every((byte, at) => at % 20 < 12 || byte === 0xa5)).toBe(true);
  });

  test('keeps an element of a fixed array that shares a word with a bit field', () => {
    const Frame = struct({ mac: { type: 'uint8', length: 6 }, vlan: { type: 'uint32', bits: 12 } });
    const frames = memory.array(Frame, 9000).fill({ mac: [0, 0, 0, 0, 0, 8], vlan: 0 });
    kernel((frames) => {
      for (const frame of frames) {
        frame.mac[5] = 7;
        frame.vlan = 9;
      }
    })(frames);
    expect(frames.at(100).toJSON()).toEqual({ mac: [0, 0, 0, 0, 0, 7], vlan: 9 });
  });

  test('is not lost to other loops, when one is too long for the engine', () => {
    const printed = runModule(`
      import { kernel } from 'named-typed-tuple/kernel';
      const loopOf = (count) =>
        'for (let i = 0; i < a.length; i++) { let v = a[i], w = b[i];' + 'v = v ** w;'.repeat(count) + 'a[i] = v; }';
      const [a, b] = [2, 1].map((value) => new Float32Array(2000).fill(value));
      const [both, short] = [loopOf(900) + loopOf(2), loopOf(2)].map((body) =>
        kernel(new Function('a', 'b', body), { fastMath: true }));
      both(a, b);
      const { path, reasons } = both.explain(a, b);
      console.log(Math.round(a[0]), path, short.explain(a, b).path, reasons.map(({ message }) => message).join());`);
    expect(printed).toBe(
      '2 simd simd This loop does not take SIMD, since its code is more than the engine takes.',
    );
  });

  test('takes a long body, and leaves a longer one indexed', () => {
    const pathOf = (count) =>
      compare(
        new Function(
          'bodies',
          `for (const b of bodies) { ${'b.mass = b.mass * 0.99 + 0.1;'.repeat(count)} }`,
        ),
      ).path;
    expect([pathOf(400), pathOf(2000)]).toEqual(['simd', 'indexed']);
  });

  test.each([
    'delete globalThis.WebAssembly',
    'WebAssembly.Module = function () { throw new Error(); }',
  ])('a kernel stays indexed after %s', (change) => {
    const printed = runModule(`
        import { kernel } from 'named-typed-tuple/kernel';
        import { shapes } from 'named-typed-tuple/math';
        ${change};
        const points = shapes().Vec2.array(5000).fill([9, 16]);
        const roots = kernel((points) => { for (const p of points) p.x = Math.sqrt(p.x) / Math.sqrt(p.y); });
        roots(points);
        const { path, reasons } = roots.explain(points);
        console.log(points.at(4999).x, path, reasons[0].message);`);
    expect(printed).toMatch(/^0.75 indexed .*WebAssembly with SIMD cannot be used here/);
  });
});

test('fastMath must be a boolean', () => {
  expectError(() => kernel(() => {}, { fastMath: 1 }), TypeError, 'kernel: fastMath must be');
});

describe.each([false, true])("an arena's list (planar: %s)", (planar) => {
  const Point = namedtypedtuple(['x', 'y'], { dtype: 'float32' });

  test('is a list up to its capacity, and says so past it', () => {
    const own = arena(100);
    const points = own.list(Point, 3, { planar });
    expect([points.length, points.capacity, own.bytesLeft]).toEqual([0, 3, 76]);
    for (let x = 0; x < 3; x++) points.push({ x, y: -x });
    expectError(() => points.push({ x: 9, y: 9 }), RangeError, /arena/);
    expectError(() => points.reserve(4), RangeError, /arena/);
    expectError(() => kernel((points) => points.push({ x: 9, y: 9 }))(points), RangeError, /arena/);
    points.swapRemove(0);
    points.push([7, 8]);
    expect(points.toJSON()).toEqual([
      { x: 2, y: -2 },
      { x: 1, y: -1 },
      { x: 7, y: 8 },
    ]);
    expectError(() => own.list(Point, 10), RangeError, '76 left in the arena');
  });

  test('is worked on in place, up to its length', () => {
    const fn = (bodies) => {
      for (const body of bodies) body.mass = Math.sqrt(body.mass);
    };
    const listOf = () => {
      const bodies = memory.list(Body, 2000, { planar });
      for (const body of bodiesOf()) bodies.push(body);
      return bodies;
    };
    expect(compare(fn, () => [listOf()]).path).toBe(CODEGEN ? 'simd' : 'as written');
  });
});
