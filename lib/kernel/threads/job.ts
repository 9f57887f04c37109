// What the calling thread and the others say to each other. All of it can be cloned.

/** A stream of a loop in SIMD. */
export interface JobStream {
  /** Where its first record is. */
  readonly start: number;
  readonly end: number;
  readonly byteStride: number;
  readonly isWhole: boolean;
  /** This and `copy` are there unless it is worked on in place. */
  readonly buffer: ArrayBufferLike | undefined;
  /** Where in a thread's area it is copied to, and when. */
  readonly copy:
    | {
        readonly address: number;
        readonly width: number;
        readonly isBrought: boolean;
        readonly isWritten: boolean;
      }
    | undefined;
}

export interface SimdJob {
  /** The same for jobs with the same module and memory. */
  readonly key: string;
  readonly module: object;
  readonly name: string;
  /** That of a shared arena. Without one, each thread makes its own of so many pages. */
  readonly memory: object | undefined;
  readonly pages: number;
  /** How many of the job's records take SIMD. */
  readonly count: number;
  readonly blockLength: number;
  readonly numbers: Float64Array;
  readonly streams: readonly JobStream[];
  /** Where in `numbers` the lanes of each running variable are. */
  readonly totals: readonly number[];
}

/** One loop, for the indexes from `first` on. */
export interface Job {
  /** Of a function of an index, an end and the `values`, which gives the running variables. */
  readonly source: string;
  readonly values: readonly unknown[];
  readonly first: number;
  readonly count: number;
  readonly simd: SimdJob | undefined;
}

/** Threads take the parts of a job in order, each the next that none has. */
export interface Assignment extends Job {
  readonly partLength: number;
  /** Its one number is that of the next part. */
  readonly next: Int32Array;
  /** Where the thread's tables and scratch area are in the memory. */
  readonly area: number;
}

/** For each running variable, the values that are to be folded into it. */
export type Terms = readonly (readonly number[])[];

export interface Report {
  readonly parts: readonly (readonly [part: number, terms: Terms])[];
  readonly failure?: readonly [part: number, error: unknown];
}
