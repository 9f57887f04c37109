import { binary, constant } from '../tree/build.ts';
import { isNumeric } from '../tree/kinds.ts';
import type { Expression } from '../tree/tree.ts';
import type { Index } from './facts.ts';
import type { Prelude } from './prelude.ts';
import { NOT_A_NUMBER, numberIn, ONE, ZERO } from './prelude.ts';
import type { Rounds, Value, Values } from './round/values.ts';
import { MAX_DEPTH } from './round/values.ts';

/** An `Index` in the making. Its size needs the count of rounds, which may need the rest of it. */
export interface Linear {
  readonly start: Expression;
  readonly offset: number;
  readonly steps: ReadonlyMap<Rounds, Expression>;
  size(): Expression;
}

/** Computes a value when it is first asked for. One that needs itself is NaN. */
export function once(compute: () => Expression): () => Expression {
  let value: Expression | undefined;
  return () => {
    if (!value) {
      value = NOT_A_NUMBER;
      value = compute();
    }
    return value;
  };
}

const NO_STEPS: Linear['steps'] = /* @__PURE__ */ new Map();

/** These leave a small integer as it is. */
const KEEPS_INTEGERS = /^(unary \+|Math\.(floor|ceil|trunc|round))$/;

/** Finds the values that are sums of counters times fixed numbers. */
export abstract class Linears {
  protected readonly values: Values;
  protected readonly prelude: Prelude;
  readonly #known = new Map<Value, Linear | undefined>();
  readonly #indexes = new Map<Value, Index>();

  constructor(values: Values) {
    this.values = values;
    this.prelude = values.prelude;
  }

  protected abstract ofStart(start: Value): Linear | undefined;
  protected abstract ofAfter(after: Value): Linear | undefined;

  of(value: Value): Linear | undefined {
    if (!this.#known.has(value) && value.depth < MAX_DEPTH && isNumeric(value.kind)) {
      this.#known.set(value, undefined);
      this.#known.set(value, this.find(value));
    }
    return this.#known.get(value);
  }

  indexFrom({ start, offset, steps, size }: Linear): Index {
    const own = new Map([...steps].map(([rounds, step]) => [rounds.loop, step]));
    return { start, offset, steps: own, size: size() };
  }

  indexOf(value: Value): Index | undefined {
    const linear = !this.#indexes.has(value) && this.of(value);
    if (linear) this.#indexes.set(value, this.indexFrom(linear));
    return this.#indexes.get(value);
  }

  protected ofFixed(fixed: Expression): Linear {
    const number = numberIn(fixed);
    const isOffset = Number.isSafeInteger(number);
    return {
      start: isOffset ? ZERO : fixed,
      offset: isOffset ? number! + 0 : 0,
      steps: NO_STEPS,
      size: once(() => this.prelude.sizeOf(fixed)),
    };
  }

  /** Gives the steps that two forms have together. */
  #steps(a: Linear, b: Linear, mix: (a: Expression, b: Expression) => Expression): Linear['steps'] {
    const steps = new Map<Rounds, Expression>();
    for (const rounds of new Set([...a.steps.keys(), ...b.steps.keys()])) {
      const step = mix(a.steps.get(rounds) ?? ZERO, b.steps.get(rounds) ?? ZERO);
      if (numberIn(step) !== 0) steps.set(rounds, step);
    }
    return steps;
  }

  protected sum(a: Linear, b: Linear, how: 'plus' | 'minus'): Linear {
    const { prelude } = this;
    return {
      start: prelude[how](a.start, b.start),
      offset: how === 'plus' ? a.offset + b.offset : a.offset - b.offset,
      steps: this.#steps(a, b, (x, y) => prelude[how](x, y)),
      size: once(() => prelude.plus(a.size(), b.size())),
    };
  }

  protected scaled(a: Linear, factor: Expression): Linear {
    const { prelude } = this;
    const number = numberIn(factor);
    const isWhole = Number.isSafeInteger(number);
    return {
      start: prelude.times(isWhole ? a.start : this.firstOf(a), factor),
      offset: isWhole ? a.offset * number! + 0 : 0,
      steps: this.#steps(a, a, (step) => prelude.times(step, factor)),
      size: once(() => prelude.times(a.size(), prelude.sizeOf(factor))),
    };
  }

  firstOf({ start, offset }: Linear): Expression {
    return this.prelude.plus(start, constant(offset));
  }

  /** `i / 4` or `i >> 2`, which is such a sum if the counters step by multiples of 4. */
  #divided(a: Linear, divisor: Expression, isFloored: boolean): Linear {
    const { prelude } = this;
    const first = prelude.over(this.firstOf(a), divisor);
    const steps = this.#steps(a, a, (step) => prelude.over(step, divisor));
    const size = once(() => {
      const wholes = [divisor, ...steps.values(), ...(isFloored ? [] : [first])];
      return wholes.reduce((all, one) => prelude.call('max', all, prelude.sizeOf(one)), a.size());
    });
    return { start: isFloored ? prelude.call('floor', first) : first, offset: 0, steps, size };
  }

  protected chosen(test: Expression, yes: Linear, no: Linear): Linear {
    const choose = (a: Expression, b: Expression): Expression => this.prelude.choice(test, a, b);
    return {
      start: choose(this.firstOf(yes), this.firstOf(no)),
      offset: 0,
      steps: this.#steps(yes, no, choose),
      size: once(() => choose(yes.size(), no.size())),
    };
  }

  protected find(value: Value): Linear | undefined {
    const { op, operands, fixed } = value;
    if (fixed) return this.ofFixed(fixed);
    if (op === 'start') return this.ofStart(value);
    if (op === 'after') return this.ofAfter(value);
    const [first, second, third] = operands as [Value, Value?, Value?];
    if (op === '?') {
      const [yes, no] = [this.of(second!), this.of(third!)];
      return first.fixed && yes && no && this.chosen(first.fixed, yes, no);
    }
    const isTurned = /^(\*|\||Math\.imul)$/.test(op) && !!first.fixed && !!second;
    const [own, other] = isTurned ? [second, first] : [first, second];
    const a = own && /^([-+*/|]|<<|>>|unary|Math)/.test(op) ? this.of(own) : undefined;
    if (!a || KEEPS_INTEGERS.test(op)) return a;
    if (op === 'unary -' || op === 'unary ~')
      return this.sum(this.ofFixed(constant(op === 'unary -' ? 0 : -1)), a, 'minus');
    const b = other && this.of(other);
    if (op === '+' || op === '-') return b && this.sum(a, b, op === '+' ? 'plus' : 'minus');
    if (!b || !other.fixed) return undefined;
    if (op === '*' || op === 'Math.imul') return this.scaled(a, other.fixed);
    if (op === '/') return this.#divided(a, other.fixed, false);
    if (op === '|') return numberIn(other.fixed) === 0 ? a : undefined;
    const power = this.prelude.call('abs', this.prelude.of(binary('<<', ONE, other.fixed)));
    if (op === '<<') return this.scaled(a, power);
    if (op !== '>>') return undefined;
    return numberIn(power) === 1 ? a : this.#divided(a, power, true);
  }
}
