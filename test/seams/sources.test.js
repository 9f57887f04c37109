import { namedtypedtuple } from 'named-typed-tuple';
import { rowCodec, schema, wireCodec } from 'named-typed-tuple/binary';
import { add } from 'named-typed-tuple/bulk';
import { vectorMath } from 'named-typed-tuple/math';
import { record } from 'named-typed-tuple/record';
import { assign, list, struct } from 'named-typed-tuple/struct';
import { describe, expect, test } from 'vitest';
import { errorOf, expectError } from '../support/index.js';

const P = namedtypedtuple(['x', 'y'], { dtype: 'float32', name: 'P' });
const Yx = namedtypedtuple(['y', 'x']);
const Flat = struct({ x: 'float32', y: 'float32' });
const Nested = struct({ at: P });
const Values = schema({ name: 'Values', fields: { x: 'float32', y: 'float32' } });
const Backwards = schema({ name: 'Backwards', fields: { y: 'int8', x: 'int8' } });
const Holder = schema({ name: 'Holder', fields: { at: P } });
const wire = wireCodec([Values, Backwards, Holder]);

class Instance {
  get y() {
    return 2;
  }
  get x() {
    return 1;
  }
}

// Each stands for x = 1 and y = 2. Those with names have them in the other order.
const NAMED = {
  object: () => ({ y: 2, x: 1 }),
  instance: () => new Instance(),
  tuple: () => Yx.of(2, 1),
  'reversed tuple': () => P.of(1, 2).reverse(),
  ref: () => Yx.array([[2, 1]]).at(0),
  struct: () => struct({ y: 'int8', x: 'int8' })([2, 1]),
  record: () => record.of('y', 2, 'x', 1),
  frame: () => wire.decode(wire.encode(Backwards, { y: 2, x: 1 })),
  Map: () => new Map(Object.entries({ y: 2, x: 1 })),
};
const LISTS = {
  array: () => [1, 2],
  'typed array': () => Int8Array.of(1, 2),
  'fixed array': () => struct({ list: { type: 'int8', length: 2 } })({ list: [1, 2] }).list,
};
const NEITHER = {
  pairs: () => [
    [1, 2],
    [1, 2],
  ],
  'empty pairs': () => [[], []],
  'other names': () => ({ a: 1, b: 2 }),
  'a record of other names': () => record.of('a', 1, 'b', 2),
  promise: () => Promise.resolve({ x: 1, y: 2 }),
  'tuple array': () => P.array(2),
  null: () => null,
};

const after = (target, change) => {
  change(target);
  return target;
};
const tuples = ['tuple', 'reversed tuple'];
const lists = Object.keys(LISTS);

/** `byPosition` names the sources that an entry takes as they lie, and `refuses` those it does not take. */
const ENTRIES = {
  'P()': { take: (source) => P(source), byPosition: tuples },
  'P.from': { take: (source) => P.from(source), byPosition: tuples },
  'p.set': { take: (source) => after(P(), (p) => p.set(source)), byPosition: tuples },
  'P.fromObject': { take: (source) => P.fromObject(source), refuses: lists, zeros: true },
  'P.array': { take: (source) => P.array([source]).at(0) },
  'array.set': { take: (source) => after(P.array(1), (array) => array.set(0, source)).at(0) },
  'array.fill': { take: (source) => P.array(1, { planar: true }).fill(source).at(0) },
  'list.push': { take: (source) => after(list(P), (points) => points.push(source)).at(0) },
  'bulk add': { take: (source) => add(P.array(1), source).at(0) },
  vectorMath: { take: (source) => vectorMath(P).add(source, P()), refuses: lists },
  'S()': { take: (source) => Flat(source) },
  'S.array': { take: (source) => Flat.array([source]).at(0) },
  'a nested field': { take: (source) => Object.assign(Nested(), { at: source }).at },
  assign: { take: (source) => assign(Nested(), { at: source }).at },
  'wire values': {
    take: (source) => wire.decode(wire.encode(Values, source)).toObject(),
    refuses: [...lists, 'Map'],
  },
  'row values': {
    take: (source) => rowCodec(Values).decode(rowCodec(Values).encode(source)),
    refuses: [...lists, 'Map'],
  },
  'a tuple field': { take: (source) => wire.decode(wire.encode(Holder, { at: source })).get('at') },
  record: { take: (source) => record(source).toTuple(P), refuses: [...lists, 'instance'] },
};

