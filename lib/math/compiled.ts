import { compile, js, literal } from '../support/codegen.ts';
import { IS_MATRIX, KIND } from '../support/protocol.ts';
import { ORDER } from '../typed/model.ts';
import { DEFAULT_TOLERANCE, matrixSizesFor } from './arguments.ts';
import type { Operation } from './formulas.ts';
import { nearCode, operationsFor, productOf, squaresCode } from './formulas.ts';
import type { Functions } from './general.ts';

// Each function reads its vectors, and then has its formula. Whatever is not plainly right
// it leaves to its general twin, before anything is written. `== null` or `typeof` on a vector
// would stop V8 from removing a ref, and so would too much code for it to inline.

export const notNumbers = (names: readonly string[]): string =>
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
  const { vectors, numbers = '', measured, setup = '', result } = operation;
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
      ${
        measured
          ? squaresCode(
              keys.map((_, slot) => measured(slot)),
              otherwise,
            )
          : ''
      }
      ${setup}
      ${typeof result === 'string' ? `return ${result};` : writeResult(keys, result, otherwise)}
    },`;
}

function equalsWithin(keys: readonly string[]): string {
  const otherwise = 'return general.equalsWithin(a, b, tolerance);';
  return js`
    equalsWithin(a, b, tolerance = ${DEFAULT_TOLERANCE}) {
      ${readVectors(keys, ['a', 'b'], otherwise)}
      if (typeof tolerance !== 'number' || !(tolerance >= 0)) ${otherwise}
      return ${nearCode(keys.length)};
    },`;
}

/** A function `by2`, `by3` or `by4`, for a matrix that is a list of so many columns. */
function product(keys: readonly string[], size: number): string {
  const otherwise = 'return general.transform(v, matrix, out);';
  const { setup, result } = productOf(keys.length, size, (index) => `matrix[${index}]`);
  return js`
    function by${size}(v, matrix, out) {
      ${readVectors(keys, ['v'], otherwise)}
      ${setup!}
      ${writeResult(keys, result as (slot: number) => string, otherwise)}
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
