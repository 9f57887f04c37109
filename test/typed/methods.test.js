import { inspect } from 'node:util';
import { namedtypedtuple } from 'named-typed-tuple';
import { describe, expect, test } from 'vitest';
import { detach, expectError } from '../support/index.js';

const Point = namedtypedtuple(['x', 'y', 'z'], { name: 'Point' });
/** In memory: y=1, z=2, x=3. */
const sorted = () => Point([3, 1, 2]).sort();
const VISITORS =
  'every some forEach map filter find findIndex findField findLast findLastIndex'.split(' ');

describe('names', () => {
  test('read and write what the indexes do, after a sort too', () => {
    const p = sorted();
    p.x = 30;
    p[0] = 10;
    expect([[...p], p.x, p.y, p.z]).toEqual([[10, 2, 30], 30, 10, 2]);
  });

  test('can be looked up', () => {
    const p = sorted();
    expect([p.name, p.fields, p.orderedFields]).toEqual([
      'Point',
      ['x', 'y', 'z'],
      ['y', 'z', 'x'],
    ]);
    expect([-4, -3, -1, -0, 2, 3].map((i) => p.ind2key(i))).toEqual([
      undefined,
      'y',
      'x',
      'y',
      'x',
      undefined,
    ]);
    expect(['x', 'y', 'w', 'length'].map((field) => p.key2ind(field))).toEqual([2, 0, -1, -1]);
  });

  test('come with iteration', () => {
    const p = sorted();
    expect([...p.entries()]).toEqual([
      [0, 'y', 1],
      [1, 'z', 2],
      [2, 'x', 3],
    ]);
    expect([...p.keys()]).toEqual([
      [0, 'y'],
      [1, 'z'],
      [2, 'x'],
    ]);
    expect([...p.values()]).toEqual([1, 2, 3]);
    const keys = p.keys();
    keys.return();
    expect(keys.next()).toEqual({ value: undefined, done: true });
  });

  test('are found as indexOf and lastIndexOf find indexes', () => {
    const p = Point([0, Number.NaN, -0]).reverse();
    for (const value of [0, Number.NaN, 1, '0']) {
      expect([p.fieldOf(value), p.lastFieldOf(value, undefined)]).toEqual(
        value === 0 ? ['z', 'x'] : [undefined, undefined],
      );
      for (let from = -5; from <= 5; from++) {
        expect(p.fieldOf(value, from)).toBe(p.orderedFields[p.indexOf(value, from)]);
        expect(p.lastFieldOf(value, from)).toBe(p.orderedFields[p.lastIndexOf(value, from)]);
      }
    }
  });
});

describe('callbacks', () => {
  test.each(VISITORS)('%s passes value, index, field, tuple and thisArg', (method) => {
    const p = sorted();
    const calls = [];
    p[method](function (...args) {
      this.push(args);
      return method === 'every' ? 1 : 0;
    }, calls);
    const expected = [
      [1, 0, 'y', p],
      [2, 1, 'z', p],
      [3, 2, 'x', p],
    ];
    expect(calls).toEqual(method.startsWith('findLast') ? expected.reverse() : expected);
    expect(calls[0][3]).toBe(p);
  });

  test.each(VISITORS)('%s passes the same without thisArg', (method) => {
    const [plain, bound] = [[], []];
    const p = sorted();
    const results = [
      p[method]((...args) => plain.push(args) - 1),
      p[method]((...args) => bound.push(args) - 1, {}),
    ];
    expect([plain, results[0]]).toEqual([bound, results[1]]);
  });

  test('give their results', () => {
    const results = (passes) =>
      VISITORS.filter((m) => !['map', 'filter'].includes(m)).map((m) => sorted()[m](passes));
    expect(results((value) => value > 1)).toEqual([false, true, undefined, 2, 1, 'z', 3, 2]);
    expect(results(() => 0)).toEqual([
      false,
      false,
      undefined,
      undefined,
      -1,
      undefined,
      undefined,
      -1,
    ]);
    expect(sorted().every(() => 'yes')).toBe(true);
  });

  test('reduce from either end', () => {
    const note = (text, value, index, field, tuple) =>
      `${text} ${index}${field}${value}${tuple.name[0]}`;
    expect(sorted().reduce(note)).toBe('1 1z2P 2x3P');
    expect(sorted().reduce(note, undefined)).toBe('undefined 0y1P 1z2P 2x3P');
    expect(sorted().reduceRight(note)).toBe('3 1z2P 0y1P');
    expect(sorted().reduceRight(note, '')).toBe(' 2x3P 1z2P 0y1P');
  });

  test.each(['forEach', 'map', 'filter'])(
    '%s keeps name and value together while the callback reorders',
    (method) => {
      const p = Point([1, 2, 3]);
      p[method]((value, _index, field) => {
        expect(value).toBe({ x: 1, y: 2, z: 3 }[field]);
        return p.reverse()[0];
      });
    },
  );
});

