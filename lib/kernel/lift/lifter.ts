import type { Form, Lanes, Mask, Numbers } from '../../simd/lanes.ts';
import { constant, EXACT, FRACTION, FREE, rounded } from '../../simd/lanes.ts';
import { Loop } from '../../simd/loop.ts';
import { ALL, and, compare, NONE, numbersOf, or, select, truthOf } from '../../simd/masks.ts';
import type { Node, Repeat } from '../../simd/wasm/graph.ts';
import { integer } from '../../simd/wasm/graph.ts';
import type { Analysis } from '../analyse/analyse.ts';
import type { LoopFacts } from '../analyse/facts.ts';
import type { Prelude } from '../analyse/prelude.ts';
import { numberIn, ONE, ZERO } from '../analyse/prelude.ts';
import { Declined } from '../reasons.ts';
import { binary, isOfType, unary } from '../tree/build.ts';
import { isKind } from '../tree/kinds.ts';
import type { Expression, Label, LoopStatement, Statement } from '../tree/tree.ts';
import type { Cell, InLanes, Outer, Repeated, State, Value } from './values.ts';
import { inLanes, NULL, STOP, UNSET } from './values.ts';

const MAX_STEPS = 5000;

export type CellForm = Form & { readonly mayBeBlank?: boolean };

/** What lasts from one pass over a loop to the next. */
export interface Surroundings {
  readonly fastMath: boolean;
  readonly analysis: Analysis;
  /** For each inner loop, the cells that it changes, and the form that each needs, if it can have one. */
  readonly carried: Map<Statement, Map<Cell, CellForm | undefined>>;
  /** Whether an outer expression reads data that `fastMath` must not round. */
  isExact(value: Expression): boolean;
}

/** Where `break` and `continue` lead, with the states that have gone there. */
export interface Exit {
  readonly label: Label;
  readonly keyword: 'break' | 'continue';
  readonly repeat: Repeat;
  readonly states: State[];
  /** Of the `break` of a repeat: the exits past its end that jumps in it lead to. */
  readonly further?: Set<Exit>;
}

export const isSingleSized = (value: number): boolean =>
  !Number.isFinite(value) ||
  value === 0 ||
  (Math.abs(value) > 2 ** -126 && Math.abs(value) < 2 ** 127);

/** Whether an outer value comes straight from a float32. */
function isFloat32(value: Expression): boolean {
  if (value.op === 'variable') return !!value.variable.home && isFloat32(value.variable.home);
  if (value.op === 'math') return value.name === 'fround';
  if (value.op === 'load') return value.leaf.encoding.dtype === 'float32';
  if (value.op !== 'read' || (value.key.op === 'constant' && value.key.kind !== 'number'))
    return false;
  const { kind } = value.object;
  return (
    (isKind(kind, 'typed') ? kind.dtype : isKind(kind, 'tuple') && kind.type.dtype) === 'float32'
  );
}

/** One pass over a loop. */
export class Lifter {
  readonly around: Surroundings;
  readonly facts: LoopFacts;
  readonly prelude: Prelude;
  readonly loop: Loop = new Loop();
  /** What must be true at the call, for the loop to take SIMD. */
  readonly conditions: Expression[] = [];
  /** The outer values in the table of numbers, by their indexes. */
  readonly parameters = new Map<number, Outer>();
  readonly exits: Exit[] = [];
  /** The variables from outside that an inner loop changes. */
  readonly changedWithin = new Set<Cell>();
  /** The inner loops that are around the code at hand. One that is written out has the number of its round. */
  readonly inner = new Map<LoopStatement, number | Repeated>();
  /** What a cell that is no variable holds until the loop gives it a value. */
  readonly stored = new Map<string, () => InLanes>();
  /** `undefined` where no record gets to. */
  state: State | undefined = { mask: ALL, cells: new Map([[STOP, inLanes(NONE)]]) };
  repeat: Repeat = this.loop.main;
  line: number;
  /** Whether this pass has learnt something that it should have known. */
  changed = false;
  /** What JavaScript takes for a record, in the units of lib/simd/costs.ts. */
  cost = 0;
  /** How often the code at hand runs for a record. */
  share = 1;
  /** How often it has been written out. */
  copies = 1;
  /** What it takes for each inner loop whose length only a call tells, at USUAL_ROUNDS. */
  readonly weights: (readonly [cost: number, rounds: Expression])[] = [];
  /** Whether a loop inside it might do better, as it reaches memory lane by lane or calls the engine. */
  isAwkward = false;
  /** The costliest branch that can be skipped: its records, and what JavaScript takes for each of them. */
  branch: { readonly mask: Mask; readonly cost: number } | undefined;
  /** Whether each lane looks something up, and whether it computes with more than counters. */
  gathers = false;
  computes = false;
  /** What to say if it turns out to be no quicker. */
  advice: string | undefined;
  readonly #integers = new Map<string, Node>();
  readonly #lanes = new Map<string, Lanes>();
  #steps = 0;

  constructor(facts: LoopFacts, around: Surroundings) {
    this.facts = facts;
    this.around = around;
    this.prelude = around.analysis.prelude;
    this.line = facts.loop.line;
  }

