import { isBuffer, isObject } from '../../support/validate.ts';
import type { Assignment, Report } from './job.ts';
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

function isSharedMemory(value: unknown): boolean {
  const buffer = ArrayBuffer.isView(value) ? value.buffer : value;
  return isBuffer(buffer) && isShared(buffer);
}

export class Thread {
  isDead = false;
  readonly #port: Port;
  #settle: ((report: Report) => void) | undefined;
  /** The shared memory that the thread has already. Bun takes long to send it, the longer the larger it is. */
  #ids = new WeakMap<object, number>();
  #lastId = 0;
  readonly #dropped = new FinalizationRegistry((drop: number) => {
    if (!this.isDead) this.#port.postMessage({ drop });
  });

  constructor() {
    this.#port = start(
      (report) => this.#finish(report),
      (cause) => {
        const hint = sourceUrl ? ' A Content-Security-Policy must allow blob: in worker-src.' : '';
        const message = `run: a thread has died or could not start, so any of the loop's records may have been written.${hint}`;
        void this.end();
        // It comes before the error of any part.
        this.#finish({ parts: [], failure: [-1, new Error(message, { cause })] });
      },
    );
    this.#port.unref?.();
  }

  #finish(report: Report): void {
    this.#port.unref?.();
    this.#settle?.(report);
    this.#settle = undefined;
  }

  #wrap(value: unknown, isKept = isSharedMemory(value)): unknown {
    // In an object, V8 may turn an integer into a float, and the loop would be slower.
    if (!isObject(value)) return value;
    if (!isKept) return { value };
    const known = this.#ids.get(value);
    if (known) return { id: known };
    const id = ++this.#lastId;
    this.#ids.set(value, id);
    this.#dropped.register(value, id);
    return { id, value };
  }

  #messageOf({ values, simd, ...rest }: Assignment): object {
    return {
      ...rest,
      values: values.map((value) => this.#wrap(value)),
      simd: simd && {
        ...simd,
        module: this.#wrap(simd.module, true),
        memory: this.#wrap(simd.memory, true),
        streams: simd.streams.map((stream) => ({ ...stream, buffer: this.#wrap(stream.buffer) })),
      },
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
        this.#finish({ parts: [], failure: [-1, error] });
      }
    });
  }

  async end(): Promise<void> {
    if (this.isDead) return;
    this.isDead = true;
    await this.#port.terminate();
  }
}
