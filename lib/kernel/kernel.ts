import { canCompile } from '../support/codegen.ts';
import { invalid, quote } from '../support/errors.ts';
import type { Callback } from '../support/validate.ts';
import { checkBoolean, checkFunction, checkOptions } from '../support/validate.ts';
import { originals } from './arguments.ts';
import { asWritten, explainCall } from './explain/explain.ts';
import { parseFunction } from './parse/parse.ts';
import { Program } from './program.ts';
import { Declined, orDeclined } from './reasons.ts';
import type { Kernel, KernelExplanation, KernelOptions } from './types.ts';

const FALLBACKS = ['warn', 'throw', 'ignore'];

/** For each kernel, what gives its program. */
export const programs: WeakMap<object, () => Program | Declined> = /* @__PURE__ */ new WeakMap();

/** Gives the function that tells the user of a fallback, as they have asked. */
function reporter(fn: Callback, onFallback: unknown): (declined: Declined) => void {
  let warned = onFallback === 'ignore';
  return ({ line, message }) => {
    if (warned) return;
    const subject = `kernel${fn.name ? ` ${quote(fn.name)}` : ''}, line ${line}`;
    if (onFallback === 'throw') throw new TypeError(`${subject}, cannot be compiled. ${message}`);
    warned = true;
    console.warn(`named-typed-tuple: ${subject}, runs as written. ${message}`);
  };
}

/**
 * A function that does exactly what `fn` does, with every access by name turned into an index on
 * the typed arrays. `fn` can use its arguments and the language's built-in globals.
 *
 * @example
 * const lift = kernel((points: ArrayOf<typeof Point>, dy: number) => {
 *   for (const point of points) point.y += dy;
 * });
 * const points = Point.array(100);
 * lift(points, 2);
 * points.at(99).y; // => 2
 */
export function kernel<F extends (...args: never[]) => unknown>(
  fn: F,
  options?: KernelOptions,
): Kernel<F> {
  const given = checkFunction(fn, 'kernel: fn');
  const original = (originals.get(given) ?? given) as Callback;
  const settings = checkOptions(options, 'kernel', ['onFallback', 'fastMath']);
  const { onFallback = 'warn' } = settings;
  const fastMath = checkBoolean(settings.fastMath ?? false, 'kernel: fastMath');
  if (!FALLBACKS.includes(onFallback as string)) {
    throw invalid('kernel: onFallback', `one of ${quote(FALLBACKS)}`, onFallback);
  }
  const report = reporter(original, onFallback);

  let prepared: Program | Declined | undefined;
  const prepare = (): Program | Declined => {
    const parsed = parseFunction(original);
    prepared ??=
      parsed instanceof Declined
        ? parsed
        : orDeclined(() => new Program(original, parsed, fastMath, report));
    return prepared;
  };

  const choose = (): { readonly run: Callback } => {
    if (!canCompile()) return { run: original };
    const program = prepare();
    if (program instanceof Program)
      return program.head.isPlain ? program : { run: program.entry(program) };
    report(program);
    return { run: original };
  };

  let target: { readonly run: Callback } | undefined;
  const { run } = {
    run(this: unknown): unknown {
      target ??= choose();
      // biome-ignore lint/complexity/noArguments: engines pass these on without making a list
      return target.run.apply(this, arguments as unknown as unknown[]);
    },
  };
  const programHere = (): Program | Declined =>
    canCompile() ? prepare() : new Declined(1, 'Code generation is forbidden here.');
  originals.set(run, original);
  programs.set(run, programHere);
  return Object.defineProperties(run, {
    name: { value: original.name },
    length: { value: original.length },
    explain: {
      value: function explain(...args: unknown[]): KernelExplanation {
        const program = programHere();
        if (program instanceof Program) return explainCall(original, program, args);
        return asWritten(original, program.reason);
      },
    },
  }) as unknown as Kernel<F>;
}
