import * as flechette from '@uwdata/flechette';
import * as apache from 'apache-arrow';
import fc from 'fast-check';
import { namedtypedtuple } from 'named-typed-tuple';
import { fromArrow, readArrow, toArrow } from 'named-typed-tuple/arrow';
import { struct } from 'named-typed-tuple/struct';
import { describe, expect, test } from 'vitest';
import { expectError } from '../support/index.js';
import { BODIES, Body, expectItems, itemsOf, Point } from './support.js';

const bytesOf = (columns, types) =>
  flechette.tableToIPC(flechette.tableFromArrays(columns, { types }));
const Place = struct({ position: Point, height: 'int16' });

describe('columns', () => {
  const numbered = bytesOf({ 0: [1], 1: [2], 2: [3], height: [4], label: ['a'] });

  test('gives any field any column, and the rest those of their names', () => {
    const slot = fc.nat(2);
    return fc.assert(
      fc.asyncProperty(slot, slot, async (x, y) => {
        const position = { x: x + 1, y: y + 1 };
        await expectItems(numbered, [Point, { columns: { x: `${x}`, y: `${y}` } }], [position]);
        const columns = { 'position.x': `${x}`, 'position.y': `${y}`, height: undefined };
        await expectItems(numbered, [Place, { columns }], [{ position, height: 4 }]);
      }),
      { numRuns: 20 },
    );
  });

  test('maps a whole group, one member of it, and the members of struct columns', () => {
    const bytes = bytesOf({ at: [{ x: 1, y: 2 }], pair: [[5, 6]], lat: [3], height: [4] });
    const read = (columns) => itemsOf(fromArrow(bytes, Place, { columns }))[0].position;
    expect(read({ position: 'at' })).toEqual({ x: 1, y: 2 });
    expect(read({ position: 'pair', 'position.y': 'lat' })).toEqual({ x: 5, y: 3 });
    expect(read({ 'position.x': 'at.y', 'position.y': 'at.x' })).toEqual({ x: 2, y: 1 });
    expectError(() => read({ 'position.y': 'lat' }), RangeError, 'column "position" must be there');
    expectError(
      () => read({ position: 'lat' }),
      TypeError,
      '"lat" must be a struct or a list of 2',
    );
  });

  test('prefers a column whose own name has the dot', () => {
    const bytes = bytesOf({ at: [{ x: 1 }], 'at.x': [2], y: [0] });
    expect(fromArrow(bytes, Point, { columns: { x: 'at.x' } }).at(0).x).toBe(2);
  });

  test('shares memory, unless two fields have one column', () => {
    const bytes = toArrow(Point.array([[1, 2]]));
    const swapped = fromArrow(bytes, Point, { columns: { x: 'y', y: 'x' } });
    expect([swapped.toJSON(), swapped.channels.x.buffer === bytes.buffer]).toEqual([
      [{ x: 2, y: 1 }],
      true,
    ]);
    const twice = fromArrow(bytes, Point, { columns: { y: 'x' } });
    twice.at(0).x = 9;
    expect(twice.toJSON()).toEqual([{ x: 9, y: 1 }]);
  });

  test('renames columns where there is no type', async () => {
    const columns = { z: '2', 'position.x': '0', 'position.y': '1' };
    await expectItems(numbered, [{ columns }], [{ position: { x: 1, y: 2 }, z: 3, height: 4 }]);
    expect(fromArrow(numbered, { columns }).fields).toEqual(['position', 'z', 'height']);
    const read = (more) => () => fromArrow(numbered, { columns: { ...columns, ...more } });
    expectError(read({ text: 'label' }), TypeError, /"label" must be of numbers.*text/);
    expectError(read({ height: '0' }), TypeError, /distinct.*"height"/);
    expectError(() => fromArrow(numbered), TypeError, /"0".*the option columns/);
  });

  test('names what is wrong with it', () => {
    const read =
      (columns, type = Point) =>
      () =>
        fromArrow(numbered, type, { columns });
    expectError(read(['0', '1']), TypeError, 'fromArrow: columns must be an object');
    expectError(read(new Map()), TypeError, 'fromArrow: columns must be an object');
    expectError(read({ x: 0 }), TypeError, /columns of "x" must be the name of a column.*got 0/);
    expectError(read({ 0: 'x' }), TypeError, /key of columns must be a field.*"x", "y".*got "0"/);
    expectError(read({}), RangeError, /"x" must be there.*The option columns/);
    expectError(read({ hieght: '0' }, Place), TypeError, 'Did you mean "height"?');
    expectError(read({ x: 'heigth' }), RangeError, /"heigth" must be there.*mean "height"/);
    expectError(read({ 'trail.x': '0' }, Body), TypeError, 'got "trail.x"');
    expectError(() => readArrow([], Point, { columns: { z: '0' } }), TypeError, 'readArrow: a key');
    const Twice = struct({ 'at.x': 'int8', at: Point });
    expectError(read({ 'at.x': '0' }, Twice), TypeError, 'one field only');
  });
});

