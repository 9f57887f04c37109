import { wrapping } from '../../simd/arithmetic.ts';
import type { Lanes, Mask, Numbers, Range } from '../../simd/lanes.ts';
import { constant, FREE, fromInt, INDEX, isWithin } from '../../simd/lanes.ts';
import { carry } from '../../simd/loop.ts';
import { maskOf, NONE } from '../../simd/masks.ts';
import type { Repeat } from '../../simd/wasm/graph.ts';
import { ints, node } from '../../simd/wasm/graph.ts';
import type { InnerLoop } from '../analyse/facts.ts';
import { assignedIn } from '../analyse/flow.ts';
import { numberIn } from '../analyse/prelude.ts';
import { binary, constant as given } from '../tree/build.ts';
import type { Expression, LoopStatement, Variable } from '../tree/tree.ts';
import { chooserOf } from './branches.ts';
import type { CellForm, Lifter } from './lifter.ts';
import type { Cell, InLanes, State, Value } from './values.ts';
import { inLanes, LOST } from './values.ts';

/** A counter starts below twice this, and changes by less than this, so that it stays an int32. */
export const MAX_COUNT: number = 2 ** 29;

/** Among the cells that a loop changes, if it has a `break`. */
const BROKEN = 'broken';

/** Takes what a cell holds for the next round, and gives what it holds after the last. */
type Finish = (next: Value) => InLanes;

function formOf({ lanes, blank }: InLanes): CellForm {
  const form =
    lanes.type === 'mask' ? { type: lanes.type } : { type: lanes.type, precision: lanes.precision };
  return { ...form, mayBeBlank: !!blank };
}

/**
 * The cells that an inner loop changes. Which those are, and the form that each needs, is learnt by
 * going over the loop, so that takes more than one pass.
 */
export class CarriedCells {
  /** As a round begins. */
  readonly atStart: Map<Cell, Value>;
  readonly #lifter: Lifter;
  readonly #loop: LoopStatement;
  readonly #facts: InnerLoop;
  readonly #repeat: Repeat;
  readonly #before: State;
  readonly #forms: Map<Cell, CellForm | undefined>;
  readonly #finishes = new Map<Cell, Finish>();
  /** For the counters that stay integers: what they hold a round later. */
  readonly #counted = new Map<Cell, Value>();

  constructor(
    lifter: Lifter,
    loop: LoopStatement,
    facts: InnerLoop,
    repeat: Repeat,
    rounds: Expression,
  ) {
    const { carried } = lifter.around;
    if (!carried.has(loop)) carried.set(loop, new Map());
    this.#lifter = lifter;
    this.#loop = loop;
    this.#facts = facts;
    this.#repeat = repeat;
    this.#before = lifter.state!;
    this.#forms = carried.get(loop)!;
    this.atStart = new Map(lifter.cells);
    for (const [variable, step] of facts.counters) this.#count(variable, step, rounds);
    for (const [cell, form] of this.#forms) {
      if (cell === BROKEN || this.#counted.has(cell)) continue;
      const first = this.#before.cells.get(cell);
      if (first?.is === 'running') lifter.changedWithin.add(cell);
      if (form && (!first || lifter.typeOf(first)))
        this.#carry(cell, form, () => this.#firstOf(cell));
      else this.atStart.set(cell, LOST);
    }
  }

  get mayBreak(): boolean {
    return this.#forms.has(BROKEN);
  }

  noteBreak(): void {
    this.#learn(BROKEN);
  }

  #firstOf(cell: Cell): Value | undefined {
    return this.#lifter.cellOf(this.#before, cell);
  }

  /** With no form, the cell cannot be used in the loop or after it. */
  #learn(cell: Cell, form?: CellForm): void {
    const known = this.#forms.get(cell);
    if (this.#forms.has(cell) && (!known || JSON.stringify(known) === JSON.stringify(form))) return;
    this.#forms.set(cell, form);
    this.#lifter.changed = true;
  }

