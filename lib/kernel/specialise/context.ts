import { Names } from '../names.ts';
import type { Parsed } from '../parse/parse.ts';
import type { Binding } from '../parse/scopes.ts';
import { isReassigned } from '../parse/scopes.ts';
import type { Node } from '../parse/syntax.ts';
import { lineOf } from '../parse/syntax.ts';
import type { KernelReason } from '../reasons.ts';
import { Declined } from '../reasons.ts';
import { Trail } from '../trail.ts';
import { isKind, isSameKind, join, optional } from '../tree/kinds.ts';
import type { Counter, Expression, Kind, Label, Statement, Variable } from '../tree/tree.ts';
import type { Inputs } from './inputs.ts';

// What one pass over a function knows. A pass assumes the best of each variable. Where it learns
// better, it notes that in `Facts`, and the function is gone over again until nothing changes.

const MAX_NODES = 50_000;

/** What lasts from one pass to the next. It only ever grows less hopeful, so the passes end. */
export interface Facts {
  readonly names: Names;
  readonly inputs: Inputs;
  readonly variables: Map<string, Variable>;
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

/** The kernel, or one place where a function is inlined into it. */
export interface Frame {
  readonly parsed: Parsed;
  readonly node: Node;
  readonly outer: Frame | undefined;
  readonly exits: Exit[];
  /** For an inlined function: gives the statement for a `return`. */
  readonly leave?: (value: Expression, node: Node) => Statement;
}

/** The functions that go down into the syntax. They call each other, so they are handed in. */
export interface Walkers {
  expression(context: Context, node: Node, isUsed: boolean): Expression;
  statement(context: Context, node: Node, labels?: readonly string[]): Statement;
}

export class Context {
  readonly facts: Facts;
  readonly reasons = new Map<string, KernelReason>();
  readonly counters = new Map<Variable, Counter>();
  /** Whether this pass has noted something that it should have known earlier. */
  changed = false;
  /** The inlined calls and unrolled rounds that lead here, which tell copies of a node apart. */
  path = '';
  frame: Frame;
  /** The variables that are sure to have a value here, and the bindings that are sure to be declared. */
  readonly assigned = new Trail<Variable | Binding, boolean>();
  /** Whether other code may have run by now. Objects, tuples and refs that came in may have changed. */
  disturbed = false;
  /** How often other code may run, and how often a list may change its length, so far. */
  calls = 0;
  resizes = 0;
  loopDepth = 0;
  line = 1;
  readonly #walkers: Walkers;
  readonly #variables = new Map<Binding, Variable>();
  readonly #temporaries = new Map<string, number>();
  #nodes = 0;

  constructor(facts: Facts, parsed: Parsed, walkers: Walkers) {
    this.facts = facts;
    this.frame = { parsed, node: parsed.root, outer: undefined, exits: [] };
    this.#walkers = walkers;
  }

  /** Unless `isUsed`, only what the expression does matters. */
  expression(node: Node, isUsed = true): Expression {
    this.#visit(node);
    return this.#walkers.expression(this, node, isUsed);
  }

  statement(node: Node, labels?: readonly string[]): Statement {
    this.#visit(node);
    return this.#walkers.statement(this, node, labels);
  }

  #visit(node: Node): void {
    this.line = this.lineOf(node);
    if (++this.#nodes > MAX_NODES) {
      throw new Declined(
        this.line,
        `With its functions inlined, it has over ${MAX_NODES} expressions.`,
      );
    }
  }

  /** Inside another kernel or a formula, it is the line of the call. */
  lineOf(node: Node): number {
    let root = this.frame;
    while (root.outer) root = root.outer;
    return this.frame.parsed === root.parsed ? lineOf(node) : this.line;
  }

  source(node: Node): string {
    return this.frame.parsed.text.slice(node.start, node.end);
  }

  /** A short form of a node's text, for a reason. */
  quote(node: Node): string {
    const source = this.source(node).replace(/\s+/g, ' ');
    return `\`${source.length > 40 ? `${source.slice(0, 39)}…` : source}\``;
  }

  explain(message: string): void {
    this.reasons.set(`${this.line} ${message}`, { line: this.line, message });
  }

  /** The name of a fact about this copy of a node. */
  markOf(node: Node, fact: string): string {
    return `${this.path} ${node.start}-${node.end} ${fact}`;
  }

  has(mark: string): boolean {
    return this.facts.marks.has(mark);
  }

  mark(mark: string): void {
    if (this.has(mark)) return;
    this.facts.marks.add(mark);
    this.changed = true;
  }

  /** The name of a fact about a function, wherever it is called. */
  functionMark({ parsed, node }: Pick<Frame, 'parsed' | 'node'>, fact: string): string {
    return `${this.facts.names.of(parsed, 'source')} ${node.start} ${fact}`;
  }

  /** Gives up inlining the functions that this code is in. */
  stopInlining(): void {
    for (let frame = this.frame; frame.outer; frame = frame.outer) {
      this.mark(this.functionMark(frame, 'called'));
    }
  }

  /** Notes that other code may run here: a call, a getter or a `valueOf`. */
  otherCode(node?: Node): void {
    this.disturbed = true;
    this.calls++;
    if (!node || this.loopDepth === 0) return;
    this.line = this.lineOf(node);
    this.explain(`${this.quote(node)} may run other code, so each access in its loop is checked.`);
  }

