import { STORAGE } from '../../array/array-layout.ts';
import type { RecordArray } from '../../array/record-array.ts';
import { remembered } from '../../support/cache.ts';
import type { Callback } from '../../support/validate.ts';
import { isOpen } from '../arguments.ts';
import type { Finder } from '../foresee.ts';
import { finderOf, placeAhead } from '../foresee.ts';
import type { Program, Variant } from '../program.ts';
import { MAX_VARIANTS } from '../program.ts';
import { Declined } from '../reasons.ts';
import { rewrite } from '../rewrite/rewrite.ts';
import type { Terms } from './job.ts';
import { SplitPrinter } from './printer.ts';
import { proveLoops } from './prove.ts';
import type { Order, SplitLoop } from './split-loop.ts';
import { isShared } from './split-loop.ts';

// From a kernel and the arguments of one run to the generator that does it, or to the reason why not.

interface SplitVariant {
  readonly variant: Variant;
  readonly splits: readonly SplitLoop[];
  readonly run: Callback;
  readonly fits: Callback;
}

export interface Plan {
  /** Yields the loops that threads are to do, and is given their running variables. */
  readonly steps: Generator<Order, unknown, readonly Terms[]>;
  /** Gives the test of whether an array has changed since, which gives the first that has. */
  watch(): () => string | undefined;
}

const variantsOf = /* @__PURE__ */ remembered((_: Program): SplitVariant[] => []);

const valuesFor = /* @__PURE__ */ remembered(
  (program: Program) =>
    program.entry({ run: (...values) => values }) as (...args: unknown[]) => unknown[],
);

function createVariant(program: Program, values: readonly unknown[]): SplitVariant {
  const variant = program.create(values);
  const { splits, declined } = proveLoops(variant, program.fastMath);
  const printer = new SplitPrinter(variant, splits);
  const name = `*${variant.names.fresh('split')}`;
  const source = rewrite(variant.specialised, printer, name, variant.exits);
  if (printer.printed.size === 0) {
    const [enclosed] = splits.values();
    if (enclosed) {
      const why =
        'Its loop is inside a `try`, a `switch` or other code that stays as written; move it out.';
      throw new Declined(enclosed.line, why);
    }
    throw declined
      ? new Declined(declined.line, `No loop of it can be split, since ${declined.message}.`)
      : new Declined(1, 'It has no loop over records.');
  }
  const [run, fits] = program.link({ ...variant, source });
  return { variant, splits: [...printer.printed], run, fits };
}

function checkMemory(split: SplitLoop, finder: Finder): void {
  const { found } = placeAhead(split, finder);
  const { overlaps } = split;
  split.forget();
  for (const [stream, one] of found.entries()) {
    if (!one || split.loop.streams[stream]!.written.length === 0 || isShared(one.memory.buffer))
      continue;
    throw new Declined(
      split.line,
      `It writes \`${one.code}\`, which is not in shared memory; make that with { shared: true }, or in a shared arena.`,
    );
  }
  if (overlaps) {
    const why =
      'The memory that it writes overlaps other memory that it uses; pass a copy of what it reads.';
    throw new Declined(split.line, why);
  }
}

/** The generator keeps views and lengths while it waits, so the arrays must stay as they are. */
function watcherOf({ specialised }: Variant, finder: Finder): Plan['watch'] {
  const arrays = specialised.inputs
    .filter(({ is }) => is === 'array')
    .map(({ code }) => ({ code, storage: (finder(code)![1] as RecordArray)[STORAGE] }));
  const stateOf = ({ storage }: (typeof arrays)[number]): unknown[] => [
    isOpen(storage),
    storage.length,
    storage.moves,
    storage.regions[0]!.buffer,
  ];
  return () => {
    const before = arrays.map(stateOf);
    return () =>
      arrays.find((array, at) => stateOf(array).some((now, part) => now !== before[at]![part]))
        ?.code;
  };
}

/** Throws a `Declined` if the run is to be refused. Nothing has been written by then. */
export function planRun(program: Program, args: readonly unknown[]): Plan {
  const values = valuesFor(program)(...args);
  const variants = variantsOf(program);
  let known = variants.findLast(({ fits }) => fits(...values));
  if (!known) {
    known = createVariant(program, values);
    if (variants.push(known) > MAX_VARIANTS) variants.shift();
  }
  const finder = finderOf(known.variant)(values);
  for (const split of known.splits) checkMemory(split, finder);
  const { run } = known;
  return { steps: run(...values) as Plan['steps'], watch: watcherOf(known.variant, finder) };
}
