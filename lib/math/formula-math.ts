import { remembered } from '../support/cache.ts';
import { canCompile, compile, js } from '../support/codegen.ts';
import { invalid, quote } from '../support/errors.ts';
import type { Properties } from '../support/validate.ts';
import { checkObject } from '../support/validate.ts';
import type { Family } from '../typed/constructor.ts';
import { familyOf } from '../typed/constructor.ts';
import { matrixFields } from '../typed/matrices.ts';
import { checkNumber, readVector } from './arguments.ts';
import { compiledFormulas } from './compiled.ts';
import type { Formula, Operand, Output } from './formulas.ts';
import { resultsOf, stepsCode, variablesOf } from './formulas.ts';
import type { Functions } from './general.ts';
import type { Maker } from './inlinable.ts';
import { inlinables, makerOf } from './inlinable.ts';
import { interpret } from './interpret.ts';
import { readMatrix, writeMatrix } from './matrix.ts';
import { shapes } from './shapes.ts';

// The functions of `quatMath` and `matrixMath`, which are made from their formulas alone.

/** A formula as a function from the values of its operands' variables to those of its result. */
export const runnerOf = /* @__PURE__ */ remembered(
  (formula: Formula): ((values: unknown[]) => number[]) => {
    const [inputs, setup, results] = [
      formula.operands.flatMap(variablesOf),
      stepsCode(formula),
      resultsOf(formula),
    ];
    if (!canCompile()) return interpret(inputs, setup, results);
    return compile(
      'formula',
      {},
      js`
    return (values) => {
      ${inputs.map((name, index) => `var ${name} = values[${index}];`)}
      ${setup}
      return [${results.join()}];
    };`,
    );
  },
);

function readOperand(
  { fields, sizes, choices, fallback }: Operand,
  given: unknown,
  subject: string,
): unknown[] {
  if (sizes) {
    const cells = readMatrix(given, sizes, subject);
    const names = matrixFields(Math.sqrt(cells.length));
    return cells.length === fields!.length
      ? cells
      : fields!.map((field) => cells[names.indexOf(field)]);
  }
  if (fields) return readVector(fields, given, subject);
  if (!choices) return [checkNumber(given, subject)];
  const choice = given === undefined ? fallback : given;
  if (choices.includes(choice as string)) return [choice];
  throw invalid(subject, `one of ${quote(choices)}`, given);
}

/** What takes the result where there is no `out`. */
function blankResult(outputs: readonly Output[], makers: Readonly<Record<string, Maker>>): unknown {
  const make = ({ shape }: Output): unknown => (shape ? makers[shape]!.create() : 0);
  return outputs[0]!.key
    ? Object.fromEntries(outputs.map((one) => [one.key ?? one.fields[0], make(one)]))
    : make(outputs[0]!);
}

/** It takes any operands, and raises all errors. */
function generalOf(
  name: string,
  usual: Formula,
  makers: Readonly<Record<string, Maker>>,
): Functions[string] {
  return (...args) => {
    const { withNumber } = usual;
    const formula = withNumber && typeof args[withNumber.at] === 'number' ? withNumber : usual;
    const { operands, outputs } = formula;
    const values = operands.flatMap((operand, at) =>
      readOperand(operand, args[at], `${name}: ${operand.name}`),
    );
    if (outputs.length === 0) return runnerOf(formula)(values)[0];
    const given = args[operands.length];
    const out = given === undefined ? blankResult(outputs, makers) : given;
    const targets = outputs.map((output) => {
      const target = output.key ? checkObject(out, `${name}: out`)[output.key] : out;
      if (out === given) readOperand(output, target, `${name}: ${output.name}`);
      return target as Properties;
    });
    const results = runnerOf(formula)(values);
    for (const [slot, { fields, sizes }] of outputs.entries()) {
      const [target, own] = [targets[slot]!, results.splice(0, fields.length)];
      if (sizes) writeMatrix(target, own, `${name}: out`);
      else for (const [index, field] of fields.entries()) target[field] = own[index];
    }
    return out;
  };
}

/** Throws unless it is a factory of floats with one of these lists of fields. */
export function checkFactory(
  factory: unknown,
  method: string,
  choices: readonly (readonly string[])[],
  example: string,
): Family {
  const family = familyOf(factory);
  const isRight = choices.some(
    (fields) => JSON.stringify(fields) === JSON.stringify(family?.own.fields),
  );
  if (!family || !isRight)
    throw invalid(`${method}: factory`, `one with the fields of ${example}`, factory);
  const { dtype } = family.own;
  if (!dtype.startsWith('float'))
    throw invalid(`${method}: the factory's dtype`, 'one of floats', dtype);
  return family;
}

export function formulaMath(
  factory: object,
  family: Family,
  formulas: Readonly<Record<string, Formula>>,
): object {
  const own = makerOf(factory, family);
  const ready = shapes({ dtype: own.dtype });
  const makers: Record<string, Maker> = {};
  for (const { shape } of Object.values(formulas).flatMap(({ outputs }) => outputs)) {
    if (!shape) continue;
    const Shape = shape !== 'Own' && ready[shape];
    makers[shape] ??= Shape ? makerOf(Shape, familyOf(Shape)!) : own;
  }
  const general = Object.fromEntries(
    Object.entries(formulas).map(([name, formula]) => [
      name,
      Object.defineProperty(generalOf(name, formula, makers), 'name', { value: name }),
    ]),
  );
  if (!family.own.compiled || !canCompile()) return Object.freeze(general);
  const inlinable = { ...own, makers, general, formulas };
  const functions = compiledFormulas(family.own, inlinable);
  inlinables.set(functions, inlinable);
  return Object.freeze(functions);
}