  /** Runs what may be skipped, so that what it assigns is not sure afterwards. */
  maybe<Result>(walk: () => Result): Result {
    const { mark } = this.assigned;
    const result = walk();
    this.assigned.undo(mark);
    return result;
  }

  /** Runs what only a mistake leads to, and so costs no speed. */
  rarely<Result>(walk: () => Result): Result {
    const { loopDepth } = this;
    this.loopDepth = 0;
    const result = walk();
    this.loopDepth = loopDepth;
    return result;
  }

  /** Runs two branches, of which one is taken. */
  either<Result>(yes: () => Result, no: () => Result): [Result, Result] {
    const { assigned } = this;
    const { mark } = assigned;
    const walkOne = (walk: () => Result) =>
      this.maybe(() => [walk(), assigned.changesSince(mark)] as const);
    const [[first, inFirst], [second, inSecond]] = [walkOne(yes), walkOne(no)];
    for (const [key, isSure] of inFirst) if (isSure && inSecond.get(key)) assigned.set(key, true);
    return [first, second];
  }

  /** Runs what may repeat. Other code that runs late in one round has run before the next. */
  repeated<Result>(node: Node, walk: () => Result): [result: Result, quiet: boolean] {
    const mark = this.markOf(node, 'disturbs');
    if (this.has(mark)) this.disturbed = true;
    const { calls, resizes, disturbed } = this;
    this.loopDepth++;
    const result = this.maybe(walk);
    this.loopDepth--;
    if (this.disturbed !== disturbed) this.mark(mark);
    return [result, this.calls === calls && this.resizes === resizes];
  }

  within<Result>(step: string | number, frame: Frame, walk: () => Result): Result {
    const [path, outer] = [this.path, this.frame];
    this.path += `/${step}`;
    this.frame = frame;
    const result = walk();
    [this.path, this.frame] = [path, outer];
    return result;
  }

  #variable(
    key: string,
    create: () => Pick<Variable, 'name' | 'hoisted' | 'reassigned'>,
  ): Variable {
    let variable = this.facts.variables.get(key);
    if (!variable) {
      variable = {
        ...create(),
        kind: this.facts.optionalRefs.get(key),
        pinned: false,
        alias: undefined,
      };
      this.facts.variables.set(key, variable);
    }
    variable.alias = undefined;
    this.assigned.set(variable, false);
    return variable;
  }

  /** Makes the variables of a scope, and gives its bindings. */
  enterScope(scope: Node, ownBindings: readonly Binding[] = []): Binding[] {
    const bindings = [...(this.frame.parsed.declaredIn.get(scope)?.values() ?? [])];
    const inlined = this.frame.outer !== undefined;
    for (const binding of bindings) {
      const { name, kind, hides } = binding;
      const variable = this.#variable(this.markOf(scope, name), () => ({
        name:
          inlined || hides || name === 'let' || Names.isReserved(name)
            ? this.facts.names.fresh(name)
            : name,
        hoisted: inlined || (kind === 'var' && !ownBindings.includes(binding)),
        reassigned: isReassigned(binding),
      }));
      this.#variables.set(binding, variable);
      this.assigned.set(binding, false);
    }
    return bindings;
  }

  bindingOf(node: Node): Binding | undefined {
    return this.frame.parsed.bindingOf.get(node);
  }

  variableOf(binding: Binding): Variable {
    return this.#variables.get(binding)!;
  }

  /** A variable of our own, which is the same one in each pass. */
  temporary(node: Node, like: string, reassigned = false): Variable {
    const mark = this.markOf(node, `temporary ${like}`);
    const count = this.#temporaries.get(mark) ?? 0;
    this.#temporaries.set(mark, count + 1);
    return this.#variable(`${mark} ${count}`, () => ({
      name: this.facts.names.fresh(like),
      hoisted: true,
      reassigned,
    }));
  }

  label(node: Node, like: string): Label {
    const { labels, names } = this.facts;
    const mark = this.markOf(node, like);
    if (!labels.has(mark)) labels.set(mark, { name: names.fresh(like), used: false });
    return Object.assign(labels.get(mark)!, { used: false });
  }

  /** Lets a variable hold this kind too. */
  widen(variable: Variable, kind: Kind): void {
    const before = variable.kind;
    if (before === 'numeric' && isKind(kind, 'ref')) {
      const { variables, optionalRefs } = this.facts;
      const [key] = [...variables].find(([, one]) => one === variable)!;
      if (!optionalRefs.has(key)) optionalRefs.set(key, optional({ ...kind, mixed: false }));
    }
    const joined = join(before, kind);
    variable.kind = variable.pinned && isKind(joined, 'ref') ? 'unknown' : joined;
    if (before !== undefined && !isSameKind(before, variable.kind)) this.changed = true;
  }

  /** Lets a variable hold `null` and `undefined` too. */
  widenToNothing(variable: Variable): void {
    this.widen(variable, isKind(variable.kind, 'ref') ? optional(variable.kind) : 'numeric');
  }

  /** Sets a fact of a variable that was thought not to hold. */
  note(variable: Variable, fact: 'pinned' | 'reassigned'): void {
    if (variable[fact]) return;
    variable[fact] = true;
    this.changed = true;
  }
}
