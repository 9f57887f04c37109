import { roundUp } from '../../layout/alignment.ts';
import { canShare, ISOLATION } from '../../memory/allocate.ts';
import { invalid, quote } from '../../support/errors.ts';
import type { Callback } from '../../support/validate.ts';
import { checkRange } from '../../support/validate.ts';
import { programs } from '../kernel.ts';
import { Declined, orDeclined } from '../reasons.ts';
import type { ThreadPool } from '../types.ts';
import type { Terms } from './job.ts';
import type { Plan } from './plan.ts';
import { planRun } from './plan.ts';
import type { Order } from './split-loop.ts';
import { coreCount, Thread } from './thread.ts';

const MAX_THREADS = 256;
/** With several parts each, a thread that is slow or starts late holds up the others little. */
const PARTS_PER_THREAD = 16;
/** Parts of this many records share no group of lanes, and seldom a cache line. */
const PART_UNIT = 16;

function planOf(step: unknown, args: readonly unknown[]): Plan {
  const program = programs.get(step as object)?.();
  if (!program) throw invalid('run: step', 'a function that kernel() has made', step);
  const plan = program instanceof Declined ? program : orDeclined(() => planRun(program, args));
  if (!(plan instanceof Declined)) return plan;
  const { name } = step as Callback;
  throw new TypeError(
    `run: kernel${name ? ` ${quote(name)}` : ''}, line ${plan.line}, cannot run on threads. ${plan.message}`,
  );
}

/** Waits for every thread, so that none writes once it has settled. */
async function share(team: Thread[], size: number, { job, arena }: Order): Promise<Terms[]> {
  const unit = job.simd || job.count >= size * PART_UNIT ? PART_UNIT : 1;
  const partLength = roundUp(Math.ceil(job.count / (size * PARTS_PER_THREAD)), unit);
  const count = Math.min(size, Math.ceil(job.count / partLength), arena?.spareAreas.length ?? size);
  for (let number = 0; number < count; number++) {
    if (team[number]?.isDead !== false) team[number] = new Thread();
  }
  const next = new Int32Array(new SharedArrayBuffer(4));
  const areas = arena?.spareAreas.splice(-count) ?? [];
  const reports = await Promise.all(
    team
      .slice(0, count)
      .map((thread, number) => thread.work({ ...job, partLength, next, area: areas[number] ?? 0 })),
  );
  arena?.spareAreas.push(...areas);
  const inOrder = <Item extends readonly [number, unknown]>(items: Item[]): Item[1][] =>
    items.sort(([a], [b]) => a - b).map(([, value]) => value);
  const errors = inOrder(reports.flatMap(({ failure }) => (failure ? [failure] : [])));
  if (errors.length > 0) throw errors[0];
  return inOrder(reports.flatMap(({ parts }) => parts));
}

/**
 * A pool of threads that run kernels on shared memory: one for each core, or `count`. They start when
 * a run first needs them.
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
  const team: Thread[] = [];
  let last: Promise<unknown> = Promise.resolve();
  let closing: Promise<void> | undefined;

  async function runNow(step: unknown, args: readonly unknown[]): Promise<unknown> {
    const { steps, watch } = planOf(step, args);
    let state = steps.next();
    while (!state.done) {
      const findChanged = watch();
      const parts = await share(team, size, state.value);
      const changed = findChanged();
      if (changed) {
        throw new TypeError(
          `run: \`${changed}\` was resized, reordered or detached while threads worked on it; await the run first`,
        );
      }
      state = steps.next(parts);
    }
    return state.value;
  }

  function run(step: unknown, ...args: unknown[]): Promise<unknown> {
    if (closing) return Promise.reject(new TypeError('run: the pool has been closed'));
    const result = last.then(() => runNow(step, args));
    last = result.then(ignore, ignore);
    // Another promise, so that a rejection which the caller drops is still reported.
    return result.then();
  }

  function close(): Promise<void> {
    closing ??= last
      .then(() => Promise.all(team.splice(0).map((thread) => thread.end())))
      .then(ignore);
    return closing;
  }

  const dispose: symbol = Reflect.get(Symbol, 'asyncDispose') ?? Symbol.for('Symbol.asyncDispose');
  return Object.freeze({ size, run, close, [dispose]: close }) as unknown as ThreadPool;
}

function ignore(): void {}
