import { checkIndex } from '../../support/validate.ts';
import type { Exit } from '../analyse/facts.ts';
import { neutralOf } from '../analyse/facts.ts';
import { braced, constantCode } from '../rewrite/code.ts';
import type { Lines } from '../rewrite/expressions.ts';
import { limited } from '../rewrite/limited.ts';
import { simdCode } from '../rewrite/simd.ts';
import { StatementPrinter } from '../rewrite/statements.ts';
import { constantNamed } from '../tree/build.ts';
import type { LoopStatement, Statement, Variable } from '../tree/tree.ts';
import { helpersFor } from './helpers.ts';
import type { Range, Reads } from './pack.ts';
import { noteRead } from './pack.ts';
import type { SplitLoop } from './split-loop.ts';
import { forEachStaying } from './splittable.ts';

// A loop as a function of its own, which does so many rounds from given values of its counters. All
// that it needs from the kernel around it becomes a parameter.

/** The variables that a thread sends back from a way out. Totals come with those of the other parts. */
export const sentAt = ({ live }: Exit, { totals }: SplitLoop): Variable[] =>
  live.filter((variable) => !totals.some((total) => total.variable === variable));

class RangePrinter extends StatementPrinter {
  readonly used = new Set<Variable>();
  readonly left: Variable;
  readonly leave: string;
  readonly #split: SplitLoop;

  constructor({ names, analysis, addresses }: StatementPrinter, split: SplitLoop) {
    super(
      names,
      new Map(split.simdLoops.map((simd) => [simd.lifted.facts.loop.label, simd])),
      analysis,
      addresses,
    );
    this.keepsCopies = false;
    this.#split = split;
    this.left = constantNamed(names.fresh('left'));
    this.leave = names.fresh('leave');
  }

  override nameOf(variable: Variable): string {
    this.used.add(variable);
    return super.nameOf(variable);
  }

  /** The calling thread stores what all parts come to. */
  override homeOf(): string {
    return '';
  }

  listOf(variables: readonly Variable[]): string {
    return `[${variables.map((variable) => this.nameOf(variable)).join(', ')}]`;
  }

  override statement(statement: Statement, isBraced?: boolean): Lines {
    const { facts, totals } = this.#split;
    const exit = facts.exits.findIndex((one) => one.statement === statement);
    if (exit < 0) return super.statement(statement, isBraced);
    const lists = [sentAt(facts.exits[exit]!, this.#split), totals.map(({ variable }) => variable)];
    return [`throw ${this.leave}(${exit}, ${lists.map((list) => this.listOf(list)).join(', ')});`];
  }

  protected override ahead({ label }: LoopStatement): Lines {
    const simd = this.simdLoops.get(label);
    const left = label === this.#split.facts.loop.label ? this.left.name : undefined;
    return simd ? simdCode(this, simd, { left }) : [];
  }
}

/** `outer` prints the kernel, and is in the quiet stretch that has the loop. */
export function rangeOf(outer: StatementPrinter, split: SplitLoop): Range {
  const { names, addresses } = outer;
  const { facts, counters, totals, simdLoops, variant } = split;
  const printer = new RangePrinter(outer, split);
  const lines = printer.statement(limited(facts.loop, printer.left.name));
  lines.push(`return ${printer.listOf(totals.map(({ variable }) => variable))};`);

  const [reads, declared] = [new Map() as Reads, new Set<Variable>()];
  forEachStaying(facts, (tree) => {
    noteRead(reads, tree);
    if ('step' in tree && tree.step === 'declare') declared.add(tree.variable);
  });
  const first = [printer.left, ...counters.map(({ variable }) => variable)];
  const isNamed = (variable: Variable): boolean =>
    !!variant.analysis.prelude.definitionOf({ op: 'variable', variable, kind: 'unknown' });
  const used = [...printer.used].filter(
    (one) =>
      !first.includes(one) &&
      !declared.has(one) &&
      !isNamed(one) &&
      !totals.some(({ variable }) => variable === one),
  );
  const given = used.filter((variable) => !facts.own.has(variable));
  const words = new Set(lines.join('\n').match(/[\w$]+/g));
  const held = [...addresses.quiet!.fetched.keys(), ...addresses.declarations.keys()].filter(
    (name) => words.has(name),
  );
  const values = [...given.map((variable) => outer.nameOf(variable)), ...held];
  const parameters = [
    ...first.map(({ name }) => name),
    ...values,
    ...simdLoops.map((simd) => names.of(simd, 'loop')),
  ];
  const starts = new Map(totals.map(({ variable, fold }) => [variable.name, neutralOf(fold)]));
  const locals = [
    ...new Set([...used.map(({ name }) => name), ...printer.hoisted, ...starts.keys()]),
  ]
    .filter((name) => !parameters.includes(name))
    .map((name) => (starts.has(name) ? `${name} = ${constantCode(starts.get(name)).text}` : name));
  const layouts = variant.specialised.inputs.flatMap((input) =>
    'layout' in input ? [input.layout] : [],
  );
  const source = braced(`function (${printer.leave}, refuse)`, [
    ...helpersFor(layouts, names.of(checkIndex, 'checkIndex'), words),
    ...braced(`return function (${parameters.join(', ')})`, [
      ...(locals.length > 0 ? [`let ${locals.join(', ')};`] : []),
      ...lines,
    ]),
  ]).join('\n');
  return { source, values, kinds: given.map(({ kind }) => kind), reads };
}
