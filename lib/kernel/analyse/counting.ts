import { binary, constant, logical, unary } from '../tree/build.ts';
import { isNumeric } from '../tree/kinds.ts';
import type { Expression } from '../tree/tree.ts';
import { MAX_INDEX } from './facts.ts';
import type { Linear } from './linear.ts';
import { Linears, once } from './linear.ts';
import { NOT_A_NUMBER, numberIn, ONE, ZERO } from './prelude.ts';
import type { Rounds, Value } from './round/values.ts';
import { conjunctsOf, isComparison, MAX_DEPTH, turned } from './round/values.ts';

// Counters, and how many rounds their loops take.

/** What some code adds to a variable, and the sum of the sizes of all that it adds. */
export interface Advance {
  readonly step: Expression;
  readonly size: Expression;
}

export interface Count {
  /** The most rounds, if all that it rests on are small integers. */
  readonly most: Expression;
  /** The same where they are, and else NaN. */
  checked(): Expression;
  /** Whether it takes just so many each time, unless it is left early. */
  readonly isExact: boolean;
}

const INFINITE = /* @__PURE__ */ constant(Infinity);

export class Counting extends Linears {
  readonly #advances = new Map<string, Advance | undefined>();
  readonly #counts = new Map<Rounds, Count | undefined>();

  /** What each round adds to a variable, if that is always the same. */
  stepOf(start: Value): Advance | undefined {
    return isNumeric(start.kind) ? this.#advance(start.operands[1]!, start) : undefined;
  }

