import fc from 'fast-check';
import * as gl from 'gl-matrix';
import { namedtypedtuple } from 'named-typed-tuple';
import { compose, transform } from 'named-typed-tuple/bulk';
import { kernel } from 'named-typed-tuple/kernel';
import { matrixMath, quatMath, shapes, vectorMath } from 'named-typed-tuple/math';
import { assign, list, struct } from 'named-typed-tuple/struct';
import * as THREE from 'three';
import { describe, expect, test } from 'vitest';
import * as wgpu from 'wgpu-matrix';
import { CODEGEN, detach, expectError } from '../support/index.js';
import {
  angles,
  axes,
  check,
  expectNear,
  expectSameTurn,
  lists,
  Mat2,
  Mat3,
  Mat4,
  m4,
  Quat,
  quat,
  reals,
  scales,
  three,
  turns,
  Vec2,
  Vec3,
  Vec4,
  v3,
  vectors,
} from './space.js';

const THREE_MATRICES = { 2: THREE.Matrix2, 3: THREE.Matrix3, 4: THREE.Matrix4 };

describe('quatMath', () => {
  test('agrees with gl-matrix', () => {
    check(turns, turns, reals(-0.5, 1.5), axes, angles, (a, b, t, axis, angle) => {
      const [x, y] = [[...a], [...b].map((value) => 3 * value)];
      expectNear(quat.multiply(a, Quat(y)), gl.quat.multiply([], x, y));
      expectNear(quat.conjugate(a), gl.quat.conjugate([], x));
      expectNear(quat.invert(Quat(y)), gl.quat.invert([], y));
      expectNear(quat.normalize(Quat(y)), b);
      expectNear(quat.slerp(a, b, t), gl.quat.slerp([], x, [...b], t), 1e-5);
      expectNear(
        quat.fromAxisAngle(axis, angle),
        gl.quat.setAxisAngle([], [...v3.normalize(axis)], angle),
      );
      expectNear(v3.rotate(axis, a), gl.vec3.transformQuat([], [...axis], x));
    });
    expect([...quat.identity()]).toEqual([0, 0, 0, 1]);
  });

  test.each(['XYZ', 'XZY', 'YXZ', 'YZX', 'ZXY', 'ZYX', undefined])(
    'has the Euler order %s of three.js',
    (order) => {
      check(angles, angles, angles, (x, y, z) => {
        expectNear(
          quat.fromEuler(x, y, z, order),
          new THREE.Quaternion().setFromEuler(new THREE.Euler(x, y, z, order)),
        );
      });
    },
  );

  test('slerp stays put between equal and opposite quaternions', () => {
    check(turns, reals(0, 1), (a, t) => {
      for (const b of [a, vectorMath(Quat).negate(a)]) expectNear(quat.slerp(a, b, t), a, 1e-7);
    });
  });

  test('fromMatrix finds the rotation, half turns and scaled ones too', () => {
    check(turns, lists(3, reals(0.1, 9)), (turn, sizes) => {
      const matrix = m4.compose(Vec3.of(1, 2, 3), turn, Vec3(sizes));
      expectSameTurn(quat.fromMatrix(matrix), turn);
      expectSameTurn(
        quat.fromMatrix(new THREE.Matrix3().setFromMatrix4({ elements: matrix })),
        turn,
      );
    });
  });

  test('rotationTo is the shortest way, also to a vector that is opposite or nearly so', () => {
    check(axes, vectors, fc.constantFrom(0, 1e-14, 1e-9, 1e-7, 1e-3), (from, to, nudge) => {
      const opposite = v3.addScaled(v3.scale(from, -3), to, nudge);
      for (const target of [to, from, opposite]) {
        const turn = quat.rotationTo(from, target);
        expectNear(v3.rotate(v3.normalize(from), turn), v3.normalize(target), 1e-7);
        expectNear(turn.w, Math.cos(v3.angle(from, target) / 2), 1e-7);
      }
    });
  });
});