  /** The first value of a slot is only known once the loop has reached that. */
  #carry(cell: Cell, form: CellForm, first: () => Value | undefined, isUniform = false): void {
    const lifter = this.#lifter;
    const lanesOf = (value: Value | undefined): Lanes => {
      if (!value) return form.type === 'mask' ? NONE : constant(0);
      return form.type === 'mask' ? lifter.truthOf(value) : lifter.numbersOf(value);
    };
    const blankOf = (value: Value | undefined): Numbers =>
      (value && lifter.blankOf(value)) ?? constant(0);
    const [lanes, finish] = carry(this.#repeat, form, isUniform);
    const [blank, finishBlank] = form.mayBeBlank
      ? carry(this.#repeat, { type: 'int', precision: FREE })
      : [];
    const known = this.#before.cells.get(cell);
    const keepsOld = known ? known.is === 'lanes' && known.keepsOld : typeof cell === 'string';
    this.atStart.set(cell, { is: 'lanes', lanes, blank: blank as Numbers | undefined, keepsOld });
    this.#finishes.set(cell, (next) => ({
      is: 'lanes',
      lanes: finish(lanesOf(first()), lanesOf(next)),
      blank: finishBlank?.(blankOf(first()), blankOf(next)) as Numbers | undefined,
      keepsOld,
    }));
  }

  /** The first value of a counter as integers, if it can have them. */
  #wholeStart(first: Value | undefined): Numbers | undefined {
    const lifter = this.#lifter;
    const small: Range = [-2 * MAX_COUNT, 2 * MAX_COUNT];
    if (!first || lifter.typeOf(first) !== 'number' || lifter.blankOf(first)) return undefined;
    if (first.is !== 'outer' || first.value.op === 'constant') {
      const numbers = lifter.numbersOf(first);
      return numbers.type === 'int' && isWithin(numbers.range, small) ? numbers : undefined;
    }
    lifter.requireInteger(first.value);
    lifter.require(binary('<', lifter.prelude.call('abs', first.value), given(small[1])));
    return fromInt(node('i32x4.splat', lifter.integerOf(first.value)), FREE, small);
  }

  #count(variable: Variable, step: number, rounds: Expression): void {
    const lifter = this.#lifter;
    const first = this.#wholeStart(this.#firstOf(variable));
    const most = Math.abs(step) * (numberIn(rounds) ?? 1);
    if (!first || most >= MAX_COUNT) return;
    lifter.require(binary('<', rounds, given(MAX_COUNT / Math.abs(step))));
    const change = numberIn(rounds) === undefined ? MAX_COUNT : most;
    const [min, max] = first.range!;
    const range: Range = step < 0 ? [min - change, max] : [min, max + change];
    const isUniform = first.int!.uniform && !this.#facts.results.has(variable);
    const form = { type: 'int', precision: first.precision | INDEX, range } as const;
    this.#carry(variable, form, () => inLanes(first), isUniform);
    const { lanes } = this.atStart.get(variable) as InLanes;
    this.#counted.set(
      variable,
      inLanes(fromInt(wrapping('add', (lanes as Numbers).int!, ints(step)), FREE)),
    );
  }

  /**
   * Gives the cells after the loop. `next` is the state of the records that go round again, and
   * `atEnd` that of all which have begun the round. Those are `going`, if any may have left before.
   */
  finish(next: State | undefined, atEnd: State, going: Mask | undefined): Map<Cell, Value> {
    const lifter = this.#lifter;
    const { carried, results } = this.#facts;
    const assigned = assignedIn(this.#loop);
    // With all lanes going, the choice only finds the form that holds both values.
    const choose = chooserOf(lifter, () => going ?? maskOf(ints(-1)));
    const after = new Map(this.atStart);
    for (const cell of new Set([...this.atStart.keys(), ...atEnd.cells.keys()])) {
      const finish = this.#finishes.get(cell);
      // A record that has left need not keep what nothing reads after the loop.
      const isKept = !assigned.has(cell as Variable) || results.has(cell as Variable);
      if (!isKept && !carried.has(cell as Variable) && !finish) {
        after.delete(cell);
        continue;
      }
      const start = this.atStart.get(cell) ?? this.#firstOf(cell);
      const counted = this.#counted.get(cell);
      const end =
        (counted && !isKept ? counted : lifter.cellOf(isKept ? atEnd : (next ?? atEnd), cell)) ??
        start!;
      if (start === end && !finish) continue;
      const either = start ? choose(end, start) : end;
      const first = this.#firstOf(cell);
      const whole = either && choose(either, first ?? either);
      if (!counted)
        this.#learn(cell, whole && lifter.typeOf(whole) ? formOf(this.#inLanes(whole)) : undefined);
      if (lifter.changed) after.set(cell, whole ?? LOST);
      else if (finish && whole) after.set(cell, finish(going && isKept ? either : end));
      else if (typeof cell === 'string') lifter.decline('an inner loop is not understood');
      else after.set(cell, LOST);
    }
    return after;
  }

  #inLanes(value: Value): InLanes {
    return { is: 'lanes', lanes: this.#lifter.lanesOf(value), blank: this.#lifter.blankOf(value) };
  }
}
