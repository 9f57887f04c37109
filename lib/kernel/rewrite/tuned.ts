import type { Index, LoopFacts } from '../analyse/facts.ts';
import { MAX_INDEX } from '../analyse/facts.ts';
import type { Prelude } from '../analyse/prelude.ts';
import { numberIn, ONE, ZERO } from '../analyse/prelude.ts';
import type { Names } from '../names.ts';
import {
  after,
  binary,
  block,
  breakIf,
  conditional,
  constant,
  constantNamed,
  doing,
  isInert,
  logical,
  math,
  unary,
} from '../tree/build.ts';
import { isNumeric } from '../tree/kinds.ts';
import type {
  Expression,
  Label,
  LoopStatement,
  Of,
  Statement,
  Tree,
  Variable,
} from '../tree/tree.ts';
import { forEachIn, mapSubtrees, subtrees } from '../tree/walk.ts';

// An innermost loop as a careful programmer would index it. V8 hoists nothing out of a loop that holds
// code which has never run, so this one has no code for a bad index. It leaves that to its plain twin.

export interface Tuned {
  readonly loop: LoopStatement;
  /** Unless these hold as it begins, the twin does all rounds. */
  readonly tests: readonly Expression[];
  /** What it computes first. */
  readonly starts: readonly (readonly [Variable, Expression])[];
  /** It has been `used` if the loop may leave by it, for the twin to do that round and the rest. */
  readonly bail: Label;
}

/** In a loop that is begun often, fewer indexes do not pay for working out their range. */
const MIN_INDEXES_IN_NESTED = 3;
const MAX_SHORT_ROUNDS = 16;

const variableOf = (variable: Variable): Expression => ({
  op: 'variable',
  variable,
  kind: 'number',
});
const assign = (variable: Variable, value: Expression): Expression => ({
  op: 'assign',
  variable,
  value,
  kind: 'number',
});
const shifted = (value: Expression, by: number): Expression =>
  by === 0 ? value : binary(by > 0 ? '+' : '-', value, constant(Math.abs(by)));

/** Whether an expression does nothing but give a value, and cannot throw. */
function isPure(tree: Tree): boolean {
  if (!('op' in tree)) return false;
  if (isInert(tree)) return true;
  const isOperator =
    /^(binary|unary|conditional|load|read)$/.test(tree.op) ||
    (tree.op === 'math' && tree.name !== 'random');
  const converts = tree.op !== 'load' && tree.op !== 'read';
  return (
    isOperator &&
    (subtrees(tree) as Expression[]).every(
      (operand) => isPure(operand) && (!converts || isNumeric(operand.kind)),
    )
  );
}

class Tuner {
  readonly tests = new Set<Expression>();
  readonly starts: [Variable, Expression][] = [];
  readonly updates: Expression[] = [];
  readonly bail: Label;
  readonly #facts: LoopFacts;
  readonly #prelude: Prelude;
  readonly #names: Names;
  readonly #isSure: (position: Of<'position'>) => boolean;
  readonly #stepped = new Map<string, Variable>();
  /** The indexes that every round has tested by now. */
  readonly #tested = new Map<readonly Tree[], Expression>();
  readonly #stepsAll: boolean;
  /** Whether the round has done something by now that it must not do twice. */
  #isUnderWay: boolean;

  constructor(
    loop: LoopStatement,
    facts: LoopFacts,
    { prelude, names, isSure, isNested }: Surroundings,
  ) {
    this.#facts = facts;
    this.#prelude = prelude;
    this.#names = names;
    this.#isSure = isSure;
    this.bail = { name: names.fresh('tuned'), used: false };
    this.#isUnderWay = loop.step === 'loop' && !!loop.test && !isPure(loop.test);
    let count = 0;
    forEachIn(loop.body, (tree) => {
      if (
        'op' in tree &&
        this.#sumOf(tree) &&
        (tree.op === 'position' ? !isSure(tree) : this.#multiplies(tree))
      )
        count++;
    });
    this.#stepsAll =
      !isNested ||
      (count >= MIN_INDEXES_IN_NESTED && !(numberIn(facts.rounds)! <= MAX_SHORT_ROUNDS));
  }

  #sumOf(node: Tree): Index | undefined {
    const index = this.#facts.rounds && this.#facts.indexes.get(node);
    return index && !this.#prelude.readsMemory(index.start, index.size, this.#facts.rounds!)
      ? index
      : undefined;
  }

