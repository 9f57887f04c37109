import type { KernelReason } from './reasons.ts';

export type KernelPath = 'simd' | 'indexed' | 'as written';

/**
 * What `explain` gives.
 *
 * @example
 * const plan: KernelExplanation = kernel((a: number) => a + 1).explain(1);
 */
export interface KernelExplanation {
  /** How a call with these arguments would run: `'simd'` if any of its loops takes that. */
  readonly path: KernelPath;
  /** The same for each of its loops, and for those of the functions that it inlines. */
  readonly loops: readonly {
    readonly line: number;
    readonly file?: string;
    readonly path: KernelPath;
  }[];
  /** Why it would run as written, or what stays slower than it might be. */
  readonly reasons: readonly KernelReason[];
  /** The code that would run. */
  readonly source: string;
}

/**
 * What `kernel` gives: the function's own type, and `explain`.
 *
 * @example
 * const next: Kernel<(a: number) => number> = kernel((a: number) => a + 1);
 */
export type Kernel<F extends (...args: never[]) => unknown> = F & {
  /** Tells how a call with these arguments would run, and runs nothing. For a method, pass its object with `call`. */
  explain(...args: Parameters<F>): KernelExplanation;
};

/**
 * The options of `kernel`.
 *
 * @example
 * const options: KernelOptions = { onFallback: 'throw' };
 */
export interface KernelOptions {
  /** What happens if the function must run as written; by default one warning. */
  readonly onFallback?: 'warn' | 'throw' | 'ignore' | undefined;
  /**
   * Lets loops in SIMD compute in float32 where the data is float32 or narrower, add sums in any
   * order, and use quicker forms of `Math.sin`, `exp`, `pow` and the like. Results may differ in their last bits.
   */
  readonly fastMath?: boolean | undefined;
}

/** Has `[Symbol.asyncDispose]` where the program's own libraries declare that symbol. */
type Disposing = typeof Symbol extends { readonly asyncDispose: infer Key extends symbol }
  ? Record<Key, () => Promise<void>>
  : unknown;

/**
 * What `threads` gives. `await using` closes it.
 *
 * @example
 * const pool: ThreadPool = threads(2);
 */
export type ThreadPool = Disposing & {
  /** The number of its threads. */
  readonly size: number;
  /** Does what `step(...args)` does, once the runs before it have ended. */
  run<Args extends unknown[], Result>(
    step: ((...args: Args) => Result) & { explain(...args: never[]): KernelExplanation },
    ...args: NoInfer<Args>
  ): Promise<Result>;
  /** Ends its threads, after the runs that have been asked for. */
  close(): Promise<void>;
  /** Ends its threads at once, and rejects the runs that have not ended. */
  terminate(): Promise<void>;
};
