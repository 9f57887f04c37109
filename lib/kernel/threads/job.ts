// What the calling thread and the others say to each other. All of it can be cloned.

/** A stream of a loop in SIMD. */
export interface JobStream {
  /** Where its array begins. */
  readonly byteOffset: number;
  /** This and `copy` are there unless it is worked on in place. */
  readonly buffer: ArrayBufferLike | undefined;
  readonly copy:
    | {
        /** Whether all that a call reaches is copied at once, and whether that copy serves later calls. */
        readonly isWhole: boolean;
        readonly isSteady: boolean;
        readonly isBrought: boolean;
        readonly isWritten: boolean;
        /** The source of a `Scatter`, unless a block goes back whole, and whether that needs the old values. */
        readonly scatter: string | undefined;
        readonly keepsOld: boolean;
      }
    | undefined;
}

export interface SimdJob {
  /** The same for loops with the same module and memory. */
  readonly key: string;
  readonly module: object;
  /** Unless it runs in the job's arena, each thread makes a memory of its own, of so many pages. */
  readonly pages: number | undefined;
  /** The fewest records for the first quick test, and for the call itself. */
  readonly minLength: number;
  readonly minCount: number;
  readonly group: number;
  readonly numberCount: number;
  readonly rounded: readonly number[];
  readonly streams: readonly JobStream[];
}

/** A primitive, or the place of anything else among a job's `objects`. */
export type Sent = string | number | boolean | bigint | null | undefined | { readonly at: number };

/** A loop can tell no more of an object than this, so a thread makes a stand-in for it. */
export type SentObject =
  | { readonly view: ArrayBufferView }
  | { readonly list: readonly unknown[] }
  | { readonly entries: readonly (readonly [string, Sent])[] }
  | { readonly type: 'function' | 'symbol'; readonly mathName: string | undefined };

/** One loop, in parts. Threads take those in order, each the next that none has. */
export interface Job {
  /** Of a function of a part's rounds, the counters, the `values` and the loops in SIMD. It gives the totals. */
  readonly source: string;
  readonly values: readonly Sent[];
  readonly objects: readonly SentObject[];
  readonly count: number;
  readonly partLength: number;
  /** For each counter, its value as each part begins. */
  readonly starts: readonly Float64Array[];
  /** `memory` is that of a shared arena. A loop that is not to take SIMD has no job. */
  readonly simd: {
    readonly memory: object | undefined;
    readonly loops: readonly (SimdJob | undefined)[];
  };
}

export interface Assignment extends Job {
  /** Its one number is that of the next part. */
  readonly next: Int32Array;
  /** Where the thread's tables and scratch area are in the arena. */
  readonly area: number;
}

/** What has come back from a thread: one of the job's objects, or else a value of its own. */
export type Returned = { readonly at: number } | { readonly value: unknown };

/**
 * Why a part has not been finished. A thread makes none of the kernel's errors or the library's. It
 * tells which way out it has come to, or which function would refuse, and the calling thread goes on.
 */
export type Failure =
  | { readonly error: unknown }
  | {
      readonly exit: number;
      readonly values: readonly Returned[];
      readonly totals: readonly unknown[];
    }
  | { readonly helper: string; readonly values: readonly Returned[] };

export interface Report {
  readonly parts: readonly (readonly [part: number, totals: readonly unknown[]])[];
  readonly failure?: readonly [part: number, failure: Failure];
}
