import type { Kind, LocalKind, RefKind, ScalarKind } from './tree.ts';

export function isKind<Is extends Exclude<Kind, string>['is']>(
  kind: Kind | undefined,
  is: Is,
): kind is Extract<Kind, { is: Is }> {
  return typeof kind === 'object' && kind.is === is;
}

export const isNumeric = (kind: Kind): boolean =>
  kind === 'number' || kind === 'boolean' || kind === 'numeric';

export const isPrimitive = (kind: Kind): boolean => typeof kind === 'string' && kind !== 'unknown';

/** A ref that may be `null` or `undefined` instead, as in `let best = null`. It then holds just that. */
interface OptionalRefKind extends RefKind {
  readonly optional: true;
}

export const optional = (kind: RefKind): OptionalRefKind => ({ ...kind, optional: true });

export const isOptional = (kind: Kind | undefined): boolean =>
  isKind(kind, 'ref') && 'optional' in kind;

/** Whether a ref is sure to be a number. */
export const isPosition = (kind: RefKind): boolean => !kind.mixed && !isOptional(kind);

export function isSameKind(a: Kind | undefined, b: Kind): boolean {
  if (isKind(a, 'ref') && isKind(b, 'ref')) {
    return (
      a.input === b.input &&
      a.field === b.field &&
      a.mixed === b.mixed &&
      isOptional(a) === isOptional(b)
    );
  }
  if (isKind(a, 'row') && isKind(b, 'row')) return a.depth === b.depth;
  if (isKind(a, 'built-in') && isKind(b, 'built-in')) return a.name === b.name;
  return a === b || (isKind(a, 'typed') && isKind(b, 'typed') && a.dtype === b.dtype);
}

/** What is known of a value that is of one kind or the other. */
export function join(a: Kind | undefined, b: Kind): Kind {
  if (a === undefined || isSameKind(a, b)) return b;
  if (isKind(a, 'ref') && isKind(b, 'ref') && a.input === b.input && a.field === b.field) {
    return { ...a, ...b, mixed: a.mixed || b.mixed };
  }
  if (isNumeric(a) && isNumeric(b)) return 'numeric';
  return isPrimitive(a) && isPrimitive(b) ? 'primitive' : 'unknown';
}

export function kindOfConstant(value: unknown): ScalarKind {
  const type = typeof value;
  if (type === 'number' || type === 'boolean' || type === 'bigint') return type;
  if (value === undefined || value === null) return 'numeric';
  return type === 'string' ? 'primitive' : 'unknown';
}

const COMPARISON = /^([=!]==?|[<>]=?|in|instanceof)$/;

export function kindOfBinary(operator: string, left: Kind, right: Kind): ScalarKind {
  if (COMPARISON.test(operator)) return 'boolean';
  if (left === 'bigint' && right === 'bigint') return 'bigint';
  if (operator === '+') return isNumeric(left) && isNumeric(right) ? 'number' : 'primitive';
  // A bigint beside a number is an error.
  return isNumeric(left) || isNumeric(right) || operator === '>>>' ? 'number' : 'primitive';
}

export function kindOfUnary(operator: string, operand: Kind): ScalarKind {
  if (operator === '!') return 'boolean';
  if (operator === 'void') return 'numeric';
  if (operator === '+' || (operator !== 'typeof' && isNumeric(operand))) return 'number';
  return operand === 'bigint' && operator !== 'typeof' ? 'bigint' : 'primitive';
}

export const isTupleForm = ({ form }: LocalKind): boolean => form !== 'object' && form !== 'array';
