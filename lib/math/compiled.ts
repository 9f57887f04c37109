import { compile, js, literal } from '../support/codegen.ts';
import { IS_MATRIX, KIND } from '../support/protocol.ts';
import { matrixFields } from '../typed/matrices.ts';
import type { TupleType } from '../typed/model.ts';
import { ORDER } from '../typed/model.ts';
import type { DType } from '../typed/types.ts';
import { DEFAULT_TOLERANCE, matrixSizesFor } from './arguments.ts';
import type { Formula, Operand, Output } from './formulas.ts';
import {
  nearCode,
  productOf,
  resultsOf,
  singleOf,
  squaresCode,
  stepsCode,
  variablesOf,
} from './formulas.ts';
import type { Functions } from './general.ts';
import type { Inlinable } from './inlinable.ts';
import { lacksViewCode, VIEW_SCOPE } from './ref-views.ts';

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

/**
 * How the fields of an operand or an output are reached: by their names, as the items of a tuple in
 * declared order, or as those of the view behind a ref.
 */
type Reach = (operand: Operand) => 'name' | 'index' | 'view';

const BY_NAME: Reach = () => 'name';

function placesOf(operand: Operand, reach: Reach): string[] {
  const { name, fields } = operand;
  const way = reach(operand);
  if (way === 'view') return fields!.map((_, slot) => `${name}View[${name}At + ${slot}]`);
  return fields!.map((field, slot) => `${name}[${way === 'index' ? slot : literal(field)}]`);
}

