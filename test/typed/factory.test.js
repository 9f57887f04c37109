import { runInNewContext } from 'node:vm';
import toAccessorArray from '@stdlib/array/base/to-accessor-array';
import defaultExport, { configure, isNamedTypedTuple, namedtypedtuple } from 'named-typed-tuple';
import { describe, expect, inject, test } from 'vitest';
import {
  AWKWARD_NAMES,
  CODEGEN,
  detach,
  expectError,
  NUMBER_DTYPES,
  runModule,
} from '../support/index.js';

const Point = namedtypedtuple(['x', 'y', 'z'], { name: 'Point' });
const Big = namedtypedtuple(['a', 'b'], { dtype: 'int64' });

describe('a factory', () => {
  test('describes itself', () => {
    expect(defaultExport).toBe(namedtypedtuple);
    expect([Point.name, Point.fields, Point.dtype, Point.byteLength]).toEqual([
      'Point',
      ['x', 'y', 'z'],
      'float64',
      24,
    ]);
    expect(namedtypedtuple(['a']).name).toBe('tuple');
  });

  test('keeps its own copy of the fields', () => {
    const fields = ['a', 'b'];
    const Pair = namedtypedtuple(fields);
    fields.reverse();
    Pair().fields.reverse();
    Pair().orderedFields.reverse();
    expect(() => Pair.fields.reverse()).toThrow(TypeError);
    expect(String(Pair.of(1, 2))).toBe('tuple(a=1, b=2)');
  });

  test.each(Object.entries(NUMBER_DTYPES))('makes real %s arrays', (dtype, Native) => {
    const values = [1.5, -300, 2 ** 33 + 1];
    for (const p of [namedtypedtuple(['x', 'y', 'z'], { dtype })(values), Point(values, dtype)]) {
      expect(p).toBeInstanceOf(Native);
      expect(ArrayBuffer.isView(p)).toBe(true);
      expect([p.x, p.y, p.z]).toEqual([...new Native(values)]);
      expect(Reflect.ownKeys(p)).toEqual(['0', '1', '2']);
    }
    expect(Point(dtype)).toBeInstanceOf(Point);
  });

  test('has float16 just where the runtime does', () => {
    if (globalThis.Float16Array) expect(Point([0.1, 0, 0], 'float16').x).toBe(0.0999755859375);
    else expectError(() => Point('float16'), TypeError, 'lacks Float16Array');
  });

  test('holds bigints, and takes them back from JSON', () => {
    const big = Big.of(-(2n ** 63n), 2n ** 53n + 1n);
    expect(big).toBeInstanceOf(BigInt64Array);
    expect(JSON.stringify(big)).toBe('{"a":"-9223372036854775808","b":"9007199254740993"}');
    expect(Big.fromObject(JSON.parse(JSON.stringify(big)))).toEqual(big);
    expect([...Big.fromObject({ b: 1n })]).toEqual([0n, 1n]);
    expect(Big([2n ** 64n - 1n, 0n], 'uint64').a).toBe(2n ** 64n - 1n);
  });

  test('may have no fields', () => {
    const Unit = namedtypedtuple([]);
    for (const unit of [
      Unit(),
      Unit([]),
      Unit.of(),
      Unit(new ArrayBuffer(0), 0),
      Unit().slice(),
      Unit().sort().reverse(),
    ]) {
      expect([String(unit), unit.length, unit.toJSON()]).toEqual(['tuple()', 0, {}]);
    }
  });

  test('may have 65,536 fields', () => {
    const wide = namedtypedtuple(Array.from({ length: 65_536 }, (_, i) => `f${i}`)).from(
      { length: 65_536 },
      (_, i) => -i,
    );
    wide.sort();
    expect([wide[0], wide.f65535, wide.ind2key(0), wide.slice(1).f7]).toEqual([
      -65_535,
      -65_535,
      'f65535',
      -7,
    ]);
  });

  test.each(AWKWARD_NAMES)('takes %j as a field and as a name', (name) => {
    const p = namedtypedtuple([name, 'other'], { name }).of(2, 1).sort();
    p[name] += 1;
    expect(p.toJSON()).toEqual({ [name]: 3, other: 1 });
    expect(String(p)).toBe(`${name}(${name}=3, other=1)`);
  });
});

