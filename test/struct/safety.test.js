import { inspect } from 'node:util';
import fc from 'fast-check';
import lodash from 'lodash';
import { interleave, namedtypedtuple } from 'named-typed-tuple';
import { convert, sortBy, sum } from 'named-typed-tuple/bulk';
import { assign, list, struct } from 'named-typed-tuple/struct';
import { describe, expect, test } from 'vitest';
import { detach, expectError, runModule } from '../support/index.js';

const Vec2 = namedtypedtuple(['x', 'y'], { dtype: 'float32', name: 'Vec2' });
const FIELDS = { at: Vec2, id: 'int32', on: 'bool', trail: { type: 'int16', length: 2 } };
const Ball = struct(FIELDS, { name: 'Ball' });
const ball = (id) => ({ at: { x: id, y: 0 }, id, on: true, trail: [id, 0] });
const idsOf = (balls) => [...balls].map(({ id }) => id);
const upTo = (count) => Array.from({ length: count }, (_, id) => id);
const fieldsOf = (count, spec) => Object.fromEntries(upTo(count).map((i) => [`f${i}`, spec]));

describe.each([
  ['interleaved', Ball, false],
  ['planar', Ball, true],
  ['unaligned', struct(FIELDS, { layout: 'packed' }), false],
])('a list that is %s', (_, type, planar) => {
  function ballsOf(ids, capacity) {
    const balls = list(type, { planar, capacity });
    for (const id of ids) balls.push(ball(id));
    return balls;
  }

  test.each(['pop', 'clear', 'swapRemove'])(
    'has no ref that reads past its end after %s',
    (end) => {
      const balls = ballsOf([1, 2, 3]);
      const ref = balls.at(2);
      const { at, trail } = ref;
      balls[end](0);
      for (const read of [
        () => ref.id,
        () => ref.on,
        () => at.x,
        () => at[1],
        () => [...at],
        () => trail.at(0),
        () => ref.toJSON(),
        () => Ball(ref),
        () => balls.push(ref),
      ]) {
        expectError(read, TypeError, 'has left its list');
      }
      balls.push(...upTo(3 - balls.length).map(() => ball(7)));
      expect([ref.id, at.x, trail.at(0)]).toEqual([7, 7, 7]);
    },
  );

  test.each([-3, 2, 0.5])('has no record at %d', (index) => {
    const balls = ballsOf([1, 2]);
    for (const use of [
      () => balls.at(index),
      () => balls.set(index, ball(0)),
      () => balls.swap(0, index),
    ]) {
      expect(use).toThrow(/must be (within a length of 2|an integer)/);
    }
  });

  test('removeWhere keeps the order, as filter does', () => {
    fc.assert(
      fc.property(fc.array(fc.nat(9), { maxLength: 80, size: 'max' }), fc.nat(10), (ids, limit) => {
        const balls = ballsOf(ids);
        const attribute = balls.attributes.id;
        const goes = (id, index) => (id + index) % 10 < limit;
        const kept = ids.filter((id, index) => !goes(id, index));
        expect(balls.removeWhere(({ id }, index) => goes(id, index))).toBe(
          ids.length - kept.length,
        );
        expect([balls.toJSON(), idsOf(attribute)]).toEqual([kept.map(ball), kept]);
      }),
    );
  });

  test('removeWhere keeps what its predicate pushes, and changes nothing if that throws', () => {
    const balls = ballsOf([1, 2, 3], 3);
    const split = ({ id }) => id === 2 && balls.push(ball(20), ball(21));
    expect([balls.removeWhere(split), idsOf(balls)]).toEqual([1, [1, 3, 20, 21]]);
    expect(() => balls.removeWhere(({ id }) => id < 20 || id.no.such)).toThrow(TypeError);
    expect([idsOf(balls), balls.push()]).toEqual([[1, 3, 20, 21], 4]);
  });

  describe.each([4, 50])('of %i', (count) => {
    const CHANGES = {
      swapRemove: (balls) => balls.swapRemove(0) ?? balls.push(ball(99)),
      pop: (balls) => balls.pop() && balls.push(ball(99)),
      clear: (balls) => balls.clear() ?? balls.push(...upTo(count).map(() => ball(99))),
      swap: (balls) => balls.swap(0, 3),
      'swap in a subarray': (balls) => balls.subarray(1).swap(0, 2),
      sortBy: (balls) => sortBy(balls, 'id', { descending: true }),
      copyWithin: (balls) => balls.copyWithin(0, 1),
    };
    const once =
      (action, result, done = false) =>
      () => {
        if (!done) action();
        done = true;
        return result;
      };

    test.each(Object.entries(CHANGES))('refuses %s inside a callback', (_, change) => {
      const expected = ballsOf(upTo(count));
      change(expected);
      for (const [method, part] of [
        ['filter', (balls) => balls],
        ['sort', (balls) => balls],
        ['removeWhere', (balls) => balls],
        ['filter', (balls) => balls.attributes.id],
        ['sort', (balls) => balls.subarray(1)],
      ]) {
        const balls = ballsOf(upTo(count));
        const call = () => part(balls)[method](once(() => change(balls), -1));
        expectError(call, TypeError, `${method}: the records must keep their places`);
        expect(balls.toJSON()).toEqual(expected.toJSON());
      }
    });

    test('takes a push inside a callback', () => {
      const [filtered, sorted] = [ballsOf(upTo(count), count), ballsOf(upTo(count), count)];
      expect(idsOf(filtered.filter(once(() => filtered.push(ball(99)), true)))).toEqual(
        upTo(count),
      );
      const grow = once(() => sorted.push(ball(99)));
      sorted.sort((a, b) => grow() ?? b.id - a.id);
      expect(idsOf(sorted)).toEqual([...upTo(count).reverse(), 99]);
    });
  });

  const changing = (change) => ({
    ...ball(5),
    get on() {
      change();
      return true;
    },
  });

  test('may be changed by a getter of the item that is written', () => {
    const [grown, shrunk, written] = [ballsOf([1], 1), ballsOf([1, 2]), ballsOf([1, 2])];
    expect([grown.push(changing(() => grown.push(ball(4)))), idsOf(grown)]).toEqual([3, [1, 4, 5]]);
    expect([shrunk.push(changing(() => shrunk.pop())), idsOf(shrunk)]).toEqual([2, [1, 5]]);
    expectError(
      () =>
        written.set(
          1,
          changing(() => written.pop()),
        ),
      RangeError,
      'length of 1',
    );
    const ref = written.at(0);
    expectError(
      () =>
        assign(
          ref,
          changing(() => written.pop()),
        ),
      TypeError,
      'has left its list',
    );
  });

  test('may be grown by the valueOf of a value that is written', () => {
    const balls = ballsOf([1], 1);
    const growing = (value) => ({ valueOf: () => balls.reserve(2 * balls.capacity) ?? value });
    balls.at(0).id = growing(7);
    balls.at(0).trail.set(1, growing(8));
    balls.attributes.at.at(0).y = growing(9);
    expect(balls.get(0)).toEqual({ at: { x: 1, y: 9 }, id: 7, on: true, trail: [1, 8] });
  });

  test('reserves in amortised steps', () => {
    const balls = ballsOf([]);
    const capacities = new Set();
    for (let id = 0; id < 1000; id++) {
      balls.reserve(balls.length + 1);
      capacities.add(balls.push(ball(id)) && balls.capacity);
    }
    expect(capacities.size).toBe(11);
  });
});

