import { namedtypedtuple } from 'named-typed-tuple';
import { add, sum } from 'named-typed-tuple/bulk';
import { bytesOf, list, struct } from 'named-typed-tuple/struct';
import { describe, expect, test } from 'vitest';
import { detach, expectError } from '../support/index.js';

const Vec2 = namedtypedtuple(['x', 'y'], { dtype: 'float32' });
const Ball = struct({ at: Vec2, id: 'uint8', trail: { type: 'int16', length: 2 } });
const ball = (id) => ({ at: { x: id, y: 0 }, id, trail: [0, 0] });
const idsOf = (balls) => [...balls].map(({ id }) => id);

describe.each([false, true])('planar: %s', (planar) => {
  function ballsOf(count) {
    const balls = list(Ball, { planar });
    for (let id = 0; id < count; id++) balls.push(ball(id));
    return balls;
  }

  test('refs, attributes and subarrays follow it to larger memory', () => {
    const balls = ballsOf(2);
    const [ref, { at, trail }, part] = [balls.at(1), balls.at(1), balls.subarray(1)];
    const [attribute, partOfAttribute] = [balls.attributes.at, balls.attributes.at.subarray(1)];
    const attributeRef = attribute.at(0);
    for (let id = 2; id < 1000; id++) balls.push(ball(1));
    ref.id = 9;
    at.y = 8;
    trail.set(0, 7);
    part.at(0).trail.set(1, 6);
    partOfAttribute.at(0).x = 5;
    attributeRef.y = 4;
    expect(balls.slice(0, 2).toJSON()).toEqual([
      { ...ball(0), at: { x: 0, y: 4 } },
      { at: { x: 5, y: 8 }, id: 9, trail: [7, 6] },
    ]);
    expect([attribute.length, part.length, sum(add(attribute, 1)).y]).toEqual([1000, 1, 1012]);
  });

  test('nothing writes past its end', () => {
    const balls = ballsOf(3);
    const [ref, attribute, part] = [balls.at(2), balls.attributes.id, balls.subarray(1)];
    const [{ at, trail }, attributeRef] = [ref, attribute.at(2)];
    balls.pop();
    for (const write of [
      () => (ref.id = 1),
      () => (at.x = 1),
      () => (ref.at = [1, 2]),
      () => trail.set(1, 1),
    ]) {
      expectError(write, TypeError, 'has left its list');
    }
    expectError(() => (attributeRef.id = 1), TypeError, 'shrunk');
    for (const use of [
      () => balls.at(2),
      () => balls.set(2, ball(0)),
      () => balls.swap(0, 2),
      () => attribute.at(2),
    ]) {
      expectError(use, RangeError, 'within a length of 2');
    }
    expect([attribute.length, part.length]).toEqual([2, 1]);
  });

  test.each([5, 100])(
    'a loop over %i ends where the list does, and skips what is pushed',
    (count) => {
      const loops = [
        (balls, visit) => balls.forEach(visit),
        (balls, visit) => balls.reduce((_, ref) => visit(ref), 0),
        (balls, visit) => {
          for (const ref of balls) visit(ref);
        },
      ];
      for (const loop of loops) {
        const [shrinking, growing] = [ballsOf(count), ballsOf(count)];
        loop(shrinking, () => shrinking.pop());
        loop(growing, (ref) => {
          growing.push(ref);
          ref.id += 100;
        });
        const ids = idsOf(ballsOf(count));
        expect([shrinking.length, idsOf(growing)]).toEqual([
          Math.floor(count / 2),
          [...ids.map((id) => id + 100), ...ids],
        ]);
      }
    },
  );

  test('growth is amortised, and reserve and clear keep the memory', () => {
    const balls = list(Ball, { planar, capacity: 3 });
    const capacities = new Set([balls.capacity]);
    for (let i = 0; i < 10_000; i++) capacities.add(balls.push(ball(1)) && balls.capacity);
    expect([...capacities].slice(0, 3)).toEqual([3, 8, 16]);
    expect(capacities.size).toBe(13);
    balls.clear();
    balls.reserve(5);
    expect([balls.length, balls.pop(), balls.capacity]).toEqual([0, undefined, 16_384]);
  });

  test('a list of tuples is a tuple array', () => {
    class Vec extends Vec2 {}
    const points = list(Vec, { planar });
    points.push([1, 2], { x: 3, y: 4 }, Vec2.of(5, 6));
    points.swapRemove(-3);
    expect(add(points, 1).toJSON()).toEqual([
      { x: 6, y: 7 },
      { x: 4, y: 5 },
    ]);
    expect([...(planar ? points.channels.x : points.data)]).toEqual(planar ? [6, 4] : [6, 7, 4, 5]);
    expect([
      points.fields,
      points.at(0)[1],
      points.pop() instanceof Vec,
      points.slice().get(0) instanceof Vec,
    ]).toEqual([['x', 'y'], 7, true, true]);
  });
});

test('bytes covers the live records', () => {
  const balls = list(Ball, { capacity: 10 });
  const sizes = [balls.bytes.length];
  balls.push(ball(1), ball(2));
  sizes.push(balls.bytes.length);
  balls.swapRemove(0);
  expect([sizes, balls.bytes]).toEqual([[0, 32], bytesOf(Ball(ball(2)))]);
});

test.each([Vec2, struct({ x: 'int8', y: 'float32' }, { layout: 'packed' })])(
  'lost memory is an error',
  (type) => {
    const points = list(type);
    points.push([1, 2], [3, 4]);
    const part = points.subarray(1);
    detach(points.buffer);
    const uses = [
      () => points.push({ x: 1, y: 2 }),
      () => points.swapRemove(0),
      () => points.reserve(99),
    ];
    for (const use of [...uses, () => points.pop(), () => points.bytes, () => part.at(0).x]) {
      expectError(use, TypeError, 'detached');
    }
    expect(points.length).toBe(2);
  },
);

test.each([
  [() => list(Float32Array), TypeError, 'a struct, or a tuple factory'],
  [() => list(Ball, { capacity: -1 }), RangeError, 'capacity must be from 0'],
  [() => list(Ball, { sharing: true }), TypeError, 'got "sharing"'],
  [() => list(Ball).reserve(2 ** 30), RangeError, 'reserve: capacity must be from 0 to'],
  [() => list(Ball).removeWhere(1), TypeError, 'removeWhere: callback must be a function'],
  [() => list(Ball).swapRemove(0), RangeError, 'within a length of 0'],
  [() => list(Vec2, { planar: true }).rebind([]), TypeError, 'no list'],
])('%s', expectError);