describe.each([
  ['called', (...args) => Point(...args)],
  ['with new', (...args) => new Point(...args)],
])('%s', (_, make) => {
  test('gives zeros', () => {
    for (const args of [[], [undefined], ['int8'], [3], [undefined, 'int8']]) {
      expect(String(make(...args))).toBe('Point(x=0, y=0, z=0)');
    }
  });

  test.each([
    ['an array', () => [1, 2, 3]],
    ['a typed array', () => Float64Array.of(1, 2, 3)],
    ['another dtype', () => Int8Array.of(1, 2, 3)],
    ['a Buffer', () => Buffer.from([1, 2, 3])],
    ['an array-like', () => ({ length: 3, 0: 1, 1: 2, 2: 3 })],
    ['a Set', () => new Set([1, 2, 3])],
    ['an iterator', () => [1, 2, 3].values()],
    ['an accessor array', () => toAccessorArray([1, 2, 3])],
    ['numeric strings', () => [1, '2', 3]],
  ])('copies %s', (_, source) => {
    const given = source();
    const p = make(given);
    given[0] = 9;
    expect(p).toBeInstanceOf(Float64Array);
    expect([...p]).toEqual([1, 2, 3]);
    expect([...make(source(), 'uint8')]).toEqual([1, 2, 3]);
    expect([...Point.from(source(), (value) => value * 2)]).toEqual([2, 4, 6]);
  });

  test.each([
    ['an ArrayBuffer', () => new ArrayBuffer(64)],
    ['a longer SharedArrayBuffer', () => new SharedArrayBuffer(64)],
    ['a resizable buffer', () => new ArrayBuffer(64, { maxByteLength: 128 })],
    ["another realm's buffer", () => runInNewContext('new ArrayBuffer(64)')],
  ])('views %s', (_, create) => {
    const buffer = create();
    make(buffer).z = 1;
    make(buffer, 16).y = 2;
    make(buffer, 32, 'float64').x = 3;
    make(buffer, 40, undefined).z = 4;
    expect([...new Float64Array(buffer)]).toEqual([0, 0, 1, 2, 3, 0, 0, 4]);
    expect(make(buffer, 'int16').byteLength).toBe(6);
  });
});

test('a view keeps its length when the buffer grows', () => {
  const buffer = new ArrayBuffer(24, { maxByteLength: 48 });
  const p = Point(buffer);
  buffer.resize(48);
  expect(p.length).toBe(3);
});

test('the factory and its statics work as callbacks', () => {
  const { of, fromObject } = Point;
  expect(
    [
      [1, 2, 3],
      [4, 5, 6],
    ].map(Point),
  ).toEqual([of(1, 2, 3), fromObject({ x: 4, y: 5, z: 6 })]);
});

test('from and fromObject pass their arguments and thisArg', () => {
  const calls = [];
  function note(...args) {
    return this.push(args);
  }
  expect([...Point.from(['a', 'b', 'c'], note, calls)]).toEqual([1, 2, 3]);
  expect([...Point.fromObject({ z: 'd', w: 'e' }, note, calls)]).toEqual([0, 0, 4]);
  expect(calls).toEqual([
    ['a', 0, 'x'],
    ['b', 1, 'y'],
    ['c', 2, 'z'],
    ['d', 'z'],
  ]);
});

test('fromObject reads by name, getters included', () => {
  const Yx = namedtypedtuple(['y', 'x']);
  expect([...Point.fromObject(Yx.of(2, 1).sort())]).toEqual([1, 2, 0]);
  expect([...Point.fromObject({ x: undefined, y: 1 })]).toEqual([0, 1, 0]);
});

test('instanceof and isNamedTypedTuple tell tuples from lookalikes', () => {
  const p = Point();
  const others = [
    new Float64Array(3),
    p.subarray(),
    Object.create(p),
    Point.prototype,
    null,
    3,
    {},
  ];
  expect(others.filter((value) => isNamedTypedTuple(value) || value instanceof Point)).toEqual([]);
  for (const stranger of [namedtypedtuple(['x', 'y', 'z'])(), p.slice(1)]) {
    expect([isNamedTypedTuple(stranger), stranger instanceof Point]).toEqual([true, false]);
  }
});

