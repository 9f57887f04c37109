import fc from 'fast-check';
import * as gl from 'gl-matrix';
import { kernel } from 'named-typed-tuple/kernel';
import { matrixMath, quatMath, shapes, vectorMath } from 'named-typed-tuple/math';
import { struct } from 'named-typed-tuple/struct';
import * as THREE from 'three';
import { describe, expect, test } from 'vitest';
import * as wgpu from 'wgpu-matrix';
import { CODEGEN, expectError } from '../support/index.js';
import {
  angles,
  axes,
  check,
  expectNear,
  expectSameTurn,
  Mat3,
  Mat4,
  m4,
  Quat,
  quat,
  reals,
  three,
  turns,
  Vec3,
  v3,
  vectors,
} from './space.js';

const ORDERS = ['XYZ', 'XZY', 'YXZ', 'YZX', 'ZXY', 'ZYX'];
const [X, Y, Z] = [Vec3.of(1, 0, 0), Vec3.of(0, 1, 0), Vec3.of(0, 0, 1)];
const m3 = matrixMath(Mat3);
const stretched = vectorMath(Quat).scale;
const lengths = fc.constantFrom(1, 3, 1e200, 1e-200);
const Hinge = struct({ axis: Vec3, angle: 'float64' });

describe.each([...ORDERS, undefined])('toEuler in the order %s', (order) => {
  const theirs = (turn) =>
    new THREE.Euler().setFromQuaternion(three.turn(turn), order).toArray().slice(0, 3);
  const middle = 'XYZ'.indexOf(order?.[1] ?? 'Y');
  const withMiddle = (angle, first, last) => [first, last].toSpliced(middle, 0, angle);

  test('gives the angles of three.js, at any length', () => {
    const outer = reals(-3.14, 3.14);
    check(reals(-1.57, 1.57), outer, outer, lengths, fc.boolean(), (a, b, c, length, flip) => {
      const given = withMiddle(a, b, c);
      const turn = quat.fromEuler(...given, order);
      const ours = quat.toEuler(stretched(turn, flip ? -length : length), order);
      expectNear(ours, theirs(turn));
      expectNear(ours, given);
    });
    for (const half of [
      [1, 0, 0, 0],
      [0, 1, 0, 0],
      [0, 0, 1, 0],
    ])
      expectNear(quat.toEuler(Quat(half), order), theirs(half));
  });

  test('gives the whole turn to the first angle in gimbal lock, of float32 too', () => {
    check(fc.constantFrom(1, -1), reals(-1.5, 1.5), reals(-1.5, 1.5), (sign, b, c) => {
      const turn = quat.fromEuler(...withMiddle((sign * Math.PI) / 2, b, c), order);
      expectNear(quat.toEuler(turn, order), theirs(turn), 1e-7);
      expectNear(quat.toEuler(shapes().Quat(turn), order), theirs(turn), 1e-6);
    });
  });

  test('keeps the rotation near to gimbal lock, and tiny angles', () => {
    const gaps = fc.constantFrom(1e-3, 1e-4, -1e-5, 2e-6, 1e-10);
    check(gaps, angles, angles, (gap, b, c) => {
      const turn = quat.fromEuler(...withMiddle(Math.PI / 2 - gap, b, c), order);
      expectSameTurn(quat.fromEuler(...quat.toEuler(turn, order), order), turn);
    });
    const tiny = quat.toEuler(quat.fromEuler(1e-200, 2e-200, -3e-200, order), order);
    expectNear(v3.scale(tiny, 1e200), [1, 2, -3]);
    expect([...quat.toEuler(quat.identity(), order)]).toEqual([0, 0, 0]);
  });
});

test('toAxisAngle agrees with gl-matrix, and undoes fromAxisAngle at any length', () => {
  check(turns, lengths, (turn, length) => {
    const { axis, angle } = quat.toAxisAngle(stretched(turn, length));
    expectNear(quat.fromAxisAngle(axis, angle), turn);
    expectNear(v3.length(axis), 1);
    if (Math.abs(turn.w) > 0.9999) return;
    const theirs = [];
    expectNear(angle, gl.quat.getAxisAngle(theirs, [...turn]));
    expectNear(axis, theirs);
  });
  expect(quat.toAxisAngle(quat.identity())).toEqual({ axis: X, angle: 0 });
  expect(quat.toAxisAngle(Quat.of(0, 0, 0, -2))).toEqual({ axis: X, angle: 2 * Math.PI });
});

