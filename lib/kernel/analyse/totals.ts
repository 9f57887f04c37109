import { isKind, isNumeric } from '../tree/kinds.ts';
import type { Fold } from './facts.ts';
import type { Rounds, Value } from './round/values.ts';
import { conjunctsOf, isComparison, MAX_DEPTH, turned } from './round/values.ts';

// Sums, extremes and last values: variables that a round only gives terms.

export interface Term {
  readonly value: Value;
  /** The loop in each of whose rounds it may be taken. */
  readonly rounds: Rounds;
}

/** Follows the values of a variable back to its `start`, and notes the terms on the way. */
export class Total {
  fold: Fold | undefined;
  readonly terms: Term[] = [];
  /** All else that its values are made of. It is a total only if none of these needs its start. */
  readonly inputs: Value[] = [];
  /** The choices by which a term beats it. */
  readonly wins = new Set<Value>();
  readonly #start: Value;
  readonly #known = new Map<Value, boolean>();
  #isBroken = false;

  constructor(start: Value) {
    this.#start = start;
  }

  /** Whether a value is the start with terms, all of which are taken in one way. */
  includes(value: Value): boolean {
    return this.#follows(value, this.#start.rounds!) && !this.#isBroken;
  }

  #follows(value: Value, rounds: Rounds): boolean {
    if (value === this.#start) return true;
    if (value.id < this.#start.id || value.depth >= MAX_DEPTH) return false;
    if (!this.#known.has(value)) this.#known.set(value, this.#find(value, rounds));
    return this.#known.get(value)!;
  }

  #takes(fold: Fold, terms: readonly Value[], rounds: Rounds): true {
    this.fold ??= fold;
    this.#isBroken ||= this.fold !== fold || !terms.every(({ kind }) => isNumeric(kind));
    this.terms.push(...terms.map((value) => ({ value, rounds })));
    this.inputs.push(...terms);
    return true;
  }

  #find(value: Value, rounds: Rounds): boolean {
    const { op, operands } = value;
    const [first, second, third] = operands as [Value, Value, Value];
    const follows = (one: Value): boolean => this.#follows(one, rounds);
    switch (op) {
      case 'start': {
        const inner = value.rounds!;
        if (!inner.outer || !this.#follows(first, inner.outer)) return false;
        this.#known.set(value, true);
        if (!this.#follows(second, inner)) this.#isBroken = true;
        return true;
      }
      case 'after':
        return this.#follows(first, value.rounds!);
      case 'unary +':
        return follows(first);
      case 'either':
        return operands.every(follows);
      case '-':
        return follows(first) && this.#takes('+', [second], rounds);
      case '+':
      case 'Math.min':
      case 'Math.max': {
        const own = operands.findIndex(follows);
        const fold = op === '+' ? op : (op.slice('Math.'.length) as Fold);
        const terms = operands.filter((_, index) => index !== own);
        return own >= 0 && this.#takes(fold, terms, rounds);
      }
      case '?':
        if (!follows(third)) return false;
        if (!follows(second))
          return this.#beats(first, second, third, rounds) && !!this.wins.add(value);
        this.inputs.push(first);
        return true;
      default:
        return false;
    }
  }

  /** `term > best ? term : best`, perhaps among other tests. */
  #beats(test: Value, term: Value, best: Value, rounds: Rounds): boolean {
    const tests = conjunctsOf(test);
    const own = tests.find(
      ({ op, operands }) => isComparison(op) && operands.includes(term) && operands.includes(best),
    );
    if (!own) return false;
    this.inputs.push(...tests.filter((other) => other !== own));
    return this.#takes(
      (own.operands[0] === term ? own.op : turned(own.op)) as Fold,
      [term],
      rounds,
    );
  }
}

/** A ref that the kernel has made is a number too. */
const mayBeLast = ({ kind }: Value): boolean =>
  isNumeric(kind) || (isKind(kind, 'ref') && !kind.mixed);

/** A variable that a round either leaves alone or gives a new value, as it does a vector for scratch work. */
export class LastValue {
  readonly fold: Fold = '=';
  /** The new values, and the tests that choose them. None of these may need its start. */
  readonly inputs: Value[] = [];
  readonly #seen: Set<Value>;
  readonly #start: Value;

  constructor(start: Value) {
    this.#start = start;
    this.#seen = new Set([start]);
  }

  includes(value: Value): boolean {
    for (const stack = [value]; stack.length > 0; ) {
      const next = stack.pop()!;
      if (this.#seen.has(next)) continue;
      this.#seen.add(next);
      const { op, operands, rounds } = next;
      if (op === '?') this.inputs.push(operands[0]!);
      if (op === '?' || op === 'either' || op === 'after' || (op === 'start' && rounds!.outer))
        stack.push(...operands.slice(+(op === '?')));
      else this.inputs.push(next);
    }
    return mayBeLast(this.#start);
  }
}

/** A variable that is given a new value just where a term beats an extreme, as the index of a minimum is. */
export class Follower {
  readonly fold: Fold = '=';
  /** The new values. */
  readonly inputs: Value[] = [];
  /** The start of the extreme. */
  readonly leader: Value;
  readonly #start: Value;
  readonly #wins: ReadonlySet<Value>;
  /** For each of its own values, that of the extreme at the same time. */
  readonly #pairs = new Map<Value, Value>();

  constructor(start: Value, leader: Value, { wins }: Total) {
    this.#start = start;
    this.leader = leader;
    this.#wins = wins;
    this.#pairs.set(start, leader);
  }

  /** Whether it is one. */
  follows(): boolean {
    return (
      mayBeLast(this.#start) && this.#mirrors(this.#start.operands[1]!, this.leader.operands[1]!)
    );
  }

  includes(value: Value): boolean {
    return this.#pairs.has(value);
  }

  #mirrors(own: Value, other: Value): boolean {
    if (this.#pairs.has(own)) return this.#pairs.get(own) === other;
    const { op, operands, rounds, ways } = own;
    const isAlike = op === other.op && rounds === other.rounds && ways === other.ways;
    const isChoice = op === '?' && operands[0] === other.operands[0];
    if (
      !isAlike ||
      !(isChoice || op === 'either' || op === 'after' || (op === 'start' && rounds!.outer))
    )
      return false;
    this.#pairs.set(own, other);
    const isWin = this.#wins.has(other);
    if (isWin) this.inputs.push(operands[1]!);
    const first = isWin ? 2 : +isChoice;
    return operands.every(
      (operand, at) => at < first || this.#mirrors(operand, other.operands[at]!),
    );
  }
}
