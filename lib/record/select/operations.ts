import { patternOf } from './patterns.ts';
import { MATCHES } from './syntax.ts';

type Numeric = number | bigint;

/** An operation gives `undefined` for operands that it does not take. */
export interface Operation {
  /** Completes "needs …". */
  readonly needs: string;
  apply(left: unknown, right: unknown): unknown;
}

const isNumeric = (value: unknown): value is Numeric =>
  typeof value === 'number' || typeof value === 'bigint';
const isWhole = (value: Numeric): boolean => typeof value === 'bigint' || Number.isInteger(value);

function same(left: unknown, right: unknown): boolean {
  return isNumeric(left) && isNumeric(right) ? left <= right && left >= right : left === right;
}

function ordering(holds: (left: Numeric | string, right: Numeric | string) => boolean): Operation {
  return {
    needs: 'two numbers or two strings',
    apply(left, right) {
      if ((left ?? null) === null || (right ?? null) === null) return false;
      if (isNumeric(left) && isNumeric(right)) return holds(left, right);
      return typeof left === 'string' && typeof right === 'string' ? holds(left, right) : undefined;
    },
  };
}

/** Stays exact if a bigint meets a whole number. The operators are the same for both kinds. */
function arithmetic(compute: (left: number, right: number) => number, dividing = false): Operation {
  return {
    needs: dividing ? 'two numbers, the second not 0' : 'two numbers',
    apply(left, right) {
      if (!isNumeric(left) || !isNumeric(right) || (dividing && Number(right) === 0)) {
        return undefined;
      }
      const exact =
        (typeof left === 'bigint' || typeof right === 'bigint') && isWhole(left) && isWhole(right);
      const cast = (exact ? BigInt : Number) as (value: Numeric) => number;
      return compute(cast(left), cast(right));
    },
  };
}

const sum = arithmetic((a, b) => a + b);

export const BINARY: ReadonlyMap<string, Operation> = new Map(
  Object.entries<Operation>({
    '==': { needs: '', apply: same },
    '!=': { needs: '', apply: (left, right) => !same(left, right) },
    '<': ordering((a, b) => a < b),
    '<=': ordering((a, b) => a <= b),
    '>': ordering((a, b) => a > b),
    '>=': ordering((a, b) => a >= b),
    '+': {
      needs: 'two numbers or two strings',
      apply: (left, right) =>
        typeof left === 'string' && typeof right === 'string'
          ? left + right
          : sum.apply(left, right),
    },
    '-': arithmetic((a, b) => a - b),
    '*': arithmetic((a, b) => a * b),
    '/': arithmetic((a, b) => (a % b ? Number(a) / Number(b) : a / b), true),
    '%': arithmetic((a, b) => a % b, true),
    [MATCHES]: {
      needs: 'two strings',
      apply: (text, pattern) =>
        typeof text === 'string' && typeof pattern === 'string'
          ? patternOf(pattern).matches(text)
          : undefined,
    },
  }),
);

export const UNARY: ReadonlyMap<string, Operation> = new Map(
  Object.entries<Operation>({
    '!': {
      needs: 'true or false',
      apply: (value) => (typeof value === 'boolean' ? !value : undefined),
    },
    '-': { needs: 'a number', apply: (value) => (isNumeric(value) ? -value : undefined) },
    '+': { needs: 'a number', apply: (value) => (isNumeric(value) ? value : undefined) },
  }),
);

export interface Method extends Operation {
  readonly arity: number;
}

const ofText = (apply: (text: string) => unknown): Method => ({
  arity: 0,
  needs: 'a string',
  apply: (text) => (typeof text === 'string' ? apply(text) : undefined),
});

const ofTexts = (apply: (text: string, other: string) => boolean): Method => ({
  arity: 1,
  needs: 'two strings',
  apply: (text, other) =>
    typeof text === 'string' && typeof other === 'string' ? apply(text, other) : undefined,
});

export const METHODS: ReadonlyMap<string, Method> = new Map(
  Object.entries<Method>({
    startsWith: ofTexts((text, other) => text.startsWith(other)),
    endsWith: ofTexts((text, other) => text.endsWith(other)),
    contains: ofTexts((text, other) => text.includes(other)),
    length: ofText((text) => text.length),
    toLowerCase: ofText((text) => text.toLowerCase()),
    toUpperCase: ofText((text) => text.toUpperCase()),
    trim: ofText((text) => text.trim()),
    equals: { arity: 1, needs: '', apply: same },
  }),
);
