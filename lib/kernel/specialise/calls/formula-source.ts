import { DEFAULT_TOLERANCE, matrixSizesFor } from '../../../math/arguments.ts';
import {
  isNothing,
  lacksFields,
  madeCode,
  notChoice,
  notNumbers,
  parameterCode,
  readsCode,
  writesCode,
} from '../../../math/compiled.ts';
import type { Formula, Operand, Output } from '../../../math/formulas.ts';
import {
  nearCode,
  productOf,
  resultsOf,
  singleOf,
  squaresCode,
  stepsCode,
  variablesOf,
} from '../../../math/formulas.ts';
import type { Inlinable } from '../../../math/inlinable.ts';
import { js } from '../../../support/codegen.ts';
import { matrixFields } from '../../../typed/matrices.ts';

// The source of a function of `/math` for one call. It has the formula that the function has, and
// only those of its checks that the call needs.

/** What is known of one argument. */
export interface Argument {
  readonly isLeftOut: boolean;
  readonly isNumber: boolean;
  /** Whether it is a number, or else sure to be refused. */
  readonly isNumeric: boolean;
  readonly isUnknown: boolean;
  /** Its value, if it is a constant. */
  readonly constant: unknown;
  readonly isTypedArray: boolean;
  /** Whether all its fields are float32. */
  readonly isSingle: boolean;
  /** Whether the kernel has made it, so that no other code can change what it is. */
  readonly isOwn: boolean;
  /** Whether it is sure to have these fields as numbers, itself or in a member. */
  has(fields: readonly string[], key?: string): boolean;
  /** Whether it is a tuple of just the fields of a matrix of this size. */
  isMatrix(size: number): boolean;
}

/** As `lengths.ts` does for squares that are not safe. It leaves `divisor` for the result. */
const rescueCode = (values: readonly string[]): string => js`{
  var largest = Math.max(${values.map((value) => `Math.abs(${value})`).join()});
  if (largest > 0 && largest < Infinity) divisor = largest;
  ${values.map((value) => `${value} /= divisor;`)}
  squares = ${values.map((value) => `${value} * ${value}`).join(' + ')};
}`;

interface Inlined extends Formula {
  /** A parameter after the operands, and the test of when it will not do. */
  readonly extra?: readonly [name: string, isAmiss: string];
}

function transformFormula(
  fields: readonly string[],
  matrix: Argument | undefined,
): Inlined | undefined {
  const sizes = fields.length >= 2 ? matrixSizesFor(fields.length) : [];
  if (matrix?.isTypedArray && sizes.length > 0) {
    return {
      ...productOf(fields, 4, (index) => `matrix[${index}]`),
      extra: ['matrix', 'matrix.length !== 16'],
    };
  }
  const size = sizes.find((one) => matrix?.isMatrix(one));
  if (!size) return undefined;
  return {
    ...productOf(fields, size, (index) => `matrix.${matrixFields(size)[index]}`),
    extra: ['matrix', ''],
  };
}

/** `undefined` if the call must stay one. */
export function formulaOf(
  { fields, formulas, general }: Inlinable,
  name: string,
  args: readonly Argument[],
): Inlined | undefined {
  if (!Object.hasOwn(general, name)) return undefined;
  if (name === 'transform') return transformFormula(fields, args[1]);
  if (name === 'equalsWithin') {
    const { isLeftOut = true, constant } = args[2] ?? {};
    const isGood = isLeftOut || (typeof constant === 'number' && constant >= 0);
    return {
      operands: formulas.dot!.operands,
      outputs: [],
      extra: [
        `tolerance = ${DEFAULT_TOLERANCE}`,
        isGood ? '' : "typeof tolerance !== 'number' || !(tolerance >= 0)",
      ],
      result: nearCode(fields.length),
    };
  }
  const { withNumber } = formulas[name]!;
  // Of an argument that may be either, the function itself finds out the quickest.
  if (withNumber && args[withNumber.at]?.isUnknown) return undefined;
  return withNumber && args[withNumber.at]?.isNumeric ? withNumber : formulas[name];
}

