import type { KernelReason } from '../reasons.ts';
import type { Expression, LoopStatement, Of, Statement, Tree, Variable } from '../tree/tree.ts';

// What the analysis says of a loop. Each expression here is fixed: the loop does not change it, and
// JavaScript can compute it just before the loop, by way of the prelude.

/** `start + offset`, plus a step for each round that this loop, or one inside it, has done. */
export interface Index {
  readonly start: Expression;
  readonly offset: number;
  readonly steps: ReadonlyMap<LoopStatement, Expression>;
  /** The code computes just that sum if this is below `MAX_INDEX`. It is NaN if a part is no integer. */
  readonly size: Expression;
}

/** An index that is such a sum in the rounds in which none of its `bounds` is below 0. */
export interface InsideIndex extends Index {
  readonly bounds: readonly Index[];
}

/** A loop inside the analysed one. */
export interface InnerLoop {
  /** Its most rounds, while the `bounds` hold. It is NaN where a counter is no small integer. */
  readonly rounds: Expression | undefined;
  readonly bounds: readonly Index[];
  /** Whether it takes just so many each time, unless it is left early. */
  readonly isExact: boolean;
  /** Whether its `counters` are all that it has. A step that only a call tells may be a fraction. */
  readonly isEven: boolean;
  /** The variables that go up or down by a whole constant. */
  readonly counters: ReadonlyMap<Variable, number>;
  /** The variables that it assigns, which may be read as a round begins, and once it has been left. */
  readonly carried: ReadonlySet<Variable>;
  readonly results: ReadonlySet<Variable>;
}

/** What holds away from the edges at which indexes are clamped or wrap round. */
export interface Inside {
  /** For each `position`, `read`, `write` and `each` whose index is known, and each `%` within such an index. */
  readonly indexes: ReadonlyMap<Tree, InsideIndex>;
  readonly loops: ReadonlyMap<LoopStatement, InnerLoop>;
}

/** Below this, no step of an index rounds or wraps. */
export const MAX_INDEX: number = 2 ** 31;

/** A way out: the loop's own test, or a statement that is sure to leave it. */
export interface Exit {
  readonly statement: Statement | undefined;
  readonly way: 'end' | 'jump' | 'throw';
  /** Of the variables that the loop gives values, those that may be read from here on. */
  readonly live: readonly Variable[];
}

/**
 * How a variable takes a term: by `+`, by a function of `Math`, where the term compares so to it, or
 * with `=` in the place of what it had.
 */
export type Fold = '+' | 'min' | 'max' | '<' | '<=' | '>' | '>=' | '=';

/** What changes nothing when it is folded in. No number can stand for no assignment. */
export function neutralOf(fold: Fold): number | '' {
  if (fold === '+' || fold === '=') return fold === '+' ? -0 : '';
  return fold === 'min' || fold[0] === '<' ? Infinity : -Infinity;
}

export interface CounterState {
  readonly as: 'counter';
  readonly variable: Variable;
  readonly step: Expression;
  /** As that of an index. */
  readonly size: Expression;
  /** Whether a round adds its step in one addition, so that even a fraction's rounding is known. */
  readonly isOneStep: boolean;
}

/** A sum, an extreme or a last value, which no round reads but to add its terms. */
export interface TotalState {
  readonly as: 'total';
  readonly variable: Variable;
  readonly fold: Fold;
  /** Of a sum of integers: what it stays below. It is NaN if one turns out to be no integer. */
  readonly size: Expression | undefined;
  /** Of a last value: the extreme with which it is given, as the index of a minimum is. */
  readonly leader?: TotalState | undefined;
}

export interface OtherState {
  readonly as: 'other';
  readonly variable: Variable;
  readonly why: KernelReason;
}

/** A variable that goes from round to round. */
export type Carried = CounterState | TotalState | OtherState;

/** A test that only compares a counter, on its left, with what the loop does not change. */
export interface Limit {
  readonly counter: CounterState;
  readonly operator: '<' | '<=' | '>' | '>=';
  readonly value: Expression;
}

/** Evenly spaced places in memory: a region of an array, or a typed array. */
export interface Area {
  /** Gives something with a `buffer` and a `byteOffset`. */
  readonly memory: Expression;
  readonly length: Expression;
  readonly byteStride: number;
}

/** Bytes of one place, from the first up to the second. */
export type Bytes = readonly [start: number, end: number];

/** What a round reads and writes at one index of an area. An unknown index may be any. */
export interface Footprint {
  readonly area: Area;
  readonly index: Index | undefined;
  /** Whether a negative index counts from the end. */
  readonly wraps: boolean;
  /** Whether a round may reach another array in its place. */
  readonly isChosen: boolean;
  readonly read: readonly Bytes[];
  readonly written: readonly Bytes[];
  /** The loads and stores that it is of. */
  readonly nodes: readonly Expression[];
}

/** Two footprints that may meet. Only the call can tell. */
export interface Pair {
  readonly written: Footprint;
  readonly other: Footprint;
  /** The bytes of each that must not meet. */
  readonly bytes: readonly (readonly [Bytes, Bytes])[];
  /** What to say if they meet in different rounds. */
  readonly why: string;
}

export interface Memory {
  readonly footprints: readonly Footprint[];
  readonly pairs: readonly Pair[];
}

export interface LoopFacts {
  readonly loop: LoopStatement;
  /** The variables that it declares or assigns. */
  readonly assigned: ReadonlySet<Variable>;
  /** Those of them that each round gives a value before it reads them. */
  readonly own: ReadonlySet<Variable>;
  readonly exits: readonly Exit[];
  readonly carried: readonly Carried[];
  readonly limit: Limit | undefined;
  /** How often it goes round, unless it is left early. It is NaN where a counter is no small integer. */
  readonly rounds: Expression | undefined;
  /** The same with no test of its counters, for a quick guess. */
  readonly aboutRounds: Expression | undefined;
  /** The most rounds of each inner loop that counts them, in the same way. */
  readonly innerRounds: ReadonlyMap<LoopStatement, Expression>;
  /** For each `position`, `read`, `write` and `each` whose index is known. */
  readonly indexes: ReadonlyMap<Tree, Index>;
  /** For each `position`: those in a round whose index is sure to be the same, with itself. */
  readonly alike: ReadonlyMap<Tree, readonly Of<'position'>[]>;
  /** It is worked out when it is first asked for. */
  inside(): Inside;
  /** For the costly expressions that give the same in every round, and read no memory: what computes them. */
  readonly fixed: ReadonlyMap<Tree, Expression>;
  /** Each `%` of such a sum by a fixed number. */
  readonly remainders: ReadonlyMap<Tree, readonly [dividend: Index, divisor: Expression]>;
  /** All that it writes, unless it may write memory that is not known as it begins. */
  readonly written: readonly Area[] | undefined;
  /** Of the rounds that go on to the next, and with what the ways out read too. */
  readonly memory: Memory;
  readonly memoryWithExits: Memory;
  /** Why its rounds are not independent. Without this they are, if no pair meets at the call. */
  readonly obstacle: KernelReason | undefined;
}
