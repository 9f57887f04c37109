import { canShare, ISOLATION } from '../../memory/allocate.ts';
import { wantsKernels } from '../../support/codegen.ts';
import { invalid } from '../../support/errors.ts';
import type { Callback } from '../../support/validate.ts';
import { checkRange } from '../../support/validate.ts';
import { originalOf } from '../arguments.ts';
import { subjectOf } from '../fallback.ts';
import { programs } from '../kernel.ts';
import { nameFor } from '../parse/parse.ts';
import { Declined, orDeclined } from '../reasons.ts';
import type { ThreadPool } from '../types.ts';
import type { Plan } from './plan.ts';
import { planRun } from './plan.ts';
import { Team } from './team.ts';
import { coreCount } from './thread.ts';

const MAX_THREADS = 256;

function planOf(step: object, args: readonly unknown[]): Plan {
  const [program, fn] = [programs.get(step)!(), originalOf(step) as Callback];
  const plan = program instanceof Declined ? program : orDeclined(() => planRun(program, fn, args));
  if (!(plan instanceof Declined)) return plan;
  throw new TypeError(
    `run: ${subjectOf(nameFor(fn), plan.line)}, cannot run on threads. ${plan.message}`,
  );
}

/** Runs kernels one after another. */
class Pool {
  readonly #team: Team;
  #last: Promise<unknown> = Promise.resolve();
  #closing: Promise<void> | undefined;
  #terminated: Error | undefined;

  constructor(size: number) {
    this.#team = new Team(size);
  }

  #checkAlive(): void {
    if (this.#terminated) throw this.#terminated;
  }

  async #runNow(step: unknown, args: readonly unknown[]): Promise<unknown> {
    this.#checkAlive();
    if (!programs.has(step as object))
      throw invalid('run: step', 'a function that kernel() has made', step);
    if (!wantsKernels()) return (step as Callback)(...args);
    const { steps, watch } = planOf(step as object, args);
    let state = steps.next();
    while (!state.done) {
      this.#checkAlive();
      const findChanged = watch();
      const outcome = state.value.outcomeOf(await this.#team.share(state.value));
      this.#checkAlive();
      const changed = findChanged();
      if (changed) {
        throw new TypeError(
          `run: \`${changed}\` was resized, reordered or detached while threads worked on it; await the run first`,
        );
      }
      state = steps.next(outcome);
    }
    return state.value;
  }

  run(step: unknown, args: readonly unknown[]): Promise<unknown> {
    if (this.#closing) return Promise.reject(new TypeError('run: the pool has been closed'));
    const result = this.#last.then(() => this.#runNow(step, args));
    this.#last = result.then(ignore, ignore);
    // Another promise, so that a rejection which the caller drops is still reported.
    return result.then();
  }

  close(): Promise<void> {
    this.#closing ??= this.#last.then(() => this.#team.end());
    return this.#closing;
  }

  async terminate(): Promise<void> {
    this.#terminated ??= new Error(
      "run: the pool has been terminated, so any of the loop's records may have been written",
    );
    await Promise.all([this.#team.end(this.#terminated), this.close()]);
  }
}

let dropped: FinalizationRegistry<Pool> | undefined;

/**
 * A pool of threads that run kernels on shared memory: one for each core, or `count`. They start when
 * a run needs them, and end when the pool has been idle for two seconds.
 *
 * @example
 * const lift = kernel((points: ArrayOf<typeof Point>, dy: number) => {
 *   for (const point of points) point.y += dy;
 * });
 * const pool = threads(2);
 * const liftAll = (points: ArrayOf<typeof Point>) => pool.run(lift, points, 2);
 * pool.size; // => 2
 */
export function threads(count?: number): ThreadPool {
  const size = checkRange(
    count === undefined ? Math.min(coreCount(), MAX_THREADS) : count,
    'threads: count',
    1,
    MAX_THREADS,
  );
  if (!canShare()) throw new TypeError(`threads: the page must be ${ISOLATION}`);
  // Only the user's functions have this, so it is gone once they are.
  const handle = { pool: new Pool(size) };
  dropped ??= new FinalizationRegistry(closePool);
  dropped.register(handle, handle.pool);
  const run = (step: unknown, ...args: unknown[]): Promise<unknown> => handle.pool.run(step, args);
  const close = (): Promise<void> => handle.pool.close();
  const terminate = (): Promise<void> => handle.pool.terminate();
  const dispose: symbol = Reflect.get(Symbol, 'asyncDispose') ?? Symbol.for('Symbol.asyncDispose');
  return Object.freeze({ size, run, close, terminate, [dispose]: close }) as unknown as ThreadPool;
}

const closePool = (pool: Pool): void => void pool.close();

function ignore(): void {}
