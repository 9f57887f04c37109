export interface Pace<Output> {
  enqueue(output: Output): void;
  /** Nothing if a reader is waiting; else a promise of that, which fails if the stream does. */
  demand(): Promise<void> | undefined;
}

interface Transformer<Output> {
  transform(chunk: unknown, pace: Pace<Output>): Promise<void>;
  flush(): void;
}

/**
 * A TransformStream with two differences. Its transformer can wait for the reader in the middle of a
 * chunk, and what it has enqueued before an error is read before that error.
 */
export function pacedTransform<Output>({
  transform,
  flush,
}: Transformer<Output>): TransformStream<unknown, Output> {
  let queue: Output[] = [];
  let taken = 0;
  /** What the readable side does once the queue is empty. */
  let finish: (() => void) | undefined;
  let failure: { readonly reason: unknown } | undefined;
  let isReading = false;
  let waiter: { resolve(): void; reject(reason: unknown): void } | undefined;
  let source: ReadableStreamDefaultController<Output>;
  let sink: WritableStreamDefaultController;

  const serve = (): void => {
    if (!isReading || failure) return;
    if (taken < queue.length) {
      isReading = false;
      const output = queue[taken++]!;
      if (taken === queue.length) [queue, taken] = [[], 0];
      source.enqueue(output);
    } else if (finish) {
      finish();
    } else {
      waiter?.resolve();
    }
  };
  const stop = (reason: unknown): void => {
    failure ??= { reason };
    waiter?.reject(reason);
  };
  const abort = (reason: unknown): void => {
    stop(reason);
    source.error(reason);
  };
  const failLater = (reason: unknown): never => {
    finish ??= () => source.error(reason);
    if (queue.length === 0) finish();
    throw reason;
  };
  const pace: Pace<Output> = {
    enqueue(output) {
      queue.push(output);
      serve();
    },
    demand() {
      if (failure) return Promise.reject(failure.reason);
      if (isReading) return undefined;
      return new Promise((resolve, reject) => {
        waiter = { resolve, reject };
      });
    },
  };

  const readable = new ReadableStream<Output>(
    {
      start(controller) {
        source = controller;
      },
      pull() {
        isReading = true;
        serve();
      },
      cancel(reason) {
        stop(reason);
        sink.error(reason);
      },
    },
    { highWaterMark: 0 },
  );
  const writable = new WritableStream({
    start(controller) {
      sink = controller;
      // `abort` below waits for the write in progress, which may itself be waiting for the reader.
      const { signal } = controller as { signal?: AbortSignal };
      signal?.addEventListener('abort', () => finish ?? abort(signal.reason));
    },
    write: (chunk) => transform(chunk, pace).catch(failLater),
    close() {
      try {
        flush();
      } catch (error) {
        failLater(error);
      }
      finish = () => source.close();
      if (queue.length === 0 && !failure) finish();
    },
    abort,
  });
  const sides = { readable: { value: readable }, writable: { value: writable } };
  return Object.defineProperties(new TransformStream(), sides);
}
