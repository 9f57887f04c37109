import type { Lanes, Mask, Numbers } from '../../simd/lanes.ts';
import type { Node } from '../../simd/wasm/graph.ts';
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
  readonly lanes: Lanes;
}

/** The records that an index goes over, as the analysis has it: one for each lane, or one for all. */
export interface Reach {
  /** The index in the first round or, for all lanes, what is added to the inner `counter`. */
  readonly first: Expression;
  readonly counter?: Node;
}

/** A ref. Inside fixed arrays it has the index of each element on the way. */
export interface Position {
  readonly is: 'position';
  readonly input: ArrayInput;
  readonly reach: Reach;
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

export type Value = Outer | InLanes | Position | Running;

export const inLanes = (lanes: Lanes): InLanes => ({ is: 'lanes', lanes });

/** The cell that has the records which must be left to JavaScript. */
export const STOP = 'stop';

/** A variable, the name of a field's slot, or STOP. */
export type Cell = Variable | string;

/** One way through the loop's body: the records that take it, and what they hold. */
export interface State {
  readonly mask: Mask;
  readonly cells: Map<Cell, Value>;
  /** Of one that has jumped: the lifter's cost at the time. */
  readonly cost?: number;
}
