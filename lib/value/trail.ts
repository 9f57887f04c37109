import { invalid, outOfRange } from '../errors.ts';

/** Deep enough for any real data, and shallow enough for every engine's stack. */
export const MAX_DEPTH = 1000;

/** The containers that a walk is inside of. */
export class Trail {
  readonly #open = new Set<unknown>();
  readonly #subject: string;

  constructor(subject: string) {
    this.#subject = subject;
  }

  /** Runs `visit` one level further down. */
  inside<Result>(container: unknown, visit: () => Result): Result {
    const open = this.#open;
    if (open.has(container)) throw invalid(this.#subject, 'free of cycles', container);
    if (open.size === MAX_DEPTH) {
      throw outOfRange(`${this.#subject}'s nesting depth`, `at most ${MAX_DEPTH}`, open.size + 1);
    }
    open.add(container);
    try {
      return visit();
    } finally {
      open.delete(container);
    }
  }
}
