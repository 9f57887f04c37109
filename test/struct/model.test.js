import fc from 'fast-check';
import { namedtypedtuple } from 'named-typed-tuple';
import { add, arena, convert, gather, sortBy } from 'named-typed-tuple/bulk';
import { assign, bytesOf, list, struct } from 'named-typed-tuple/struct';
import { equals, hash } from 'named-typed-tuple/value';
import { expect, test } from 'vitest';
import { HOLDS, structShapes } from '../support/struct-arbitraries.js';
import { childrenOf, itemOf, leavesOf, structOf } from '../support/struct-shapes.js';

// Every kind of struct array runs beside a plain array of plain objects.

const typeOf = (shape, options) => structOf(shape, { namedtypedtuple, struct }, options);

const types = fc.constantFrom(...Object.keys(HOLDS), 'big-endian').chain((name) =>
  structShapes(HOLDS[name] ?? HOLDS.packed, 90).map((shape) => ({
    shape,
    options: HOLDS[name] ? { layout: name } : { layout: 'packed', littleEndian: false },
  })),
);

/** Gives items whose numbers every dtype holds exactly. */
function itemMaker(shape) {
  let count = 0;
  const next = (dtype) => {
    const value = (++count * 37) % 101;
    if (dtype === 'bool') return value % 2 === 0;
    return dtype.endsWith('int64') ? BigInt(value) : value;
  };
  return { next, item: () => itemOf(shape, next) };
}

const down = (ref, keys) =>
  keys.reduce((at, key) => (typeof key === 'number' ? at.at(key) : at[key]), ref);

function writeAt(ref, keys, value) {
  const [owner, key] = [down(ref, keys.slice(0, -1)), keys.at(-1)];
  if (typeof key === 'number' && !Array.isArray(owner)) owner.set(key, value);
  else owner[key] = value;
}

const filled = (array, items) => {
  for (const [index, item] of items.entries()) array.set(index, item);
  return array;
};

function listOf(S, items, planar) {
  const records = list(S, { planar });
  for (const item of items) records.push(item);
  return records;
}

const KINDS = {
  array: (S, items) => S.array(items),
  planar: (S, items) => S.array(items.values(), { planar: true }),
  unaligned: (S, items) => {
    const [byteStride, { length }] = [S.byteLength + 3, items];
    return filled(
      S.view(new ArrayBuffer(1 + length * byteStride), { byteOffset: 1, byteStride, length }),
      items,
    );
  },
  memory: (S, items) => {
    const memory = new WebAssembly.Memory({ initial: 2 });
    const array = filled(S.view(memory, { byteOffset: 16, length: items.length }), items);
    memory.grow(1);
    return array;
  },
  arena: (S, items) =>
    filled(arena(1e5).array(S, items.length, { planar: items.length % 2 === 0 }), items),
  list: (S, items) => listOf(S, items, false),
  'planar list': (S, items) => listOf(S, items, true),
  'subarray of a list': (S, items) => {
    const records = listOf(S, [items[0], ...items], items.length % 2 === 0);
    const window = records.subarray(1);
    records.reserve(100);
    return window;
  },
};

const numbersOf = (leaves) => leaves.filter(({ dtype }) => dtype !== 'bool');

/** Each changes the array and the model alike. `a` and `b` are indexes, and `n` picks a leaf. */
const STEPS = {
  set({ array, model, a, item }) {
    model[a] = item();
    array.set(a, model[a]);
  },
  'set from a ref'({ array, model, a, b }) {
    array.set(a, array.at(b));
    model[a] = structuredClone(model[b]);
  },
  leaf({ array, model, a, n, leaves, next }) {
    const { keys, dtype } = leaves[n % leaves.length];
    const value = next(dtype);
    writeAt(array.at(a), keys, value);
    writeAt(model[a], keys, value);
    expect(down(array.at(a - array.length), keys)).toBe(value);
  },
  'nested field'({ array, model, a, b, n, leaves, item }) {
    const all = leaves[n % leaves.length].keys;
    const keys = all.slice(0, 1 + (b % all.length));
    const value = down(item(), keys);
    writeAt(array.at(a), keys, value);
    writeAt(model[a], keys, value);
  },
  assign({ array, model, a, n, leaves, next }) {
    const { keys, dtype } = leaves[n % leaves.length];
    const value = next(dtype);
    assign(
      array.at(a),
      keys.reduceRight((inner, key) => ({ [key]: inner }), value),
    );
    writeAt(model[a], keys, value);
  },
  forEach({ array, model, n, leaves, next }) {
    const { keys, dtype } = leaves[n % leaves.length];
    const values = model.map(() => next(dtype));
    for (const records of [array, model])
      records.forEach((record, index) => void writeAt(record, keys, values[index]));
  },
  fill({ array, model, a, item }) {
    const value = item();
    array.fill(value, a);
    for (let index = a; index < model.length; index++) model[index] = structuredClone(value);
  },
  swap({ array, model, a, b }) {
    array.swap(a, b);
    [model[a], model[b]] = [model[b], model[a]];
  },
  copyWithin({ array, model, a, b }) {
    array.copyWithin(a, b);
    model.splice(
      0,
      model.length,
      ...model.copyWithin(a, b).map((record) => structuredClone(record)),
    );
  },
  sort({ array, model, b, n, leaves }) {
    const { keys } = leaves[n % leaves.length];
    const compare = (first, second) => Number(down(first, keys)) - Number(down(second, keys));
    if (b % 2) array.sort(compare);
    else sortBy(array, keys.join('.'));
    model.sort(compare);
  },
  copies({ array, model, a, b }) {
    expect(plain(array.slice(a))).toEqual(model.slice(a));
    expect(plain(array.subarray(0, b))).toEqual(model.slice(0, b));
    expect(plain(array.filter((_, index) => index !== a))).toEqual(model.toSpliced(a, 1));
    expect(plain(gather(array, [b, a, b]))).toEqual([model[b], model[a], model[b]]);
  },
  convert({ array, model, b, shape, item }) {
    const withoutGaps = JSON.parse(
      JSON.stringify(shape, (key, value) => (key === 'gap' ? 0 : value)),
    );
    const Other = typeOf(withoutGaps, { layout: 'packed', littleEndian: b % 2 === 0 });
    expect(plain(Other.array(array))).toEqual(model);
    model.splice(0, model.length, ...model.map(item));
    convert(array, Other.array(model, { planar: b % 3 === 0 }));
  },
  attribute({ array, model, n, shape }) {
    const [name, inner] = childrenOf(shape)[n % shape.members.length];
    const attribute = array.attributes[name];
    if (!inner.dtype || inner.dtype === 'bool' || inner.dtype.endsWith('int64')) {
      const expected = model.map((record) =>
        inner.members ? record[name] : { [name]: record[name] },
      );
      if (!inner.dtype) expect(plain(attribute)).toEqual(expected);
      return;
    }
    add(attribute, 1);
    for (const { keys } of leavesOf(inner)) {
      for (const record of model)
        writeAt(record, [name, ...keys], down(record, [name, ...keys]) + 1);
    }
    expect(attribute.slice().toJSON()).toEqual(
      model.map((record) => (inner.rows ? record[name] : { [name]: record[name] })),
    );
  },
  push({ array, model, n, item }) {
    if (!array.push) return;
    const items = Array.from({ length: 1 + (n % 2) * 9 }, item);
    expect(array.push(...items)).toBe(model.push(...items));
  },
  remove({ array, model, a, b }) {
    if (!array.pop || model.length < 2) return;
    if (b % 2) {
      expect(array.pop()).toEqual(model.pop());
      return;
    }
    array.swapRemove(a);
    model[a] = model.at(-1);
    model.pop();
  },
};

