import { remembered } from '../../support/cache.ts';
import { compile } from '../../support/codegen.ts';
import type { Callback } from '../../support/validate.ts';
import type { LoopFacts } from '../analyse/facts.ts';
import { propertyCode, titleOf } from '../names.ts';
import { rewrite } from '../rewrite/rewrite.ts';
import { StatementPrinter } from '../rewrite/statements.ts';
import { constant, listOf, steps, text, UNDEFINED } from '../tree/build.ts';
import { isKind, isNumeric } from '../tree/kinds.ts';
import type { Expression, Specialised, Statement, Tree, Variable } from '../tree/tree.ts';
import { forEachIn, mapSubtrees, subtrees } from '../tree/walk.ts';
import type { Variant } from '../variant.ts';
import type { LookUp } from './check.ts';
import { readerOf } from './check.ts';

// The values that the analysis asks for, before the kernel runs. This goes by the arguments alone, and
// gives `undefined` for a value that they do not tell.

interface Assignments {
  /** The place of each tree in the order of the code. */
  readonly order: Map<Tree, number>;
  readonly given: Map<Variable, (Tree & { readonly value: Expression })[]>;
  /** The names of the properties that are written. */
  readonly written: Set<unknown>;
}

const assignmentsOf = /* @__PURE__ */ remembered(({ body }: Specialised): Assignments => {
  const all: Assignments = { order: new Map(), given: new Map(), written: new Set() };
  forEachIn(body, (tree) => {
    all.order.set(tree, all.order.size);
    if ('op' in tree && tree.op === 'write' && tree.key.op === 'constant')
      all.written.add(tree.key.value);
    if (!('variable' in tree && 'value' in tree && tree.value)) return;
    if (!all.given.has(tree.variable)) all.given.set(tree.variable, []);
    all.given.get(tree.variable)!.push(tree as Tree & { value: Expression });
  });
  return all;
});

const givenIn = /* @__PURE__ */ remembered(
  ({ guards }: Specialised) =>
    new Set(guards.flatMap((guard) => (typeof guard === 'string' ? [] : guard.variable))),
);

/** Deeper values are not followed. */
const MAX_DEPTH = 200;

/** Puts the fixed expressions of one loop in terms of the kernel's parameters. */
export class Foresight {
  readonly #variant: Variant;
  readonly #facts: LoopFacts;
  readonly #known = new Map<Variable, Expression | undefined>();
  #depth = 0;

  constructor(variant: Variant, facts: LoopFacts) {
    this.#variant = variant;
    this.#facts = facts;
  }

  /** What a variable holds as the loop begins. */
  #atEntry(value: Expression & { op: 'variable' }): Expression | undefined {
    const { specialised, analysis } = this.#variant;
    const { loop, assigned } = this.#facts;
    const { variable } = value;
    const definition = analysis.prelude.definitionOf(value);
    if (definition) return this.#resolve(definition);
    if (givenIn(specialised).has(variable)) return value;
    const isCounter = variable === loop.counter?.variable;
    if (isCounter && loop.step === 'each') return constant(loop.first);
    const { order, given } = assignmentsOf(specialised);
    const all = given.get(variable) ?? [];
    if (specialised.parameters.includes(variable))
      return all.length === 0 && !variable.reassigned ? value : undefined;
    const before = all.filter((one) => order.get(one)! < order.get(loop)!);
    const isOnly = before.length === 1 && (assigned.has(variable) || !variable.reassigned);
    return isOnly || (isCounter && before.length > 0)
      ? this.#resolve(before.at(-1)!.value)
      : undefined;
  }

  #isPlain(value: Expression): boolean {
    if (value.op !== 'read') return /^(unary|binary|math|conditional)$/.test(value.op);
    const { key, object } = value;
    if (key.op !== 'constant') return false;
    if (!isKind(object.kind, 'typed') && !isKind(object.kind, 'tuple'))
      return !assignmentsOf(this.#variant.specialised).written.has(key.value);
    return key.value === 'length';
  }

  #resolve(value: Expression): Expression | undefined {
    if (/^(constant|length|own|region|view)$/.test(value.op)) return value;
    if (value.op === 'variable') {
      if (!this.#known.has(value.variable) && this.#depth < MAX_DEPTH) {
        this.#known.set(value.variable, undefined);
        this.#depth++;
        this.#known.set(value.variable, this.#atEntry(value));
        this.#depth--;
      }
      return this.#known.get(value.variable);
    }
    if (!this.#isPlain(value) || (value.op === 'math' && value.name === 'random')) return undefined;
    const operands = subtrees(value).map((operand) => this.#resolve(operand as Expression));
    // An operator would run the `valueOf` of anything else.
    const converts = value.op !== 'read' && value.op !== 'conditional';
    if (!operands.every((one) => one && (!converts || isNumeric(one.kind)))) return undefined;
    return this.#variant.analysis.prelude.of(mapSubtrees(value, () => operands.shift()!));
  }

  /** The code by which the user knows an array. */
  nameOf(memory: Expression): string {
    const { prelude } = this.#variant.analysis;
    const textOf = (named: Expression): string => {
      const value = prelude.definitionOf(named) ?? named;
      if ('input' in value) return value.input.title;
      if (value.op === 'read' && value.key.op === 'constant')
        return textOf(value.object) + propertyCode(`${value.key.value}`);
      return value.op === 'variable' ? titleOf(value.variable) : 'an array';
    };
    return textOf(this.#resolve(memory) ?? memory);
  }

  /** Gives the function that takes the values of the kernel's head, and tells those of these expressions. */
  compile(wanted: readonly Expression[]): (values: readonly unknown[]) => LookUp {
    const { specialised, analysis, names, exits } = this.#variant;
    const { line } = this.#facts.loop;
    const results = wanted.map((value) => this.#resolve(value) ?? UNDEFINED);
    const list = text('unknown', '[', ...listOf(results.map((value) => [value])), ']');
    const definitions = analysis.prelude
      .neededFor(results)
      .map((definition): Statement => ({ step: 'declare', ...definition, line }));
    const body = steps([...definitions, { step: 'return', value: list, line }], line);
    const printer = new StatementPrinter(names, new Map(), analysis);
    const guards = specialised.guards.filter((guard) => typeof guard !== 'string');
    const source = rewrite({ ...specialised, body, guards, quiet: true }, printer, '', exits);
    const scope = { ...names.scope, [exits.asWritten]: () => [] };
    const run = compile<Callback>('foresight', scope, `return ${source};`, false);
    const read = readerOf(wanted);
    return (values) => read(run(...values) as unknown[]);
  }
}
