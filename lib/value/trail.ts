import { invalid, outOfRange } from '../support/errors.ts';
import { checkDense } from '../support/validate.ts';
import { kindOf } from './structure.ts';

/** Deep enough for any real data, and shallow enough for every engine's stack. */
const MAX_DEPTH = 1000;

/** A Map or Set takes about this many times the stack of a list. */
const COLLECTION_LEVELS = 4;

/** Walks call one another, and share one stack. */
let depth = 0;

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
    if (Array.isArray(container)) checkDense(container, this.#subject);
    const kind = kindOf(container);
    const levels = kind === 'Map' || kind === 'Set' ? COLLECTION_LEVELS : 1;
    if (depth + levels > MAX_DEPTH) {
      throw outOfRange(`${this.#subject}'s nesting depth`, `at most ${MAX_DEPTH}`, depth + levels);
    }
    open.add(container);
    depth += levels;
    try {
      return visit();
    } finally {
      depth -= levels;
      open.delete(container);
    }
  }
}