  get cells(): Map<Cell, Value> {
    return this.state!.cells;
  }

  decline(why: string): never {
    throw new Declined(this.line, why);
  }

  spend(cost: number): void {
    this.cost += cost * this.share;
    if (++this.#steps > MAX_STEPS) this.decline(`it has over ${MAX_STEPS} steps`);
  }

  cellOf({ cells }: State, cell: Cell): Value | undefined {
    return cells.get(cell) ?? this.stored.get(cell as string)?.();
  }

  /** Leaves these records to JavaScript, and so their whole group and all after it. */
  stopAt(mask: Mask): void {
    const stop = (this.cells.get(STOP) as InLanes).lanes as Mask;
    if (mask !== NONE) this.cells.set(STOP, inLanes(or(stop, and(this.state!.mask, mask))));
  }

  /** An expression whose operands are outer. Equal ones are computed once. */
  outer(value: Expression, ...operands: readonly Outer[]): Outer {
    const exact = operands.some((operand) => operand.exact) || this.around.isExact(value);
    return { is: 'outer', value: this.prelude.of(value), exact };
  }

  require(condition: Expression): void {
    const value = this.prelude.of(condition);
    if (value.op === 'constant' && value.value) return;
    if (!this.conditions.includes(value)) this.conditions.push(value);
  }

  /** For the first value of a counter, whose lanes can hold neither a fraction nor -0. */
  requireInteger(value: Expression): void {
    const number = numberIn(value);
    if (number !== undefined && Object.is(number | 0, number)) return;
    const inverseOf = (one: Expression): Expression => binary('/', ONE, one);
    this.require(binary('===', inverseOf(binary('|', value, ZERO)), inverseOf(value)));
    this.require(binary('===', binary('|', value, ZERO), value));
  }

  /** An outer number that is sure to be an int32, as an i32. */
  integerOf(value: Expression): Node {
    const number = numberIn(value);
    if (number !== undefined) return integer(number | 0);
    const key = this.prelude.keyOf(value);
    if (!this.#integers.has(key)) {
      const index = this.loop.reserve(1);
      this.parameters.set(index, { ...this.outer(binary('|', value, ZERO)), exact: true });
      this.#integers.set(key, this.loop.integer(index));
    }
    return this.#integers.get(key)!;
  }

  /** Whether a value is numbers, or booleans, or the constant `null` or `undefined`. */
  typeOf(value: Value | undefined): 'number' | 'boolean' | 'blank' | undefined {
    if (value?.is === 'lanes') return value.lanes.type === 'mask' ? 'boolean' : 'number';
    if (value?.is !== 'outer') return undefined;
    const { op, kind } = value.value;
    if (kind === 'numeric') return op === 'constant' ? 'blank' : 'number';
    return kind === 'number' || kind === 'boolean' ? kind : undefined;
  }

  /** `undefined` if it is sure to be neither `null` nor `undefined`. */
  blankOf(value: Value): Numbers | undefined {
    if (value.is !== 'outer') return value.is === 'lanes' ? value.blank : undefined;
    const given = value.value;
    if (given.op !== 'constant' || given.kind !== 'numeric') return undefined;
    return constant(given.value === null ? NULL : UNSET);
  }

  /** The lanes in which it is one of those. */
  isBlank(value: Value): Mask {
    const blank = this.blankOf(value);
    return blank ? truthOf(blank) : NONE;
  }

  lanesOf(value: Value): Lanes {
    if (value.is === 'lanes') return value.lanes;
    if (value.is !== 'outer' || !this.typeOf(value))
      this.decline('it computes with something that is no number or boolean');
    const { value: given, exact } = value;
    if (given.op === 'constant') {
      if (given.kind === 'boolean') return given.value ? ALL : NONE;
      const number = Number(given.value);
      return constant(number, !isSingleSized(number) ? EXACT : number % 1 ? FRACTION : FREE);
    }
    const key = `${this.prelude.keyOf(given)} ${exact}`;
    if (!this.#lanes.has(key)) {
      if (given.kind === 'numeric') this.require(isOfType(given, 'number'));
      const index = this.loop.reserve(1);
      this.parameters.set(index, value);
      const double = this.loop.numbers([index], exact ? EXACT : FREE);
      const numbers = isFloat32(this.prelude.definitionOf(given) ?? given)
        ? { ...rounded(double), double: double.double }
        : double;
      this.#lanes.set(key, given.kind === 'boolean' ? truthOf(numbers) : numbers);
    }
    return this.#lanes.get(key)!;
  }

  numbersOf(value: Value): Numbers {
    const [lanes, blank] = [this.lanesOf(value), this.blankOf(value)];
    if (lanes.type !== 'mask' || !blank) return numbersOf(lanes);
    return select(compare('eq', blank, constant(UNSET)), constant(Number.NaN), numbersOf(lanes));
  }

  truthOf(value: Value): Mask {
    if (value.is !== 'outer') return truthOf(this.lanesOf(value));
    return this.lanesOf(this.outer(unary('!', unary('!', value.value)))) as Mask;
  }
}