describe('Object.assign', () => {
  test('throws for a record of a struct, and moves nothing', () => {
    const [a, b, ref] = [Ball(ball(1)), Ball(ball(2)), Ball.array([ball(3)]).at(0)];
    expectError(() => Object.assign(a, b), TypeError, 'use assign(target, source)');
    expectError(() => Object.assign(ref, b), TypeError, 'use assign(target, source)');
    expectError(() => Object.assign(a, ref), TypeError, /read.?only/);
    expect([a.id, b.id, ref.id, Object.assign(a, { id: 9 }).id]).toEqual([1, 2, 3, 9]);
  });

  test('leaves such a record good for cloning, and for at to reuse', () => {
    const [record, balls] = [Ball(ball(1)), Ball.array([ball(2), ball(3)])];
    const clone = lodash.cloneDeep(record);
    clone.id = 5;
    expect([record.id, clone.id, balls.at(1, record) === record, record.id]).toEqual([
      1,
      5,
      true,
      3,
    ]);
  });

  test('has assign in its place, for the refs of tuple arrays too', () => {
    const points = Vec2.array([
      [1, 2],
      [3, 4],
    ]);
    assign(points.at(0), points.at(1));
    assign(points.at(1), { y: 5 });
    expect([...points.data]).toEqual([3, 4, 3, 5]);
  });
});