describe.each([
  [2, Mat2, gl.mat2],
  [3, Mat3, gl.mat3],
  [4, Mat4, gl.mat4],
])('matrixMath of size %i', (size, Mat, theirs) => {
  const math = matrixMath(Mat);
  const cells = lists(size * size);

  test('agrees with gl-matrix', () => {
    check(cells, cells, (a, b) => {
      expectNear(math.multiply(Mat(a), Mat(b)), theirs.multiply([], a, b));
      expectNear(math.transpose(Mat(a)), theirs.transpose([], a));
      expectNear(math.determinant(Mat(a)), theirs.determinant(a));
      if (Math.abs(theirs.determinant(a)) > 0.01)
        expectNear(math.invert(Mat(a)), theirs.invert([], a));
    });
    expect([...math.identity()]).toEqual(theirs.identity([]));
  });

  test('takes every kind of matrix, as operand and as out, which may be an operand', () => {
    const kinds = [
      (values) => Mat(values),
      (values) => Mat(values).reverse(),
      (values) => Mat.array([values]).at(0),
      (values) => Mat(values).toJSON(),
      (values) => [...values],
      (values) => Float64Array.from(values),
      (values) => new THREE_MATRICES[size]().fromArray(values),
      ...(size === 3 ? [(values) => wgpu.mat3d.create(...values)] : []),
    ];
    check(
      cells,
      cells,
      fc.constantFrom(...kinds),
      fc.constantFrom(...kinds),
      (a, b, kindOfA, kindOfB) => {
        const out = kindOfA(a);
        expect(math.multiply(out, kindOfB(b), out)).toBe(out);
        const product = math.multiply(Mat(a), Mat(b)).toJSON();
        const S = struct({ m: Mat });
        const [records, single] = [list(Mat), Mat()];
        records.push(out);
        records.set(0, out);
        single.set(out.fields ? out.toJSON() : out);
        const copies = [
          Mat.fromObject(out),
          records.at(0),
          single,
          assign(S(), { m: out }).m,
          S.array([{ m: out }]).at(0).m,
        ];
        if (!out.fields) copies.push(Mat(out), Mat.from(out));
        for (const copy of copies) expect(copy.toJSON()).toEqual(product);
      },
    );
  });

  test('refuses to invert a singular matrix, and writes nothing', () => {
    check(
      cells,
      fc.shuffledSubarray([...Array(size).keys()], { minLength: 2, maxLength: 2 }),
      fc.boolean(),
      (values, [from, to], isRow) => {
        const singular = Mat(values.map(Math.fround));
        singular.set(singular.slice(from * size, (from + 1) * size), to * size);
        const out = math.identity();
        expectError(
          () => math.invert(isRow ? math.transpose(singular) : singular, out),
          RangeError,
          'invert: m must be invertible',
        );
        expect(out).toEqual(math.identity());
      },
    );
  });

  test('refuses a matrix of another size', () => {
    const Other = size === 4 ? Mat3 : Mat4;
    for (const other of [Other(), Other.array(1).at(0), [...Other()]]) {
      expectError(() => math.transpose(other), RangeError, "transpose: m's size");
      expectError(() => math.identity(other), RangeError, "identity: out's size");
    }
    expectError(
      () => Mat.fromObject(new THREE_MATRICES[size === 4 ? 3 : 4]()),
      RangeError,
      'length',
    );
  });
});

describe('Mat4', () => {
  test('is built as three.js builds it', () => {
    check(vectors, turns, scales, (position, turn, scale) => {
      const theirs = new THREE.Matrix4().compose(
        three.vector(position),
        three.turn(turn),
        three.vector(scale),
      );
      expectNear(m4.compose(position, turn, scale), theirs);
      expectNear(
        m4.multiply(m4.translation(position), m4.multiply(m4.rotation(turn), m4.scaling(scale))),
        theirs,
      );
      expectNear(
        m4.compose(position, turn, 2),
        m4.multiply(m4.compose(position, turn, Vec3.of(1, 1, 1)), m4.scaling(2)),
      );
      expectNear(m4.normalMatrix(theirs), new THREE.Matrix3().getNormalMatrix(theirs));
      const parts = [new THREE.Vector3(), new THREE.Quaternion(), new THREE.Vector3()];
      theirs.decompose(...parts);
      const ours = m4.decompose(theirs);
      expectNear([...ours.position, ...ours.scale], [...parts[0], ...parts[2]]);
      expectSameTurn(ours.rotation, parts[1]);
    });
  });

  test('decompose gives what composes it again, though scales are 0 or negative', () => {
    const Place = struct({ position: Vec3, rotation: Quat, scale: Vec3 });
    check(
      vectors,
      turns,
      lists(3, fc.constantFrom(0, 0, 2, -3, 1e-200)),
      (position, turn, sizes) => {
        const matrix = m4.compose(position, turn, Vec3(sizes));
        const parts = m4.decompose(matrix, Place());
        expectNear(m4.compose(parts.position, parts.rotation, parts.scale), matrix);
        expectNear(Math.hypot(...parts.rotation), 1);
      },
    );
  });

  test('has the cameras of gl-matrix for WebGL, and of wgpu-matrix for WebGPU', () => {
    check(
      reals(0.1, 3),
      reals(0.2, 4),
      reals(0.01, 2),
      fc.oneof(reals(3, 900), fc.constant(Infinity)),
      (...lens) => {
        expectNear(m4.perspective(...lens, 'webgl'), gl.mat4.perspectiveNO([], ...lens));
        expectNear(m4.perspective(...lens, 'webgpu'), wgpu.mat4d.perspective(...lens));
      },
    );
    check(lists(3, reals(-9, -1)), lists(3, reals(0, 9)), (lows, highs) => {
      const box = lows.flatMap((low, axis) => [low, highs[axis]]);
      expectNear(m4.orthographic(...box, 'webgl'), gl.mat4.orthoNO([], ...box));
      expectNear(m4.orthographic(...box, 'webgpu'), wgpu.mat4d.ortho(...box));
    });
    check(vectors, vectors, vectors, (eye, target, up) => {
      fc.pre(v3.length(v3.cross(v3.subtract(eye, target), up)) > 0.01);
      expectNear(m4.lookAt(eye, target, up), gl.mat4.lookAt([], [...eye], [...target], [...up]));
    });
  });

  test('lookAt along up is still a view of the target', () => {
    const view = m4.lookAt(Vec3.of(0, 5, 0), Vec3(), Vec3.of(0, 1, 0));
    expectNear([...v3.transform(Vec3(), view), m4.determinant(view)], [0, 0, -5, 1]);
  });
});

