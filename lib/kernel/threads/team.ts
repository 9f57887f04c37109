import type { Report } from './job.ts';
import type { Order } from './split-loop.ts';
import { Thread } from './thread.ts';

/**
 * A thread frees shared memory only when its engine next collects garbage, which an idle one never
 * does. So threads end after this long, or once they have been told to let go of so much.
 */
const IDLE_MS = 2000;
const MAX_DROPPED_BYTES = 2 ** 28;

/** The threads of a pool. They start when they are needed. */
export class Team {
  readonly #size: number;
  readonly #threads: Thread[] = [];
  /** The number of the next part of the job at hand. */
  #next: Int32Array | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(size: number) {
    this.#size = size;
  }

  #thread(number: number): Thread {
    const old = this.#threads[number];
    if (old && old.droppedBytes > MAX_DROPPED_BYTES) void old.end();
    if (!old || old.isDead) this.#threads[number] = new Thread();
    return this.#threads[number]!;
  }

  /** Waits for every thread, so that none writes once it has settled. */
  async share({ job, arena }: Order): Promise<Report[]> {
    clearTimeout(this.#timer);
    const parts = Math.ceil(job.count / job.partLength);
    const length = Math.min(this.#size, parts, arena?.spareAreas.length ?? Infinity);
    const threads = Array.from({ length }, (_, number) => this.#thread(number));
    const next = new Int32Array(new SharedArrayBuffer(4));
    const areas = arena?.spareAreas.splice(-length) ?? [];
    this.#next = next;
    const reports = await Promise.all(
      threads.map((thread, number) => thread.work({ ...job, next, area: areas[number] ?? 0 })),
    );
    // In a browser, a thread that has been ended may still be in its part, and so in its area.
    arena?.spareAreas.push(...areas.filter((_, number) => !threads[number]!.mayLinger));
    this.#endWhenIdle();
    return reports;
  }

  /** Its timer must not close over a job, which has the user's arrays. */
  #endWhenIdle(): void {
    this.#timer = setTimeout(() => void this.end(), IDLE_MS);
    this.#timer.unref?.();
  }

  /** A thread that is at work fails with `error`. */
  async end(error?: Error): Promise<void> {
    clearTimeout(this.#timer);
    if (this.#next) Atomics.store(this.#next, 0, 2 ** 30);
    await Promise.all(this.#threads.splice(0).map((thread) => thread.end(error)));
  }
}