/** The statements that write a formula's results to its outputs. */
export function writesCode(formula: Formula, reach: Reach = BY_NAME): string[] {
  const results = resultsOf(formula);
  return formula.outputs.flatMap((output) =>
    placesOf(output, reach).map((place) => `${place} = ${results.shift()};`),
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

export const readsCode = (operands: readonly Operand[], reach: Reach = BY_NAME): string[] =>
  operands.flatMap((operand) => {
    const variables = variablesOf(operand);
    const reads =
      operand.fields &&
      placesOf(operand, reach).map((place, slot) => `${variables[slot]} = ${place}`);
    return reads ? [`var ${reads.join()};`] : [];
  });

function bodyOf(formula: Formula, handOver: string, reach: Reach = BY_NAME, dtype?: DType): string {
  const { operands, outputs, measured } = formula;
  // One call for all cases is less code, of which V8 inlines only so much.
  const otherwise = 'break quick;';
  const isSingle = dtype === 'float32' && operands.every((operand) => reach(operand) === 'index');
  const steps = isSingle ? singleOf(formula) : formula;
  const setup = stepsCode(steps, otherwise);
  const unless = (tests: readonly string[]): string =>
    tests.length > 0 ? `if (${tests.join(' || ')}) ${otherwise}` : '';
  const isOdd = (operand: Operand): string[] => {
    const { name, fields } = operand;
    if (reach(operand) === 'view') return [lacksViewCode(name, fields!)];
    return reach(operand) === 'index'
      ? [
          `${name}.constructor !== Own || ${name}[ORDER] !== null || typeof ${name}[${fields!.length - 1}] !== 'number'`,
        ]
      : [];
  };
  const misfits = operands.flatMap((operand) => {
    if (operand.choices) return [notChoice(operand)];
    return reach(operand) === 'name'
      ? [...notNumbers(variablesOf(operand)), ...isOtherSize(operand)]
      : [];
  });
  const badOutputs = outputs.flatMap((output) => [
    ...(output.key ? [isNothing(output.name)] : []),
    ...(reach(output) === 'name'
      ? [...lacksFields(output), ...isOtherSize(output)]
      : isOdd(output)),
  ]);
  const viewed = [...operands, ...outputs].filter((one) => reach(one) === 'view');
  const isOutViewed = outputs.some((output) => viewed.includes(output));
  const finish = (): string => js`
    if (out === undefined) ${isOutViewed ? otherwise : `out = ${madeCode(formula)};`}
    else ${unless(['out === null', ...badOutputs])}
    ${setup}
    ${writesCode(steps, reach)}
    return out;`;
  return js`
    quick: {
      ${viewed.map(({ name }) => `var ${name}Run, ${name}View, ${name}At;`)}
      ${unless(operands.filter(({ fields }) => fields).flatMap((one) => [isNothing(one.name), ...isOdd(one)]))}
      ${readsCode(operands, reach)}
      ${unless(misfits)}
      ${measured ? squaresCode(measured, otherwise) : ''}
      ${outputs.length > 0 ? finish() : `${setup} return ${formula.result};`}
    }
    ${handOver}`;
}

/** V8 would not inline the accessors of a whole matrix, so a ref to one is read through its view. */
const THROUGH_VIEWS: Reach = ({ sizes, fields }) =>
  sizes && fields!.length === sizes.at(-1)! ** 2 ? 'view' : 'name';

/**
 * A function for each way to take the operands, each of which hands on to the next. The method only
 * picks the first, so that an engine inlines no other.
 */
function methodsOf(
  name: string,
  formula: Formula,
  own: Reach,
  dtype: DType,
): [method: string, others: string[]] {
  const { operands, outputs, withNumber } = formula;
  const out = outputs.length > 0 ? ['out'] : [];
  const [parameters, args] = [
    [...operands.map(parameterCode), ...out],
    [...operands.map((one) => one.name), ...out],
  ];
  const all = [...operands, ...outputs];
  const reaches = [own, THROUGH_VIEWS].filter((reach) => all.some((one) => reach(one) !== 'name'));
  const ways = [...reaches, BY_NAME].flatMap((reach) =>
    (withNumber ? [formula, withNumber] : [formula]).map((one) => [one, reach] as const),
  );
  // Not `rotation1`, which is the variable of an operand's field.
  const callOf = (way: number): string =>
    `${way < ways.length ? `${name}Way${way}` : `general.${name}`}(${args})`;
  const bodies = ways.map(([one, reach], way) =>
    bodyOf(one, `return ${callOf(way + 1)};`, reach, dtype),
  );
  const indexed = all.find((one) => own(one) === 'index');
  const second = ways.findIndex(([, reach]) => reach !== own);
  const choice =
    indexed &&
    `return ${indexed.name}?.constructor === Own || ${indexed.name} === undefined ? ${callOf(0)} : ${callOf(second)};`;
  return [
    `${name}(${parameters.join()}) {\n${choice ?? bodies[0]}\n},`,
    bodies.flatMap((body, way) =>
      choice || way > 0 ? [`function ${callOf(way)} {\n${body}\n}`] : [],
    ),
  ];
}

function compiled(
  { name, Class, dtype }: TupleType,
  math: Inlinable,
  reach: Reach,
  moreMethods = '',
  helpers = '',
): Functions {
  const all = Object.entries(math.formulas).map(([key, formula]) =>
    methodsOf(key, formula, reach, dtype),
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
      ...VIEW_SCOPE,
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
  const isOwn: Reach = (operand) =>
    !math.isSubclass && !('key' in operand) && `${operand.fields}` === `${type.fields}`
      ? 'index'
      : 'name';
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

/** The same for a ref to a matrix: `ofView2` and so on, and `ofNames2` for any other. */
function refProducts(fields: readonly string[], size: number): string {
  const formula = productOf(fields, size, (index) => `matrix${index}`);
  const operands = [
    ...formula.operands,
    { name: 'matrix', fields: matrixFields(size), sizes: [size] },
  ];
  const whole = { ...formula, operands };
  return js`
    function ofView${size}(v, matrix, out) {
      ${bodyOf(whole, `return ofNames${size}(v, matrix, out);`, THROUGH_VIEWS)}
    }

    function ofNames${size}(v, matrix, out) {
      ${bodyOf(whole, 'return general.transform(v, matrix, out);')}
    }`;
}

const transform = (sizes: readonly number[]): string => js`
  transform(v, matrix, out) {
    var list = matrix?.elements ?? matrix;
    if (isColumnMajor(list)) {
      ${sizes.toReversed().map((size) => `if (list.length === ${size * size}) return by${size}(v, list, out);`)}
    } else if (list === matrix && list?.[KIND] === 'ref') {
      ${sizes.toReversed().map((size) => `if ('m${size}${size}' in list) return ofView${size}(v, list, out);`)}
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
    ${sizes.flatMap((size) => [product(fields, size), refProducts(fields, size)])}`;
  return compiled(
    type,
    math,
    BY_NAME,
    equalsWithin(fields) + (sizes.length > 0 ? transform(sizes) : ''),
    helpers,
  );
}