describe('sort', () => {
  test('orders -0 and NaN as typed arrays do', () => {
    const values = [Number.NaN, 0, Infinity, -0, -1, Number.NaN];
    const p = namedtypedtuple([...'abcdef'])(values).sort();
    expect([...p]).toEqual([...Float64Array.from(values).sort()]);
    expect(p.orderedFields.join('')).toBe('edbcaf');
  });

  test('leaves the tuple untouched if compare throws', () => {
    const p = Point([1, 2, 3]).reverse();
    let calls = 0;
    const compare = (a, b) => {
      if (++calls === 2) throw new Error('stop');
      return a - b;
    };
    expect(() => p.sort(compare)).toThrow('stop');
    expect([...p.entries()]).toEqual([
      [0, 'z', 3],
      [1, 'y', 2],
      [2, 'x', 1],
    ]);
  });

  test.each([3, 40])('takes bigint differences from compare, at %i fields', (length) => {
    const Big = namedtypedtuple(
      Array.from({ length }, (_, i) => `f${i}`),
      { dtype: 'uint64' },
    );
    expect(
      Big.from({ length }, (_, i) => BigInt(i))
        .sort((a, b) => b - a)
        .ind2key(-1),
    ).toBe('f0');
  });

  test('belongs to one view', () => {
    const p = Point([3, 1, 2]);
    const other = p.subtuple();
    p.sort();
    expect(String(other)).toBe('Point(x=1, y=2, z=3)');
    expect(structuredClone(p)).toStrictEqual(Float64Array.of(1, 2, 3));
  });
});

describe('where stdlib 0.1.1 goes wrong', () => {
  test('sorted, then printed or sorted again', () => {
    expect(JSON.stringify(sorted())).toBe('{"x":3,"y":1,"z":2}');
    expect(String(sorted())).toBe('Point(x=3, y=1, z=2)');
    expect([...sorted().sort().entries()]).toEqual([...sorted().entries()]);
  });

  test('sorted, then reversed', () => {
    const p = Point([2, 1, 3]).sort().reverse();
    expect([[...p], p.toJSON()]).toEqual([[3, 2, 1], { x: 2, y: 1, z: 3 }]);
  });

  test('derived after reverse', () => {
    const p = Point([1, 2, 3]).reverse();
    for (const copy of [p.map((value) => value), p.slice(), p.subtuple(), p.filter(() => true)]) {
      expect([[...copy], copy.toJSON()]).toEqual([[3, 2, 1], { x: 1, y: 2, z: 3 }]);
    }
  });

  test('filter keeps the dtype', () => {
    expect(Point([1, 2, 3], 'int32').filter((value) => value > 1)).toBeInstanceOf(Int32Array);
  });
});

