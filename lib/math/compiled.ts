import { compile, js, literal } from '../support/codegen.ts';
import { IS_MATRIX, KIND } from '../support/protocol.ts';
import type { TupleType } from '../typed/model.ts';
import { ORDER } from '../typed/model.ts';
import type { DType } from '../typed/types.ts';
import { DEFAULT_TOLERANCE, matrixSizesFor } from './arguments.ts';
import type { Formula, Operand, Output } from './formulas.ts';
import { nearCode, productOf, resultsOf, squaresCode, stepsCode, variablesOf } from './formulas.ts';
import type { Functions } from './general.ts';
import type { Inlinable } from './inlinable.ts';

// Each function reads its operands, and then has its formula. Whatever is not plainly right
// it leaves to its general twin, before anything is written. `== null` or `typeof` on a vector
// would stop V8 from removing a ref, and so would too much code for it to inline.

export const notNumbers = (names: readonly string[]): string[] =>
  names.map((name) => `typeof ${name} !== 'number'`);

export const isNothing = (name: string): string => `${name} === undefined || ${name} === null`;

export const notChoice = ({ name, choices }: Operand): string =>
  `(${choices!.map((choice) => `${name} !== '${choice}'`).join(' && ')})`;

export const parameterCode = ({ name, fallback }: Operand): string =>
  fallback ? `${name} = '${fallback}'` : name;

/** The first read also turns away what is no object. */
export const lacksFields = ({ name, fields }: Output): string[] =>
  fields
    .map(literal)
    .map((key, slot) => (slot ? `!(${key} in ${name})` : `${name}[${key}] === undefined`));

/** A larger matrix has the names of a smaller one too. */
function isOtherSize({ name, sizes }: Operand): string[] {
  const next = sizes && sizes.at(-1)! + 1;
  return next && next <= 4
    ? [`${name}.m${next}1 !== undefined`, `${name}.m1${next} !== undefined`]
    : [];
}

/** Whether an operand or an output is known to be a tuple in declared order. */
type IsIndexed = (operand: Operand) => boolean;

const keysOf = (operand: Operand, isIndexed: IsIndexed): (string | number)[] =>
  isIndexed(operand) ? [...operand.fields!.keys()] : operand.fields!.map(literal);

/** The statements that write a formula's results to its outputs. */
export function writesCode(formula: Formula, isIndexed: IsIndexed = () => false): string[] {
  const results = resultsOf(formula);
  return formula.outputs.flatMap((output) =>
    keysOf(output, isIndexed).map((key) => `${output.name}[${key}] = ${results.shift()};`),
  );
}

/** What a formula gives with no `out`: zeros, unless there are `values` for all fields in turn. */
export function madeCode({ outputs }: Formula, values: readonly string[] = []): string {
  const left = [...values];
  const make = ({ shape, fields }: Output): string =>
    shape ? `create${shape}(${left.splice(0, fields.length)})` : (left.shift() ?? '0');
  return outputs[0]!.key
    ? `{ ${outputs.map((one) => `${one.key ?? one.fields[0]}: ${make(one)}`).join()} }`
    : make(outputs[0]!);
}

export const readsCode = (
  operands: readonly Operand[],
  isIndexed: IsIndexed = () => false,
): string[] =>
  operands.flatMap((operand) => {
    const variables = variablesOf(operand);
    const reads =
      operand.fields &&
      keysOf(operand, isIndexed).map((key, slot) => `${variables[slot]} = ${operand.name}[${key}]`);
    return reads ? [`var ${reads.join()};`] : [];
  });

function bodyOf(
  formula: Formula,
  otherwise: string,
  isIndexed: IsIndexed = () => false,
  dtype?: DType,
): string {
  const { operands, outputs, measured } = formula;
  const isSingle = dtype === 'float32' && operands.every(isIndexed);
  const setup = stepsCode(formula, { handOver: otherwise, isSingle });
  const unless = (tests: readonly string[]): string =>
    tests.length > 0 ? `if (${tests.join(' || ')}) ${otherwise}` : '';
  const isOdd = ({ name, fields }: Operand): string =>
    `${name}.constructor !== Own || ${name}[ORDER] !== null || typeof ${name}[${fields!.length - 1}] !== 'number'`;
  const misfits = operands.flatMap((operand) => {
    if (operand.choices) return [notChoice(operand)];
    return isIndexed(operand) ? [] : [...notNumbers(variablesOf(operand)), ...isOtherSize(operand)];
  });
  const badOutputs = outputs.flatMap((output) => [
    ...(output.key ? [isNothing(output.name)] : []),
    ...(isIndexed(output) ? [isOdd(output)] : [...lacksFields(output), ...isOtherSize(output)]),
  ]);
  const finish = (): string => js`
    if (out === undefined) out = ${madeCode(formula)};
    else ${unless(['out === null', ...badOutputs])}
    ${setup}
    ${writesCode(formula, isIndexed)}
    return out;`;
  return js`
    ${unless(operands.filter(({ fields }) => fields).map((one) => isNothing(one.name) + (isIndexed(one) ? ` || ${isOdd(one)}` : '')))}
    ${readsCode(operands, isIndexed)}
    ${unless(misfits)}
    ${measured ? squaresCode(measured, otherwise) : ''}
    ${outputs.length > 0 ? finish() : `${setup} return ${formula.result};`}`;
}

