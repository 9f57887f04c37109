import { Names } from '../names.ts';
import type { Parsed } from '../parse/parse.ts';
import type { Binding } from '../parse/scopes.ts';
import { isReassigned } from '../parse/scopes.ts';
import type { Node } from '../parse/syntax.ts';
import { lineOf } from '../parse/syntax.ts';
import type { KernelReason } from '../reasons.ts';
import { Declined } from '../reasons.ts';
import { Trail } from '../trail.ts';
import { steps } from '../tree/build.ts';
import { isKind, isSameKind, join, optional } from '../tree/kinds.ts';
import type {
  Counter,
  Expression,
  FunctionInput,
  Kind,
  Label,
  SourceLoop,
  Statement,
  TupleInput,
  Variable,
} from '../tree/tree.ts';
import type { OtherCode } from './causes.ts';
import { remedyFor } from './causes.ts';
import type { Callee, Facts, Frame, Keeping } from './frames.ts';

// What one pass over a function knows. A pass assumes the best of each variable. Where it learns
// better, it notes that in `Facts`, and the function is gone over again until nothing changes.

const MAX_NODES = 50_000;

/** The functions that go down into the syntax. They call each other, so they are handed in. */
export interface Walkers {
  expression(context: Context, node: Node, isUsed: boolean): Expression;
  statement(context: Context, node: Node, labels?: readonly string[]): Statement;
  accessor(
    context: Context,
    object: Expression,
    name: string,
    args: readonly Expression[],
    node: Node,
  ): Expression | undefined;
}

export class Context {
  readonly facts: Facts;
  readonly reasons = new Map<string, KernelReason>();
  readonly counters = new Map<Variable, Counter>();
  readonly loops: SourceLoop[] = [];
  /** By the marks of their kinds. */
  readonly callbacks = new Map<string, Callee>();
  readonly keptTuples = new Set<TupleInput>();
  /** The groups of state that have been written so far. */
  readonly written = new Set<string>();
  keeping: Keeping | undefined;
  /** Whether this pass has noted something that it should have known earlier. */
  changed = false;
  /** The inlined calls and unrolled rounds that lead here, which tell copies of a node apart. */
  path = '';
  frame: Frame;
  /** The variables that are sure to have a value here, and the names of those that are sure to be declared. */
  readonly assigned = new Trail<Variable | string, boolean>();
  /** Whether other code may have run by now. Objects, tuples and refs that came in may have changed. */
  disturbed = false;
  /** How often other code may run, and how often a list may change its length, so far. */
  calls = 0;
  resizes = 0;
  loopDepth = 0;
  line: number;
  readonly walkers: Walkers;
  #loop: SourceLoop | undefined;
  /** The other code that has run first, if that was in no loop. */
  #firstOther: OtherCode | undefined;
  readonly #temporaries = new Map<string, number>();
  #nodes = 0;

  constructor(facts: Facts, parsed: Parsed, closure: FunctionInput | undefined, walkers: Walkers) {
    this.facts = facts;
    this.frame = {
      parsed,
      node: parsed.root,
      closure,
      outer: undefined,
      variables: new Map(),
      exits: [],
    };
    this.line = lineOf(parsed.root);
    this.walkers = walkers;
  }

  /** Unless `isUsed`, only what the expression does matters. */
  expression(node: Node, isUsed = true): Expression {
    this.#visit(node);
    return this.facts.causes.within(() => this.walkers.expression(this, node, isUsed));
  }

