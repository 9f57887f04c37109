import fc from 'fast-check';
import * as gl from 'gl-matrix';
import { arena, transform } from 'named-typed-tuple/bulk';
import { kernel } from 'named-typed-tuple/kernel';
import { matrixMath, quatMath, shapes, vectorMath } from 'named-typed-tuple/math';
import { struct } from 'named-typed-tuple/struct';
import { describe, expect, test } from 'vitest';
import { CODEGEN, expectError } from '../support/index.js';
import {
  check,
  expectNear,
  lists,
  Mat2,
  Mat3,
  Mat4,
  m4,
  Quat,
  quat,
  turns,
  Vec3,
} from './space.js';

const magnitudes = fc.constantFrom(1e300, 1e200, 1e154, 1e80, 1, 1e-80, 1e-154, 1e-200, 1e-300);

test('a quaternion of any length has an inverse', () => {
  const { scale } = vectorMath(Quat);
  check(turns, magnitudes, (turn, length) => {
    expectNear(scale(quat.invert(scale(turn, length)), length), quat.conjugate(turn), 1e-14);
  });
  expect(quat.invert(Quat.of(0, 0, 0, 1e200)).w).toBe(1e-200);
  expect(quat.invert(Quat.of(1e-200, 0, 0, 0)).x).toBe(-1e200);
});

describe.each([
  [2, Mat2, gl.mat2],
  [3, Mat3, gl.mat3],
  [4, Mat4, gl.mat4],
])('a matrix of size %i', (size, Mat, theirs) => {
  const { invert } = matrixMath(Mat);
  const [columnOf, rowOf] = [(cell) => Math.floor(cell / size), (cell) => cell % size];

  test('has an inverse, though its determinant overflows or underflows', () => {
    const rows = lists(size, fc.constantFrom(1, 1, 1e60, 1e-60));
    const columns = lists(size, fc.constantFrom(1e200, 1e100, 1, 1e-100, 1e-200));
    check(lists(size * size), rows, columns, (cells, ofRow, ofColumn) => {
      fc.pre(Math.abs(theirs.determinant(cells)) > 0.01);
      const inverse = invert(
        cells.map((value, at) => value * ofRow[rowOf(at)] * ofColumn[columnOf(at)]),
      );
      expectNear(
        inverse.map((value, at) => value * ofColumn[rowOf(at)] * ofRow[columnOf(at)]),
        theirs.invert([], cells),
      );
    });
  });

  test('is refused if it is singular at any scale, not finite, or has no finite inverse', () => {
    const diagonal = (value) => Mat().map((_, at) => (rowOf(at) === columnOf(at) ? value : 0));
    const singular = Mat().map((_, at) => (rowOf(at) + 1) * 3 ** columnOf(at));
    const scaled = [2 ** 700, 1, 2 ** -700].map((k) => singular.map((value) => value * k));
    for (const matrix of [...scaled, ...[0, 1e-310, Infinity, Number.NaN].map(diagonal)])
      expectError(() => invert(matrix), RangeError, 'invert: m must be invertible');
  });
});

test('an inverse is right, though only the products behind its determinant leave the range', () => {
  for (const sizes of [
    [1e-160, 1e-160, 1e150, 1e150],
    [1e70, 1e-300, 1e250, 1],
  ]) {
    const matrix = Mat4().map((_, at) => (at % 5 ? 0 : sizes[at / 5]));
    expectNear(m4.multiply(m4.invert(matrix), matrix), m4.identity(), 1e-14);
  }
});

test('float32 tuples of any size give the inverses and errors that objects give', () => {
  const single = shapes();
  const cases = [
    [matrixMath(single.Mat4), single.Mat4],
    [quatMath(single.Quat), single.Quat],
  ];
  check(lists(16), fc.constantFrom(1e37, 1, 1e-40, 0, Infinity), (values, size) => {
    for (const [{ invert }, Shape] of cases) {
      const tuple = Shape(values.slice(0, Shape.fields.length).map((value) => value * size));
      const outcomeOf = (operand) => {
        try {
          return [...invert(operand)];
        } catch (error) {
          return `${error}`;
        }
      };
      expect(outcomeOf(tuple)).toEqual(outcomeOf(tuple.toJSON()));
    }
  });
});

test('normals are right under any scale', () => {
  check(turns, magnitudes, (turn, scale) => {
    const [matrix, rotation] = [
      m4.compose(Vec3(), turn, scale),
      Mat3.fromObject(m4.rotation(turn)),
    ];
    expectNear(
      m4.normalMatrix(matrix).map((value) => value * scale),
      rotation,
    );
    expectNear(
      transform(Vec3.array([[1, 0, 0]]), matrix, { normal: true }).at(0),
      rotation.slice(0, 3),
    );
  });
});

test.each([
  ['float32', [1e37, 1e20, 1e-20, 1e-40]],
  ['float64', [1e300, 1e100, 1e-100, 1e-300]],
])('a kernel inverts %s of any size in SIMD, with the same bits and errors', (dtype, sizes) => {
  const Node = struct({ turn: shapes({ dtype }).Quat, world: shapes({ dtype }).Mat4 });
  const fn = (nodes, { quat, m4 }) => {
    for (const node of nodes) {
      quat.invert(node.turn, node.turn);
      m4.invert(node.world, node.world);
    }
  };
  const compiled = kernel(fn, { onFallback: 'throw' });
  const nodesWith = (size) => {
    const nodes = arena(256 * Node.byteLength).array(Node, 256, { planar: true });
    nodes.forEach((node, at) => {
      const [turn, scale] = [quat.fromEuler(at, 1, 2), at % 50 === 49 ? size : 1];
      node.turn = vectorMath(Quat).scale(turn, scale || 1);
      node.world = m4.compose(Vec3.of(1, 2, 3), turn, scale);
    });
    return nodes;
  };
  for (const size of [...sizes, 0, Infinity]) {
    const outcomeOf = (run) => {
      const nodes = nodesWith(size);
      try {
        return [run(nodes, { quat, m4 }), nodes.channels];
      } catch (error) {
        return [`${error}`, nodes.channels];
      }
    };
    expect(outcomeOf(compiled)).toEqual(outcomeOf(fn));
  }
  if (CODEGEN) expect(compiled.explain(nodesWith(1), { quat, m4 }).path).toBe('simd');
});
