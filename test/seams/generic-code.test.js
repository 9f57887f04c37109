import assert from 'node:assert';
import { stripVTControlCharacters } from 'node:util';
import { reactive } from '@vue/reactivity';
import { expect as chai } from 'chai';
import { expect as jest } from 'expect';
import lodash from 'lodash';
import { interleave, namedtypedtuple } from 'named-typed-tuple';
import { Registry, schema, wireCodec } from 'named-typed-tuple/binary';
import { scale } from 'named-typed-tuple/bulk';
import { record } from 'named-typed-tuple/record';
import { list, struct } from 'named-typed-tuple/struct';
import { equals, hash, tuple } from 'named-typed-tuple/value';
import { describe, expect, test } from 'vitest';
import { errorOf } from '../support/index.js';

const P = namedtypedtuple(['x', 'y']);
const Q = namedtypedtuple(['a', 'b']);
const Ball = struct({ at: P, id: 'uint8', trail: { type: 'int16', length: 2 } });
const Vertex = interleave({ at: P });
const ball = (n) => ({ at: [1, n], id: 3, trail: [4, 5] });
const Note = schema({ name: 'Note', fields: { n: 'int8', at: P } });
const wire = wireCodec(Note);

function listOf(type, item, options) {
  const records = list(type, options);
  records.push(item);
  return records;
}

function inMemory(n) {
  const memory = new WebAssembly.Memory({ initial: 1 });
  const array = P.view(memory, { length: 1 }).fill([1, n]);
  memory.grow(1);
  return array;
}

/** Each makes an object from a number, which is its last value. */
const ARRAYS = {
  'tuple array': (n) => P.array([[1, n]]),
  'planar array': (n) => P.array([[1, n]], { planar: true }),
  'unaligned array': (n) => P.view(new ArrayBuffer(17), { byteOffset: 1 }).fill([1, n]),
  'array in a grown memory': inMemory,
  'struct array': (n) => Ball.array([ball(n)]),
  'planar struct array': (n) => Ball.array([ball(n)], { planar: true }),
  mesh: (n) => Vertex.array([ball(n)]),
  list: (n) => listOf(Ball, ball(n)),
  'planar list of tuples': (n) => listOf(P, [1, n], { planar: true }),
  'attribute of a list': (n) => listOf(Ball, ball(n)).attributes.at,
};
const MAKERS = {
  ...ARRAYS,
  tuple: (n) => P.of(1, n),
  ref: (n) => P.array([[1, n]]).at(0),
  struct: (n) => Ball(ball(n)),
  'value tuple': (n) => tuple(1, n),
  record: (n) => record({ a: 1, b: n }),
  'mutable record': (n) => record.builder().buildMutable().setValue('a', n),
  frame: (n) => wire.decode(wire.encode(Note, { n: 1, at: [1, n] })),
};

const passes = (check) => (a, b) => {
  try {
    check(a, b);
    return true;
  } catch (error) {
    if (/Assertion/.test(error.constructor.name) || 'matcherResult' in error) return false;
    throw error;
  }
};
const COMPARERS = {
  node: passes(assert.deepStrictEqual),
  'jest toEqual': passes((a, b) => jest(a).toEqual(b)),
  'jest toStrictEqual': passes((a, b) => jest(a).toStrictEqual(b)),
  'vitest toEqual': passes((a, b) => expect(a).toEqual(b)),
  'vitest toStrictEqual': passes((a, b) => expect(a).toStrictEqual(b)),
  chai: passes((a, b) => chai(a).to.deep.equal(b)),
  lodash: lodash.isEqual,
  equals,
};
const thoseThatSay = (verdict, a, b) =>
  Object.keys(COMPARERS).filter((name) => COMPARERS[name](a, b) === verdict);

