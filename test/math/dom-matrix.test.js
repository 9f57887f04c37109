import { rowCodec, schema, wireCodec } from 'named-typed-tuple/binary';
import { add, transform } from 'named-typed-tuple/bulk';
import { kernel } from 'named-typed-tuple/kernel';
import { matrixMath, shapes, vectorMath } from 'named-typed-tuple/math';
import { assign, list, struct } from 'named-typed-tuple/struct';
import { describe, expect, test } from 'vitest';
import { expectError } from '../support/index.js';
import {
  check,
  expectNear,
  expectSameTurn,
  lists,
  Mat2,
  Mat3,
  Mat4,
  m4,
  quat,
  Vec2,
  Vec3,
  v3,
} from './space.js';

/** What `toJSON` of a DOMMatrix gives, which Node has no class for. */
function jsonOf([a, b, c, d, e, f]) {
  const cells = Mat4.of(a, b, 0, 0, c, d, 0, 0, 0, 0, 1, 0, e, f, 0, 1).toJSON();
  return { a, b, c, d, e, f, ...cells, is2D: true, isIdentity: false };
}

/** A DOMMatrix itself has these on its prototype. */
const instanceOf = (values) => Object.create(Object.assign(new (class {})(), jsonOf(values)));

const m3 = matrixMath(Mat3);
const VALUES = [1, 2, 3, 4, 10, 20];
const CELLS = [1, 2, 0, 3, 4, 0, 10, 20, 1];

describe.each([instanceOf, jsonOf])('a 2D DOMMatrix: %o', (domOf) => {
  const dom = domOf(VALUES);

  test('goes into a Mat3 with its translation', () => {
    const [tuple, sorted] = [Mat3(), Mat3().reverse()];
    tuple.set(dom);
    sorted.set(dom);
    for (const copy of [Mat3(dom), Mat3.from(dom), Mat3.fromObject(dom), tuple, sorted])
      expect(copy.toJSON()).toEqual(Mat3(CELLS).toJSON());
  });

  test('goes into the records of arrays, lists, structs and messages', () => {
    const Sprite = struct({ m: Mat3 });
    const [items, sprite, inKernel] = [list(Mat3), Sprite(), Sprite.array(1)];
    items.push(dom, Mat3());
    items.set(1, dom);
    sprite.m = dom;
    kernel((all, matrix) => {
      for (const one of all) one.m = matrix;
    })(inKernel, dom);
    const Message = schema({ name: 'Message', fields: { m: shapes().Mat3 } });
    const [wire, rows] = [wireCodec(Message), rowCodec(Message)];
    const copies = [
      ...items,
      Mat3.array([dom]).at(0),
      Mat3.array(1).fill(dom).at(0),
      add(Mat3.array(1), dom).at(0),
      ...[sprite, Sprite({ m: dom }), assign(Sprite(), { m: dom }), inKernel.at(0)].map(
        ({ m }) => m,
      ),
      struct(Object.fromEntries(Mat3.fields.map((field) => [field, 'int8'])))
        .array([dom])
        .at(0),
      wire.decode(wire.encode(Message, { m: dom })).get('m'),
      rows.decode(rows.encode({ m: dom })).m,
    ];
    expect(copies.map((copy) => [...copy])).toEqual(copies.map(() => CELLS));
  });

  test('is an operand and an out of a Mat3', () => {
    expect([...m3.multiply(dom, m3.identity())]).toEqual(CELLS);
    check(lists(6), (values) => {
      const out = domOf(values);
      if (Math.abs(m3.determinant(out)) < 0.01) return;
      const expected = m4.invert(out);
      expect(m3.invert(out, out)).toBe(out);
      expectNear(Mat4(out), expected);
      expect(out.m44).toBe(1);
    });
  });

  test('takes no result that is not 2D', () => {
    expectError(
      () => m3.transpose(dom, dom),
      RangeError,
      'last row must be [0, 0, 1]; got [10, 20, 1]',
    );
    expect([...Mat3(dom)]).toEqual(CELLS);
  });

  test('moves points alike, as it is and as a Mat3', () => {
    for (const matrix of [dom, Mat3(dom)]) {
      expect([...vectorMath(Vec2).transform(Vec2.of(1, 1), matrix)]).toEqual([14, 26]);
      expect([...transform(Vec2.array([[1, 1]]), matrix).data]).toEqual([14, 26]);
      expect([...transform(Vec2.array([[1, 1]]), matrix, { direction: true }).data]).toEqual([
        4, 6,
      ]);
    }
  });

  test('is still a 4 × 4 where one will do, and has its corner in a Mat2', () => {
    expect([...v3.transform(Vec3.of(1, 1, 5), dom)]).toEqual([14, 26, 5]);
    expect([...transform(Vec3.array([[1, 1, 5]]), dom).data]).toEqual([14, 26, 5]);
    expectSameTurn(
      quat.fromMatrix(domOf([0, 1, -1, 0, 10, 20])),
      quat.fromEuler(0, 0, Math.PI / 2),
    );
    expect([Mat4(dom).m41, ...Mat2(dom)]).toEqual([10, 1, 2, 3, 4]);
  });
});

test('a 3D DOMMatrix gives a Mat3 its upper left, and is no operand of one', () => {
  const dom = { ...jsonOf(VALUES), m33: 7, is2D: false };
  expect([...Mat3(dom)]).toEqual([1, 2, 0, 3, 4, 0, 0, 0, 7]);
  expectError(() => m3.invert(dom), RangeError, "invert: m's size");
});