test('angle agrees with three.js, whatever the lengths and signs', () => {
  check(turns, turns, lengths, lengths, (a, b, ofA, ofB) => {
    const theirs = three.turn(a).angleTo(three.turn(b));
    expectNear(quat.angle(stretched(a, ofA), stretched(b, -ofB)), theirs, 1e-7);
    expect(quat.angle(a, stretched(a, -1))).toBe(0);
  });
});

test.each([1e-5, 1e-12, 1e-200])('an angle of %d keeps its digits', (small) => {
  check(axes, (axis) => {
    const turn = quat.fromAxisAngle(axis, small);
    const found = quat.toAxisAngle(turn);
    expectNear([found.angle / small, quat.angle(turn, quat.identity()) / small], [1, 1]);
    expectNear(found.axis, v3.normalize(axis));
  });
  expectNear(v3.angle(X, v3.rotate(X, quat.fromAxisAngle(Z, small))) / small, 1);
});

test("a Mat3's rotation is that of gl-matrix", () => {
  check(turns, (turn) => {
    expectNear(m3.rotation(turn), gl.mat3.fromQuat([], [...turn]));
    expectNear(m3.rotation(turn, wgpu.mat3d.create()), wgpu.mat3d.fromQuat([...turn]));
  });
});

describe('cameras', () => {
  test('targetTo agrees with gl-matrix', () => {
    check(vectors, vectors, vectors, lengths, (eye, target, up, length) => {
      fc.pre(v3.length(v3.cross(v3.subtract(eye, target), up)) > 0.01);
      const theirs = gl.mat4.targetTo([], [...eye], [...target], [...up]);
      expectNear(m4.targetTo(eye, target, v3.scale(up, length)), theirs);
    });
  });

  test('along up, +x or +z stands in for it, and targetTo still undoes lookAt', () => {
    check(vectors, axes, fc.constantFrom(2, -2), (eye, up, distance) => {
      fc.pre(Math.abs(Math.abs(up.x) - Math.abs(up.z)) > 1e-9 || up.x === 0);
      const target = v3.addScaled(eye, up, distance);
      const other = Math.abs(up.x) > Math.abs(up.z) ? Z : X;
      const placed = m4.targetTo(eye, target, up);
      expectNear(placed, gl.mat4.targetTo([], [...eye], [...target], [...other]));
      expectNear(m4.multiply(m4.lookAt(eye, target, up), placed), m4.identity());
    });
  });

  test('perspective reverses depth as wgpu-matrix does, out to Infinity', () => {
    const fars = fc.oneof(reals(3, 900), fc.constant(Infinity));
    check(reals(0.1, 3), reals(0.2, 4), reals(0.01, 2), fars, (fovY, aspect, near, far) => {
      const [gpu, webgl] = ['webgpu', 'webgl'].map((api) =>
        m4.perspective(fovY, aspect, far, near, api),
      );
      expectNear(gpu, wgpu.mat4d.perspectiveReverseZ(fovY, aspect, near, far));
      const depthAt = (distance) => v3.transform(Vec3.of(0, 0, -distance), webgl).z;
      expectNear([near, Math.min(far, 1e15)].map(depthAt), [1, -1]);
    });
  });
});

test('out may be a ref, an object or an operand', () => {
  const turn = quat.fromEuler(0.1, 0.2, 0.3, 'ZYX');
  const { axis, angle } = quat.toAxisAngle(turn);
  for (const out of [Hinge(), { axis: new THREE.Vector3(), angle: 0 }]) {
    expect(quat.toAxisAngle(turn, out)).toBe(out);
    expect([...out.axis, out.angle]).toEqual([...axis, angle]);
  }
  for (const out of [Vec3(), Vec3.array(1).at(0), new THREE.Euler(), turn]) {
    expect(quat.toEuler(turn, 'ZYX', out)).toBe(out);
    expectNear([out.x, out.y, out.z], [0.1, 0.2, 0.3]);
  }
  expect(m4.targetTo(X, Y, Z, Mat4.array(1).at(0)).toJSON()).toEqual(m4.targetTo(X, Y, Z).toJSON());
  expect(quatMath(shapes().Quat).toEuler(turn)).toBeInstanceOf(shapes().Vec3);
});

