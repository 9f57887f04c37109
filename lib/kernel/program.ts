import { compile, js } from '../support/codegen.ts';
import type { Callback } from '../support/validate.ts';
import { readsWide } from './call/wide-reads.ts';
import type { Head } from './parse/head.ts';
import { headOf } from './parse/head.ts';
import { keepName } from './parse/kept-names.ts';
import type { Parsed } from './parse/parse.ts';
import type { NodeOf } from './parse/syntax.ts';
import { lineOf } from './parse/syntax.ts';
import { Declined, orDeclined } from './reasons.ts';
import { guardedSource } from './rewrite/rewrite.ts';
import type { Trace } from './rewrite/traces.ts';
import { withUsersLines } from './rewrite/traces.ts';
import { Settings } from './specialise/inputs/settings.ts';
import type { Subject, Variant } from './variant.ts';
import { createVariant, wideReadsOf } from './variant.ts';

// A function that can be compiled, with a variant for each set of layouts that it has been called with.
// One that the plugin has opened serves all closures of its text, and a call passes it the one at hand.

/** It has so many that are bold, and as many others. */
export const MAX_VARIANTS = 32;

export class Program implements Subject {
  /** Takes the values of the head. Each variant hands those that it was not made for to the one before. */
  run: Callback;
  readonly head: Head;
  readonly parsed: Parsed;
  readonly name: string;
  readonly fastMath: boolean;
  readonly settings = new Settings();
  readonly #fn: Callback | undefined;
  readonly #onDeclined: (declined: Declined) => void;
  #rest: Callback | undefined;
  #entries: ((fn: Callback) => Callback) | undefined;
  #heads: ((fn: Callback) => Callback) | undefined;
  /** Set once no more variants are made. */
  #declined: Declined | undefined;
  readonly #variants: (Variant & { readonly fits: Callback })[] = [];
  readonly #traces: Trace[] = [];

  constructor(
    fn: Callback,
    parsed: Parsed,
    name: string,
    fastMath: boolean,
    onDeclined: (declined: Declined) => void,
  ) {
    this.fastMath = fastMath;
    this.head = headOf(parsed);
    this.parsed = parsed;
    this.#fn = parsed.isOpened ? undefined : fn;
    this.name = name || 'kernel';
    this.#onDeclined = onDeclined;
    const program = this;
    this.run = function (...values): unknown {
      return Reflect.apply(program.#extend(values), this, values);
    };
  }

  /** Whether it is of use to one more closure. */
  get hasRoom(): boolean {
    return !this.#declined && !this.#isWary;
  }

  get #isWary(): boolean {
    return this.#variants.filter(({ isBold }) => isBold).length >= MAX_VARIANTS;
  }

  /** Whether the values of the head are just the arguments. */
  get takesArguments(): boolean {
    const { isPlain, closure, bindings } = this.head;
    return isPlain && !closure && bindings.at(-1)?.name !== 'this';
  }

  #compile<Result>(scope: Record<string, unknown>, source: string): Result {
    return compile(this.name, scope, `return ${source};`, this.parsed.strict);
  }

  /** Gives for a closure a function with its parameters, which hands the head's values to `target.run`. */
  #entriesTo(target: { readonly run: Callback }): (fn: Callback) => Callback {
    const { parameters, declarations, bindings, closure, names } = this.head;
    const wideTests = wideReadsOf(this).map(
      ({ name, path: [object, ...keys] }) =>
        `typeof ${name} === 'number' && ${names.of(readsWide, 'readsWide')}(${object}, ${names.of(keys, 'keys')})`,
    );
    const values = ['this', ...bindings.map(({ name }) => name), ...(closure ? [closure] : [])];
    if (wideTests.length > 0) values.push(wideTests.join(' || '));
    const [own, thrown] = [names.fresh('program'), names.fresh('thrown')];
    let call = `return ${own}.run.call(${values.join(', ')});`;
    if (closure) {
      call = js`
        try {
          ${call}
        } catch (${thrown}) {
          throw ${names.of(withUsersLines, 'withUsersLines')}(${thrown}, ${names.of(this.#traces, 'traces')});
        }`;
    }
    const source = `(${closure ?? ''}) => function (${parameters}) {\n${declarations}\n${call}\n}`;
    return this.#compile({ ...names.scope, [own]: target }, source);
  }

  /** What a kernel of this closure calls. */
  entryFor(fn: Callback): { readonly run: Callback } {
    if (this.takesArguments) return this;
    this.#entries ??= this.#entriesTo(this);
    return { run: this.#entries(fn) };
  }

  /** Runs just the head, and gives its values. */
  valuesFor(fn: Callback, receiver: unknown, args: readonly unknown[]): unknown[] {
    this.#heads ??= this.#entriesTo({ run: (...values) => values });
    return Reflect.apply(this.#heads(fn), receiver, args) as unknown[];
  }

  /** What is left of the function after its head. */
  #restFor(values: readonly unknown[]): Callback {
    const { bindings, isPlain, restText, closure, names } = this.head;
    if (isPlain) return this.#fn ?? (values[bindings.length] as Callback);
    if (!this.#rest) {
      const helpers = [...this.parsed.keptNames.keys()].map((call) => [
        ((call as NodeOf<'CallExpression'>).callee as NodeOf<'Identifier'>).name,
        keepName,
      ]);
      const parameters = bindings.map(({ name }) => (name === 'this' ? names.fresh(name) : name));
      this.#rest = this.#compile<Callback>(
        { ...names.scope, ...Object.fromEntries(helpers) },
        `function (${[...parameters, ...(closure ? [closure] : [])].join(', ')}) {\n${restText}\n}`,
      );
    }
    return this.#rest;
  }

  /** The variant that these values have or would get, or why they get none. It links nothing. */
  variantFor(values: readonly unknown[]): Variant | Declined {
    return (
      this.#variants.findLast(({ fits }) => fits(...values)) ??
      this.#declined ??
      orDeclined(() => createVariant(this, values, this.#isWary))
    );
  }

  /** Compiles a variant, and the test of whether values fit it. */
  link({
    source,
    specialised,
    names,
    exits,
    name,
    lines,
  }: Variant): [run: Callback, fits: Callback] {
    const program = this;
    const asWritten = function (this: unknown, ...given: unknown[]): unknown {
      return Reflect.apply(program.#restFor(given), this, given);
    };
    const scope = { ...names.scope, [exits.other]: this.run, [exits.asWritten]: asWritten };
    const [sample, run, fits] = this.#compile<[Trace['sample'], Callback, Callback]>(
      scope,
      `[() => new Error(), ${source}, ${guardedSource(specialised, 'true')}]`,
    );
    if (lines.length > 0) this.#traces.push({ sample, lines, names: [name, this.name] });
    return [run, fits];
  }

  /** What runs values that no variant was made for. */
  #extend(values: readonly unknown[]): Callback {
    const variant = this.#declined ?? orDeclined(() => createVariant(this, values, this.#isWary));
    if (variant instanceof Declined) {
      this.#declined = variant;
      this.#onDeclined(variant);
      return this.#restFor(values);
    }
    const [run, fits] = this.link(variant);
    this.run = run;
    this.#variants.push({ ...variant, fits });
    if (this.#variants.filter(({ isBold }) => !isBold).length === MAX_VARIANTS) {
      this.#declined = new Declined(
        lineOf(this.parsed.root),
        `It has been compiled for ${MAX_VARIANTS} sets of layouts already; make another kernel for more.`,
      );
    }
    return run;
  }
}
