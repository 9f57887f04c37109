import { isStable } from '../tree/build.ts';
import { isKind } from '../tree/kinds.ts';
import type { Expression, Variable } from '../tree/tree.ts';

// A loop that reaches records by its counter can test once that they are all there. That saves more
// than the tests: V8 hoists nothing out of a loop that holds code which has never run.

/** A quiet loop whose body is being printed without those tests. */
export interface Unchecked {
  /** The code of its counter's first value, and of its bound. */
  readonly first: string;
  bound(): string;
  /** What must be true when it begins. */
  readonly tests: Set<string>;
}

/** Whether a number stays the same through a quiet loop, and computing it does nothing else. */
export function isFixed(value: Expression): boolean {
  if (value.kind !== 'number') return false;
  if (value.op === 'binary') return isFixed(value.left) && isFixed(value.right);
  if (value.op === 'math') return value.name !== 'random' && value.args.every(isFixed);
  if (value.op !== 'read') return value.op === 'length' || isStable(value);
  const { object, key } = value;
  const isLength = key.op === 'constant' && key.value === 'length';
  return isLength && isStable(object) && isKind(object.kind, 'typed');
}

/** An index as a variable plus a whole number, if it is one. */
export function shiftedVariable(index: Expression): [Variable, number] | undefined {
  if (index.op === 'variable') return [index.variable, 0];
  if (index.op !== 'binary' || (index.operator !== '+' && index.operator !== '-')) return undefined;
  const { left, right } = index;
  if (left.op !== 'variable' || right.op !== 'constant' || !Number.isSafeInteger(right.value))
    return undefined;
  return [left.variable, (index.operator === '+' ? 1 : -1) * (right.value as number)];
}
