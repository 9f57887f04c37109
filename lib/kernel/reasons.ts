/**
 * Why a part of a kernel is not as quick as it could be.
 *
 * @example
 * const reasons: readonly KernelReason[] = kernel(() => 0).explain().reasons;
 */
export interface KernelReason {
  /** Counted from 1: in `file`, or else in the function's own source. */
  readonly line: number;
  /** The file of a function that the plugin has opened. */
  readonly file?: string;
  /** A plain sentence. */
  readonly message: string;
}

/** Thrown by a stage that finds that a function, or a loop of it, must stay as it is. */
export class Declined extends Error {
  readonly line: number;

  constructor(line: number, message: string) {
    super(message);
    this.line = line;
  }
}

/** What `attempt` gives, or its `Declined`. Nothing of the user's has run by then. */
export function orDeclined<Result>(attempt: () => Result): Result | Declined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof Declined) return error;
    throw error;
  }
}