test.each([
  [
    () => m4.perspective(1, 1, 1, 9),
    TypeError,
    'perspective: api must be one of ["webgl", "webgpu"]; got undefined',
  ],
  [
    () => m4.perspective(60, 1, 1, 9, 'webgl'),
    RangeError,
    'perspective: fovY must be in radians, above 0 and below pi; got 60',
  ],
  [() => m4.perspective(1, Number.NaN, 1, 9, 'webgl'), RangeError, 'aspect'],
  [
    () => m4.orthographic(0, 1, 2, 2, 0, 1, 'webgpu'),
    RangeError,
    'orthographic: top must be other than bottom; got 2',
  ],
  [() => m4.lookAt(Vec3(), Vec3(), Vec3.of(0, 1, 0)), RangeError, 'from eye to target'],
  [() => m4.normalMatrix(Mat4()), RangeError, 'normalMatrix: m must be invertible'],
  [
    () => m4.decompose(Mat4(), { position: Vec3(), rotation: Vec3() }),
    TypeError,
    'decompose: out.rotation: field "w"',
  ],
  [() => m4.translation([1, 2, 3]), TypeError, 'translation: offset'],
  [() => m4.compose(Vec3(), Vec3(), 1), TypeError, 'compose: rotation: field "w"'],
  [() => quat.fromEuler(0, 0, 0, 'xyz'), TypeError, 'fromEuler: order'],
  [() => quat.fromAxisAngle(Vec3(), 1), RangeError, "axis's length"],
  [() => quat.rotationTo(Vec3.of(1, 0, 0), Vec3()), RangeError, "to's length"],
  [() => quat.invert(Quat()), RangeError, "invert: a's length"],
  [() => quat.slerp(Quat(), Quat(), '1'), TypeError, 'slerp: t'],
  [() => quatMath(Vec3), TypeError, 'the fields of Quat'],
  [() => matrixMath(shapes({ dtype: 'int16' }).Mat2), TypeError, 'one of floats'],
  [
    () => v3.clamp(Vec3(), 1, 0),
    RangeError,
    'clamp: min must be at most max; got 1 for a max of 0',
  ],
])('%s is refused', expectError);