describe('parts', () => {
  test('are null when nothing is selected', () => {
    const p = sorted();
    expect([p.slice(1, 1), p.slice(3), p.subtuple(2, 1), p.filter(() => false)]).toEqual([
      null,
      null,
      null,
      null,
    ]);
  });

  test('subtuple shares memory, and slice does not', () => {
    const p = sorted();
    p.subtuple(1).subtuple(-1).x = 9;
    p.slice(1).z = 8;
    expect(String(p)).toBe('Point(x=9, y=1, z=2)');
    expect(p.subarray(1)).toStrictEqual(Float64Array.of(2, 9));
  });

  test('share cached types, within a bound', () => {
    const p = namedtypedtuple([...'abcdefghij'])();
    const typeOfPart = (mask) => Object.getPrototypeOf(p.filter((_, index) => (mask >> index) & 1));
    const first = typeOfPart(0b110);
    expect(Object.getPrototypeOf(p.slice(1).slice(0, 2))).toBe(first);
    for (let mask = 8; mask < 400; mask++) typeOfPart(mask);
    expect(typeOfPart(0b110)).not.toBe(first);
  });
});

test('the rest is native', () => {
  const names =
    'at copyWithin fill includes indexOf lastIndexOf join toLocaleString values subarray BYTES_PER_ELEMENT';
  for (const name of names.split(' ')) expect(sorted()[name]).toBe(Float64Array.prototype[name]);
  expect(Object.keys(sorted())).toEqual(['0', '1', '2']);
});

test('console.log shows name, dtype and fields', () => {
  expect(inspect(Point([3, -0, 2], 'float32').sort())).toBe('Point<float32> { x: 3, y: -0, z: 2 }');
  expect(inspect({ p: Point('int64') })).toBe('{ p: Point<int64> { x: 0n, y: 0n, z: 0n } }');
  expect(inspect(Point)).toContain('Point');
});

describe('bad input', () => {
  test.each([...VISITORS, 'reduce', 'reduceRight', 'sort', 'toSorted'])(
    '%s needs a function',
    (method) => {
      expectError(
        () => sorted()[method](null),
        TypeError,
        new RegExp(`^${method}: .* must be a function; got null`),
      );
    },
  );

  test.each([1.5, '1', null, Number.NaN])('%j is no index', (index) => {
    const calls = [
      ['ind2key'],
      ['fieldOf', 1],
      ['lastFieldOf', 1],
      ['slice'],
      ['slice', 0],
      ['subtuple'],
      ['subtuple', 0],
      ['with'],
    ];
    for (const [method, ...before] of calls) {
      expectError(() => sorted()[method](...before, index), TypeError, 'must be an integer');
    }
  });

  test.each([Infinity, -Infinity])('%d is no index, though it may end a range', (index) => {
    for (const method of ['ind2key', 'with']) {
      expectError(() => sorted()[method](index), TypeError, 'must be an integer');
    }
  });

  test.each([
    [() => sorted().with(3, 0), RangeError, 'got 3'],
    [() => sorted().with(-4, 0), RangeError, 'got -4'],
    [() => sorted().with(0, 1n), TypeError, 'field "y"'],
    [() => sorted().key2ind(0), TypeError, 'must be a string; got 0'],
    [() => namedtypedtuple([])().reduce(() => 0), TypeError, 'initial'],
  ])('%s', expectError);

  const shared = Object.getPrototypeOf(Point.prototype);
  const members = Object.entries(Object.getOwnPropertyDescriptors(shared));

  test.each(members)('%s needs a tuple as this', (name, { value, get }) => {
    // A type may have a quicker method of its own.
    for (const stranger of [new Float64Array(3), undefined, null, {}]) {
      expectError(
        () => (value ? Point.prototype[name] : get).call(stranger, () => 0),
        TypeError,
        `${name}: this must be a named typed tuple`,
      );
    }
  });

  test("a type's own ind2key needs a tuple too, and serves any", () => {
    const { ind2key } = sorted();
    expectError(() => ind2key(0), TypeError, 'this must be a named typed tuple');
    expect(ind2key.call(namedtypedtuple(['a'])(), 0)).toBe('a');
  });

  test('methods that read values refuse a detached tuple', () => {
    const p = Point(new ArrayBuffer(24));
    detach(p.buffer);
    for (const method of [
      ...VISITORS,
      'reduce',
      'sort',
      'reverse',
      'toJSON',
      'toString',
      'fieldOf',
    ]) {
      expectError(() => p[method](() => 0), TypeError, 'detached');
    }
    expect(inspect(p)).toBe('Point<float64> (detached)');
  });
});