/** Whether an argument is sure to be right for an operand or an output that has fields. */
export function isSure(
  { fields, sizes, key }: Operand & Pick<Output, 'key'>,
  argument: Argument | undefined,
): boolean {
  return !!argument && (sizes ? sizes.some(argument.isMatrix) : argument.has(fields!, key));
}

/** A function of `general`, the makers of the outputs, and the call's arguments; `undefined` if it must stay a call. */
export function inlinedSource(
  name: string,
  formula: Inlined,
  args: readonly Argument[],
): string | undefined {
  const { operands, outputs, extra, measured } = formula;
  if (operands.some(({ fallback }, index) => !fallback && index >= args.length)) return undefined;
  const inputs = [...operands.map(parameterCode), ...(extra ? [extra[0]] : [])];
  const out = outputs.length > 0 && args[inputs.length]?.isLeftOut === false && args[inputs.length];
  const parameters = [...inputs, ...(out ? ['out'] : [])];
  const otherwise = `return general.${name}(${parameters.map((one) => one.split(' ')[0]).join()});`;
  const unless = (tests: readonly string[]): string =>
    tests.length > 0 ? `if (${tests.join(' || ')}) ${otherwise}` : '';

  // A getter of one operand could change another that came from outside.
  const read = [
    ...operands.flatMap((operand, index) =>
      operand.fields ? [[operand, args[index]!] as const] : [],
    ),
    ...(out ? outputs.map((output) => [output, out] as const) : []),
  ];
  const areSure = read.every(([operand, argument]) => isSure(operand, argument));
  const doubtful = read.flatMap(([operand, argument]) =>
    areSure || (argument.isOwn && isSure(operand, argument)) ? [] : [operand],
  );
  if (!areSure && extra?.[0] === 'matrix' && !args[1]!.isOwn && !args[1]!.isTypedArray)
    return undefined;
  if (doubtful.some((operand) => operand.sizes || 'key' in operand)) return undefined;
  const misfits = operands.flatMap((operand, index) => {
    const { fields, choices, fallback } = operand;
    const { isNumber, isLeftOut = true, constant } = args[index] ?? {};
    if (choices)
      return choices.includes((isLeftOut ? fallback : constant) as string)
        ? []
        : [notChoice(operand)];
    return (fields ? doubtful.includes(operand) : !isNumber)
      ? notNumbers(variablesOf(operand))
      : [];
  });
  const terms = measured?.map((_, slot) => `a${slot}`);
  const measure =
    terms &&
    js`
    ${terms.map((term, slot) => (measured![slot] === term ? '' : `${term} = ${measured![slot]};`))}
    var divisor = 1;
    ${squaresCode(terms, rescueCode(terms))}`;

  const steps = args[0]?.isSingle ? singleOf(formula) : formula;
  const results = resultsOf(steps);
  let finish = `return ${results[0]}${measured ? ' * divisor' : ''};`;
  if (out) finish = [...writesCode(steps), 'return out;'].join('\n');
  else if (outputs.length > 0) finish = `return ${madeCode(formula, results)};`;
  const badOut = outputs.flatMap((output) =>
    doubtful.includes(output) ? [isNothing('out'), ...lacksFields(output)] : [],
  );
  return js`(${['general', ...makersFor(formula).map((shape) => `create${shape}`), ...parameters].join()}) => {
    ${unless([...operands.filter((one) => doubtful.includes(one)).map((one) => isNothing(one.name)), ...(extra?.[1] ? [extra[1]] : [])])}
    ${readsCode(operands)}
    ${unless(misfits)}
    ${measure ?? ''}
    ${unless(badOut)}
    ${stepsCode(steps)}
    ${finish}
  }`;
}

export const makersFor = ({ outputs }: Formula): string[] => [
  ...new Set(outputs.flatMap(({ shape }) => shape ?? [])),
];
