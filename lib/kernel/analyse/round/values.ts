import { binary, conditional, constant, math, unary } from '../../tree/build.ts';
import { isNumeric, join } from '../../tree/kinds.ts';
import type { Expression, Kind, LoopStatement, Variable } from '../../tree/tree.ts';
import type { Prelude } from '../prelude.ts';

// What a round computes, as a graph. Two values that are sure to be equal are one node, so it no
// longer matters how the code spells them, or which variables they have gone through.

/** The loop that is analysed, or one inside it. */
export interface Rounds {
  readonly loop: LoopStatement;
  readonly outer: Rounds | undefined;
  /** What each variable that it assigns holds when a round begins. */
  readonly starts: Map<Variable, Value>;
  test: Value | undefined;
  /** Whether nothing but its test ends it, unless the analysed loop ends too. */
  endsByTest: boolean;
}

export interface Value {
  readonly id: number;
  /**
   * An operator, a function of `Math`, or one of these. `fixed` is the same in every round. `start`
   * is a variable when a round begins: its operands are its first value and its next. `after` is its
   * operand once an inner loop has ended. `?` chooses by a test, and `either` by the way that was taken.
   */
  readonly op: string;
  readonly operands: Value[];
  readonly kind: Kind;
  /** The longest way down its operands. */
  readonly depth: number;
  readonly fixed?: Expression;
  /** Of `start` and `after`. */
  readonly rounds?: Rounds;
  readonly variable?: Variable;
  /** Of `either`. Those with the same have their operands in the same order. */
  readonly ways?: object;
  /** Of what reaches memory: its place in the tree. */
  readonly node?: Expression;
}

/** Deeper values are not looked into, which keeps recursion within the stack. */
export const MAX_DEPTH = 1000;

export const isComparison = (op: string): op is '<' | '<=' | '>' | '>=' => /^[<>]=?$/.test(op);

/** The comparison that says the same with its sides swapped. */
export const turned = <Op extends string>(op: Op): Op =>
  op.replace(/[<>]/, (sign) => (sign === '<' ? '>' : '<')) as Op;

/** The tests that must all hold for one to. */
export function conjunctsOf(test: Value): Value[] {
  const [first, yes, no] = test.operands;
  return test.op === '?' && no === first && test.depth < MAX_DEPTH
    ? [...conjunctsOf(first!), ...conjunctsOf(yes!)]
    : [test];
}

export class Values {
  readonly prelude: Prelude;
  readonly #known = new Map<string, Value>();
  #count = 0;

  constructor(prelude: Prelude) {
    this.prelude = prelude;
  }

  /** A value that is like no other. */
  create(op: string, operands: Value[], kind: Kind, rest?: Partial<Value>): Value {
    let depth = 0;
    for (const operand of operands) depth = Math.max(depth, operand.depth + 1);
    return { id: this.#count++, op, operands, kind, depth, ...rest };
  }

  /** `detail` tells apart what has the same operands. */
  of(op: string, operands: Value[], kind: Kind, detail = '', rest?: Partial<Value>): Value {
    let key = `${op} ${detail}`;
    for (const { id } of operands) key += ` ${id}`;
    let value = this.#known.get(key);
    if (!value) {
      value = this.create(op, operands, kind, rest);
      this.#known.set(key, value);
    }
    return value;
  }

  fixed(expression: Expression): Value {
    const fixed = this.prelude.of(expression);
    return this.of('fixed', [], expression.kind, this.prelude.keyOf(fixed), { fixed });
  }

  number(value: number): Value {
    return this.fixed(constant(value));
  }

  unary(operator: string, operand: Value, kind: Kind): Value {
    const isSafe = /^(!|typeof|void)$/.test(operator) || isNumeric(operand.kind);
    if (operand.fixed && isSafe) return this.fixed(unary(operator, operand.fixed));
    return this.of(`unary ${operator}`, [operand], kind);
  }

  binary(operator: string, left: Value, right: Value, kind: Kind = 'number'): Value {
    if (left.fixed && right.fixed && !mayThrow(operator, left, right))
      return this.fixed(binary(operator, left.fixed, right.fixed));
    return this.of(operator, [left, right], kind);
  }

  math(name: string, args: Value[]): Value {
    if (args.every(({ fixed, kind }) => fixed && isNumeric(kind)))
      return this.fixed(math(name, ...args.map(({ fixed }) => fixed!)));
    return this.of(`Math.${name}`, args, 'number');
  }

  choice(test: Value, yes: Value, no: Value): Value {
    if (yes === no) return yes;
    if (test.op === 'unary !' && no !== test) return this.choice(test.operands[0]!, no, yes);
    if (test.fixed && yes.fixed && no.fixed)
      return this.fixed(conditional(test.fixed, yes.fixed, no.fixed));
    return this.of('?', [test, yes, no], join(yes.kind, no.kind));
  }

  /** `ways` stands for the place where they meet. */
  either(values: Value[], ways: object): Value {
    const [first] = values as [Value];
    const kind = values.reduce((joined, one) => join(joined, one.kind), first.kind);
    return values.every((one) => one === first)
      ? first
      : this.create('either', values, kind, { ways });
  }
}

/** A bigint or a symbol may make an operator throw. */
export function mayThrow(operator: string, ...operands: Value[]): boolean {
  if (/^([=!]==?|!|typeof|void)$/.test(operator)) return false;
  return /^in/.test(operator) || !operands.every(({ kind }) => isNumeric(kind));
}