test('toAxisAngle writes nothing to an out that has no angle', () => {
  const out = { axis: Vec3() };
  expectError(() => quat.toAxisAngle(quat.identity(), out), TypeError, 'out: field "angle"');
  expect(out).toEqual({ axis: Vec3() });
});

test.each([
  [() => quat.toEuler(Quat()), RangeError, "toEuler: q's length must be above 0"],
  [() => quat.toEuler(quat.identity(), Vec3()), TypeError, 'toEuler: order must be one of'],
  [() => quat.toAxisAngle(Quat()), RangeError, "toAxisAngle: q's length"],
  [() => quat.toAxisAngle(quat.identity(), { angle: 0 }), TypeError, 'toAxisAngle: out.axis'],
  [() => quat.toAxisAngle(quat.identity(), null), TypeError, 'toAxisAngle: out'],
  [() => quat.angle(quat.identity(), Quat()), RangeError, "angle: b's length"],
  [() => quat.angle(X, Y), TypeError, 'angle: a: field "w"'],
  [() => m3.rotation(quat.identity(), Mat4()), RangeError, "rotation: out's size"],
  [() => m4.targetTo(X, X, Y), RangeError, 'targetTo: the distance from eye to target'],
  [() => m4.targetTo(X, Y, Vec3()), RangeError, "targetTo: up's length"],
  [() => m4.perspective(1, 1, Infinity, Infinity, 'webgl'), RangeError, 'perspective: far'],
  [() => m4.perspective(1, 1, Number.NaN, 1, 'webgl'), RangeError, 'perspective: near'],
])('%s is refused', expectError);

test('a kernel gives the same bits and errors, and makes no tuples', () => {
  const Body = struct({ turn: Quat, euler: Vec3, hinge: Hinge, basis: Mat3, world: Mat4 });
  const math = { quat, m3, m4 };
  const fn = (bodies, order, { quat, m3, m4 }) => {
    let total = 0;
    for (const body of bodies) {
      const { axis, angle } = quat.toAxisAngle(body.turn);
      quat.toAxisAngle(quat.invert(body.turn), body.hinge);
      quat.toEuler(body.turn, 'ZXY', body.euler);
      m3.invert(m3.rotation(quat.normalize(body.turn)), body.basis);
      m4.targetTo(axis, body.hinge.axis, { x: 0, y: 1, z: 0 }, body.world);
      total += angle + quat.toEuler(body.turn).y + quat.angle(body.turn, quat.identity());
      total += m4.perspective(1, 2, Infinity, 0.5, 'webgpu').m43;
      total += m4.invert(m4.scaling(body.turn.w + 1e-250)).m44;
    }
    return [total, ...quat.toEuler(bodies.at(0).turn, order)];
  };
  const compiled = kernel(fn, { onFallback: 'throw' });
  const sized = fc.tuple(turns, fc.constantFrom(1, 1, 3, 1e200, 1e-200, 0));
  check(
    fc.array(sized, { minLength: 1, maxLength: 3 }),
    fc.constantFrom(...ORDERS, 'xyz'),
    (items, order) => {
      const outcomeOf = (run) => {
        const bodies = Body.array(items.map((item) => Body({ turn: stretched(...item) })));
        try {
          return [run(bodies, order, math), bodies.toJSON()];
        } catch (error) {
          return [`${error}`, bodies.toJSON()];
        }
      };
      expect(outcomeOf(compiled)).toEqual(outcomeOf(fn));
    },
  );
  if (!CODEGEN) return;
  const { source } = compiled.explain(Body.array(1), 'XYZ', math);
  expect(source).not.toMatch(/\.(toAxisAngle|angle|rotation|targetTo|invert|perspective)\(/);
});