test.each([
  [
    'quat',
    quat,
    {
      identity: '',
      multiply: 'qq',
      conjugate: 'q',
      invert: 'q',
      normalize: 'q',
      slerp: 'qqn',
      angle: 'qq',
      fromAxisAngle: 'vn',
      toAxisAngle: 'q',
      fromEuler: 'nnno',
      toEuler: 'qo',
      fromMatrix: 'm',
      rotationTo: 'vv',
    },
  ],
  [
    'm4',
    m4,
    {
      identity: '',
      multiply: 'mm',
      invert: 'm',
      transpose: 'm',
      determinant: 'm',
      translation: 'v',
      scaling: 'n',
      rotation: 'q',
      compose: 'vqv',
      decompose: 'm',
      normalMatrix: 'm',
      lookAt: 'vvv',
      targetTo: 'vvv',
      perspective: 'nnnna',
      orthographic: 'nnnnnna',
    },
  ],
])('every function of %s takes plain objects, as operands and as out', (_, math, signatures) => {
  const makers = {
    n: (at) => at + 1,
    v: (at) => Vec3.of(at, 1, at * at),
    q: (at) => quat.fromEuler(at, 1, 2),
    m: (at) => m4.compose(makers.v(at), makers.q(at), 2),
    o: () => 'YZX',
    a: () => 'webgl',
  };
  const plain = (value, reviver) => JSON.parse(JSON.stringify(value), reviver);
  const zeroed = (_, value) => (typeof value === 'number' ? 0 : value);
  expect(Object.keys(signatures).sort()).toEqual(Object.keys(math).sort());
  for (const [name, kinds] of Object.entries(signatures)) {
    const args = [...kinds].map((kind, at) => makers[kind](at));
    const expected = plain(math[name](...args));
    expect(plain(math[name](...plain(args), plain(expected, zeroed))), name).toEqual(expected);
  }
});

test('a detached tuple is refused, and a subclass gets its own', () => {
  const gone = Mat4(new ArrayBuffer(128));
  detach(gone.buffer);
  expect(() => m4.identity(gone)).toThrow(TypeError);
  expect(() => m4.determinant(gone)).toThrow(TypeError);
  class Turn extends Quat {}
  expect(quatMath(Turn).conjugate(Quat.of(1, 2, 3, 4))).toEqual(Turn.of(-1, -2, -3, 4));
});

test('vectorMath divides, clamps, rounds and measures as three.js does', () => {
  check(vectors, vectors, (a, b) => {
    const [theirs, other] = [() => three.vector(a), three.vector(b)];
    for (const name of ['floor', 'ceil', 'round']) expectNear(v3[name](a), theirs()[name]());
    if (!b.includes(0)) expectNear(v3.divide(a, b), theirs().divide(other));
    expectNear(v3.clamp(a, -1, 0.5), theirs().clampScalar(-1, 0.5));
    expectNear(v3.clamp(a, b, 9), theirs().max(other));
    expectNear(v3.clamp(a, b, Vec3.of(4, 4, 4)), theirs().max(other));
    expectNear(v3.distanceSquared(a, b), theirs().distanceToSquared(other));
    expectNear(v3.angle(a, b), theirs().angleTo(other), 1e-7);
  });
  expect(v3.angle(Vec3.of(1e200, 0, 0), Vec3.of(1, 1e-12, 0)) / 1e-12).toBeCloseTo(1, 9);
  expect(v3.angle(Vec3(), Vec3.of(1, 0, 0))).toBeCloseTo(Math.PI / 2, 12);
});

