import type { KernelReason } from '../../reasons.ts';
import { Trail } from '../../trail.ts';
import type {
  Expression,
  Label,
  LoopStatement,
  Statement,
  Tree,
  Variable,
} from '../../tree/tree.ts';
import type { Exit } from '../facts.ts';
import type { Liveness } from '../liveness.ts';
import type { Prelude } from '../prelude.ts';
import type { Rounds, Value } from './values.ts';
import { Values } from './values.ts';

/** A variable, or a value that may throw and has been computed on the way here. */
type Key = Variable | Value;
export type Changes = Map<Key, Value>;

/** A load or a store. `target` is the position of a field, or a typed array with the `key` of an element. */
export interface Access {
  readonly node: Expression;
  readonly target: Value;
  readonly key: Value | undefined;
  readonly isWrite: boolean;
  readonly isLeaving: boolean;
  readonly line: number;
  /** The inner loops in whose tests it stands. A test runs once more than its loop's body. */
  readonly inTests: readonly LoopStatement[];
}

/** Where jumps lead, with the changes of those that have gone there. */
export interface Target {
  readonly label: Label;
  readonly keyword: 'break' | 'continue';
  readonly mark: number;
  readonly ways: Changes[];
}

/** One round of a loop, gone over once with values that stand for those of any round. */
export class Trace {
  readonly values: Values;
  readonly variables = new Trail<Key, Value>();
  readonly liveness: Liveness;
  /** The loop itself comes first. */
  readonly loops: Rounds[] = [];
  readonly accesses: Access[] = [];
  /** The index of each `position`, `read`, `write` and `each`; `undefined` for a node that has had two. */
  readonly indexes = new Map<Tree, Value | undefined>();
  /** The `inTests` of those. */
  readonly tested = new Map<Tree, readonly LoopStatement[]>();
  /** The value of each call of `Math`, `/`, `%`, `**` and choice, in the same way. */
  readonly costly = new Map<Tree, Value | undefined>();
  /** The values that decide what a round does to memory, whether it throws, and where it goes. */
  readonly deciding: Value[] = [];
  readonly exits: (Exit & { readonly values: readonly (Value | undefined)[] })[] = [];
  /** The line that first reads each `start`. */
  readonly firstReads = new Map<Value, number>();
  readonly targets: Target[] = [];
  obstacle: KernelReason | undefined;
  /** Whether it has code that may write memory with no access noted. */
  mayWriteAny = false;
  rounds: Rounds | undefined;
  inTests: readonly LoopStatement[] = [];
  line = 0;
  /** Whether any way leads here. */
  isReached = true;
  /** Whether the loop is sure to be left from here. */
  isLeaving = false;
  /** Changes with all that is more than giving a variable a value. */
  effects = 0;
  /** Changes wherever memory may have, so that two loads are one value only if it has not. */
  version = 0;
  /** Statements and expressions hold each other, so this is handed in. */
  readonly statement: (statement: Statement) => void;

  constructor(
    prelude: Prelude,
    liveness: Liveness,
    statement: (trace: Trace, statement: Statement) => void,
  ) {
    this.values = new Values(prelude);
    this.liveness = liveness;
    this.statement = (inner) => statement(this, inner);
  }

  /** What a way out does is no matter, since no round comes after it. */
  hinder(message: string): void {
    this.effects++;
    if (!this.isLeaving) this.obstacle ??= { line: this.line, message };
  }

  decide(...values: Value[]): void {
    this.effects++;
    if (!this.isLeaving) this.deciding.push(...values);
  }

  /** For a value that may throw. Computing it a second time does nothing more. */
  risk(value: Value): Value {
    if (this.variables.get(value)) return value;
    this.variables.set(value, value);
    this.decide(value);
    return value;
  }

  /** Gives these variables values of which nothing is known. */
  forget(variables: Iterable<Variable>): void {
    for (const variable of variables)
      this.variables.set(variable, this.values.create('unknown', [], variable.kind ?? 'unknown'));
  }

  /** Goes down one way, and comes back. Gives its changes, unless it does not go on. */
  aside(walk: () => void): Changes | undefined {
    const { variables } = this;
    const { mark } = variables;
    walk();
    const changes = this.isReached ? variables.changesSince(mark) : undefined;
    variables.undo(mark);
    this.isReached = true;
    return changes;
  }

  /** Goes on from the ends of some ways. A variable that one of them lacks is not read any more. */
  meet(given: readonly (Changes | undefined)[], test?: Value): void {
    const { values, variables } = this;
    const ways = given.filter((way) => way !== undefined);
    this.isReached = ways.length > 0;
    for (const key of new Set(ways.flatMap((way) => [...way.keys()]))) {
      const all = ways.map((way) => way.get(key) ?? variables.get(key));
      if (!all.every((value) => value !== undefined)) continue;
      variables.set(
        key,
        test && all.length === 2 ? values.choice(test, all[0]!, all[1]!) : values.either(all, ways),
      );
    }
  }

  branch(test: Value, yes: () => void, no: () => void): void {
    if (test.fixed?.op === 'constant') {
      (test.fixed.value ? yes : no)();
      return;
    }
    const { effects } = this;
    this.meet([this.aside(yes), this.aside(no)], test);
    if (this.effects !== effects) this.decide(test);
  }
}
