import { constant } from '../tree/build.ts';
import { isKind } from '../tree/kinds.ts';
import type { Expression } from '../tree/tree.ts';
import type { Counting } from './counting.ts';
import type { Prelude } from './prelude.ts';
import { isNeverNumber, NOT_A_NUMBER, numberIn, ONE, ZERO } from './prelude.ts';
import type { Rounds, Value } from './round/values.ts';
import { MAX_DEPTH } from './round/values.ts';
import { Total } from './totals.ts';

// How large a sum of integers may get. Below 2 ** 53 it is exact, and so the same in any order.

/** The most rounds in all of inner loops that do not count them. So many would take hours. */
const MAX_UNCOUNTED_ROUNDS = /* @__PURE__ */ constant(2 ** 44);

const sizeOfBits = (bits: number): Expression => constant(2 ** bits);

function sizeOfStored(node: Expression): Expression {
  let dtype = '';
  if (node.op === 'load' && !node.leaf.encoding.normalized) {
    if (node.leaf.bits) return sizeOfBits(node.leaf.bits.width);
    dtype = node.leaf.encoding.dtype;
  } else if (node.op === 'read') {
    const { kind } = node.object;
    dtype = isKind(kind, 'typed') ? kind.dtype : isKind(kind, 'tuple') ? kind.type.dtype : '';
  }
  const bits = /int(\d+)/.exec(dtype)?.[1];
  return bits ? sizeOfBits(+bits) : NOT_A_NUMBER;
}

export class Sizes {
  readonly #counting: Counting;
  readonly #prelude: Prelude;
  readonly #known = new Map<Value, Expression>();

  constructor(counting: Counting, prelude: Prelude) {
    this.#counting = counting;
    this.#prelude = prelude;
  }

  /** How often the body of a loop runs, in the whole of the analysed one. */
  #timesOf(rounds: Rounds | undefined): Expression {
    let times = ONE;
    for (let own = rounds; own; own = own.outer) {
      const count = this.#counting.countOf(own);
      if (!count) return MAX_UNCOUNTED_ROUNDS;
      const most = own.outer ? count.checked() : this.#prelude.plus(count.most, ONE);
      times = this.#prelude.times(times, most);
    }
    return times;
  }

  /** The sizes of all that a sum is given, in the whole of the analysed loop. */
  ofSum(start: Value, { terms }: Total): Expression {
    return terms.reduce(
      (sum, { value, rounds }) => this.#prelude.plus(sum, this.#inAll(value, rounds)),
      this.#inAll(start.operands[0]!, start.rounds!.outer),
    );
  }

  /** The sum of a value's sizes in all rounds of a loop. Where it is itself a sum, no term is counted twice. */
  #inAll(value: Value, rounds: Rounds | undefined): Expression {
    const { op, operands } = value;
    const ends = op === 'either' ? operands : [value];
    if (ends.every((end) => end.op === 'after' && end.rounds!.outer === rounds)) {
      for (const start of ends[0]!.rounds!.starts.values()) {
        const total = new Total(start);
        const isSum = [start.operands[1]!, ...ends].every((end) => total.includes(end));
        if (isSum && total.fold === '+') return this.ofSum(start, total);
      }
    }
    return this.#prelude.times(this.#of(value), this.#timesOf(rounds));
  }

  /** What an integer stays within. It is NaN for what may be a fraction. */
  #of(value: Value): Expression {
    if (!this.#known.has(value)) {
      this.#known.set(value, NOT_A_NUMBER);
      if (value.depth < MAX_DEPTH) this.#known.set(value, this.#find(value));
    }
    return this.#known.get(value)!;
  }

  #find(value: Value): Expression {
    const prelude = this.#prelude;
    const { op, operands, kind, fixed, node } = value;
    const sizes = (from = 0): Expression[] => operands.slice(from).map((one) => this.#of(one));
    if (kind === 'boolean') return ONE;
    if (fixed) return prelude.sizeOf(fixed);
    if (op === 'load' || op === 'read') return sizeOfStored(node!);
    if (op === '+' || op === '-') return sizes().reduce((a, b) => prelude.plus(a, b), ZERO);
    if (op === '*') return sizes().reduce((a, b) => prelude.times(a, b), ONE);
    if (/^(\?|either|after|%|unary [-+]|Math\.(abs|min|max|floor|ceil|trunc|round|sign))$/.test(op))
      return prelude.call('max', ...sizes(+(op === '?')));
    if (op === '&') {
      const masks = operands.map((one) => numberIn(one.fixed) ?? -1).filter((mask) => mask >= 0);
      return constant(Math.ceil(Math.min(2 ** 31, ...masks)));
    }
    if (/^([|^]|<<|>>>?|unary ~|Math\.(imul|clz32))$/.test(op)) return sizeOfBits(32);
    if (op !== 'start') return NOT_A_NUMBER;
    const counted = this.#counting.of(value)?.size() ?? NOT_A_NUMBER;
    if (!isNeverNumber(counted)) return counted;
    const total = new Total(value);
    const isSum = total.includes(operands[1]!) && total.fold === '+';
    return isSum ? this.ofSum(value, total) : NOT_A_NUMBER;
  }
}