describe('bad input', () => {
  function* endless() {
    for (;;) yield 1;
  }
  const detached = new ArrayBuffer(24);
  detach(detached);

  test.each([
    [() => namedtypedtuple('xy'), TypeError, 'fields must be an array of strings; got "xy"'],
    [() => namedtypedtuple(['x', 3]), TypeError, 'fields[1] must be a string; got 3'],
    [() => namedtypedtuple(new Array(1)), TypeError, 'got undefined'],
    [() => namedtypedtuple(['x', 'x']), TypeError, 'distinct from the other fields; got "x"'],
    [() => namedtypedtuple(new Array(65_537)), RangeError, 'at most 65536; got 65537'],
    [() => namedtypedtuple([], null), TypeError, 'options must be an object; got null'],
    [() => namedtypedtuple([], 'int8'), TypeError, 'got "int8"'],
    [
      () => namedtypedtuple([], { dtype: 'toString' }),
      TypeError,
      /dtype must be one of .*"toString"/,
    ],
    [() => namedtypedtuple([], { name: 3 }), TypeError, 'name must be a string; got 3'],
    [() => Point('float'), TypeError, 'got "float"'],
    [() => Point([1, 2, 3], 8), TypeError, /dtype must be .* got 8/],
    [() => Point(1, 2, 3), TypeError, 'Point.of takes values one by one'],
    [() => Point([1, 2, 3], 'float32', 'int8'), TypeError, 'got "float32"'],
    [() => Point(null), TypeError, 'got null'],
    [() => Point({}), TypeError, 'array-like or iterable'],
    [() => Point(new DataView(new ArrayBuffer(24))), TypeError, 'DataView'],
    [() => Point(4), RangeError, 'got 4'],
    [() => Point([1, 2]), RangeError, "Point: source's length must be 3, one value a field; got 2"],
    [() => Point(new Float64Array(4)), RangeError, 'got 4'],
    [() => Point(new Set([1])), RangeError, 'got 1'],
    [() => Point(endless()), RangeError, 'must be 3'],
    [() => Point.from(endless()), RangeError, 'must be 3'],
    [() => Point.from('123'), TypeError, 'got "123"'],
    [() => Point.from([1, 2, 3], null), TypeError, 'callback must be a function; got null'],
    [() => Point.fromObject(3), TypeError, 'got 3'],
    [() => Point.fromObject({}, 'f'), TypeError, 'got "f"'],
    [() => Point.of(1, 2), RangeError, 'got 2'],
    [() => Point.of(1, 2, 3, 4), RangeError, 'got 4'],
    [() => Point.of(1, 2n, 3), TypeError, 'field "y" must be a number; got 2n'],
    [() => Big.of(1n, 2), TypeError, 'field "b" must be a bigint; got 2'],
    [() => Big.fromObject({ a: '' }), TypeError, 'field "a" must be a bigint; got ""'],
    [() => Point(new ArrayBuffer(64), 4), RangeError, 'multiple of 8; got 4'],
    [() => Point(new ArrayBuffer(64), -8), RangeError, 'got -8'],
    [() => Point(new ArrayBuffer(64), 0.5), TypeError, 'got 0.5'],
    [() => Point(new ArrayBuffer(64), Number.NaN), TypeError, 'got NaN'],
    [() => Point(new ArrayBuffer(64), null), TypeError, 'got null'],
    [() => Point(new ArrayBuffer(64), 48), RangeError, 'at least 72; got 64'],
    [() => Point(new ArrayBuffer(64), 0, 4), RangeError, 'got 4'],
    [() => Point(detached), TypeError, 'detached'],
    [() => Point(detached, 0), TypeError, 'detached'],
    [() => configure({ codegen: 0 }), TypeError, 'got 0'],
    [() => configure({ codeGen: false }), TypeError, 'got "codeGen"'],
  ])('%s', expectError);

  test('every name that a tuple has, or that spells a number, is refused', () => {
    const names = ['0', '-0', '-1', '1.5', '1e+21', 'NaN', 'Infinity', '-Infinity', 'toBase64'];
    for (
      let level = Object.getPrototypeOf(Point.prototype);
      level;
      level = Object.getPrototypeOf(level)
    ) {
      names.push(...Object.getOwnPropertyNames(level));
    }
    expect(names).toEqual(
      expect.arrayContaining(['length', 'name', 'fields', 'sort', '__proto__']),
    );
    for (const name of names)
      expectError(() => namedtypedtuple([name]), TypeError, `got "${name}"`);
  });
});

describe('code generation', () => {
  const countCalls = (setup) =>
    Number(
      runModule(`
        let calls = 0;
        globalThis.Function = new Proxy(Function, { construct: (F, args) => (calls++, new F(...args)) });
        const { configure, namedtypedtuple } = await import('named-typed-tuple');
        ${setup}
        console.log(calls);`),
    );
  const use = `const P = namedtypedtuple(['x', 'y']); P.of(1, 2).slice(1); P.array(500).forEach(() => {});`;

  test('is forbidden in the second run of the suite', () => {
    expect(CODEGEN).toBe(inject('codegen'));
  });

  test('is not probed on import, nor with codegen: false', () => {
    expect(countCalls('')).toBe(0);
    expect(countCalls(`configure({ codegen: false }); ${use}`)).toBe(0);
  });

  test('is used where allowed, and tried just once where not', () => {
    if (CODEGEN) expect(countCalls(use)).toBeGreaterThan(1);
    else expect(countCalls(use)).toBe(1);
  });
});
