import { join, kindOfBinary, kindOfConstant, kindOfUnary } from './kinds.ts';
import type { Expression, Kind, Label, Statement, TextPart, Variable } from './tree.ts';
import { subtrees } from './walk.ts';

// Makers of expressions and statements that need no context.

export const constant = (value: unknown): Expression => ({
  op: 'constant',
  value,
  kind: kindOfConstant(value),
});

export const UNDEFINED: Expression = /* @__PURE__ */ constant(undefined);

/** Whether it is the constant `null` or `undefined`. */
export const isNothing = (value: Expression): boolean =>
  value.op === 'constant' && value.kind === 'numeric';

/** Enough folding for what minifiers write, such as `!0` and `1/0`. */
const FOLDS: Partial<Record<string, (a: number, b: number) => unknown>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '<<': (a, b) => a << b,
  '<': (a, b) => a < b,
};

export function binary(operator: string, left: Expression, right: Expression): Expression {
  if (left.op === 'constant' && right.op === 'constant') {
    if (operator === '===' || operator === '!==') {
      return constant((left.value === right.value) === (operator === '==='));
    }
    const fold = left.kind === 'number' && right.kind === 'number' && FOLDS[operator];
    if (fold) return constant(fold(left.value as number, right.value as number));
  }
  return {
    op: 'binary',
    operator,
    left,
    right,
    kind: kindOfBinary(operator, left.kind, right.kind),
  };
}

export function unary(operator: string, operand: Expression): Expression {
  if (operand.op === 'constant') {
    if (operator === '!') return constant(!operand.value);
    if (operator === 'void') return UNDEFINED;
    if (operator === '-' && operand.kind === 'number') return constant(-(operand.value as number));
  }
  return { op: 'unary', operator, operand, kind: kindOfUnary(operator, operand.kind) };
}

export function logical(operator: string, left: Expression, right: Expression): Expression {
  return { op: 'binary', operator, left, right, kind: join(left.kind, right.kind) };
}

export function conditional(
  test: Expression,
  yes: Expression,
  no: Expression,
  kind: Kind = join(yes.kind, no.kind),
): Expression {
  return { op: 'conditional', test, yes, no, kind };
}

/** Whether evaluating it does nothing. */
export function isInert(value: Expression): boolean {
  if (value.op === 'new' || value.op === 'read')
    return (subtrees(value) as Expression[]).every(isInert);
  // A variable of no known kind may be one that is read before its declaration.
  if (value.op === 'variable') return !value.variable.pinned || value.kind !== 'unknown';
  return value.op === 'constant' || value.op === 'own' || value.op === 'length';
}

/** Evaluates some expressions for what they do, and gives the last. */
export function after(before: readonly Expression[], last: Expression): Expression {
  const items = [...before, last].flatMap((item) => (item.op === 'sequence' ? item.items : [item]));
  const result = items.pop()!;
  const effects = items.filter((item) => !isInert(item));
  if (effects.length === 0) return last;
  return { op: 'sequence', items: [...effects, result], kind: last.kind };
}

export const text = (kind: Kind, ...parts: TextPart[]): Expression => ({
  op: 'text',
  parts,
  eager: false,
  kind,
});

/** Text that only computes a value from its operands, or throws. */
export const pureText = (kind: Kind, ...parts: TextPart[]): Expression => ({
  op: 'text',
  parts,
  eager: false,
  pure: true,
  kind,
});

/** A call of the library that is sure to throw. Marked as that, it is known to end its loop. */
export const failing = (call: Expression, line: number): Expression =>
  block([{ step: 'throw', value: call, line }], UNDEFINED);

export const math = (name: string, ...args: Expression[]): Expression => ({
  op: 'math',
  name,
  args,
  kind: 'number',
});

export const lengthOf = (array: Expression): Expression => ({
  op: 'read',
  object: array,
  key: constant('length'),
  kind: 'number',
});

export const isLogical = (operator: string): boolean =>
  operator === '&&' || operator === '||' || operator === '??';

/** The parts with commas between them. */
export const listOf = (items: readonly (readonly TextPart[])[]): TextPart[] =>
  items.flatMap((item, index) => (index === 0 ? item : [', ', ...item]));

export const isOfType = (value: Expression, type: string): Expression =>
  binary('===', unary('typeof', value), constant(type));

export const steps = (body: readonly Statement[], line: number, braces = false): Statement => ({
  step: 'steps',
  body,
  braces,
  line,
});

export const doing = (value: Expression, line: number): Statement => ({ step: 'do', value, line });

/** Runs statements, and gives a value. */
export function block(body: readonly Statement[], result: Expression): Expression {
  const flat = (statement: Statement): Statement[] =>
    statement.step === 'steps' && !statement.label?.used
      ? statement.body.flatMap(flat)
      : [statement];
  const all = body.flatMap(flat);
  if (all.every(({ step }) => step === 'do')) {
    return after(
      all.map((statement) => (statement as Statement & { step: 'do' }).value),
      result,
    );
  }
  return { op: 'block', body: steps(all, all[0]!.line), result, kind: result.kind };
}

export const rounded = (value: Expression): Expression => math('fround', value);

/** A variable that something else declares, and that never changes. */
export function constantNamed(name: string): Variable {
  const never = { hoisted: false, reassigned: false, pinned: false, alias: undefined };
  return { name, kind: 'unknown', ...never };
}

export function read(variable: Variable): Expression {
  return variable.alias ?? { op: 'variable', variable, kind: variable.kind ?? 'unknown' };
}

/** Whether an expression gives the same each time, and does nothing. */
export function isStable(value: Expression): boolean {
  return value.op === 'variable'
    ? !value.variable.reassigned
    : value.op === 'constant' || value.op === 'own';
}

/** The test of a stable number. */
export function isIndexBelow(index: Expression, length: number): Expression {
  const isWhole = binary('===', binary('>>>', index, constant(0)), index);
  return logical('&&', isWhole, binary('<', index, constant(length)));
}

export function breakIf(test: Expression, label: Label, line: number): Statement {
  label.used = true;
  const yes: Statement = { step: 'jump', keyword: 'break', label, line };
  return { step: 'if', test, yes, no: undefined, line };
}