describe('in a kernel', () => {
  const single = shapes();
  const Node = struct(
    {
      position: single.Vec3,
      rotation: single.Quat,
      scale: single.Vec3,
      world: single.Mat4,
      normal: single.Mat3,
    },
    { layout: 'wgsl' },
  );
  const math = {
    v3: vectorMath(single.Vec3),
    quat: quatMath(single.Quat),
    m4: matrixMath(single.Mat4),
  };
  const fn = (nodes, angles, parent, { v3, quat, m4 }) => {
    let total = 0;
    nodes.forEach((node, i) => {
      const spin = quat.fromAxisAngle({ x: 0, y: 1, z: 0 }, angles[i]);
      quat.slerp(
        node.rotation,
        quat.multiply(spin, quat.fromEuler(1, angles[i], 3, 'ZXY')),
        0.25,
        node.rotation,
      );
      v3.clamp(v3.rotate(node.position, quat.invert(spin)), -2, 2, node.position);
      m4.multiply(parent, m4.compose(node.position, node.rotation, node.scale), node.world);
      m4.normalMatrix(node.world, node.normal);
      const { rotation } = m4.decompose(m4.invert(node.world));
      total +=
        rotation.w +
        m4.determinant(m4.perspective(1, 2, 1, Infinity, 'webgpu')) +
        v3.angle(node.scale, node.position);
      m4.decompose(m4.compose(node.position, quat.rotationTo(node.scale, node.position), 2), node);
    });
    return total;
  };
  const compiled = kernel(fn, { onFallback: 'throw' });

  test('they give the same bits and errors, and make no tuples or refs', () => {
    const nodes = fc.record({
      position: vectors,
      rotation: turns,
      scale: fc.oneof({ arbitrary: scales, weight: 9 }, fc.constant(Vec3())),
    });
    check(
      fc.array(nodes, { maxLength: 4 }),
      fc.array(angles, { minLength: 3 }),
      (items, numbers) => {
        const outcomeOf = (run) => {
          const args = [
            Node.array(items.map((item) => Node(item))),
            Float64Array.from(numbers),
            math.m4.scaling(3),
            math,
          ];
          if (CODEGEN && run === compiled)
            expect(run.explain(...args).source).not.toMatch(
              /create|\.(multiply|compose|decompose|slerp)\(/,
            );
          try {
            return [run(...args), args[0].toJSON()];
          } catch (error) {
            return [`${error}`, args[0].toJSON()];
          }
        };
        expect(outcomeOf(compiled)).toEqual(outcomeOf(fn));
      },
    );
  });
});

describe('bulk', () => {
  test('compose takes arrays in any layout, single records and numbers', () => {
    const places = fc.array(fc.tuple(vectors, turns, scales), { minLength: 1, maxLength: 5 });
    check(places, fc.boolean(), lists(3, fc.boolean()), (rows, planar, areArrays) => {
      const operands = [Vec3, Quat, Vec3].map((Shape, at) =>
        areArrays[at]
          ? Shape.array(
              rows.map((row) => row[at]),
              { planar },
            )
          : rows[0][at],
      );
      const expected = rows.map((row) =>
        m4.compose(...row.map((one, at) => (areArrays[at] ? one : rows[0][at]))).toJSON(),
      );
      expect(compose(Mat4.array(rows.length, { planar: !planar }), ...operands).toJSON()).toEqual(
        expected,
      );
    });
    const sizes = struct({ size: 'uint8' }).array([{ size: 3 }]).attributes.size;
    const Backward = namedtypedtuple(['w', 'x', 'y', 'z']);
    for (const scale of [3, sizes])
      expectNear(
        compose(Mat4.array(1), [0, 0, 0], Backward.array([[1, 0, 0, 0]]), scale).at(0),
        m4.scaling(3),
      );
  });

  test('compose reads an operand inside the matrices as if it were copied first', () => {
    const matrices = Mat4.array([0, 1, 2].map((x) => m4.translation(Vec3.of(x, 0, 0))));
    const positions = Vec3.view(matrices.data, { byteOffset: 96, byteStride: 128, length: 2 });
    compose(matrices.subarray(1), positions, quat.identity(), 1);
    expect(matrices.toJSON().map(({ m41 }) => m41)).toEqual([0, 0, 1]);
    expectError(
      () => compose(matrices, positions, quat.identity(), 1),
      RangeError,
      "compose: positions' length must be 3; got 2",
    );
    expectError(
      () => compose(matrices, Vec3(), Vec3.array(3), 1),
      TypeError,
      "compose: rotations' fields",
    );
    expectError(
      () => compose(Mat3.array(1), Vec3(), Quat(), 1),
      TypeError,
      "compose: matrices' fields",
    );
  });

  test.each([
    [Vec2, 2],
    [Vec2, 3],
    [Vec3, 3],
  ])('transform takes a small matrix as vectorMath does: %#', (Vec, size) => {
    check(
      lists(size * size, reals(0.5, 3)),
      lists(Vec.fields.length, reals(0, 3)),
      (cells, values) => {
        expectNear(
          transform(Vec.array([values]), cells).at(0),
          vectorMath(Vec).transform(Vec(values), cells),
        );
      },
    );
  });

  test("normals go as in three.js, and a tangent's fourth field stays", () => {
    check(vectors, turns, scales, (normal, turn, scale) => {
      const matrix = m4.compose(Vec3.of(5, 6, 7), turn, scale);
      const theirs = three
        .vector(normal)
        .applyNormalMatrix(new THREE.Matrix3().getNormalMatrix({ elements: matrix }));
      expectNear(transform(Vec4.array([[...normal, -1]]), matrix, { normal: true }).at(0), [
        ...theirs,
        -1,
      ]);
      const packed = Vec3.array([v3.normalize(normal)], { dtype: 'int32', normalized: true });
      expectNear(transform(packed, Mat3.fromObject(matrix), { normal: true }).at(0), theirs, 1e-6);
    });
    expectError(
      () => transform(Vec3.array(1), Mat4(), { normal: true }),
      RangeError,
      'transform: matrix must be invertible',
    );
    expectError(() => transform(Vec3.array(1), Mat2()), RangeError, "matrix's size");
  });
});
