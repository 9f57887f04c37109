import { STORAGE } from '../../array/array-layout.ts';
import type { RecordArray } from '../../array/record-array.ts';
import { remembered } from '../../support/cache.ts';
import { compile } from '../../support/codegen.ts';
import type { Callback } from '../../support/validate.ts';
import { isOpen } from '../arguments.ts';
import type { SimdLoop } from '../call/simd-loop.ts';
import { lineOf } from '../parse/syntax.ts';
import type { Program } from '../program.ts';
import { MAX_VARIANTS } from '../program.ts';
import { Declined, orDeclined } from '../reasons.ts';
import { guardedSource, rewrite } from '../rewrite/rewrite.ts';
import type { Tree } from '../tree/tree.ts';
import { isLoop, subtrees } from '../tree/walk.ts';
import type { Variant } from '../variant.ts';
import { createVariant } from '../variant.ts';
import { SplitPrinter } from './printer.ts';
import type { Nested } from './refusals.ts';
import { refusalsOf } from './refusals.ts';
import type { Order, Outcome } from './split-loop.ts';
import { SplitLoop } from './split-loop.ts';
import { forEachStaying, splittable } from './splittable.ts';

// From a kernel and the arguments of one run to the generator that does it, or to the reason why not.

interface SplitVariant {
  readonly run: Callback;
  readonly fits: Callback;
  refuse(values: readonly unknown[]): void;
  watcherFor(values: readonly unknown[]): Plan['watch'];
}

export interface Plan {
  /** Yields the loops that threads are to do, and is told how they have ended. */
  readonly steps: Generator<Order, unknown, Outcome>;
  /** Gives the test of whether an array has changed since, which gives the first that has. */
  watch(): () => string | undefined;
}

const variantsOf = /* @__PURE__ */ remembered((_: Program): SplitVariant[] => []);

/** All loops that can be split, since a call may keep an outer one from it, and what stopped the first of the others. */
function findLoops(variant: Variant, fastMath: boolean): [Nested[], Declined | undefined] {
  const { specialised, analysis, simdLoops } = variant;
  const loops: Nested[] = [];
  let declined: Declined | undefined;
  const visit = (tree: Tree, around: Nested | undefined): void => {
    let outer = around;
    const facts = isLoop(tree) && orDeclined(() => splittable(tree, analysis, fastMath));
    if (facts instanceof Declined) declined ??= facts;
    else if (facts) {
      const lifted: SimdLoop[] = [];
      forEachStaying(facts, (inner) => {
        const simd = isLoop(inner) && simdLoops.get(inner.label);
        if (simd) lifted.push(simd);
      });
      outer = { split: new SplitLoop(variant, facts, lifted, fastMath), outer };
      loops.push(outer);
    }
    for (const inner of subtrees(tree)) visit(inner, outer);
  };
  visit(specialised.body, undefined);
  return [loops, declined];
}

/** The generator keeps views and lengths while it waits, so the arrays must stay as they are. */
function watcherOf({ specialised, names }: Variant): SplitVariant['watcherFor'] {
  const inputs = specialised.inputs.filter(({ is }) => is === 'array');
  const source = `return ${guardedSource(specialised, `[${inputs.map(({ code }) => code)}]`)};`;
  const arraysOf = compile<(...values: unknown[]) => RecordArray[]>(
    'arrays',
    names.scope,
    source,
    false,
  );
  const stateOf = ({ [STORAGE]: storage }: RecordArray): unknown[] => [
    isOpen(storage),
    storage.length,
    storage.moves,
    storage.regions[0]!.buffer,
  ];
  return (values) => {
    const arrays = arraysOf(...values);
    return () => {
      const before = arrays.map(stateOf);
      return () =>
        inputs.find((_, at) => stateOf(arrays[at]!).some((now, part) => now !== before[at]![part]))
          ?.title;
    };
  };
}

function createSplit(program: Program, values: readonly unknown[]): SplitVariant {
  const variant = createVariant(program, values, false);
  const [all, declined] = findLoops(variant, program.fastMath);
  const printer = new SplitPrinter(
    variant,
    new Map(all.map(({ split }) => [split.facts.loop, split])),
  );
  const name = `*${variant.names.fresh('split')}`;
  const source = rewrite(variant.specialised, printer, name, variant.exits);
  const loops = all.filter(({ split }) => printer.printed.has(split));
  if (loops.length === 0) {
    if (all[0]) {
      const why = 'Its loop is inside a `try` or other code that stays as written; move it out.';
      throw new Declined(all[0].split.facts.loop.line, why);
    }
    const [cause] = variant.specialised.reasons;
    if (cause && variant.specialised.loops.every(({ hasOtherCode }) => hasOtherCode))
      throw new Declined(
        cause.line,
        `No loop of it can be split, since other code may run in it. ${cause.message}`,
      );
    throw declined
      ? new Declined(declined.line, `No loop of it can be split, since ${declined.message}.`)
      : new Declined(lineOf(program.parsed.root), 'It has no loop over records.');
  }
  const [run, fits] = program.link({ ...variant, source, lines: [] });
  return { run, fits, refuse: refusalsOf(loops), watcherFor: watcherOf(variant) };
}

/** Throws a `Declined` if the run is to be refused. Nothing has been written by then. */
export function planRun(program: Program, fn: Callback, args: readonly unknown[]): Plan {
  const values = program.valuesFor(fn, undefined, args);
  const variants = variantsOf(program);
  let known = variants.findLast(({ fits }) => fits(...values));
  if (!known) {
    known = createSplit(program, values);
    if (variants.push(known) > MAX_VARIANTS) variants.shift();
  }
  known.refuse(values);
  const { run } = known;
  return { steps: run(...values) as Plan['steps'], watch: known.watcherFor(values) };
}