describe.each(Object.entries(ENTRIES))(
  '%s',
  (_, { take, byPosition = [], refuses = [], zeros }) => {
    const outcomeOf = (source) => {
      try {
        const { x, y } = take(source);
        return [x, y];
      } catch (error) {
        return /must be/.test(error.message) ? 'refused' : error;
      }
    };
    const outcomes = (sources, of) =>
      Object.fromEntries(Object.entries(sources).map(([kind, make]) => [kind, of(kind, make)]));

    test('goes by name, or by position', () => {
      const sources = { ...NAMED, ...LISTS };
      expect(outcomes(sources, (_, make) => outcomeOf(make()))).toEqual(
        outcomes(sources, (kind) =>
          refuses.includes(kind) ? 'refused' : byPosition.includes(kind) ? [2, 1] : [1, 2],
        ),
      );
    });

    test('refuses the rest', () => {
      expect(outcomes(NEITHER, (_, make) => outcomeOf(make()))).toEqual(
        outcomes(NEITHER, (kind) => (zeros && kind.includes('other names') ? [0, 0] : 'refused')),
      );
    });
  },
);

test('fromObject leaves missing fields 0, and sends lists and buffers to the factory', () => {
  expect([P.fromObject({}), P.fromObject(new Map([['y', 2]]))].map(String)).toEqual([
    'P(x=0, y=0)',
    'P(x=0, y=2)',
  ]);
  for (const source of [[1, 2], new ArrayBuffer(8)])
    expectError(() => P.fromObject(source), TypeError, 'P(…)');
});

test('set writes some names wherever a sort has left them, or nothing', () => {
  const p = P.of(9, 2).sort();
  p.set({ x: 7, other: 1 });
  expectError(() => p.set({ x: 1, y: [] }), TypeError, 'field "y" must be a number');
  expectError(() => p.set({ x: 1 }, 1), TypeError, 'must be a list');
  expect(errorOf(() => p.set([1, 2, 3]))).toBeInstanceOf(RangeError);
  expect([...p, p.x]).toEqual([2, 7, 7]);
  p.set(['5'], 1);
  expect([p.x, P([new Date(3), '4']).toJSON()]).toEqual([5, { x: 3, y: 4 }]);
});

test('an index of an array cannot be assigned, but other properties can', () => {
  for (const array of [P.array(1), Flat.array(1), list(P)]) {
    expectError(() => Object.assign(array, [[1, 2]]), TypeError, 'use set(0, item)');
    expect(Object.assign(array, { label: 'mine' }).label).toBe('mine');
  }
});

test("a source's other members are no values", () => {
  const optional = (type) => ({ type, optional: true });
  const fields = {
    x: 'int8',
    y: 'int8',
    name: optional('string'),
    length: optional('int8'),
    values: optional('int8'),
  };
  const rows = rowCodec(
    schema({
      name: 'Wide',
      fields: { ...fields, size: optional('int8'), schema: optional('int8') },
    }),
  );
  for (const kind of ['tuple', 'ref', 'record', 'frame']) {
    expect(Object.values(rows.decode(rows.encode(NAMED[kind]())))).toEqual([
      1,
      2,
      null,
      null,
      null,
      null,
      null,
    ]);
  }
  const Labelled = struct({ x: 'int8', length: 'int8' });
  expectError(() => Labelled.array([NAMED.ref()]), TypeError, 'field "length" must be a number');
});

describe('a number that the source has for itself is no field', () => {
  const Size = namedtypedtuple(['size']);
  const Sized = struct({ size: 'float32' });
  const Outer = struct({ inner: Size });
  const written = (array, item) => {
    array.set(0, item);
    return array.at(0).size;
  };
  const ENTRIES = {
    factory: (item) => Size(item).size,
    array: (item) => Size.array([item]).at(0).size,
    set: (item) => written(Size.array(1), item),
    'planar set': (item) => written(Size.array(1, { planar: true }), item),
    attribute: (item) => written(Sized.array(1).attributes.size, item),
    struct: (item) => written(Sized.array(1), item),
    push(item) {
      const sizes = list(Size);
      sizes.push(item);
      return sizes.at(0).size;
    },
    nested: (item) => Outer.array([{ inner: item }]).at(0).inner.size,
    field: (item) => Object.assign(Outer(), { inner: item }).inner.size,
    assign: (item) => assign(Outer(), { inner: item }).inner.size,
    bulk: (item) => add(Size.array(1), item).at(0).size,
  };

  test.each(Object.keys(ENTRIES))('%s reads what a Map or a Set holds, not its size', (entry) => {
    const items = [new Map([['size', 5]]), new Set([5]), { size: 5 }];
    expect(items.map((item) => ENTRIES[entry](item))).toEqual([5, 5, 5]);
  });

  test('vector math reads what a Map holds', () => {
    expect(vectorMath(Size).length(new Map([['size', 5]]))).toBe(5);
  });

  test('the place of a ref is not the field `at`', () => {
    const Timed = struct({ x: 'float32', at: 'float32' });
    const ref = P.array(3).at(2);
    expectError(() => Timed.array([ref]), TypeError, 'field "at" must be a number');
    expect(Timed.array([Timed({ at: 7 })]).at(0).at).toBe(7);
  });
});
