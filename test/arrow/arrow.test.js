import { readFileSync } from 'node:fs';
import * as flechette from '@uwdata/flechette';
import * as apache from 'apache-arrow';
import { interleave, namedtypedtuple } from 'named-typed-tuple';
import { fromArrow, toArrow } from 'named-typed-tuple/arrow';
import { sum } from 'named-typed-tuple/bulk';
import { list, struct } from 'named-typed-tuple/struct';
import { describe, expect, test } from 'vitest';
import { AWKWARD_NAMES, detach, expectError, NUMBER_DTYPES } from '../support/index.js';
import { apacheTable, BODIES, Body, itemsOf, Point, plain, Rgb } from './support.js';

const POINTS = [
  { x: 1, y: 2 },
  { x: 3, y: 4 },
];
const { Bool, Field, FixedSizeList, Float16, Float32, Float64, Int32, Int64, List, Null, Utf8 } =
  apache;
const item = (type) => new Field('item', type, true);
const rowsOf = (array) => plain(apache.tableFromIPC(toArrow(array)));

describe('toArrow', () => {
  test.each(Object.keys(NUMBER_DTYPES))('keeps the name, the fields and the dtype %s', (dtype) => {
    const back = fromArrow(toArrow(Point.array(POINTS, { dtype })));
    expect([back.get(0).name, back.fields]).toEqual(['Point', ['x', 'y']]);
    expect(back.channels.x.constructor).toBe(NUMBER_DTYPES[dtype]);
    expect(back.toJSON()).toEqual(POINTS);
  });

  test('gives structs and fixed-size lists', () => {
    const { schema } = apache.tableFromIPC(toArrow(Body.array(1)));
    expect(schema.fields.map(String)).toEqual([
      'position: Struct<{x:Float32, y:Float32, z:Float32}>',
      'turn: Struct<{m11:Float32, m12:Float32, m21:Float32, m22:Float32}>',
      'color: Struct<{r:Float64, g:Float64, b:Float64}>',
      'trail: FixedSizeList[2]<Struct<{x:Float32, y:Float32}>>',
      'id: Uint64',
      'alive: Bool',
    ]);
  });

  test('shows normalized fields as the numbers that refs read, and stores them as they were', () => {
    const bytes = Uint8Array.from({ length: 258 }, (_, at) => at);
    const colors = Rgb.view(bytes, { dtype: 'uint8', normalized: true });
    expect(rowsOf(colors)).toEqual(colors.toJSON());
    const back = fromArrow(toArrow(colors));
    expect([back.toJSON(), back.slice().data]).toEqual([colors.toJSON(), bytes]);
  });

  test('takes meshes, strided attributes, lists and other byte orders', () => {
    const mesh = interleave({ position: Point, weight: 'uint8' }).array(2);
    mesh.attributes.position.set(1, [3, 4]);
    mesh.at(1).weight = 9;
    expect(rowsOf(mesh)[1]).toEqual({ position: { x: 3, y: 4 }, weight: 9 });
    expect(rowsOf(mesh.attributes.position)).toEqual([{ x: 0, y: 0 }, POINTS[1]]);
    const grown = list(Point, { capacity: 50, planar: true });
    grown.push([1, 2]);
    expect(rowsOf(grown)).toEqual([POINTS[0]]);
    const big = Point.view(Uint8Array.of(0, 0, 1, 255, 255, 254), {
      dtype: 'int24',
      littleEndian: false,
    });
    expect(rowsOf(big)).toEqual([{ x: 1, y: -2 }]);
  });

  test('keeps awkward names as text', () => {
    const names = AWKWARD_NAMES.filter((name) => name.isWellFormed());
    const array = namedtypedtuple(names).array([names.map((_, at) => at)]);
    expect(fromArrow(toArrow(array)).toJSON()).toEqual(array.toJSON());
  });

  test('refuses a name that UTF-8 cannot hold', () => {
    const array = namedtypedtuple(['\ud800']).array(1);
    expectError(() => toArrow(array), TypeError, /name must be free of lone surrogates.*"\\ud800"/);
  });

  test('gives bytes of their own', () => {
    const array = Point.array(POINTS, { planar: true });
    const bytes = toArrow(array);
    array.fill([0, 0]);
    expect([bytes.buffer.byteLength, fromArrow(bytes).toJSON()]).toEqual([bytes.length, POINTS]);
  });

  test('refuses bad arguments and memory that is gone', () => {
    expectError(() => toArrow([[1, 2]]), TypeError, 'toArrow: array');
    expectError(() => toArrow(Point.array(1), { format: 'ipc' }), TypeError, '"file" or "stream"');
    const array = Point.array(1);
    detach(array.data.buffer);
    expectError(() => toArrow(array), Error, /detached/);
  });
});