describe('nulls', () => {
  const types = { a: flechette.float64(), i: flechette.int32() };
  const gaps = bytesOf({ a: [1.5, null], i: [1, null] }, types);

  test('may differ by field, with a type or without', async () => {
    const items = [
      { a: 1.5, i: 1 },
      { a: Number.NaN, i: -1 },
    ];
    const nulls = { a: Number.NaN, i: -1 };
    await expectItems(gaps, [{ nulls }], items);
    await expectItems(gaps, [struct({ a: 'float32', i: 'int8' }), { nulls }], items);
    expectError(() => fromArrow(gaps, { nulls: { a: 0 } }), TypeError, /"i", row 1 .*got null/);
  });

  test("goes by the field's path, and the longest wins", () => {
    const columns = { 'position.x': 'a', 'position.y': 'i', height: 'i' };
    const nulls = { position: 7, 'position.y': 0, height: true };
    expect(itemsOf(fromArrow(gaps, Place, { columns, nulls }))[1]).toEqual({
      position: { x: 7, y: 0 },
      height: 1,
    });
    const Trail = struct({ trail: { type: Point, length: 1 } });
    const trails = bytesOf({ trail: [[{ x: 1, y: 2 }], null] });
    const filled = fromArrow(trails, Trail, { nulls: { 'trail.x': 3, 'trail.y': 4 } });
    expect(filled.get(1)).toEqual({ trail: [{ x: 3, y: 4 }] });
  });

  test('names what is wrong with it', () => {
    const read = (nulls) => () => fromArrow(gaps, { nulls });
    expectError(read({ b: 0 }), TypeError, /key of nulls must be a field.*got "b"/);
    expectError(read({ a: '0' }), TypeError, 'nulls of "a" must be a number');
    expectError(read({ a: 0, i: 0.5 }), RangeError, '"i", row 1: the option nulls must be');
    for (const bad of [null, [0], new Map()]) expectError(read(bad), TypeError, 'fromArrow: nulls');
  });
});

test.each(['__proto__', 'constructor'])('%s is a key like any other', (name) => {
  const types = { a: flechette.int8(), [name]: flechette.int8() };
  const bytes = bytesOf({ a: [null, 1], [name]: [2, null] }, types);
  const Row = struct({ [name]: 'int8' });
  const valuesWith = (options) => Array.from(fromArrow(bytes, Row, options), (row) => row[name]);
  expect(valuesWith({ columns: { [name]: 'a' }, nulls: { [name]: 5 } })).toEqual([5, 1]);
  expect(valuesWith({ columns: {}, nulls: 0 })).toEqual([2, 0]);
  expectError(() => valuesWith({ nulls: {} }), TypeError, 'got null');
  const inferred = fromArrow(bytes, { columns: { [`b.${name}`]: 'a' }, nulls: 0 });
  expect(inferred.at(1).b[name]).toBe(1);
  const X = namedtypedtuple(['a']);
  expectError(() => fromArrow(bytes, X, { nulls: { [name]: 0 } }), TypeError, `got "${name}"`);
});

test("apache-arrow's RecordBatch is a source, whole or sliced", () => {
  const bytes = toArrow(Body.array(BODIES), { format: 'stream' });
  const [batch] = apache.RecordBatchReader.from(bytes);
  expect(itemsOf(fromArrow(batch))).toEqual(BODIES);
  expect(itemsOf(fromArrow(batch.slice(1), Body))).toEqual(BODIES.slice(1));
  expect(fromArrow(batch, Body).channels.id.buffer).toBe(bytes.buffer);
});
