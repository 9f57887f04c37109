import type { Variant } from '../program.ts';
import { braced } from '../rewrite/code.ts';
import type { Lines } from '../rewrite/expressions.ts';
import { parametersCode, placingCode } from '../rewrite/simd.ts';
import { StatementPrinter } from '../rewrite/statements.ts';
import type { LoopStatement } from '../tree/tree.ts';
import { rangeOf } from './range.ts';
import type { SplitLoop } from './split-loop.ts';

/** Prints a kernel as a generator, which yields an `Order` for each loop that is worth splitting. */
export class SplitPrinter extends StatementPrinter {
  /** The loops that stand where a generator can yield. */
  readonly printed = new Set<SplitLoop>();
  readonly #splits: ReadonlyMap<LoopStatement, SplitLoop>;

  constructor({ names, simdLoops }: Variant, splits: ReadonlyMap<LoopStatement, SplitLoop>) {
    super(names, simdLoops);
    this.#splits = splits;
  }

  protected override ahead(loop: LoopStatement): Lines {
    const split = this.enclosures === 0 && this.#splits.get(loop);
    if (!split) return super.ahead(loop);
    this.printed.add(split);
    const { names } = this;
    const { innerBounds, totals } = split.lifted;
    const [own, parts] = [names.of(split, 'split'), names.fresh('parts')];
    const simd = this.simdLoops.get(loop);
    const range = rangeOf(this, loop, split);
    const rangeName = names.of(range, 'range');

    const offer = simd
      ? placingCode(this, loop, simd, ({ name, count }, text) => [
          ...parametersCode(simd, name, text),
          `${own}.offer(${name}, ${count});`,
        ])
      : [];
    const order = placingCode(this, loop, split, ({ index, count }, text) => {
      const rounds = innerBounds.map((bounds) => `Math.max(${bounds.map(text).join(', ')})`);
      const values = `${rangeName}.pack([${range.values.join(', ')}])`;
      return braced(`if (${own}.isWorthIt(${count}, [${rounds.join(', ')}]))`, [
        `const ${parts} = yield ${own}.order(${rangeName}.source, ${values}, ${index}, ${count});`,
        `${index} += ${count};`,
        ...totals.map(({ variable }, total) => {
          const name = this.nameOf(variable);
          return `${name} = ${own}.fold(${total}, ${name}, ${parts});`;
        }),
      ]);
    });
    return [...offer, ...order, `${own}.forget();`, ...super.ahead(loop)];
  }
}
