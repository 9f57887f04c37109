import { compile } from '../support/codegen.ts';
import type { Callback } from '../support/validate.ts';
import { Analysis } from './analyse/analyse.ts';
import { wideSources } from './analyse/wide.ts';
import { SimdLoop } from './call/simd-loop.ts';
import { readsWide } from './call/wide-reads.ts';
import { liftLoops } from './lift/lift.ts';
import { Names } from './names.ts';
import type { Head } from './parse/head.ts';
import { headOf } from './parse/head.ts';
import { keepName } from './parse/kept-names.ts';
import type { Parsed } from './parse/parse.ts';
import type { NodeOf } from './parse/syntax.ts';
import type { KernelReason } from './reasons.ts';
import { Declined, orDeclined } from './reasons.ts';
import type { Exits } from './rewrite/rewrite.ts';
import { rewrite } from './rewrite/rewrite.ts';
import type { SimdLoops } from './rewrite/statements.ts';
import { StatementPrinter } from './rewrite/statements.ts';
import { specialise } from './specialise/specialise.ts';
import { constantNamed } from './tree/build.ts';
import type { Specialised, Variable } from './tree/tree.ts';

// A function that can be compiled, with a variant for each set of layouts that it has been called with.

export const MAX_VARIANTS = 32;

export interface Variant {
  readonly specialised: Specialised;
  readonly analysis: Analysis;
  readonly source: string;
  readonly guardSource: string;
  readonly reasons: readonly KernelReason[];
  readonly names: Names;
  readonly exits: Exits;
  readonly simdLoops: SimdLoops;
}

export class Program {
  /** Takes the values of the head. Each variant hands those that it was not made for to the one before. */
  run: Callback;
  readonly head: Head;
  readonly #parsed: Parsed;
  readonly #fn: Callback;
  readonly #name: string;
  readonly fastMath: boolean;
  readonly #onDeclined: (declined: Declined) => void;
  #asWritten: Callback | undefined;
  /** Set once no more variants are made. */
  #declined: Declined | undefined;
  readonly #variants: (Variant & { readonly fits: Callback })[] = [];

  constructor(
    fn: Callback,
    parsed: Parsed,
    fastMath: boolean,
    onDeclined: (declined: Declined) => void,
  ) {
    this.fastMath = fastMath;
    this.head = headOf(parsed);
    this.#parsed = parsed;
    this.#fn = fn;
    this.#name = typeof fn.name === 'string' && fn.name ? fn.name : 'kernel';
    this.#onDeclined = onDeclined;
    const program = this;
    this.run = function (...values): unknown {
      return Reflect.apply(program.#extend(values), this, values);
    };
  }

  #compile(scope: Record<string, unknown>, source: string): Callback {
    return compile(this.#name, scope, `return ${source};`, this.#parsed.strict);
  }

  /** With any of these, one more value follows those of the head: whether `fastMath` must leave them exact. */
  get #reads(): Head['reads'] {
    return this.fastMath ? this.head.reads : [];
  }

  /** A function with the kernel's parameters, which hands the head's values to `target.run`. */
  entry(target: { readonly run: Callback }): Callback {
    const { parameters, declarations, bindings } = this.head;
    const names = new Names(this.#parsed.text);
    const wideTests = this.#reads.map(
      ({ name, path: [object, ...keys] }) =>
        `typeof ${name} === 'number' && ${names.of(readsWide, 'readsWide')}(${object}, ${names.of(keys, 'keys')})`,
    );
    const values = ['this', ...bindings.map(({ name }) => name)];
    if (wideTests.length > 0) values.push(wideTests.join(' || '));
    const call = `${names.of(target, 'program')}.run.call(${values.join(', ')})`;
    return this.#compile(
      names.scope,
      `function (${parameters}) {\n${declarations}\nreturn ${call};\n}`,
    );
  }

  /** What is left of the function after its head. */
  get #rest(): Callback {
    const { bindings, isPlain, restText } = this.head;
    if (isPlain) return this.#fn;
    const helpers = [...this.#parsed.keptNames.keys()].map((call) => [
      ((call as NodeOf<'CallExpression'>).callee as NodeOf<'Identifier'>).name,
      keepName,
    ]);
    this.#asWritten ??= this.#compile(
      Object.fromEntries(helpers),
      `function (${bindings.map(({ name }) => name).join(', ')}) {\n${restText}\n}`,
    );
    return this.#asWritten;
  }

  /** The variant that these values have or would get, or why they get none. It compiles nothing. */
  variantFor(values: readonly unknown[]): Variant | Declined {
    return (
      this.#variants.findLast(({ fits }) => fits(...values)) ??
      this.#declined ??
      orDeclined(() => this.create(values))
    );
  }

  /** The tree, and its parameters that come from float64 or 32-bit integers in memory. */
  #specialise(values: readonly unknown[], names: Names): [Specialised, wide: Variable[]] {
    const specialised = specialise(this.#parsed, this.head, values, names);
    if (this.#reads.length === 0) return [specialised, []];
    const { parameters, guards } = specialised;
    const [flag, isWide] = [constantNamed(names.fresh('isWide')), values[parameters.length]];
    return [
      {
        ...specialised,
        parameters: [...parameters, flag],
        guards: [...guards, `${flag.name} === ${isWide}`],
      },
      parameters.filter(
        (_, index) =>
          isWide && this.#reads.some(({ name }) => name === this.head.bindings[index]!.name),
      ),
    ];
  }

  create(values: readonly unknown[]): Variant {
    const names = new Names(this.#parsed.text);
    const [specialised, wide] = this.#specialise(values, names);
    const { body } = specialised;
    const exits = { other: names.fresh('other'), asWritten: names.fresh('asWritten') };
    const analysis = new Analysis(body, names);
    const { lifted, reasons } = liftLoops(
      body,
      analysis,
      this.fastMath ? wideSources(body, wide) : undefined,
    );
    const simdLoops = new Map(lifted.map((own) => [own.facts.loop.label, new SimdLoop(own)]));
    const parameters = specialised.parameters.map(({ name }) => name);
    return {
      specialised,
      analysis,
      source: rewrite(
        specialised,
        new StatementPrinter(names, simdLoops),
        names.fresh(this.#name),
        exits,
      ),
      guardSource: `(${parameters.join()}) => ${specialised.guards.join(' && ') || true}`,
      reasons: [...specialised.reasons, ...reasons],
      names,
      exits,
      simdLoops,
    };
  }

  /** Compiles a variant, and the test of whether values fit it. */
  link({ source, guardSource, names, exits }: Variant): [run: Callback, fits: Callback] {
    const program = this;
    const asWritten = function (this: unknown, ...given: unknown[]): unknown {
      return Reflect.apply(program.#rest, this, given);
    };
    const scope = { ...names.scope, [exits.other]: this.run, [exits.asWritten]: asWritten };
    return this.#compile(scope, `[${source}, ${guardSource}]`) as unknown as [Callback, Callback];
  }

  /** What runs values that no variant was made for. */
  #extend(values: readonly unknown[]): Callback {
    const variant = this.#declined ?? orDeclined(() => this.create(values));
    if (variant instanceof Declined) {
      this.#declined = variant;
      this.#onDeclined(variant);
      return this.#rest;
    }
    const [run, fits] = this.link(variant);
    this.run = run;
    if (this.#variants.push({ ...variant, fits }) === MAX_VARIANTS) {
      this.#declined = new Declined(
        1,
        `It has been compiled for ${MAX_VARIANTS} sets of layouts already; make another kernel for more.`,
      );
    }
    return run;
  }
}
