import type { Names } from '../names.ts';
import { binary, conditional, constant, constantNamed, isOfType, math } from '../tree/build.ts';
import { isKind, isNumeric } from '../tree/kinds.ts';
import type { Expression, Variable } from '../tree/tree.ts';
import { subtrees } from '../tree/walk.ts';

export interface Definition {
  readonly variable: Variable;
  readonly value: Expression;
}

export const ZERO: Expression = /* @__PURE__ */ constant(0);
export const ONE: Expression = /* @__PURE__ */ constant(1);
export const NOT_A_NUMBER: Expression = /* @__PURE__ */ constant(Number.NaN);

/** Its value, if it is a constant number. */
export const numberIn = (value: Expression | undefined): number | undefined =>
  value?.op === 'constant' && value.kind === 'number' ? (value.value as number) : undefined;

export const isNeverNumber = (value: Expression): boolean => Number.isNaN(numberIn(value));

/** The functions of `Math` that the analysis itself needs. */
type Rounding = 'abs' | 'ceil' | 'floor' | 'trunc' | 'min' | 'max';

/**
 * The values that JavaScript may compute before a loop, each under a name. None throws or does
 * anything, and equal ones have one name. An operand is a constant, a variable or such a name.
 */
export class Prelude {
  readonly #names: Names;
  readonly #byKey = new Map<string, Expression>();
  readonly #definitions = new Map<Variable, Definition & { readonly number: number }>();
  readonly #numbers = new Map<object, number>();

  constructor(names: Names) {
    this.#names = names;
  }

  #numberOf(thing: object): number {
    if (!this.#numbers.has(thing)) this.#numbers.set(thing, this.#numbers.size);
    return this.#numbers.get(thing)!;
  }

  /** The same for expressions that are sure to be equal. */
  keyOf(value: Expression): string {
    if (value.op === 'variable') return `v${this.#numberOf(value.variable)}`;
    if (value.op === 'constant') {
      const given = value.value;
      if (typeof given === 'string') return JSON.stringify(given);
      return Object.is(given, -0) ? '-0' : `${typeof given} ${given}`;
    }
    let key: string = value.op;
    if ('operator' in value) key += value.operator;
    if ('name' in value) key += value.name;
    if ('parts' in value) key += value.parts[0];
    if ('input' in value) key += value.input.name;
    if ('region' in value) key += ` ${value.region}`;
    if ('field' in value) key += ` ${this.#numberOf(value.field)}`;
    if ('leaf' in value)
      key += value.op === 'view' ? ` ${value.leaf.view}` : ` ${value.leaf.number} ${value.kind}`;
    return `${key}(${subtrees(value).map((operand) => this.keyOf(operand as Expression))})`;
  }

  isSame(a: Expression, b: Expression): boolean {
    return a === b || this.keyOf(a) === this.keyOf(b);
  }

  of(value: Expression): Expression {
    if (value.op === 'constant' || value.op === 'variable') return value;
    const key = this.keyOf(value);
    let named = this.#byKey.get(key);
    if (!named) {
      const variable = constantNamed(this.#names.fresh('given'));
      this.#definitions.set(variable, { variable, value, number: this.#definitions.size });
      named = { op: 'variable', variable, kind: value.kind };
      this.#byKey.set(key, named);
    }
    return named;
  }

  /** What a name stands for. */
  definitionOf(value: Expression): Expression | undefined {
    return value.op === 'variable' ? this.#definitions.get(value.variable)?.value : undefined;
  }

  /** The definitions that these need, in their order, but for those that are `known`. They are known after. */
  neededFor(values: readonly Expression[], known: Set<Variable> = new Set()): Definition[] {
    const needed = [];
    for (const stack = [...values]; stack.length > 0; ) {
      const value = stack.pop()!;
      const own = value.op === 'variable' && this.#definitions.get(value.variable);
      if (!own) stack.push(...(subtrees(value) as Expression[]));
      else if (!known.has(own.variable)) {
        known.add(own.variable);
        needed.push(own);
        stack.push(own.value);
      }
    }
    return needed.sort((a, b) => a.number - b.number);
  }

  /** Whether a value rests on a field, an element or a property. A loop that is not independent may write that. */
  readsMemory(...values: Expression[]): boolean {
    return this.neededFor(values).some(
      ({ variable, value }) =>
        value.op === 'load' ||
        (value.op === 'read' && !this.#isLength({ op: 'variable', variable, kind: 'number' })),
    );
  }

  // The rest are for the analysis's own integers, where 0 times anything is 0, and NaN means unknown.

  plus(a: Expression, b: Expression): Expression {
    if (numberIn(a) === 0 || isNeverNumber(b)) return b;
    return numberIn(b) === 0 || isNeverNumber(a) ? a : this.of(binary('+', a, b));
  }

  minus(a: Expression, b: Expression): Expression {
    if (this.isSame(a, b)) return ZERO;
    return numberIn(b) === 0 ? a : this.of(binary('-', a, b));
  }

  times(a: Expression, b: Expression): Expression {
    if (numberIn(a) === 1 || isNeverNumber(b)) return b;
    if (numberIn(b) === 1 || isNeverNumber(a)) return a;
    return numberIn(a) === 0 || numberIn(b) === 0 ? ZERO : this.of(binary('*', a, b));
  }

  over(a: Expression, b: Expression): Expression {
    return numberIn(b) === 1 ? a : this.of(binary('/', a, b));
  }

  #isLength(value: Expression): boolean {
    const own = this.definitionOf(value);
    if (own?.op !== 'read') return own?.op === 'length';
    return (
      isKind(own.object.kind, 'typed') && own.key.op === 'constant' && own.key.value === 'length'
    );
  }

  call(name: Rounding, ...args: Expression[]): Expression {
    const numbers = args.map(numberIn);
    if (args.some(isNeverNumber)) return NOT_A_NUMBER;
    // A length is whole, and not below 0.
    if (args.length === 1 && this.#isLength(args[0]!)) return args[0]!;
    if (numbers.includes(undefined)) return this.of(math(name, ...args));
    return constant(Math[name](...(numbers as [number])));
  }

  /** `test ? yes : no`. */
  choice(test: Expression, yes: Expression, no: Expression): Expression {
    if (test.op === 'constant') return test.value ? yes : no;
    return this.isSame(yes, no) ? yes : this.of(conditional(this.of(test), yes, no));
  }

  /** The size of an integer, and NaN for anything else. */
  sizeOf(value: Expression): Expression {
    if (value.op === 'constant' && value.kind !== 'number') return NOT_A_NUMBER;
    if (this.#isLength(value)) return value;
    if (!isNumeric(value.kind))
      return this.sizeOf(
        this.of(conditional(isOfType(value, 'number'), value, NOT_A_NUMBER, 'number')),
      );
    const isWhole = binary('===', this.call('trunc', value), value);
    return this.choice(isWhole, this.call('abs', value), NOT_A_NUMBER);
  }
}
