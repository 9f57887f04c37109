import { canCompile, wantsKernels } from '../support/codegen.ts';
import { invalid, quote } from '../support/errors.ts';
import type { Callback } from '../support/validate.ts';
import { checkBoolean, checkFunction, checkOptions } from '../support/validate.ts';
import { originalOf, originals } from './arguments.ts';
import { asWritten, explainCall } from './explain/explain.ts';
import type { Fallback } from './fallback.ts';
import { FALLBACKS, reporter, warnOfPolicy } from './fallback.ts';
import type { Parsed } from './parse/parse.ts';
import { nameFor, parseFunction } from './parse/parse.ts';
import { Program } from './program.ts';
import { Declined, orDeclined } from './reasons.ts';
import type { Kernel, KernelExplanation, KernelOptions } from './types.ts';

/** For each kernel, what gives its program. */
export const programs: WeakMap<object, () => Program | Declined> = /* @__PURE__ */ new WeakMap();

/** Those of opened functions, by their options. Closures of one text share them. */
const sharedPrograms = /* @__PURE__ */ new WeakMap<Parsed, Map<string, Program>>();

function programOf(fn: Callback, fastMath: boolean, onFallback: Fallback): Program | Declined {
  const parsed = parseFunction(fn);
  if (parsed instanceof Declined) return parsed;
  const [options, name] = [`${fastMath} ${onFallback}`, nameFor(fn)];
  const shared = sharedPrograms.get(parsed) ?? new Map<string, Program>();
  if (shared.get(options)?.hasRoom) return shared.get(options)!;
  const program = orDeclined(
    () => new Program(fn, parsed, name, fastMath, reporter(name, onFallback)),
  );
  if (parsed.isOpened && program instanceof Program)
    sharedPrograms.set(parsed, shared.set(options, program));
  return program;
}

/**
 * A function that does exactly what `fn` does, with every access by name turned into an index on
 * the typed arrays. `fn` can use its arguments, `this` and the language's built-in globals. With the
 * plugin of `named-typed-tuple/plugin`, it can use any outer name.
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
  const original = originalOf(given) as Callback;
  const settings = checkOptions(options, 'kernel', ['onFallback', 'fastMath']);
  const { onFallback = 'warn' } = settings as { onFallback?: Fallback };
  const fastMath = checkBoolean(settings.fastMath ?? false, 'kernel: fastMath');
  if (!FALLBACKS.includes(onFallback)) {
    throw invalid('kernel: onFallback', `one of ${quote(FALLBACKS)}`, onFallback);
  }

  let prepared: Program | Declined | undefined;
  const prepare = (): Program | Declined => {
    if (!wantsKernels())
      return new Declined(1, 'Kernels are turned off, by configure({ kernels: false }).');
    if (!canCompile()) return new Declined(1, 'Code generation is forbidden here.');
    prepared ??= programOf(original, fastMath, onFallback);
    return prepared;
  };

  const choose = (): { readonly run: Callback } => {
    const program = prepare();
    if (program instanceof Program) return program.entryFor(original);
    if (canCompile()) reporter(nameFor(original), onFallback)(program);
    else if (onFallback !== 'ignore') warnOfPolicy();
    return { run: original };
  };

  let target: { readonly run: Callback } | undefined;
  const { run } = {
    run(this: unknown): unknown {
      // biome-ignore-start lint/complexity/noArguments: engines pass these on without making a list
      if (!wantsKernels()) return original.apply(this, arguments as unknown as unknown[]);
      target ??= choose();
      return target.run.apply(this, arguments as unknown as unknown[]);
      // biome-ignore-end lint/complexity/noArguments: the two calls end
    },
  };
  originals.set(run, original);
  programs.set(run, prepare);
  return Object.defineProperties(run, {
    name: { value: original.name },
    length: { value: original.length },
    explain: {
      value: function explain(this: unknown, ...args: unknown[]): KernelExplanation {
        const program = prepare();
        if (program instanceof Declined) return asWritten(original, program);
        return explainCall(program, original, this === run ? undefined : this, args);
      },
    },
  }) as unknown as Kernel<F>;
}