  #advance(value: Value, start: Value): Advance | undefined {
    if (value === start) return { step: ZERO, size: ZERO };
    const key = `${value.id} ${start.id}`;
    if (!this.#advances.has(key) && value.id > start.id && value.depth < MAX_DEPTH) {
      this.#advances.set(key, undefined);
      this.#advances.set(key, this.#findAdvance(value, start));
    }
    return this.#advances.get(key);
  }

  #findAdvance({ op, operands, rounds }: Value, start: Value): Advance | undefined {
    const { prelude } = this;
    const [first, second] = operands as [Value, Value];
    const from = (value: Value): Advance | undefined => this.#advance(value, start);
    const sum = (...parts: (Advance | undefined)[]): Advance | undefined =>
      parts.reduce(
        (a, b) =>
          a && b && { step: prelude.plus(a.step, b.step), size: prelude.plus(a.size, b.size) },
      );
    if (op === '+' || op === '-') {
      const [counter, { fixed, kind }] =
        op === '+' && first.fixed ? [second, first] : [first, second];
      if (!fixed || !isNumeric(kind)) return undefined;
      const step = op === '+' && kind === 'number' ? fixed : prelude.of(unary(op, fixed));
      return sum(from(counter), { step, size: prelude.sizeOf(fixed) });
    }
    if (op === 'unary +' || (op === '|' && numberIn(second.fixed) === 0)) return from(first);
    if (op === '?' || op === 'either') {
      const ways = operands.slice(+(op === '?')).map(from);
      return ways.reduce((a, b) =>
        a && b && prelude.isSame(a.step, b.step)
          ? { step: a.step, size: prelude.call('max', a.size, b.size) }
          : undefined,
      );
    }
    // A counter that goes on from row to row.
    const inner = op === 'after' && rounds!.starts.get(start.variable!);
    const each = inner && this.stepOf(inner);
    const count = each && this.#exactCount(rounds!);
    if (!count) return undefined;
    const all = {
      step: prelude.times(each.step, count.most),
      size: prelude.times(each.size, count.checked()),
    };
    return sum(from(inner.operands[0]!), all, this.#advance(first, inner));
  }

  protected override ofStart(start: Value): Linear | undefined {
    const { prelude } = this;
    const advance = this.stepOf(start);
    const first = advance && this.of(start.operands[0]!);
    if (!first) return undefined;
    if (numberIn(advance.size) === 0) return first;
    const size = once(() => {
      // One round more, for a counter whose fractions round down.
      const rounds = prelude.plus(this.countOf(start.rounds!)?.most ?? NOT_A_NUMBER, ONE);
      return prelude.plus(first.size(), prelude.times(advance.size, rounds));
    });
    return { ...first, steps: new Map([...first.steps, [start.rounds!, advance.step]]), size };
  }

  protected override ofAfter({ operands, rounds }: Value): Linear | undefined {
    const { prelude } = this;
    const last = this.of(operands[0]!);
    const step = last?.steps.get(rounds!);
    if (!last || !step) return last;
    const count = this.#exactCount(rounds!);
    if (!count) return undefined;
    return {
      start: prelude.plus(last.start, prelude.times(step, count.most)),
      offset: last.offset,
      steps: new Map([...last.steps].filter(([own]) => own !== rounds)),
      size: once(() => prelude.call('max', last.size(), count.checked())),
    };
  }

  /** That of an inner loop which always goes round equally often. */
  #exactCount(rounds: Rounds): Count | undefined {
    const count = rounds.endsByTest ? this.countOf(rounds) : undefined;
    return count?.isExact ? count : undefined;
  }

  countOf(rounds: Rounds): Count | undefined {
    if (!this.#counts.has(rounds)) {
      this.#counts.set(rounds, undefined);
      const tests = rounds.test ? conjunctsOf(rounds.test) : [];
      const counts = tests.flatMap((test) => this.#countsBy(test, rounds));
      const known = counts.filter((count) => count !== undefined);
      const least = (all: Expression[]): Expression =>
        all.reduce((a, b) => this.prelude.call('min', a, b));
      if (known.length === 0) return undefined;
      this.#counts.set(rounds, {
        most: least(known.map(({ most }) => most)),
        checked: once(() => least(known.map((count) => count.checked()))),
        isExact: counts.every((count) => count?.isExact),
      });
    }
    return this.#counts.get(rounds);
  }

  /** `i < Math.min(a, b)` is two tests, unless that limit is known as a sum. */
  #limitsOf(limit: Value, isUpper: boolean): Value[] {
    const isSeveral = limit.op === (isUpper ? 'Math.min' : 'Math.max') && limit.depth < MAX_DEPTH;
    return isSeveral && !this.of(limit)
      ? limit.operands.flatMap((operand) => this.#limitsOf(operand, isUpper))
      : [limit];
  }

  #countsBy(test: Value, rounds: Rounds): (Count | undefined)[] {
    const { op } = test;
    const [left, right] = test.operands as [Value, Value];
    if (op === '!==' || op === '!=') return [this.#countUntil(left, right, rounds)];
    if (!isComparison(op)) return [this.#countUntil(test, this.values.number(0), rounds)];
    const [low, high, relation] = op[0] === '<' ? [left, right, op] : [right, left, turned(op)];
    return this.#limitsOf(low, false).flatMap((one) =>
      this.#limitsOf(high, true).map((other) =>
        this.#countBelow(one, other, relation === '<', rounds),
      ),
    );
  }

  /** A count that holds if these sides of its test are computed without rounding. */
  #count(most: Expression, isExact: boolean, sides: readonly Linear[]): Count {
    const { prelude } = this;
    const checked = once(() => {
      const size = sides.reduce((sum, side) => prelude.plus(sum, side.size()), ZERO);
      return prelude.choice(binary('<', size, constant(MAX_INDEX)), most, NOT_A_NUMBER);
    });
    return { most, isExact, checked };
  }

  #countBelow(low: Value, high: Value, isStrict: boolean, rounds: Rounds): Count | undefined {
    const { prelude } = this;
    // A limit need not be whole: `i < 2.5` is `i < 3`.
    const sideOf = (side: Value, isUp: boolean): Linear | undefined => {
      if (!side.fixed || !isNumeric(side.kind)) return this.of(side);
      const whole = prelude.call(isUp ? 'ceil' : 'floor', side.fixed);
      return { ...this.ofFixed(whole), size: () => ZERO };
    };
    const [from, to] = [sideOf(low, !isStrict), sideOf(high, isStrict)];
    const gap = from && to && this.sum(to, from, 'minus');
    const step = gap?.steps.get(rounds);
    if (!gap || !step) return undefined;
    let room = prelude.plus(gap.start, constant(gap.offset + +!isStrict));
    for (const [outer, outerStep] of gap.steps) {
      if (outer === rounds) continue;
      const count = this.countOf(outer);
      const grows = prelude.call('max', outerStep, ZERO);
      if (!count && numberIn(grows) !== 0) return undefined;
      const most = outer.outer ? count?.checked() : count?.most;
      if (most) room = prelude.plus(room, prelude.times(grows, most));
    }
    const pace = prelude.of(unary('-', step));
    const ratio = numberIn(pace) === 1 ? room : prelude.call('ceil', prelude.over(room, pace));
    const most = prelude.choice(
      binary('<', ZERO, pace),
      prelude.call('max', ratio, ZERO),
      prelude.choice(binary('<', ZERO, room), INFINITE, ZERO),
    );
    return this.#count(most, gap.steps.size === 1, [from, to]);
  }

  /** A loop that goes on while two numbers differ. */
  #countUntil(a: Value, b: Value, rounds: Rounds): Count | undefined {
    const { prelude } = this;
    const [from, to] = [this.of(a), this.of(b)];
    const gap = from && to && this.sum(to, from, 'minus');
    const step = gap?.steps.get(rounds);
    if (!gap || !step || gap.steps.size > 1) return undefined;
    const room = prelude.plus(gap.start, constant(gap.offset));
    const ratio = prelude.over(room, prelude.of(unary('-', step)));
    const isReached = logical(
      '&&',
      binary('===', prelude.sizeOf(ratio), ratio),
      binary('!==', step, ZERO),
    );
    return this.#count(prelude.choice(isReached, ratio, NOT_A_NUMBER), true, [from, to]);
  }
}
