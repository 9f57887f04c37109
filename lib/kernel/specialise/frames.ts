import type { Names } from '../names.ts';
import type { Parsed } from '../parse/parse.ts';
import type { Binding } from '../parse/scopes.ts';
import type { FunctionNode, Node } from '../parse/syntax.ts';
import type { Expression, FunctionInput, Kind, Label, Statement, Variable } from '../tree/tree.ts';
import type { Causes } from './causes.ts';
import type { Inputs } from './inputs/inputs.ts';
import type { OuterNames } from './inputs/outer-names.ts';

// What a pass keeps of the functions and the loops that it is in, and what it hands to the next.

/** What lasts from one pass to the next. It only ever grows less hopeful, so the passes end. */
export interface Facts {
  readonly names: Names;
  readonly inputs: Inputs;
  readonly outerNames: OuterNames;
  readonly causes: Causes;
  readonly variables: Map<string, Variable>;
  /** The new names of the kernel's own variables. Guards have them, so they outlast a fresh start. */
  readonly ownNames: Map<Binding, string>;
  readonly labels: Map<string, Label>;
  readonly marks: Set<string>;
  /**
   * The variables that were thought to hold no object until they were given a ref. They may be
   * optional refs, so each new one makes the passes start afresh.
   */
  readonly optionalRefs: Map<string, Kind>;
}

/** Where `break` and `continue` go. */
export interface Exit {
  readonly names: readonly string[];
  /** Whether a `break` with no label means it. */
  readonly isNearest: boolean;
  readonly end: Label;
  readonly next?: Pick<Statement & { step: 'jump' }, 'keyword' | 'label'>;
}

/** A function whose body is known. */
export interface Callee {
  readonly parsed: Parsed;
  readonly node: FunctionNode;
  /** The input that it is, or that it stands in. Its outer names are that one's. */
  readonly closure: FunctionInput | undefined;
  /** Of a function inside another: the frame whose variables it sees. */
  readonly around?: Frame;
  /** Whether it has been passed to the function that calls it. */
  readonly isCallback?: boolean;
  /** Of a formula of `/math`: the user's call of it, which reasons quote in place of its own code. */
  readonly quote?: string;
}

/** The kernel, or one place where a function is inlined into it. */
export interface Frame extends Callee {
  /** That of its caller. */
  readonly outer: Frame | undefined;
  readonly variables: Map<Binding, Variable>;
  readonly exits: Exit[];
  /** For an inlined function: gives the statement for a `return`. */
  readonly leave?: (value: Expression, node: Node) => Statement;
}

/** A number outside the kernel: a property, an outer variable or a field of a tuple. */
export interface State {
  /** Tells it from all others. */
  readonly id: string;
  /** The same for all that may be one place in some call. */
  readonly group: string;
  readonly title: string;
  /** What stands for it if nothing of its group is ever written. */
  readonly first: Expression;
  /** That of its variable, if it is to be stored at each assignment. */
  readonly home?: Expression;
  load(kind: Kind): Expression;
  store(value: Expression): Expression;
  /** Whether a loop that writes it may keep it in a variable, beside these others of its group. */
  mayKeep(group: readonly State[]): boolean;
}

/** The state that an outermost loop keeps in variables. */
export interface Keeping {
  readonly mark: string;
  /** The groups that may have been written before it begins. */
  readonly written: ReadonlySet<string>;
  readonly kept: Map<
    string,
    { readonly state: State; readonly variable: Variable; isWritten: boolean }
  >;
  /** What runs before the loop, and on every way out of it. */
  readonly loads: Statement[];
  readonly stores: Statement[];
}
