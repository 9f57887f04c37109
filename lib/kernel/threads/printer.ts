import type { TotalState } from '../analyse/facts.ts';
import { argument, braced } from '../rewrite/code.ts';
import type { Lines } from '../rewrite/expressions.ts';
import { print } from '../rewrite/expressions.ts';
import { declarer, foldCode } from '../rewrite/simd.ts';
import { StatementPrinter } from '../rewrite/statements.ts';
import type { Expression, LoopStatement } from '../tree/tree.ts';
import type { Variant } from '../variant.ts';
import { rangeOf, sentAt } from './range.ts';
import type { SplitLoop } from './split-loop.ts';
import { MIN_WORK } from './split-loop.ts';

/** Prints a kernel as a generator, which yields an `Order` for each loop that is worth splitting. */
export class SplitPrinter extends StatementPrinter {
  /** The loops that stand where a generator can yield. */
  readonly printed = new Set<SplitLoop>();
  readonly #splits: ReadonlyMap<LoopStatement, SplitLoop>;

  constructor(
    { names, simdLoops, analysis }: Variant,
    splits: ReadonlyMap<LoopStatement, SplitLoop>,
  ) {
    super(names, simdLoops, analysis);
    this.keepsCopies = false;
    this.#splits = splits;
  }

  /** The calling thread itself takes the way out that a thread has come to, with that thread's variables. */
  #exitsCode(split: SplitLoop, outcome: string): Lines {
    return split.facts.exits.flatMap((exit, number) => {
      if (!exit.statement) return [];
      const variables = sentAt(exit, split).map(({ name }) => name);
      this.enclosures++;
      const lines = this.statement(exit.statement);
      this.enclosures--;
      return braced(`if (${outcome}.exit === ${number})`, [
        `let [${variables.join(', ')}] = ${outcome}.values;`,
        ...this.homeStores(split.facts.loop),
        ...braced('', lines),
      ]);
    });
  }

  protected override ahead(loop: LoopStatement): Lines {
    const split = this.enclosures === 0 && this.#splits.get(loop);
    if (!split) return super.ahead(loop);
    this.printed.add(split);
    const { names } = this;
    const { facts, work, wanted, counters, totals, variant } = split;
    const [order, outcome, part] = ['order', 'outcome', 'part'].map((name) =>
      names.fresh(name),
    ) as [string, string, string];
    const declare = declarer(this, variant.analysis.prelude);
    const text = (value: Expression): string => argument(print(this, value));
    const range = rangeOf(this, split);
    const lists = [wanted.map(text), range.values].map((list) => `[${list.join(', ')}]`);
    const termOf = ({ variable }: TotalState): string =>
      `${part}[${totals.findIndex((one) => one.variable === variable)}]`;
    // Those that follow an extreme compare it as it was before the part.
    const folds = totals
      .toSorted((a, b) => +!a.leader - +!b.leader)
      .map((total) => {
        const [name, { fold, leader }] = [this.nameOf(total.variable), total];
        const test = leader
          ? `if (${termOf(leader)} ${leader.fold} ${this.nameOf(leader.variable)}) `
          : '';
        return `${test}${name} = ${foldCode(fold, name, termOf(total))};`;
      });
    const lines = braced('', [
      ...declare(facts.rounds!, work),
      // Rounds that are NaN here may yet be counted.
      ...braced(`if (!(${text(facts.rounds!)} * ${text(work)} < ${MIN_WORK}))`, [
        ...declare(...wanted),
        `const ${order} = ${names.of(split, 'split')}.order(${names.of(range, 'range')}, ${lists.join(', ')});`,
        ...braced(`if (${order})`, [
          `const ${outcome} = yield ${order};`,
          ...(folds.length > 0 ? braced(`for (const ${part} of ${outcome}.parts)`, folds) : []),
          ...this.#exitsCode(split, outcome),
          ...counters.map(({ variable }, at) => `${this.nameOf(variable)} = ${order}.ends[${at}];`),
          ...this.homeStores(facts.loop),
        ]),
      ]),
    ]);
    return [...lines, ...super.ahead(loop)];
  }
}
