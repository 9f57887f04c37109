import fc from 'fast-check';
import { matrixMath, quatMath, shapes, vectorMath } from 'named-typed-tuple/math';
import * as THREE from 'three';
import { expect } from 'vitest';

// Float64 shapes, random values of them, and comparisons.

export const { Vec2, Vec3, Vec4, Quat, Mat2, Mat3, Mat4 } = shapes({ dtype: 'float64' });
export const [v3, quat, m4] = [vectorMath(Vec3), quatMath(Quat), matrixMath(Mat4)];

export const reals = (min, max) =>
  fc.integer({ min: 0, max: 1e6 }).map((step) => min + ((max - min) * step) / 1e6);
export const lists = (length, values = reals(-3, 3)) =>
  fc.array(values, { minLength: length, maxLength: length });
export const vectors = lists(3)
  .filter((values) => Math.hypot(...values) > 0.01)
  .map((values) => Vec3(values));
export const angles = fc.oneof(reals(-7, 7), fc.constantFrom(0, Math.PI, -Math.PI, Math.PI / 2));
export const axes = fc.oneof(
  vectors,
  fc.constantFrom([1, 0, 0], [0, -2, 0], [0, 0, 1], [1, -1, 0]).map((values) => Vec3(values)),
);
export const turns = fc.tuple(axes, angles).map(([axis, angle]) => quat.fromAxisAngle(axis, angle));
export const scales = lists(3, fc.oneof(reals(0.1, 4), reals(-4, -0.1))).map((values) =>
  Vec3(values),
);
export const check = (...parts) => fc.assert(fc.property(...parts));

export function expectNear(ours, theirs, tolerance = 1e-9) {
  const [left, right] = [ours, theirs].map((one) =>
    typeof one === 'number' ? [one] : [...(one.elements ?? one)],
  );
  expect(
    left.map((value, at) =>
      Math.abs(value - right[at]) <= tolerance * Math.max(1, Math.abs(value)) ? right[at] : value,
    ),
  ).toEqual(right);
}

export const expectSameTurn = (a, b, tolerance) =>
  expectNear(m4.rotation(a), m4.rotation(b), tolerance);
export const three = {
  vector: (v) => new THREE.Vector3(...v),
  turn: (q) => new THREE.Quaternion(...q),
};