describe('attributes', () => {
  test.each([false, true])('of a bool take true and false (planar: %s)', (planar) => {
    const balls = Ball.array(3, { planar });
    const { on, id } = balls.attributes;
    on.fill({ on: true }).set(1, [false]);
    on.set(2, balls.at(0));
    expect([[...balls].map((one) => one.on), sum(on).on]).toEqual([[true, false, true], 2]);
    expectError(() => id.fill({ id: true }), TypeError, 'must be a number');
  });

  test('refuse to be bound to other channels', () => {
    const { at, id, trail } = Ball.array(1, { planar: true }).attributes;
    for (const attribute of [at, id, trail]) {
      expectError(() => attribute.rebind(attribute.channels), TypeError, 'no attribute');
    }
  });

  test('of a wide struct are made one by one', () => {
    const compiled = runModule(
      `
      import { struct } from 'named-typed-tuple/struct';
      const fields = Object.fromEntries(Array.from({ length: 4000 }, (_, i) => ['f' + i, 'int8']));
      const records = struct(fields).array(2);
      const before = (gc(), process.memoryUsage().heapUsed);
      const { attributes } = records;
      attributes.f3999.fill([7]);
      const megabytes = ((gc(), process.memoryUsage().heapUsed) - before) / 1e6;
      const same = attributes.f1 === attributes.f1;
      console.log(JSON.stringify([Object.keys(attributes).length, records.at(1).f3999, same, megabytes < 5]));`,
      ['--expose-gc'],
    );
    expect(JSON.parse(compiled)).toEqual([4000, 7, true, true]);
  });
});

test.each([
  [{ 'a.b': 'int8', a: struct({ b: 'int8' }) }, ['a.b', '["a","b"]']],
  [{ a: struct({ b: 'int8' }), 'a.b': 'int8' }, ['["a","b"]', 'a.b']],
])('channels whose paths read the same have names of their own: %j', (fields, names) => {
  const records = struct(fields).array([{ 'a.b': 1, a: { b: 2 } }], { planar: true });
  const { channels } = records;
  expect([Object.keys(channels), channels['a.b'][0], records.column('a.b').data[0]]).toEqual([
    names,
    1,
    1,
  ]);
  records.rebind({ 'a.b': Int8Array.of(3), '["a","b"]': Int8Array.of(4) });
  expect(records.get(0)).toEqual({ 'a.b': 3, a: { b: 4 } });
});

test('a field named like a fixed array is not taken for one', () => {
  const listed = struct({ a: { type: 'int8', length: 2 } }).array(1);
  const named = struct({ a: struct({ '[2]': 'int8' }) }).array(1);
  expectError(() => convert(listed, named), TypeError, "source's fields must be all of");
});

test('a bool stays true in a layout with narrower bools', () => {
  const wide = struct({ on: 'bool' }, { layout: 'std140' }).view(Uint32Array.of(256, 0, 0, 0));
  expect(struct({ on: 'bool' }).array(wide).at(0).on).toBe(true);
});

test('swap writes nothing if any channel of a struct is gone', () => {
  const records = struct({ a: 'int8', b: 'int8' }).array(
    [
      [1, 2],
      [3, 4],
    ],
    { planar: true },
  );
  const { a, b } = records.channels;
  detach(b.buffer);
  expectError(() => records.swap(0, 1), TypeError, 'detached');
  expect([...a]).toEqual([1, 3]);
});

test("a tuple or a vertex may have fields with the names of a ref's own properties", () => {
  const item = { '#values': 1, '#at': 2, '##at': 3 };
  const Odd = namedtypedtuple(Object.keys(item));
  const points = list(Odd);
  points.push(item);
  const mesh = interleave(lodash.mapValues(item, () => 'int32')).array([item]);
  for (const records of [Odd.array([item]), Odd.array([item], { planar: true }), points, mesh]) {
    records.at(0, records.at(0))['#at'] += 5;
    expect(records.toJSON()).toEqual([{ ...item, '#at': 7 }]);
  }
});

describe('console.log', () => {
  test.each([
    ['tuple array', () => namedtypedtuple(Object.keys(fieldsOf(4000))).array(200)],
    ['struct array', () => struct(fieldsOf(4000, 'int8')).array(200)],
    ['array of fixed arrays', () => struct(fieldsOf(50, { type: 'int8', length: 500 })).array(200)],
  ])('shows at most 10,000 values of a wide %s', (_, make) => {
    const text = inspect(make(), { depth: null });
    expect(text.match(/\b0\b/g).length).toBeLessThanOrEqual(10_000);
    expect(text).toMatch(/\.\.\. \d+ more items\s+]$/);
  });

  test('says how many fields it leaves out, and shows them when asked', () => {
    const record = struct(fieldsOf(150, 'int8'))();
    expect(inspect(record)).toMatch(/f99: 0,\s+\.\.\. 50 more fields\s+}$/);
    expect(inspect(record, { maxArrayLength: Infinity })).toContain('f149: 0');
  });
});

test('a fixed array takes each element of an iterator that reuses its row', () => {
  function* rows(row = [0, 0]) {
    for (row[0] of [1, 2]) yield row;
  }
  const Path = struct({ points: { type: Vec2, length: 2 } });
  const [made, assigned] = [Path({ points: rows() }), Path()];
  assigned.points = rows();
  for (const { points } of [made, assigned]) expect([...points].map(({ x }) => x)).toEqual([1, 2]);
});