describe('fromArrow', () => {
  test.each(['file', 'stream'])('opens the %s that the first release wrote', (format) => {
    const stored = readFileSync(new URL(`stored/bodies-v1.${format}.arrow`, import.meta.url));
    expect(itemsOf(fromArrow(stored, Body))).toEqual(BODIES);
    const inferred = fromArrow(stored);
    expect(itemsOf(inferred)).toEqual(BODIES);
    expect(inferred.channels['color.g']).toEqual(Uint8Array.of(51, 153));
  });

  test('lies over the bytes or the table of one batch', () => {
    for (const format of ['file', 'stream']) {
      const bytes = toArrow(Point.array(POINTS), { format });
      fromArrow(bytes, Point).at(1).y = 9;
      expect(fromArrow(bytes).channels.y).toEqual(Float32Array.of(2, 9));
    }
    const columns = { x: Float32Array.of(1, 3), y: Float32Array.of(2, 4) };
    for (const library of [flechette, apache]) {
      const points = fromArrow(library.tableFromArrays(columns), Point);
      expect(points.channels.y.buffer).toBe(columns.y.buffer);
      expect(sum(points).toJSON()).toEqual({ x: 4, y: 6 });
    }
  });

  test('copies bytes that are not aligned, and a column that is there twice', () => {
    const moved = Uint8Array.of(0, ...toArrow(Point.array(POINTS))).subarray(1);
    expect(fromArrow(moved).toJSON()).toEqual(POINTS);
    const same = Float32Array.of(1);
    const points = fromArrow(flechette.tableFromArrays({ x: same, y: same }), Point);
    points.at(0).x = 5;
    expect(points.toJSON()).toEqual([{ x: 5, y: 1 }]);
  });

  test('picks columns by name, and converts where nothing is lost', () => {
    const table = apacheTable({
      label: [['a', 'b'], new Utf8()],
      y: [[2n, 4n], new Int64()],
      x: [[1, 3], new Float16()],
    });
    expect(fromArrow(table, Point).toJSON()).toEqual(POINTS);
    expect(fromArrow(table, Point, { dtype: 'uint8' }).channels.y).toEqual(Uint8Array.of(2, 4));
    expect(fromArrow(table).fields).toEqual(['y', 'x']);
  });

  test('reads a tuple from a list, and a fixed array from lists of one length', () => {
    const pairs = [
      [1, 2],
      [3, 4],
    ];
    for (const type of [new FixedSizeList(2, item(new Int32())), new List(item(new Float64()))]) {
      const table = apacheTable({ at: [pairs, type] });
      expect(itemsOf(fromArrow(table, struct({ at: Point })))).toEqual(
        POINTS.map((at) => ({ at })),
      );
      const Fixed = struct({ at: { type: 'uint8', length: 2 } });
      expect(itemsOf(fromArrow(table, Fixed))).toEqual(pairs.map((at) => ({ at })));
    }
    const ragged = apacheTable({ at: [[[1, 2], [3]], new List(item(new Float64()))] });
    expectError(
      () => fromArrow(ragged, struct({ at: Point })),
      RangeError,
      /"at", row 1.*2; got 1/,
    );
  });

  test.each([
    ['float32', 0.1, new Float64()],
    ['float32', 2 ** 24 + 1, new Int32()],
    ['float64', 2n ** 53n + 1n, new Int64()],
    ['uint8', 256, new Int32()],
    ['uint8c', 256, new Int32()],
    ['uint64', -1n, new Int64()],
    ['int64', 0.5, new Float64()],
    ['int32', Number.NaN, new Float32()],
    ['bool', 2, new Int32()],
  ])('refuses for %s the value %s, and names column and row', (dtype, value, type) => {
    const one = apacheTable({ v: [[typeof value === 'bigint' ? 1n : 1], type] });
    const table = one.concat(one, apacheTable({ v: [[value], type] }));
    const message = new RegExp(`column "v", row 2 must be .*; got ${value}`);
    expectError(() => fromArrow(table, struct({ v: dtype })), RangeError, message);
  });

  test('refuses nulls, at any depth, unless told what to put', () => {
    const pair = new apache.Struct(['x', 'y'].map((name) => new Field(name, new Float32(), true)));
    const table = apacheTable({
      at: [[POINTS[0], null, { x: 5, y: null }], pair],
      seen: [[true, true, null], new Bool()],
      none: [[null, null, null], new Null()],
    });
    const Row = struct({ at: Point, seen: 'bool', none: 'int64' });
    for (const source of [table, apache.tableToIPC(table)]) {
      expectError(() => fromArrow(source, Row), TypeError, /"at.x", row 1 .*nulls.*got null/);
      expect(itemsOf(fromArrow(source, Row, { nulls: 0 }))).toEqual([
        { at: POINTS[0], seen: true, none: 0n },
        { at: { x: 0, y: 0 }, seen: true, none: 0n },
        { at: { x: 5, y: 0 }, seen: false, none: 0n },
      ]);
      expectError(() => fromArrow(source, { nulls: Number.NaN }), RangeError, /"seen", row 2: the/);
    }
  });

  test('names a column that is missing, not numeric or there twice', () => {
    const x = [[1], new Float32()];
    const read = (columns) => () => fromArrow(apacheTable(columns), Point);
    expectError(read({ x, Y: x }), RangeError, /column "y" must be there.*"Y"/);
    expectError(read({ x, y: [['2'], new Utf8()] }), TypeError, /"y" must be of numbers.*text/);
    const twice = flechette.tableFromArrays(['x', 'x', 'y'].map((name) => [name, [1]]));
    expectError(() => fromArrow(twice, Point), TypeError, /"x" must be the only one/);
    expectError(() => fromArrow(twice), TypeError, /distinct.*"x"/);
    const text = apacheTable({ label: [['a'], new Utf8()] });
    expectError(() => fromArrow(text), TypeError, /numbers or bools; got.*label: text/);
    expect(fromArrow(text.slice(0, 0))).toHaveLength(0);
  });

  test.each(['length', 'name', '__proto__', 'constructor', 'toJSON', '0'])(
    'reads a column called %s, unless no struct can have it',
    (name) => {
      const field = new Field(name, new apache.Int8());
      const data = apache.makeData({
        type: new apache.Struct([field]),
        children: [apache.makeVector(Int8Array.of(7)).data[0]],
      });
      const table = new apache.Table(new apache.RecordBatch(new apache.Schema([field]), data));
      const read = () => fromArrow(apache.tableToIPC(table));
      if (name === 'toJSON' || name === '0') expectError(read, Error, `"${name}"`);
      else expect(Object.entries(read().get(0))).toEqual([[name, 7]]);
    },
  );

  test('refuses bad arguments', () => {
    const bytes = toArrow(Point.array(1));
    expectError(() => fromArrow('points.arrow'), TypeError, 'fromArrow: source');
    expectError(() => fromArrow(bytes, ['x', 'y']), TypeError, 'fromArrow');
    expectError(() => fromArrow(bytes, { nuls: 0 }), TypeError, 'nulls');
    expectError(() => fromArrow(bytes, Point, { nulls: '0' }), TypeError, 'fromArrow: nulls');
    detach(bytes.buffer);
    expectError(() => fromArrow(bytes), TypeError, /detached/);
  });
});