  /** Whether the key of an element has a product in it. */
  #multiplies(node: Expression): boolean {
    let isSo = false;
    if ('key' in node)
      forEachIn(node.key, (tree) => (isSo ||= 'operator' in tree && tree.operator === '*'));
    return isSo;
  }

  #require(test: Expression): void {
    const named = this.#prelude.of(test);
    if (named.op !== 'constant' || !named.value) this.tests.add(named);
  }

  #stepOf({ steps }: Index): Expression {
    return steps.get(this.#facts.loop) ?? ZERO;
  }

  #fresh(like: string): Variable {
    return { ...constantNamed(this.#names.fresh(like)), hoisted: true, reassigned: true };
  }

  #variable(like: string, first: Expression): Variable {
    const variable = this.#fresh(like);
    // With `| 0`, an engine keeps it as an integer, however the prelude has come by it.
    this.starts.push([variable, binary('|', first, ZERO)]);
    return variable;
  }

  #hoisted(value: Expression): Expression {
    const variable = this.#fresh('fixed');
    this.starts.push([variable, value]);
    return { op: 'variable', variable, kind: value.kind };
  }

  /** The loop's test with its limit computed once, if that is more than a variable. */
  testOf(loop: LoopStatement & { step: 'loop' }): Expression | undefined {
    const { limit } = this.#facts;
    const own = limit && loop === this.#facts.loop && this.#prelude.definitionOf(limit.value);
    if (
      !own ||
      own.op === 'length' ||
      !isPure(loop.test!) ||
      this.#prelude.readsMemory(limit.value)
    )
      return loop.test;
    const { left, right } = loop.test as Of<'binary'>;
    const { variable } = limit.counter;
    if (![left, right].some((side) => side.op === 'variable' && side.variable === variable))
      return loop.test;
    return binary(limit.operator, variableOf(variable), this.#hoisted(limit.value));
  }

  /** An index times a stride, by way of a variable that each round moves on. */
  #address(index: Index, stride: number): Expression {
    const prelude = this.#prelude;
    const [first, step] = [index.start, this.#stepOf(index)].map((part) =>
      prelude.times(part, constant(stride)),
    ) as [Expression, Expression];
    const key = [first, step].map((part) => prelude.keyOf(part)).join();
    this.#require(binary('<', index.size, constant(MAX_INDEX / stride / 2)));
    if (!this.#stepped.has(key)) {
      const variable = this.#variable('at', first);
      const pace = step.op === 'constant' ? step : variableOf(this.#variable('step', step));
      if (numberIn(step) !== 0)
        this.updates.push(
          assign(variable, binary('|', binary('+', variableOf(variable), pace), ZERO)),
        );
      this.#stepped.set(key, variable);
    }
    return shifted(variableOf(this.#stepped.get(key)!), index.offset * stride);
  }

  /** What replaces an expression must still do what that does. */
  #inPlaceOf(old: Expression, value: Expression): Expression {
    if (old.op === 'sequence')
      return after(old.items.slice(0, -1), this.#inPlaceOf(old.items.at(-1)!, value));
    return isPure(old) ? value : after([old], value);
  }

  #position(node: Of<'position'>, tuned: Of<'position'>, isGuarded: boolean): Expression {
    const prelude = this.#prelude;
    const { input, index: given, counter } = tuned;
    const length = prelude.of({ op: 'length', input, kind: 'number' });
    const index = this.#sumOf(node);
    const { limit, loop } = this.#facts;
    if (
      counter &&
      counter === loop.counter &&
      limit?.operator === '<' &&
      !prelude.readsMemory(limit.value)
    ) {
      this.#require(binary('<=', limit.value, length));
      return input.stride === 1 ? given : binary('*', given, constant(input.stride));
    }
    // A test may be what keeps the first or the last round from a neighbour that is not there.
    if (index && (this.#stepsAll || this.#isUnderWay) && !(isGuarded && index.offset !== 0)) {
      const first = prelude.plus(index.start, constant(index.offset));
      const span = prelude.times(this.#stepOf(index), prelude.minus(this.#facts.rounds!, ONE));
      const isRising = numberIn(this.#stepOf(index))! >= 0;
      this.#require(
        binary('<=', ZERO, isRising ? first : prelude.plus(first, prelude.call('min', span, ZERO))),
      );
      this.#require(
        binary('<', prelude.plus(first, isRising ? span : prelude.call('max', span, ZERO)), length),
      );
      return this.#inPlaceOf(given, this.#address(index, input.stride));
    }
    return this.#checked(node, tuned, isGuarded);
  }

  /** A position whose index is tested in each round. One test serves all arrays that are reached by it. */
  #checked(node: Of<'position'>, tuned: Of<'position'>, isGuarded: boolean): Expression {
    const prelude = this.#prelude;
    const { input, index: given, counter } = tuned;
    const alike = this.#facts.alike.get(node) ?? [node];
    const known = this.#tested.get(alike);
    const scaled = (index: Expression): Expression =>
      input.stride === 1 ? index : math('imul', index, constant(input.stride));
    if (known) return this.#inPlaceOf(given, scaled(known));
    if (this.#isUnderWay || !isNumeric(given.kind)) return tuned;
    const lengths = (isGuarded ? [node] : alike).map(({ input: own }) => {
      const length = prelude.of({ op: 'length', input: own, kind: 'number' });
      this.#require(binary('<', length, constant(Math.floor(MAX_INDEX / own.stride))));
      return length;
    });
    const held = this.#fresh('index');
    const own = variableOf(held);
    const isThere = binary(
      '<',
      own,
      variableOf(this.#variable('length', prelude.call('min', ...new Set(lengths)))),
    );
    const isGood = counter
      ? isThere
      : logical('&&', binary('===', binary('>>>', own, ZERO), own), isThere);
    const { line } = this.#facts.loop;
    if (!isGuarded) this.#tested.set(alike, own);
    return block(
      [doing(assign(held, given), line), breakIf(unary('!', isGood), this.bail, line)],
      scaled(own),
    );
  }

  /** As a ring of samples has it: counted up, and taken back at the end. */
  #remainder(
    node: Expression,
    [index, divisor]: readonly [Index, Expression],
  ): Expression | undefined {
    const prelude = this.#prelude;
    const [first, step] = [
      prelude.plus(index.start, constant(index.offset)),
      numberIn(this.#stepOf(index))!,
    ];
    const isQuick = Number.isInteger(Math.log2(numberIn(divisor)!));
    if (!(step > 0) || isQuick || !isPure(node) || prelude.readsMemory(first, index.size, divisor))
      return undefined;
    this.#require(
      binary('<', prelude.plus(index.size, prelude.sizeOf(divisor)), constant(MAX_INDEX / 2)),
    );
    this.#require(binary('<=', constant(step), divisor));
    // Its sign would be that of the remainder, even for a zero.
    this.#require(binary('<', ZERO, prelude.over(ONE, first)));
    const [rest, period] = [
      this.#variable(
        'rest',
        prelude.of(conditional(binary('<', first, divisor), first, binary('%', first, divisor))),
      ),
      this.#variable('period', divisor),
    ];
    const next = assign(rest, shifted(variableOf(rest), step));
    // With a subtraction, Chromium has each round wait for the test of the one before.
    const back = step === 1 ? ZERO : binary('-', variableOf(rest), variableOf(period));
    this.updates.push(
      logical(
        '&&',
        binary(step === 1 ? '===' : '>=', next, variableOf(period)),
        assign(rest, back),
      ),
    );
    return variableOf(rest);
  }

  tune(tree: Tree, isGuarded: boolean): Tree {
    const { fixed, remainders, own, exits } = this.#facts;
    // A way out runs only once, and a thread knows it by its very node.
    if (exits.some(({ statement }) => statement === tree)) return tree;
    if ('op' in tree && isPure(tree)) {
      const value = fixed.get(tree);
      if (value?.op === 'variable') {
        return this.#hoisted(value);
      }
      const rest = remainders.has(tree) && this.#remainder(tree, remainders.get(tree)!);
      if (rest) return rest;
    }
    const isChoice =
      'yes' in tree ||
      ('label' in tree && !!tree.label?.used) ||
      'cases' in tree ||
      ('operator' in tree && /^(&&|\|\||\?\?)$/.test(tree.operator));
    const tuned = mapSubtrees(tree, (inner) => this.tune(inner, isGuarded || isChoice));
    if (!('op' in tuned)) {
      this.#isUnderWay ||= tuned.step === 'text' || tuned.step === 'finally';
      return tuned;
    }
    if (tuned.op === 'position' && !this.#isSure(tuned))
      return this.#position(tree as Of<'position'>, tuned, isGuarded);
    const isDone =
      /^(store|write|append|text|real)$/.test(tuned.op) ||
      (tuned.op === 'math' && tuned.name === 'random');
    this.#isUnderWay ||= isDone || (tuned.op === 'assign' && !own.has(tuned.variable));
    const index = 'key' in tuned && this.#stepsAll && this.#multiplies(tuned) && this.#sumOf(tree);
    return index ? { ...tuned, key: this.#inPlaceOf(tuned.key, this.#address(index, 1)) } : tuned;
  }
}

export interface Surroundings {
  readonly prelude: Prelude;
  readonly names: Names;
  readonly isNested: boolean;
  /** Whether the loop's own test sees to it that there is a record. */
  isSure(position: Of<'position'>): boolean;
}

/** `undefined` if there is nothing to gain. */
export function tunedLoop(
  loop: LoopStatement,
  facts: LoopFacts,
  around: Surroundings,
): Tuned | undefined {
  const tuner = new Tuner(loop, facts, around);
  const body = tuner.tune(loop.body, false) as Statement;
  const head = loop.step === 'loop' && { test: tuner.testOf(loop) };
  const { tests, starts, updates, bail } = tuner;
  if (tests.size === 0 && starts.length === 0) return undefined;
  const all = [...(loop.update ? [loop.update] : []), ...updates];
  const update = all.length > 0 ? after(all.slice(0, -1), all.at(-1)!) : undefined;
  return { loop: { ...loop, ...head, body, update }, tests: [...tests], starts, bail };
}