/** A function for each way to take the operands, each of which hands on to the next. */
function methodsOf(
  name: string,
  formula: Formula,
  isIndexed: IsIndexed | undefined,
  dtype: DType,
): [method: string, others: string[]] {
  const { operands, outputs, withNumber } = formula;
  const out = outputs.length > 0 ? ['out'] : [];
  const [parameters, args] = [
    [...operands.map(parameterCode), ...out],
    [...operands.map((one) => one.name), ...out],
  ];
  const formulas = withNumber ? [formula, withNumber] : [formula];
  const canIndex = isIndexed && [...operands, ...outputs].some(isIndexed);
  const ways = [...(canIndex ? [isIndexed] : []), undefined].flatMap((test) =>
    formulas.map((one) => [one, test] as const),
  );
  // Not `rotation1`, which is the variable of an operand's field.
  const nameOf = (way: number): string => `${name}Way${way}`;
  const [method, ...others] = ways.map(([one, test], way) => {
    const next = way + 1 < ways.length ? nameOf(way + 1) : `general.${name}`;
    return js`${way > 0 ? `function ${nameOf(way)}` : name}(${parameters.join()}) {
      ${bodyOf(one, `return ${next}(${args});`, test, dtype)}
    }`;
  });
  return [`${method},`, others];
}

function compiled(
  { name, Class, dtype }: TupleType,
  math: Inlinable,
  isIndexed?: IsIndexed,
  moreMethods = '',
  helpers = '',
): Functions {
  const all = Object.entries(math.formulas).map(([key, formula]) =>
    methodsOf(key, formula, isIndexed, dtype),
  );
  const creators = Object.entries(math.makers).map(([shape, { create }]) => [
    `create${shape}`,
    create,
  ]);
  return compile(
    `${name} math`,
    {
      ...Object.fromEntries(creators),
      general: math.general,
      Own: Class.prototype.constructor,
      ORDER,
      KIND,
      IS_MATRIX,
    },
    js`
      ${helpers}
      ${all.flatMap(([, others]) => others)}
      return {
        ${all.map(([method]) => method)}
        ${moreMethods}
      };`,
  );
}

/** The factory's own tuples go by index, since V8 would not inline the accessors of a whole matrix. */
export function compiledFormulas(type: TupleType, math: Inlinable): Functions {
  const isOwn: IsIndexed = (operand) =>
    !math.isSubclass && !('key' in operand) && `${operand.fields}` === `${type.fields}`;
  return compiled(type, math, isOwn);
}

function equalsWithin(fields: readonly string[]): string {
  const otherwise = 'return general.equalsWithin(a, b, tolerance);';
  const formula: Formula = {
    operands: [{ name: 'a', fields }, { name: 'b', fields }, { name: 'tolerance' }],
    outputs: [],
    setup: `if (!(tolerance >= 0)) ${otherwise}`,
    result: nearCode(fields.length),
  };
  return js`
    equalsWithin(a, b, tolerance = ${DEFAULT_TOLERANCE}) {
      ${bodyOf(formula, otherwise)}
    },`;
}

/** A function `by2`, `by3` or `by4`, for a matrix that is a list of so many columns. */
const product = (fields: readonly string[], size: number): string => js`
  function by${size}(v, matrix, out) {
    ${bodyOf(
      productOf(fields, size, (index) => `matrix[${index}]`),
      'return general.transform(v, matrix, out);',
    )}
  }`;

const transform = (sizes: readonly number[]): string => js`
  transform(v, matrix, out) {
    var list = matrix?.elements ?? matrix;
    if (isColumnMajor(list)) {
      ${sizes.toReversed().map((size) => `if (list.length === ${size * size}) return by${size}(v, list, out);`)}
    }
    return general.transform(v, matrix, out);
  },`;

/** The vector functions for one factory, so that they see its classes alone. */
export function compiledMath(type: TupleType, math: Inlinable): Functions {
  const { fields } = type;
  const sizes = math.general.transform ? matrixSizesFor(fields.length) : [];
  const helpers = js`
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
    ${sizes.map((size) => product(fields, size))}`;
  return compiled(
    type,
    math,
    undefined,
    equalsWithin(fields) + (sizes.length > 0 ? transform(sizes) : ''),
    helpers,
  );
}
