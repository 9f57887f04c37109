import type { Form, Lanes, Mask, Numbers } from '../../simd/lanes.ts';
import { constant, EXACT, FRACTION, FREE } from '../../simd/lanes.ts';
import { Loop } from '../../simd/loop.ts';
import { ALL, and, NONE, numbersOf, or, truthOf } from '../../simd/masks.ts';
import type { Repeat } from '../../simd/wasm/graph.ts';
import { Declined } from '../reasons.ts';
import { isOfType, unary } from '../tree/build.ts';
import type { Expression, Label, LoopStatement, Statement, Variable } from '../tree/tree.ts';
import { subtrees } from '../tree/walk.ts';
import type { Cell, InLanes, Outer, State, Value } from './values.ts';
import { inLanes, STOP } from './values.ts';

const MAX_STEPS = 5000;

/** What lasts from one pass over a loop to the next. */
export interface Surroundings {
  readonly fastMath: boolean;
  /** Whether only the proof of independence is wanted, so that any function of `Math` will do. */
  readonly isProof: boolean;
  /** The variables that the loop's body gives a value. */
  readonly assigned: ReadonlySet<Variable>;
  /** For each inner loop, the cells that it changes, and the form that each needs, if it can have one. */
  readonly carried: Map<Statement, Map<Cell, Form | undefined>>;
  /** The variable for the outer value of this number. */
  variableFor(number: number): Variable;
  /** Whether an outer expression reads data that `fastMath` must not round. */
  isExact(value: Expression): boolean;
}

/** Where `break` and `continue` lead, with the states that have gone there. */
export interface Exit {
  readonly label: Label;
  readonly keyword: 'break' | 'continue';
  readonly repeat: Repeat;
  readonly states: State[];
}

export const isSingleSized = (value: number): boolean =>
  !Number.isFinite(value) ||
  value === 0 ||
  (Math.abs(value) > 2 ** -126 && Math.abs(value) < 2 ** 127);

/** A name in a reason. Those that the kernel has made up end in a `$` and a number. */
export const nameOf = ({ name }: Variable): string => `\`${name.replace(/\$\d*$/, '')}\``;

/** One pass over a loop. */
export class Lifter {
  readonly around: Surroundings;
  readonly statement: LoopStatement;
  readonly loop: Loop = new Loop();
  /** Outer values in the order in which JavaScript is to compute them. None throws or does anything. */
  readonly prelude: { readonly variable: Variable; readonly value: Expression }[] = [];
  /** What must then be true, for the loop to take SIMD. */
  readonly conditions: Expression[] = [];
  /** The outer values in the table of numbers, by their indexes. */
  readonly parameters = new Map<number, Outer>();
  readonly exits: Exit[] = [];
  /** The variables from outside that an inner loop changes. */
  readonly changedWithin = new Set<Cell>();
  /** The bounds of inner loops, by their depth. */
  readonly innerBounds: Expression[][] = [];
  /** What a field's slot holds until the loop stores to it. */
  readonly stored = new Map<string, () => InLanes>();
  /** `undefined` where no record gets to. */
  state: State | undefined = { mask: ALL, cells: new Map([[STOP, inLanes(NONE)]]) };
  repeat: Repeat = this.loop.main;
  line: number;
  /** Whether this pass has learnt something that it should have known. */
  changed = false;
  /** Whether a `break` or a `return` may end the loop. */
  mayLeave = false;
  /** What JavaScript takes for a record, in the units of lib/simd/module.ts. */
  cost = 0;
  /** How often the code at hand runs for a record. */
  share = 1;
  readonly #outers = new Map<string, Outer>();
  readonly #lanes = new Map<Variable, Lanes>();
  #steps = 0;

  constructor(statement: LoopStatement, around: Surroundings) {
    this.statement = statement;
    this.around = around;
    this.line = statement.line;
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
    if (value.op === 'constant' || value.op === 'variable') return { is: 'outer', value, exact };
    const key = keyOf(value);
    if (!this.#outers.has(key)) {
      const variable = this.around.variableFor(this.prelude.length);
      this.prelude.push({ variable, value });
      const { kind } = value;
      this.#outers.set(key, { is: 'outer', value: { op: 'variable', variable, kind }, exact });
    }
    return this.#outers.get(key)!;
  }

  require(condition: Expression): void {
    const { value } = this.outer(condition);
    if (!this.conditions.includes(value)) this.conditions.push(value);
  }

  /** Whether a value is numbers, or booleans, or neither. */
  typeOf(value: Value | undefined): 'number' | 'boolean' | undefined {
    if (value?.is === 'lanes') return value.lanes.type === 'mask' ? 'boolean' : 'number';
    if (value?.is !== 'outer') return value?.is === 'index' ? 'number' : undefined;
    const { op, kind } = value.value;
    if (kind === 'numeric' && op !== 'constant') return 'number';
    return kind === 'number' || kind === 'boolean' ? kind : undefined;
  }

  lanesOf(value: Value): Lanes {
    if (value.is === 'lanes' || value.is === 'index') return value.lanes;
    if (value.is === 'running' || value.is === 'beats') {
      const { variable } = value.is === 'beats' ? value.running : value;
      this.decline(`it uses what ${nameOf(variable)} was for the record before`);
    }
    if (value.is === 'position' || !this.typeOf(value))
      this.decline('it computes with something that is no number or boolean');
    const { value: given, exact } = value;
    if (given.op === 'constant') {
      if (given.kind === 'boolean') return given.value ? ALL : NONE;
      const number = given.value as number;
      return constant(number, !isSingleSized(number) ? EXACT : number % 1 ? FRACTION : FREE);
    }
    const { variable } = given as Expression & { op: 'variable' };
    if (!this.#lanes.has(variable)) {
      if (given.kind === 'numeric') this.require(isOfType(given, 'number'));
      const index = this.loop.reserve(1);
      this.parameters.set(index, value);
      const numbers = this.loop.numbers([index], exact ? EXACT : FREE);
      this.#lanes.set(variable, given.kind === 'boolean' ? truthOf(numbers) : numbers);
    }
    return this.#lanes.get(variable)!;
  }

  numbersOf(value: Value): Numbers {
    return numbersOf(this.lanesOf(value));
  }

  truthOf(value: Value): Mask {
    if (value.is !== 'outer') return truthOf(this.lanesOf(value));
    return this.lanesOf(this.outer(unary('!', unary('!', value.value)))) as Mask;
  }
}

function keyOf(value: Expression): string {
  if (value.op === 'variable') return value.variable.name;
  if (value.op === 'constant') {
    const { value: given } = value;
    return typeof given === 'string'
      ? JSON.stringify(given)
      : Object.is(given, -0)
        ? '-0'
        : `${typeof given} ${given}`;
  }
  const own = [
    value.op,
    'operator' in value && value.operator,
    'name' in value && value.name,
    'input' in value && value.input.name,
    'leaf' in value && value.leaf.number,
    'field' in value && value.field.number,
  ];
  return `${own}(${(subtrees(value) as Expression[]).map(keyOf)})`;
}
