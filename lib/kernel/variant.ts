import { Analysis } from './analyse/analyse.ts';
import { wideSources } from './analyse/wide.ts';
import { SimdLoop } from './call/simd-loop.ts';
import { liftLoops } from './lift/lift.ts';
import { Names } from './names.ts';
import type { Head } from './parse/head.ts';
import type { Parsed } from './parse/parse.ts';
import { lineOf } from './parse/syntax.ts';
import { Declined, orDeclined } from './reasons.ts';
import type { Exits } from './rewrite/rewrite.ts';
import { rewrite } from './rewrite/rewrite.ts';
import type { SimdLoops } from './rewrite/statements.ts';
import { StatementPrinter } from './rewrite/statements.ts';
import type { Stretches } from './rewrite/traces.ts';
import { LinePrinter } from './rewrite/traces.ts';
import { Inputs } from './specialise/inputs/inputs.ts';
import type { Settings } from './specialise/inputs/settings.ts';
import { specialise } from './specialise/specialise.ts';
import { constantNamed } from './tree/build.ts';
import type { LoopStatement, Specialised, Variable } from './tree/tree.ts';

// Takes a function through the stages, for the values of one call.

export interface Variant {
  readonly specialised: Specialised;
  readonly analysis: Analysis;
  readonly source: string;
  /** That of the function in `source`. */
  readonly name: string;
  /** For an opened function: the user's lines for each of the source. */
  readonly lines: readonly Stretches[];
  /** Why each loop that has not been lifted has not. */
  readonly unlifted: ReadonlyMap<LoopStatement, Declined>;
  readonly names: Names;
  readonly exits: Exits;
  readonly simdLoops: SimdLoops;
  /** Whether it is made for a `this`, a function or a plain Array, of which a kernel may meet many. */
  readonly isBold: boolean;
}

/** What all variants of a function have in common. */
export interface Subject {
  readonly parsed: Parsed;
  readonly head: Head;
  readonly name: string;
  readonly fastMath: boolean;
  readonly settings: Settings;
}

/** With any of these, the last value of a call is whether `fastMath` must leave them exact. */
export const wideReadsOf = ({ head, fastMath }: Subject): Head['reads'] =>
  fastMath ? head.reads : [];

/** The tree, and its parameters that come from float64 or 32-bit integers in memory. */
function treeOf(
  subject: Subject,
  values: readonly unknown[],
  inputs: Inputs,
): [Specialised, wide: Variable[]] {
  const { parsed, head } = subject;
  const [specialised, reads] = [specialise(parsed, head, values, inputs), wideReadsOf(subject)];
  if (reads.length === 0) return [specialised, []];
  const { parameters, guards } = specialised;
  const [flag, isWide] = [constantNamed(inputs.names.fresh('isWide')), values[parameters.length]];
  return [
    {
      ...specialised,
      parameters: [...parameters, flag],
      guards: [...guards, `${flag.name} === ${isWide}`],
    },
    parameters.filter(
      (_, index) => isWide && reads.some(({ name }) => name === head.bindings[index]?.name),
    ),
  ];
}

/** With `isWary`, it is not bold. Nor is one that would be too large if it were. */
export function createVariant(
  subject: Subject,
  values: readonly unknown[],
  isWary: boolean,
): Variant {
  const { parsed, fastMath, settings } = subject;
  const names = new Names(parsed.text);
  const inputs = new Inputs(names, settings, isWary);
  const tree = orDeclined(() => treeOf(subject, values, inputs));
  if (tree instanceof Declined) {
    if (inputs.isBold && !isWary) return createVariant(subject, values, true);
    throw tree;
  }
  const [specialised, wide] = tree;
  const { body } = specialised;
  const exits = { other: names.fresh('other'), asWritten: names.fresh('asWritten') };
  const analysis = new Analysis(body, names);
  const { lifted, unlifted } = liftLoops(
    body,
    analysis,
    fastMath ? wideSources(body, wide) : undefined,
  );
  const simdLoops = new Map(lifted.map((own) => [own.facts.loop.label, new SimdLoop(own)]));
  const printer = new (parsed.isOpened ? LinePrinter : StatementPrinter)(
    names,
    simdLoops,
    analysis,
  );
  const name = names.fresh(subject.name);
  const text = rewrite(specialised, printer, name, exits);
  const [source, lines] =
    printer instanceof LinePrinter ? printer.split(text, lineOf(parsed.root)) : [text, []];
  return {
    specialised,
    analysis,
    source,
    name,
    lines,
    unlifted,
    names,
    exits,
    simdLoops,
    isBold: inputs.isBold,
  };
}
