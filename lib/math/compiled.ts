import { compile, js, literal } from '../support/codegen.ts';
import { IS_MATRIX, KIND } from '../support/protocol.ts';
import { ORDER } from '../typed/model.ts';
import { DEFAULT_TOLERANCE, matrixSizesFor } from './arguments.ts';
import type { Functions } from './general.ts';
import { MAX_SAFE_SQUARES, MIN_SAFE_SQUARES } from './lengths.ts';

// Each function reads its vectors into `a0`, `a1`, `b0` and so on. Whatever is not plainly right
// it leaves to its general twin, before anything is written. `== null` or `typeof` on a vector
// would stop V8 from removing a ref, and so would too much code for it to inline.

interface Operation {
  /** Parameters that are vectors, and after them those that are numbers. */
  readonly vectors: string;
  readonly numbers?: string;
  /** Statements that come first; `otherwise` hands the call to the general function. */
  readonly setup?: (otherwise: string) => string;
  /** The value of each field of the result, or else the result itself. */
  readonly result: ((slot: number) => string) | string;
}

function operationsFor(count: number): Record<string, Operation> {
  const each = (term: (slot: number) => string): string[] =>
    Array.from({ length: count }, (_, slot) => term(slot));
  const sum = (term: (slot: number) => string): string => each(term).join(' + ');
  const squares = (term: (slot: number) => string) => (otherwise: string) =>
    js`
    var squares = ${sum((slot) => `${term(slot)} * ${term(slot)}`)};
    if (!(squares > ${MIN_SAFE_SQUARES} && squares < ${MAX_SAFE_SQUARES})) {
      if (${each((slot) => `${term(slot)} !== 0`).join(' || ')}) ${otherwise}
    }`;
  const ownSquares = squares((i) => `a${i}`);
  const next = (slot: number, by: number): number => (slot + by) % 3;
  return {
    add: { vectors: 'ab', result: (i) => `a${i} + b${i}` },
    subtract: { vectors: 'ab', result: (i) => `a${i} - b${i}` },
    multiply: { vectors: 'ab', result: (i) => `a${i} * b${i}` },
    min: { vectors: 'ab', result: (i) => `Math.min(a${i}, b${i})` },
    max: { vectors: 'ab', result: (i) => `Math.max(a${i}, b${i})` },
    scale: { vectors: 'a', numbers: 'k', result: (i) => `a${i} * k` },
    addScaled: { vectors: 'ab', numbers: 'k', result: (i) => `a${i} + b${i} * k` },
    lerp: { vectors: 'ab', numbers: 't', result: (i) => `a${i} + (b${i} - a${i}) * t` },
    negate: { vectors: 'a', result: (i) => `-a${i}` },
    normalize: {
      vectors: 'a',
      setup: (otherwise) => js`
        ${ownSquares(otherwise)}
        var length = squares === 0 ? 1 : Math.sqrt(squares), factor = 1 / length;`,
      result: (i) => `Math.abs(a${i}) === length ? a${i} / length : a${i} * factor`,
    },
    dot: { vectors: 'ab', result: sum((i) => `a${i} * b${i}`) },
    length: { vectors: 'a', setup: ownSquares, result: 'Math.sqrt(squares)' },
    lengthSquared: { vectors: 'a', result: sum((i) => `a${i} * a${i}`) },
    distance: {
      vectors: 'ab',
      setup: squares((i) => `(a${i} - b${i})`),
      result: 'Math.sqrt(squares)',
    },
    ...(count === 3 && {
      cross: {
        vectors: 'ab',
        result: (i) => `a${next(i, 1)} * b${next(i, 2)} - a${next(i, 2)} * b${next(i, 1)}`,
      },
    }),
  };
}

const notNumbers = (names: readonly string[]): string =>
  names.map((name) => `typeof ${name} !== 'number'`).join(' || ');

function readVectors(
  keys: readonly string[],
  vectors: readonly string[],
  otherwise: string,
): string {
  const names = vectors.flatMap((vector) => keys.map((_, slot) => `${vector}${slot}`));
  const reads = vectors.flatMap((vector) =>
    keys.map((key, slot) => `${vector}${slot} = ${vector}[${key}]`),
  );
  return js`
    if (${vectors.map((vector) => `${vector} === undefined || ${vector} === null`).join(' || ')}) ${otherwise}
    var ${reads.join()};
    if (${notNumbers(names)}) ${otherwise}`;
}

