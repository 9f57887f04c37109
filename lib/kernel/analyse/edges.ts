import { binary, constant } from '../tree/build.ts';
import type { Expression } from '../tree/tree.ts';
import { subtrees } from '../tree/walk.ts';
import { Counting } from './counting.ts';
import type { Index } from './facts.ts';
import type { Linear } from './linear.ts';
import { NOT_A_NUMBER, numberIn, ONE, ZERO } from './prelude.ts';
import type { Rounds, Value, Values } from './round/values.ts';
import { isComparison } from './round/values.ts';

/**
 * Also finds the indexes that are clamped or wrap round. Each is a sum of counters as far as it goes
 * the way that it does in the middle of the loop.
 */
export class Edges extends Counting {
  readonly #own: Rounds;
  readonly #middle: Expression;
  readonly #limit: Expression | undefined;
  /** For each such value, the sums that must not be below 0. */
  readonly #bounds = new Map<Value, readonly Linear[]>();
  readonly #relied = new Set<Value>();

  /** `middle` is the number of a round, and `limit` is what the loop's counter is compared with. */
  constructor(values: Values, own: Rounds, middle: Expression, limit: Expression | undefined) {
    super(values);
    this.#own = own;
    this.#middle = middle;
    this.#limit = limit;
  }

  /** All that the sum for a value rests on. */
  boundsOf(value: Value): Index[] {
    if (this.#bounds.size === 0) return [];
    const parts = new Set([value]);
    for (const { op, operands, rounds } of parts) {
      if (op === 'after' && rounds!.test) parts.add(rounds!.test);
      if (rounds === this.#own || op === 'load' || op === 'read') continue;
      for (const operand of op === 'start' ? operands.slice(0, 1) : operands) parts.add(operand);
    }
    return [...parts].flatMap((part) => {
      if (this.#bounds.has(part)) this.#relied.add(part);
      return (this.#bounds.get(part) ?? []).map((bound) => this.indexFrom(bound));
    });
  }

  /** Whether `boundsOf` has come across a value. */
  isRelied(value: Value): boolean {
    return this.#relied.has(value);
  }

  protected override find(value: Value): Linear | undefined {
    const plain = super.find(value);
    const { op, operands } = value;
    if (plain) return this.#isLikelyWhole(op, plain) ? plain : undefined;
    const found =
      op === '?'
        ? this.#ofChoice(operands as [Value, Value, Value])
        : op === 'Math.min' || op === 'Math.max'
          ? this.#ofClamp(operands, op === 'Math.min')
          : (op === '%' || op === '&') && this.#ofWrap(operands as [Value, Value], op === '&');
    if (!found) return undefined;
    const [linear, bounds] = found;
    this.#bounds.set(value, bounds);
    return linear;
  }

  /** People round what has a fraction, which each lane must then compute. They also write `| 0` for speed. */
  #isLikelyWhole(op: string, { steps }: Linear): boolean {
    if (/^Math\.(floor|ceil|trunc|round)$/.test(op)) return false;
    return (
      (op !== '|' && op !== '>>') ||
      [...steps].every(([rounds, step]) => rounds !== this.#own || step.op === 'constant')
    );
  }

  #inMiddle(linear: Linear): Expression {
    const { prelude } = this;
    return prelude.plus(
      this.firstOf(linear),
      prelude.times(linear.steps.get(this.#own) ?? ZERO, this.#middle),
    );
  }

  /** `high - low - room`. */
  #gap(low: Linear, high: Linear, room = 0): Linear {
    const gap = this.sum(high, low, 'minus');
    return { ...gap, offset: gap.offset - room };
  }

  #ofChoice([test, first, second]: readonly [Value, Value, Value]): [Linear, Linear[]] | undefined {
    const { op, operands } = test;
    const isEquality = /^[=!]==?$/.test(op);
    if (!isEquality && !isComparison(op)) return undefined;
    const [left, right, yes, no] = [...operands, first, second].map((one) => this.of(one));
    if (!left || !right || !yes || !no) return undefined;
    const [low, high] = op[0] === '>' ? [right, left] : [left, right];
    const isBelow = (room: number): Expression =>
      binary('<=', ZERO, this.#inMiddle(this.#gap(low, high, room)));
    if (isEquality) {
      const side = this.chosen(isBelow(0), this.#gap(low, high, 1), this.#gap(high, low, 1));
      return [op[0] === '=' ? no : yes, [side]];
    }
    const room = +!op.endsWith('=');
    // An edge stands still, so the inside is the side that moves.
    const moves = yes.steps.size - no.steps.size;
    const holds = moves === 0 ? isBelow(room) : constant(moves > 0);
    const bound = this.chosen(holds, this.#gap(low, high, room), this.#gap(high, low, 1 - room));
    return [moves === 0 ? this.chosen(holds, yes, no) : moves > 0 ? yes : no, [bound]];
  }

  #ofClamp(operands: readonly Value[], isUpper: boolean): [Linear, Linear[]] | undefined {
    const [moving, ...others] = operands.filter(({ fixed }) => !fixed);
    const own = moving && others.length === 0 && this.of(moving);
    const edges = operands.filter(({ fixed }) => fixed);
    if (!own || edges.some((edge) => !this.of(edge))) return undefined;
    const isTable = ({ fixed }: Value): boolean =>
      fixed!.op === 'constant' && !this.#isEndOfLoop(fixed!);
    if (isUpper && own.steps.has(this.#own) && edges.some(isTable)) return undefined;
    return [
      own,
      edges.map((edge) =>
        isUpper ? this.#gap(own, this.of(edge)!) : this.#gap(this.of(edge)!, own),
      ),
    ];
  }

  #ofWrap(
    [dividend, divisor]: readonly [Value, Value],
    isMask: boolean,
  ): [Linear, Linear[]] | undefined {
    const { prelude } = this;
    const own = divisor.fixed && divisor.kind === 'number' && this.of(dividend);
    if (!own || (own.steps.has(this.#own) && !this.#isEndOfLoop(divisor.fixed!))) return undefined;
    // One that only an inner loop moves, as in a ring of samples, is likely to wrap in each round.
    if (
      !own.steps.has(this.#own) &&
      [...own.steps.keys()].some((inner) => this.#isEndOf(inner, divisor))
    )
      return undefined;
    let period = divisor.fixed!;
    if (isMask) {
      const next = prelude.plus(period, ONE);
      const isAllOnes = binary('===', prelude.of(binary('&', period, next)), ZERO);
      period = prelude.choice(isAllOnes, next, NOT_A_NUMBER);
    }
    const turns = prelude.call('floor', prelude.over(this.#inMiddle(own), period));
    const rest = this.#gap(this.ofFixed(prelude.times(turns, period)), own);
    const bounds = [rest, this.#gap(rest, this.ofFixed(period), 1)];
    return [rest, isMask ? bounds : [...bounds, this.ofFixed(turns)]];
  }

  #isEndOf({ test }: Rounds, { fixed }: Value): boolean {
    return !!test?.operands.some((side) => side.fixed === fixed);
  }

  /** Whether a number seems to be about the length of the loop. Else most rounds would be past that edge. */
  #isEndOfLoop(edge: Expression): boolean {
    const limit = this.#limit;
    if (!limit) return false;
    if (edge.op === 'constant')
      return Math.abs(numberIn(limit)! - numberIn(edge)!) <= numberIn(edge)! / 8;
    const sources = this.#sourcesOf(limit);
    return [...this.#sourcesOf(edge)].some((source) => sources.has(source));
  }

  #sourcesOf(value: Expression): Set<string> {
    const { prelude } = this;
    const parts = prelude.neededFor([value]).map(({ value: own }) => own);
    const leaves = [value, ...parts.flatMap((part) => subtrees(part) as Expression[])];
    return new Set(leaves.filter(({ op }) => op === 'variable').map((leaf) => prelude.keyOf(leaf)));
  }
}
