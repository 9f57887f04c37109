import assert from 'node:assert';
import dtypeOf from '@stdlib/array/dtype';
import toJson from '@stdlib/array/to-json';
import zerosLike from '@stdlib/array/zeros-like';
import { mat4, vec3 } from 'gl-matrix';
import cloneDeep from 'lodash/cloneDeep.js';
import { isNamedTypedTuple, namedtypedtuple } from 'named-typed-tuple';
import { BufferAttribute, Vector3 } from 'three';
import { describe, expect, test } from 'vitest';
import { expectError } from '../support/index.js';

const Point = namedtypedtuple(['x', 'y', 'z'], { name: 'Point', dtype: 'float32' });
class Vec extends Point {
  #scale = 1;
  norm() {
    return Math.hypot(this.x, this.y, this.z) * this.#scale;
  }
}
class Unit extends Vec {
  norm() {
    return super.norm() / 5;
  }
}

describe('a subclass', () => {
  test('is what its constructor, statics and whole copies give', () => {
    const v = new Vec([3, 0, 4]);
    const made = [
      v,
      Vec.of(3, 0, 4),
      Vec.from([3, 0, 4]),
      Vec.fromObject(v),
      new Vec(v),
      new Vec(v.buffer),
      new Vec(v.buffer, 0),
    ];
    for (const source of [v, new Vec([3, 0, 4], 'int16').sort()]) {
      made.push(
        source,
        source.slice(),
        source.slice(0, 3),
        source.subtuple(),
        source.toSorted(),
        source.toReversed(),
      );
      made.push(
        source.map((n) => n),
        source.filter(() => true),
        source.with(0, source[0]),
        cloneDeep(source),
      );
    }
    for (const vec of made) {
      expect([vec instanceof Vec, vec instanceof Point, vec instanceof Unit]).toEqual([
        true,
        true,
        false,
      ]);
      expect([vec.norm(), vec.x, vec.z]).toEqual([5, 3, 4]);
    }
    expect([Point() instanceof Vec, v.slice(1) instanceof Vec]).toEqual([false, false]);
  });

  test('works in another dtype, two levels down', () => {
    const unit = new Unit([3, 0, 4], 'int16');
    expect([unit.norm(), unit instanceof Vec, unit instanceof Int16Array]).toEqual([1, true, true]);
    expect(unit.subarray()).toStrictEqual(Int16Array.of(3, 0, 4));
    expect(Vec.of(1, 2, 3).subarray(1)).toStrictEqual(Float32Array.of(2, 3));
  });

  test('is what its arrays give', () => {
    const vecs = Vec.array([[3, 0, 4]]);
    expect(
      [vecs.get(0), vecs.tuple(0), Vec.array([[3, 0, 4]], { dtype: 'int8' }).tuple(0)].map((v) =>
        v.norm(),
      ),
    ).toEqual([5, 5, 5]);
  });

  test('is told when its constructor would turn a view into a copy', () => {
    class Odd extends Point {
      constructor(x) {
        super([Number(x), 0, 0]);
      }
    }
    class Forgetful extends Point {
      constructor(source) {
        super(source ?? []);
      }
    }
    expectError(() => Forgetful.array(2).tuple(1), TypeError, 'passes its arguments to super');
    expect(Odd.of(1, 2, 3).slice().y).toBe(2);
    expectError(() => new Odd(1).subtuple(), TypeError, 'passes its arguments to super');
  });
});

describe.each([
  Point.of(1, 2, 3),
  Point([1, 2, 3], 'int8'),
  Vec.of(1, 2, 3),
  new Vec([1, 2, 3], 'int8'),
])('constructor %#', (p) => {
  test('takes native arguments, and gives a tuple when the length fits', () => {
    const buffer = new ArrayBuffer(64);
    for (const length of [0, 2, 3, 4]) {
      for (const made of [new p.constructor(length), new p.constructor(buffer, 8, length)]) {
        expect([made.length, isNamedTypedTuple(made), dtypeOf(made)]).toEqual([
          length,
          length === 3,
          dtypeOf(p),
        ]);
      }
    }
    expect(new p.constructor(buffer, 8, 3).buffer).toBe(buffer);
    expect(p.constructor.BYTES_PER_ELEMENT).toBe(p.BYTES_PER_ELEMENT);
  });
});

describe('other libraries', () => {
  test('lodash clones a sorted tuple with its names', () => {
    const p = Point([3, 1, 2]).sort();
    const clone = cloneDeep(p);
    assert.deepStrictEqual(clone, p);
    expect([clone.x, clone.reverse().x, clone[0], p[0]]).toEqual([3, 3, 3, 1]);
  });

  test('gl-matrix', () => {
    expect(String(vec3.cross(Point(), Point.of(1, 0, 0), Point.of(0, 1, 0)))).toBe(
      'Point(x=0, y=0, z=1)',
    );
    expect(
      vec3.transformMat4(Point(), Point(), mat4.fromTranslation(mat4.create(), Point.of(1, 2, 3)))
        .z,
    ).toBe(3);
  });

  test('three.js', () => {
    expect(
      new Vector3()
        .copy(Point.of(1, 2, 3))
        .addScalar(1)
        .toArray(Point()).z,
    ).toBe(4);
    const attribute = new BufferAttribute(Point.of(1, 2, 3), 3).clone();
    expect([attribute.getY(0), attribute.toJSON().type]).toEqual([2, 'Float32Array']);
  });

  test('@stdlib/array', () => {
    const p = Point.of(1, 2, 3);
    expect([dtypeOf(p), zerosLike(p), toJson(p)]).toEqual([
      'float32',
      new Float32Array(3),
      { type: 'Float32Array', data: [1, 2, 3] },
    ]);
  });

  test('deep equality sees values, and where the names are', () => {
    const same = [
      Point.of(1, 2, 3),
      Point.of(1, 2, 3).sort(),
      Point.of(1, 2, 3).reverse().reverse(),
      Point.of(1, 2, 3).reverse().sort(),
    ];
    for (const p of same) {
      expect(p).toEqual(Point.of(1, 2, 3));
      assert.deepStrictEqual(p, Point.of(1, 2, 3));
      assert.deepStrictEqual(p.reverse(), Point.of(1, 2, 3).reverse());
    }
    expect(Point.of(1, 2, 4)).not.toEqual(Point.of(1, 2, 3));
    assert.notDeepStrictEqual(Point.of(1, 2, 4), Point.of(1, 2, 3));
    assert.notDeepStrictEqual(Point.of(3, 2, 1).reverse(), Point.of(1, 2, 3));
  });
});