function writeResult(
  keys: readonly string[],
  value: (slot: number) => string,
  otherwise: string,
): string {
  // The first read also turns away what is no object.
  const lacks = keys.map((key, slot) => (slot ? `!(${key} in out)` : `out[${key}] === undefined`));
  return js`
    if (out === undefined) out = create();
    else if (out === null || ${lacks.join(' || ')}) ${otherwise}
    ${keys.map((key, slot) => `out[${key}] = ${value(slot)};`)}
    return out;`;
}

function method(keys: readonly string[], name: string, operation: Operation): string {
  const { vectors, numbers = '', setup, result } = operation;
  const parameters = [
    ...vectors,
    ...numbers,
    ...(typeof result === 'string' ? [] : ['out']),
  ].join();
  const otherwise = `return general.${name}(${parameters});`;
  return js`
    ${name}(${parameters}) {
      ${readVectors(keys, [...vectors], otherwise)}
      ${numbers && `if (${notNumbers([...numbers])}) ${otherwise}`}
      ${setup?.(otherwise) ?? ''}
      ${typeof result === 'string' ? `return ${result};` : writeResult(keys, result, otherwise)}
    },`;
}

function equalsWithin(keys: readonly string[]): string {
  const otherwise = 'return general.equalsWithin(a, b, tolerance);';
  const near = keys.map((_, i) => `(Math.abs(a${i} - b${i}) <= tolerance || a${i} === b${i})`);
  return js`
    equalsWithin(a, b, tolerance = ${DEFAULT_TOLERANCE}) {
      ${readVectors(keys, ['a', 'b'], otherwise)}
      if (typeof tolerance !== 'number' || !(tolerance >= 0)) ${otherwise}
      return ${near.join(' && ')};
    },`;
}

/** A function `by2`, `by3` or `by4`, for a matrix that is a list of so many columns. */
function product(keys: readonly string[], size: number): string {
  const otherwise = 'return general.transform(v, matrix, out);';
  const isPoint = size > keys.length;
  const columns = [...keys.keys(), ...(isPoint ? [size - 1] : [])];
  const term = (column: number, row: number): string =>
    `matrix[${column * size + row}]${column < keys.length ? ` * v${column}` : ''}`;
  const rows = columns.map(
    (row) => `row${row} = ${columns.map((column) => term(column, row)).join(' + ')}`,
  );
  return js`
    function by${size}(v, matrix, out) {
      ${readVectors(keys, ['v'], otherwise)}
      var ${rows.join()};
      ${writeResult(keys, (slot) => `row${slot}${isPoint ? ` / row${size - 1}` : ''}`, otherwise)}
    }`;
}

const transform = (sizes: readonly number[]): string => js`
  transform(v, matrix, out) {
    var list = matrix?.elements ?? matrix;
    if (isColumnMajor(list)) {
      ${sizes.toReversed().map((size) => `if (list.length === ${size * size}) return by${size}(v, list, out);`)}
    }
    return general.transform(v, matrix, out);
  },`;

/** The functions for one factory, so that they see its classes alone. */
export function compiledMath(
  name: string,
  fields: readonly string[],
  create: () => object,
  general: Functions,
): Functions {
  const keys = fields.map(literal);
  const operations = Object.entries(operationsFor(fields.length));
  const sizes = general.transform ? matrixSizesFor(fields.length) : [];
  return compile(
    `${name} math`,
    { create, general, ORDER, KIND, IS_MATRIX },
    js`
      // Whether indexes will do: not for a sorted tuple, nor for names in another order.
      function isColumnMajor(list) {
        if (list === undefined || list === null) return false;
        if (list[IS_MATRIX] === true) return list[ORDER] === null && typeof list[0] === 'number';
        return list[KIND] === undefined && list.m11 === undefined && holdsNumbers(list);
      }

      function holdsNumbers(list) {
        if (ArrayBuffer.isView(list)) return typeof list[0] === 'number';
        if (!Array.isArray(list) || list.length > 16) return false;
        for (var cell = 0; cell < list.length; cell++) {
          if (typeof list[cell] !== 'number') return false;
        }
        return true;
      }
      ${sizes.map((size) => product(keys, size))}

      return {
        ${operations.map(([operationName, operation]) => method(keys, operationName, operation))}
        ${equalsWithin(keys)}
        ${general.transform ? transform(sizes) : ''}
      };`,
  );
}