const plain = (array) => Array.from({ length: array.length }, (_, index) => array.get(index));

const steps = fc.array(
  fc.tuple(fc.constantFrom(...Object.keys(STEPS)), fc.nat(), fc.nat(), fc.nat()),
  {
    minLength: 4,
    maxLength: 14,
  },
);

test.each(Object.keys(KINDS))('%s: every operation agrees with plain objects', (kind) => {
  fc.assert(
    fc.property(
      types,
      fc.constantFrom(1, 2, 5, 8, 66),
      steps,
      ({ shape, options }, length, plan) => {
        const S = typeOf(shape, options);
        const maker = itemMaker(shape);
        const model = Array.from({ length: S.byteLength > 1000 ? 3 : length }, maker.item);
        const array = KINDS[kind](S, model);
        const leaves = leavesOf(shape);
        for (const [name, a, b, n] of plan) {
          STEPS[name]({
            array,
            model,
            shape,
            leaves,
            ...maker,
            a: a % model.length,
            b: b % model.length,
            n,
          });
          expect(JSON.stringify(array), name).toBe(
            JSON.stringify(model, (_, value) =>
              typeof value === 'bigint' ? String(value) : value,
            ),
          );
        }
        expect([equals(array, S.array(model)), hash(array)]).toEqual([true, hash(S.array(model))]);
      },
    ),
    { numRuns: Number(process.env.RUNS ?? 40) },
  );
});

const READERS = { int64: 'BigInt64', uint64: 'BigUint64' };

test('each value lies where offsetOf says, and no write touches padding', () => {
  fc.assert(
    fc.property(types, ({ shape, options }) => {
      const S = typeOf(shape, options);
      const { item } = itemMaker(shape);
      const items = [item(), item(), item()];
      const [ours, expected] = [0, 0].map(() => new Uint8Array(3 * S.byteLength).fill(0xaa));
      const array = filled(S.view(ours), [items[1], items[0]]).swap(0, 1).copyWithin(2, 0);
      array.fill(items[2], 2);
      for (const { keys, dtype } of leavesOf(shape)) {
        const stored =
          dtype === 'bool' ? (options.layout === 'std140' ? 'uint32' : 'uint8') : dtype;
        const setter = `set${READERS[stored] ?? stored[0].toUpperCase() + stored.slice(1)}`;
        items.forEach((record, index) => {
          const at = index * S.byteLength + S.offsetOf(keys.join('.'));
          new DataView(expected.buffer)[setter](
            at,
            down(record, keys),
            options.littleEndian ?? true,
          );
        });
        if (keys.length > 1) {
          const owner = keys.slice(0, -1);
          expect(bytesOf(down(array.at(1), owner)).byteOffset).toBe(
            S.byteLength + S.offsetOf(owner.join('.')),
          );
        }
      }
      expect(ours).toEqual(expected);
      expect(bytesOf(array.at(2))).toEqual(expected.subarray(2 * S.byteLength));
      for (const { keys } of options.layout === 'packed' ? [] : numbersOf(leavesOf(shape))) {
        for (const records of [array, S.array(items, { planar: true })]) {
          const { data, offset, stride } = records.column(keys.join('.'));
          expect(data[offset + 2 * stride]).toBe(down(items[2], keys));
        }
      }
    }),
  );
});
