import { isLogical } from '../tree/build.ts';
import type { Label, LoopStatement, Statement, Tree, Variable } from '../tree/tree.ts';
import { forEachIn, subtrees } from '../tree/walk.ts';
import { flowOf } from './flow.ts';

/** Variables, with a bit for each. */
export type Live = bigint;

/** Which variables may be read before they get another value. It goes over a body from its end. */
export class Liveness {
  /** Before a loop's test, and after the loop. */
  readonly atHead = new Map<LoopStatement, Live>();
  readonly after = new Map<LoopStatement, Live>();
  /** Before each statement that does not go on to the next. */
  readonly beforeEnding = new Map<Statement, Live>();
  readonly #bits = new Map<Variable, Live>();
  /** In the order of their bits. */
  readonly #variables: Variable[] = [];
  readonly #atBreak = new Map<Label, Live>();
  readonly #atContinue = new Map<Label, Live>();
  /** Inside a `try`, anything may throw, and lead to any other part of it. */
  #always: Live = 0n;
  /** Unless this is set, a pass only finds what a loop needs at its head. */
  #isFinal = true;

  constructor(body: Statement) {
    this.#before(body, 0n);
  }

  /** A function that has a variable may read it at any time. */
  has(live: Live, variable: Variable): boolean {
    return variable.pinned || (live & this.#bitOf(variable)) !== 0n;
  }

  /** Wherever a loop may go on once it has been left, but for the end of the function. */
  onceLeft(loop: LoopStatement): Live {
    const { jumps } = flowOf(loop);
    return jumps.reduce((all, jump) => all | this.beforeEnding.get(jump)!, this.after.get(loop)!);
  }

  /** Those that the code itself reads. */
  variablesIn(live: Live): Variable[] {
    const digits = live.toString(2);
    return [...digits.matchAll(/1/g)].map(
      ({ index }) => this.#variables[digits.length - 1 - index]!,
    );
  }

  #bitOf(variable: Variable): Live {
    let bit = this.#bits.get(variable);
    if (bit === undefined) {
      bit = 1n << BigInt(this.#variables.push(variable) - 1);
      this.#bits.set(variable, bit);
    }
    return bit;
  }

  #without(live: Live, variable: Variable): Live {
    const bit = this.#bits.get(variable);
    return bit === undefined ? live : live ^ (live & bit);
  }

  #inTurn(trees: readonly (Tree | undefined)[], after: Live): Live {
    let live = after;
    for (let index = trees.length - 1; index >= 0; index--) {
      if (trees[index]) live = this.#before(trees[index]!, live);
    }
    return live;
  }

  /** Goes over what may repeat: once to learn what it needs, and then again to note it all. */
  #repeated(pass: (again: Live) => Live): Live {
    const isFinal = this.#isFinal;
    this.#isFinal = false;
    const live = pass(0n);
    this.#isFinal = isFinal;
    return isFinal ? pass(live) : live;
  }

  #loop(loop: LoopStatement, after: Live): Live {
    this.#atBreak.set(loop.label, after);
    const head = this.#repeated((again) => {
      const next = loop.step === 'loop' ? this.#inTurn([loop.update], again) : again;
      this.#atContinue.set(loop.label, next);
      const body = this.#before(loop.body, next);
      if (loop.step === 'loop')
        return this.#inTurn([loop.test], loop.test ? body | after : body) | this.#always;
      const index = this.#bitOf(loop.counter!.variable);
      return this.#without(body, loop.at) | index | after | this.#always;
    });
    this.atHead.set(loop, head);
    this.after.set(loop, after | this.#always);
    return loop.step === 'each' ? this.#without(head, loop.counter!.variable) : head;
  }

  /** Its parts may run in any order, or not at all. */
  #text(text: Tree, after: Live): Live {
    let named = after;
    forEachIn(text, (tree) => {
      for (const part of 'parts' in tree ? tree.parts : [])
        if (typeof part === 'object' && 'hoisted' in part) named |= this.#bitOf(part);
    });
    const always = this.#always;
    const live = this.#repeated((again) => {
      if ('step' in text) this.#always = always | again;
      return subtrees(text).reduce((all, part) => all | this.#before(part, named | again), named);
    });
    this.#always = always;
    return live;
  }

  #statement(statement: Statement, after: Live): Live {
    switch (statement.step) {
      case 'declare':
        return this.#inTurn([statement.value], this.#without(after, statement.variable));
      case 'if': {
        const { test, yes, no } = statement;
        return this.#before(test, this.#before(yes, after) | this.#inTurn([no], after));
      }
      case 'loop':
      case 'each':
        return this.#loop(statement, after);
      case 'jump': {
        const targets = statement.keyword === 'break' ? this.#atBreak : this.#atContinue;
        return (targets.get(statement.label) ?? 0n) | this.#always;
      }
      case 'return':
      case 'throw':
        return this.#inTurn([statement.value], this.#always);
      case 'switch': {
        this.#atBreak.set(statement.label, after);
        let [next, any] = [after, after];
        for (const { body } of statement.cases.toReversed()) {
          next = this.#before(body, next);
          any |= next;
        }
        for (const { test } of statement.cases) any |= this.#inTurn([test], any);
        return this.#before(statement.value, any);
      }
      case 'text':
        return this.#text(statement, after);
      case 'finally': {
        const [always, last] = [this.#always, this.#before(statement.last, 0n)];
        this.#always |= last;
        const live = this.#before(statement.body, after | last);
        this.#always = always;
        return live | last;
      }
      case 'steps':
        if (statement.label) this.#atBreak.set(statement.label, after);
        return this.#inTurn(statement.body, after);
      default:
        return this.#before(statement.value, after);
    }
  }

  #before(tree: Tree, after: Live): Live {
    if ('step' in tree) {
      const live = this.#statement(tree, after);
      if (this.#isFinal && !flowOf(tree).goesOn) this.beforeEnding.set(tree, live);
      return live;
    }
    switch (tree.op) {
      case 'variable':
        return after | this.#bitOf(tree.variable);
      case 'assign':
        return this.#before(tree.value, this.#without(after, tree.variable));
      case 'conditional':
        return this.#before(
          tree.test,
          this.#before(tree.yes, after) | this.#before(tree.no, after),
        );
      case 'binary': {
        const right = this.#before(tree.right, after);
        return this.#before(tree.left, isLogical(tree.operator) ? right | after : right);
      }
      case 'text':
        return this.#text(tree, after);
      default:
        return this.#inTurn(subtrees(tree), after);
    }
  }
}
