import type { Lanes, Mask, Numbers } from '../../simd/lanes.ts';
import type { Node } from '../../simd/wasm/graph.ts';
import type { InnerLoop } from '../analyse/facts.ts';
import type { ArrayInput, Expression, Variable } from '../tree/tree.ts';

// What an expression of a loop stands for, while the loop is gone over once for four records.

/** The same in every round, so JavaScript computes it first. It is a constant or a variable. */
export interface Outer {
  readonly is: 'outer';
  readonly value: Expression;
  /** Whether it comes from data that `fastMath` must not round. */
  readonly exact: boolean;
}

export interface InLanes {
  readonly is: 'lanes';
  /** Where it is `null` or `undefined`, this is what that converts to. */
  readonly lanes: Lanes;
  /** If it may be one of those: NULL, UNSET or else 0. */
  readonly blank?: Numbers | undefined;
  /** Of a field's slot: whether some record may not have stored to it. */
  readonly keepsOld?: boolean | undefined;
}

export const NULL = 1;
export const UNSET = 2;

/** An inner loop that is not written out. */
export interface Repeated {
  /** The number of its round. */
  readonly counter: Node;
  readonly facts: InnerLoop;
}

/** An index as `start + offset`, and a step for each round of the loop and of some inner ones. */
export interface Reach {
  readonly start: Expression;
  readonly offset: number;
  readonly step: Expression;
  readonly inner: readonly (readonly [Repeated, step: Expression])[];
}

/** An index of each lane's own, which is within its array. `offset` is yet to be added. */
export interface Gathered {
  readonly indexes: Node;
  readonly offset: number;
}

/** A ref. Inside fixed arrays it has the index of each element on the way. */
export interface Position {
  readonly is: 'position';
  readonly input: ArrayInput;
  readonly index: Value;
  readonly reach: Reach | Gathered;
  readonly elements: readonly number[];
}

export interface Term {
  readonly value: Numbers;
  readonly mask: Mask;
}

/** What a sum held after the record before, with the terms that this record has given it. */
export interface Running {
  readonly is: 'running';
  readonly variable: Variable;
  readonly terms: readonly Term[];
}

/** What a variable holds once it has been given things that no one value can stand for. */
export const LOST = { is: 'lost' } as const;

export type Value = Outer | InLanes | Position | Running | typeof LOST;

export const inLanes = (lanes: Lanes): InLanes => ({ is: 'lanes', lanes });

/** The cell that has the records which must be left to JavaScript. */
export const STOP = 'stop';

/** A variable, the name of a field's slot or of a jump, or STOP. */
export type Cell = Variable | string;

/** One way through the loop's body: the records that take it, and what they hold. */
export interface State {
  readonly mask: Mask;
  readonly cells: Map<Cell, Value>;
  /** Of one that has jumped: the lifter's cost at the time. */
  readonly cost?: number;
}
