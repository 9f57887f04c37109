import { isBuffer } from '../../support/validate.ts';
import type { Assignment, Report, SimdJob } from './job.ts';
import { isShared } from './split-loop.ts';
import { workerSource } from './worker-source.ts';

// One thread: of node:worker_threads where there is that, and else a Web Worker.

interface Port {
  postMessage(message: unknown): void;
  terminate(): unknown;
  ref?(): void;
  unref?(): void;
}

type Listener = (event: never) => void;

/** As much of the platform as is used: the library is compiled without its types. */
interface Host {
  process?: {
    getBuiltinModule?(name: 'node:os'): { availableParallelism(): number };
    getBuiltinModule?(name: 'node:worker_threads'): {
      Worker: new (
        source: string,
        options: object,
      ) => Port & { on(event: string, listener: Listener): void };
    };
  };
  navigator?: { hardwareConcurrency?: number };
  Worker: new (url: string) => Port & { addEventListener(event: string, listener: Listener): void };
  Blob: new (parts: string[], options: object) => object;
  URL: { createObjectURL(blob: object): string };
}

const host = globalThis as unknown as Host;

export const coreCount = (): number =>
  host.process?.getBuiltinModule?.('node:os').availableParallelism() ??
  host.navigator?.hardwareConcurrency ??
  1;

let sourceUrl: string | undefined;

function start(onReport: (report: Report) => void, onDeath: (cause?: unknown) => void): Port {
  const Node = host.process?.getBuiltinModule?.('node:worker_threads').Worker;
  if (Node) {
    const source = workerSource("process.getBuiltinModule('node:worker_threads').parentPort");
    // The program's own flags may load modules that a thread has no use for.
    const worker = new Node(source, { eval: true, execArgv: [] });
    worker.on('message', onReport);
    for (const event of ['messageerror', 'error']) worker.on(event, onDeath);
    worker.on('exit', () => onDeath());
    return worker;
  }
  sourceUrl ??= host.URL.createObjectURL(
    new host.Blob([workerSource('self')], { type: 'text/javascript' }),
  );
  const worker = new host.Worker(sourceUrl);
  worker.addEventListener('message', ({ data }: { data: Report }) => onReport(data));
  for (const event of ['messageerror', 'error']) worker.addEventListener(event, onDeath);
  return worker;
}

/** The bytes of shared memory that a value keeps alive. */
function sharedBytesOf(value: object): number {
  const buffer: unknown = 'buffer' in value ? value.buffer : value;
  return isBuffer(buffer) && isShared(buffer) ? buffer.byteLength : 0;
}

export class Thread {
  isDead = false;
  /** Whether it was ended at work, where nothing tells when it has stopped. */
  mayLinger = false;
  /** The shared memory that it has been told to let go of. */
  droppedBytes = 0;
  readonly #port: Port;
  #settle: ((report: Report) => void) | undefined;
  /** The shared memory that the thread has already. Bun takes long to send it, the longer the larger it is. */
  #ids = new WeakMap<object, number>();
  #lastId = 0;
  readonly #dropped = new FinalizationRegistry(([drop, bytes]: [number, number]) => {
    this.droppedBytes += bytes;
    if (!this.isDead) this.#port.postMessage({ drop });
  });

  constructor() {
    this.#port = start(
      (report) => this.#finish(report),
      (cause) => {
        if (this.isDead) return;
        const hint = sourceUrl ? ' A Content-Security-Policy must allow blob: in worker-src.' : '';
        const message = `run: a thread has died or could not start, so any of the loop's records may have been written.${hint}`;
        void this.end(new Error(message, { cause }));
      },
    );
    this.#port.unref?.();
  }

  #finish(report: Report): void {
    if (!this.isDead) this.#port.unref?.();
    this.#settle?.(report);
    this.#settle = undefined;
  }

  /** It comes before the failure of any part. */
  #fail(error: unknown): void {
    this.#finish({ parts: [], failure: [-1, { error }] });
  }

  #wrap(
    value: object | undefined,
    isKept = !!value && sharedBytesOf(value) > 0,
  ): object | undefined {
    if (!value || !isKept) return value && { value };
    const known = this.#ids.get(value);
    if (known) return { id: known };
    const id = ++this.#lastId;
    this.#ids.set(value, id);
    this.#dropped.register(value, [id, sharedBytesOf(value)]);
    return { id, value };
  }

  /** The thread unwraps them in this order. */
  #messageOf({ objects, simd, ...rest }: Assignment): object {
    const loopOf = (job: SimdJob): object => ({
      ...job,
      streams: job.streams.map((stream) => ({ ...stream, buffer: this.#wrap(stream.buffer) })),
      module: this.#wrap(job.module, true),
    });
    return {
      ...rest,
      objects: objects.map((one) => ('view' in one ? { view: this.#wrap(one.view) } : one)),
      simd: { memory: this.#wrap(simd.memory), loops: simd.loops.map((job) => job && loopOf(job)) },
    };
  }

  /** It never rejects: a failure is in the report. */
  work(assignment: Assignment): Promise<Report> {
    return new Promise((resolve) => {
      this.#settle = resolve;
      this.#port.ref?.();
      try {
        this.#port.postMessage(this.#messageOf(assignment));
      } catch (error) {
        this.#ids = new WeakMap();
        this.#fail(error);
      }
    });
  }

  /** Its work, if it has any, then fails with `error`. */
  async end(error?: Error): Promise<void> {
    if (this.isDead) return;
    this.isDead = true;
    const ended = this.#port.terminate();
    this.mayLinger = !ended && !!this.#settle;
    await ended;
    this.#fail(error);
  }
}
