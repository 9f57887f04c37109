import { DEFAULT_TOLERANCE, matrixSizesFor } from '../../math/arguments.ts';
import { notNumbers } from '../../math/compiled.ts';
import type { Operation } from '../../math/formulas.ts';
import { nearCode, operationsFor, productOf, squaresCode } from '../../math/formulas.ts';
import type { Inlinable } from '../../math/inlinable.ts';
import { matrixFields } from '../../math/matrix.ts';
import { js, literal } from '../../support/codegen.ts';

// The source of a `vectorMath` function for one call. It has the formula that the function has, and
// only those of its checks that the call needs.

/** What is known of one argument. */
export interface Operand {
  readonly isLeftOut: boolean;
  readonly isNumber: boolean;
  /** Whether it is a constant of at least 0. */
  readonly isTolerance: boolean;
  readonly isTypedArray: boolean;
  /** Whether the kernel has made it, so that no other code can change what it is. */
  readonly isOwn: boolean;
  /** Whether it is sure to have these fields as numbers. */
  has(fields: readonly string[]): boolean;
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

interface Formula extends Operation {
  /** A parameter after the vectors that is no number, and the test of when it will not do. */
  readonly extra?: readonly [name: string, isAmiss: string];
}

function transformFormula(count: number, matrix: Operand | undefined): Formula | undefined {
  const sizes = count >= 2 ? matrixSizesFor(count) : [];
  if (matrix?.isTypedArray && sizes.length > 0) {
    return {
      ...productOf(count, 4, (index) => `matrix[${index}]`),
      extra: ['matrix', 'matrix.length !== 16'],
    };
  }
  const size = sizes.find((one) => matrix?.isMatrix(one));
  if (!size) return undefined;
  return {
    ...productOf(count, size, (index) => `matrix.${matrixFields(size)[index]}`),
    extra: ['matrix', ''],
  };
}

function formulaOf(name: string, count: number, operands: readonly Operand[]): Formula | undefined {
  if (name === 'transform') return transformFormula(count, operands[1]);
  if (name === 'equalsWithin') {
    const extra = [
      `tolerance = ${DEFAULT_TOLERANCE}`,
      operands[2]?.isLeftOut === false && !operands[2].isTolerance
        ? "typeof tolerance !== 'number' || !(tolerance >= 0)"
        : '',
    ] as const;
    return { vectors: 'ab', extra, result: nearCode(count) };
  }
  const operations = operationsFor(count);
  return Object.hasOwn(operations, name) ? operations[name] : undefined;
}

/** Which argument is the number of such as `scale`. All before it are vectors. */
export function numberIndexOf({ fields }: Inlinable, name: string): number | undefined {
  const formula = formulaOf(name, fields.length, []);
  return formula?.numbers ? formula.vectors.length : undefined;
}

/** A function of `create`, `general` and the call's arguments; `undefined` if it must stay a call. */
export function inlinedSource(
  { fields }: Inlinable,
  name: string,
  operands: readonly Operand[],
): string | undefined {
  const formula = formulaOf(name, fields.length, operands);
  if (!formula) return undefined;
  const { vectors, numbers = '', extra, measured, setup = '', result } = formula;
  const inputs = [...vectors, ...numbers, ...(extra ? [extra[0]] : [])];
  const out =
    typeof result !== 'string' &&
    operands[inputs.length]?.isLeftOut === false &&
    operands[inputs.length];
  if (operands.length < vectors.length + numbers.length) return undefined;
  const parameters = [...inputs, ...(out ? ['out'] : [])];
  const otherwise = `return general.${name}(${parameters.map((one) => one.split(' ')[0]).join()});`;
  const unless = (tests: readonly string[]): string =>
    tests.length > 0 ? `if (${tests.join(' || ')}) ${otherwise}` : '';

  // A getter of one operand could change another that came from outside.
  const isSure = [...operands.slice(0, vectors.length), ...(out ? [out] : [])].every((one) =>
    one.has(fields),
  );
  if (!isSure && extra?.[0] === 'matrix' && !operands[1]!.isOwn && !operands[1]!.isTypedArray)
    return undefined;
  const isDoubtful = (operand: Operand): boolean =>
    !isSure && !(operand.isOwn && operand.has(fields));
  const doubtful = [...vectors].filter((_, index) => isDoubtful(operands[index]!));
  const [keys, slots] = [fields.map(literal), [...fields.keys()]];
  const reads = [...vectors].flatMap((vector) =>
    slots.map((slot) => `${vector}${slot} = ${vector}[${keys[slot]}]`),
  );
  const unchecked = [
    ...doubtful.flatMap((vector) => slots.map((slot) => `${vector}${slot}`)),
    ...[...numbers].filter((_, index) => !operands[vectors.length + index]!.isNumber),
  ];
  const terms = slots.map((slot) => `a${slot}`);
  const measure =
    measured &&
    js`
    ${slots.map((slot) => (measured(slot) === terms[slot] ? '' : `${terms[slot]} = ${measured(slot)};`))}
    var divisor = 1;
    ${squaresCode(terms, rescueCode(terms))}`;

  let finish = `return ${result}${measured ? ' * divisor' : ''};`;
  if (typeof result !== 'string' && !out) finish = `return create(${slots.map(result).join()});`;
  if (typeof result !== 'string' && out) {
    const lacks = keys.map((key, slot) =>
      slot ? `!(${key} in out)` : `out[${key}] === undefined`,
    );
    finish = js`
      ${unless(isDoubtful(out) ? ['out === undefined', 'out === null', ...lacks] : [])}
      ${slots.map((slot) => `out[${keys[slot]}] = ${result(slot)};`)}
      return out;`;
  }
  return js`(create, general, ${parameters.join()}) => {
    ${unless([...doubtful.map((vector) => `${vector} === undefined || ${vector} === null`), ...(extra?.[1] ? [extra[1]] : [])])}
    var ${reads.join()};
    ${unless(unchecked.length > 0 ? [notNumbers(unchecked)] : [])}
    ${measure ?? ''}
    ${setup}
    ${finish}
  }`;
}