  statement(node: Node, labels?: readonly string[]): Statement {
    this.#visit(node);
    return this.facts.causes.within(() => this.walkers.statement(this, node, labels));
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

  /** Inside a function whose file is not known, it is the line of the call. */
  lineOf(node: Node): number {
    const { parsed } = this.frame;
    if (parsed.isOpened) return lineOf(node);
    let root = this.frame;
    while (root.outer) root = root.outer;
    return parsed === root.parsed ? lineOf(node) : this.line;
  }

  source(node: Node): string {
    return this.frame.parsed.text.slice(node.start, node.end);
  }

  /** A short form of a node's text, for a reason. */
  quote(node: Node): string {
    if (this.frame.quote) return this.frame.quote;
    const source = this.source(node).replace(/\s+/g, ' ');
    return `\`${source.length > 40 ? `${source.slice(0, 39)}…` : source}\``;
  }

  explain(message: string): void {
    if (!this.frame.quote && !this.reasons.has(message))
      this.reasons.set(message, { line: this.line, message });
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
  functionMark(
    { parsed, node }: { readonly parsed: Parsed; readonly node: Node },
    fact: string,
  ): string {
    return `${this.facts.names.of(parsed, 'source')} ${node.start} ${fact}`;
  }

  /** Gives up inlining the functions that this code is in. */
  stopInlining(): void {
    for (let frame = this.frame; frame.outer; frame = frame.outer) {
      this.mark(this.functionMark(frame, 'called'));
    }
  }

  /**
   * Notes that other code may run here: a call, a getter or a `valueOf`. It is told as a cause unless
   * it follows from one. A call says for itself whether it does, and why it is not inlined.
   */
  otherCode(node?: Node, isExplained = this.facts.causes.isExplained, why?: string): void {
    const { causes } = this.facts;
    this.disturbed = true;
    this.calls++;
    if (!node) return;
    causes.noteEffect();
    if (isExplained) return;
    const place = {
      line: this.lineOf(node),
      quote: this.quote(node),
      isName: node.type === 'Identifier',
    };
    const subject = node.type === 'CallExpression' ? this.quote(node.callee) : place.quote;
    if (this.loopDepth === 0) this.#firstOther ??= place;
    else causes.tellInLoop(subject, place, why ?? remedyFor(node));
  }

  /** Whether what came in under this name is sure to be as it was. */
  isUnchanged(title: string): boolean {
    if (!this.disturbed) return true;
    const { causes } = this.facts;
    causes.noteEffect();
    if (this.loopDepth > 0 && this.#firstOther) causes.tellBeforeLoop(this.#firstOther, title);
    return false;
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

  /** Walks the rounds of one of the user's loops. */
  inLoop<Result>(node: Node, label: Label, isText: boolean, walk: () => Result): Result {
    const [outer, { calls }] = [this.#loop, this];
    const id = this.functionMark({ parsed: this.frame.parsed, node }, 'loop');
    const loop = { id, line: this.lineOf(node), label, outer, isText, hasOtherCode: false };
    this.loops.push(loop);
    this.#loop = loop;
    const result = walk();
    this.#loop = outer;
    loop.hasOtherCode = this.calls !== calls;
    return result;
  }

  /**
   * Runs what may repeat. Other code that runs late in one round has run before the next. `keep` gives
   * the loop with what loads the state that it keeps in variables, and what stores that again.
   */
  repeated<Result>(
    node: Node,
    label: Label,
    walk: () => Result,
    isText = false,
  ): [result: Result, quiet: boolean, keep: (loop: Statement) => Statement] {
    const mark = this.markOf(node, 'disturbs');
    if (this.has(mark)) this.disturbed = true;
    const { calls, resizes, disturbed, keeping, line } = this;
    const own: Keeping = {
      mark: this.markOf(node, 'keeps'),
      written: keeping?.written ?? new Set(this.written),
      kept: new Map(),
      loads: [],
      stores: [],
    };
    this.keeping ??= own;
    this.loopDepth++;
    const result = this.inLoop(node, label, isText, () => this.maybe(walk));
    this.loopDepth--;
    this.keeping = keeping;
    if (this.disturbed !== disturbed) this.mark(mark);
    const keep = (body: Statement): Statement => {
      if (own.loads.length === 0) return body;
      const last = steps(own.stores, line);
      return steps(
        [...own.loads, own.stores.length > 0 ? { step: 'finally', body, last, line } : body],
        line,
      );
    };
    return [result, this.calls === calls && this.resizes === resizes, keep];
  }

  within<Result>(step: string | number, frame: Frame, walk: () => Result): Result {
    const [path, outer] = [this.path, this.frame];
    this.path += `/${step}`;
    this.frame = frame;
    const result = walk();
    [this.path, this.frame] = [path, outer];
    return result;
  }

  /** The same one for the same key in each pass. */
  variable(
    key: string,
    create: () => Pick<Variable, 'name' | 'title' | 'home' | 'hoisted' | 'reassigned'>,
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
      const { names, ownNames } = this.facts;
      if (!inlined && !ownNames.has(binding))
        ownNames.set(binding, hides || Names.isReserved(name) ? names.fresh(name) : name);
      const variable = this.variable(this.markOf(scope, name), () => ({
        name:
          inlined || (this.path && ownNames.get(binding) !== name)
            ? names.fresh(name)
            : ownNames.get(binding)!,
        hoisted: inlined || (kind === 'var' && !ownBindings.includes(binding)),
        reassigned: isReassigned(binding),
      }));
      this.frame.variables.set(binding, variable);
      this.assigned.set(variable.name, false);
    }
    return bindings;
  }

  bindingOf(node: Node): Binding | undefined {
    return this.frame.parsed.bindingOf.get(node);
  }

  variableOf(binding: Binding): Variable {
    let { frame } = this;
    while (!frame.variables.has(binding)) frame = frame.around!;
    return frame.variables.get(binding)!;
  }

  /** A variable of our own, which is the same one in each pass. */
  temporary(node: Node, like: string, reassigned = false): Variable {
    const mark = this.markOf(node, `temporary ${like}`);
    const count = this.#temporaries.get(mark) ?? 0;
    this.#temporaries.set(mark, count + 1);
    return this.variable(`${mark} ${count}`, () => ({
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
    if (kind === 'unknown' || kind === 'primitive') this.facts.causes.noteGiven(variable);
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