describe('deep equality', () => {
  test.each(Object.entries(MAKERS))('tells one %s from another', (_, make) => {
    expect({
      wronglyEqual: thoseThatSay(true, make(2), make(3)),
      wronglyUnequal: thoseThatSay(false, make(2), make(2)),
    }).toEqual({ wronglyEqual: [], wronglyUnequal: [] });
    expect(hash(make(2))).toBe(hash(make(2)));
  });

  const twice = P.array([
    [1, 2],
    [3, 4],
  ]);
  const bytes = () => Uint8Array.of(255, 0);
  const Other = schema({ name: 'Note', fields: { m: 'int8', at: P } });

  test.each([
    ['the names of records', record({ a: 1 }), record({ b: 1 })],
    ['the names of arrays', P.array([[1, 2]]), Q.array([[1, 2]])],
    ['the names of struct arrays', struct({ a: 'int8' }).array(1), struct({ b: 'int8' }).array(1)],
    [
      'the names of frames',
      MAKERS.frame(1),
      wireCodec(Other).decode(wire.encode(Note, { n: 1, at: [1, 1] })),
    ],
    ['the fields of schemas', Note, Other],
    [
      'ways to read the same bytes',
      P.view(bytes(), { dtype: 'uint8' }),
      P.view(bytes(), { dtype: 'uint8', normalized: true }),
    ],
    ['refs into one array', twice.at(0), twice.at(1)],
    ['subarrays of one array', twice.subarray(0, 1), twice.subarray(1)],
  ])('tells %s apart', (_, a, b) => {
    expect(thoseThatSay(true, a, b)).toEqual([]);
  });

  test.each([false, true])('takes linear time for long arrays (structs: %s)', (structs) => {
    const make = () => (structs ? Ball : P).array(20_000);
    expect(thoseThatSay(false, make(), make())).toEqual([]);
  });

  test.each(Object.entries(MAKERS))("jest's diff shows the values of a %s", (_, make) => {
    const { message } = errorOf(() => jest(make(77)).toEqual(make(88)));
    expect(stripVTControlCharacters(message)).toMatch(/^- .*88[\s\S]*^\+ .*77/m);
  });

  test('the legacy assert.deepEqual sees records and frames', () => {
    for (const make of [MAKERS.record, MAKERS.frame]) {
      assert.notDeepEqual(make(2), make(3));
      assert.deepEqual(make(2), make(2));
    }
  });
});

describe("lodash's cloneDeep", () => {
  test.each(Object.entries(ARRAYS))('gives a working %s of its own', (_, make) => {
    const original = make(2);
    const { clone } = lodash.cloneDeep({ clone: original });
    expect(equals(clone.slice(), original)).toBe(true);
    scale(clone.attributes?.at ?? clone, 10);
    clone.push?.(clone.at(0));
    const heights = [clone, original].map((array) =>
      array.reduce((_, item) => item.y ?? item.at.y, 0),
    );
    expect(heights).toEqual([20, 2]);
  });

  test.each([
    [1, false],
    [1, true],
    [2000, false],
    [2000, true],
  ])('gives a working frame with %i bytes of text; pooled: %s', (length, pooled) => {
    const Text = schema({ name: 'Text', fields: { text: 'string' } });
    const codec = wireCodec(Text, { pooled });
    const frameOf = (text) => codec.decode(codec.encode(Text, { text }));
    const text = 'a'.repeat(length);
    expect(lodash.cloneDeep(frameOf(`${text}b`)).get('text')).toBe(`${text}b`);
    expect(lodash.isEqual(frameOf(`${text}b`), frameOf(`${text}b`))).toBe(true);
    expect(lodash.isEqual(frameOf(`${text}b`), frameOf(`${text}c`))).toBe(false);
  });

  test('gives working records, frames and schemas', () => {
    const original = record
      .builder({ locale: 'de-DE', converters: { int: () => 7 } })
      .put('n', '1,5')
      .buildMutable();
    const clone = lodash.cloneDeep(original).setValue('m', 1);
    expect([clone.getDouble('n'), clone.getInt('n'), clone.size(), original.size()]).toEqual([
      1.5, 7, 2, 1,
    ]);
    expect([
      clone.getId() === original.getId(),
      clone.getTimestamp() >= original.getTimestamp(),
    ]).toEqual([false, true]);
    const frame = lodash.cloneDeep(MAKERS.frame(2));
    expect([frame.get('at').y, frame.is(Note), frame.schema.addVersion({}).fields]).toEqual([
      2,
      true,
      ['n', 'at'],
    ]);
  });
});

test('everything works inside Vue state', () => {
  const state = reactive({
    ...lodash.mapValues(MAKERS, (make) => make(2)),
    registry: new Registry().register(Note),
    builder: record.builder(),
    frameBuilder: wire.builder(Note),
    cursor: tuple(5).iterator(),
  });
  for (const [name, make] of Object.entries(MAKERS))
    expect(equals(state[name], make(2)), name).toBe(true);
  state.list.push(ball(7));
  expect([
    state.list.attributes.at.at(1).y,
    state.record.getInt('b'),
    state.frame.get('n'),
    state.registry.size,
  ]).toEqual([7, 2, 1, 1]);
  expect([
    state.record.getId().length,
    state.builder.put('a', 1).build().size(),
    state.cursor.moveNext(),
  ]).toEqual([36, 1, true]);
  expect(wire.decode(state.frameBuilder.put('n', 4).put('at', state.ref).build()).get('at').y).toBe(
    2,
  );
});
