import { invalid } from '../support/errors.ts';
import { isIterable, isObject } from '../support/validate.ts';

// Streams and iterables alike, as something to ask for the next item.

export interface Supply {
  next(): IteratorResult<unknown> | Promise<IteratorResult<unknown>>;
  return?(reason?: unknown): unknown;
}

export function supplyOf(source: unknown, subject: string, expected: string): Supply {
  if (isObject(source) && typeof source.getReader === 'function') {
    // Not every browser can iterate a stream.
    const reader = (source as unknown as ReadableStream).getReader();
    return {
      next: () => reader.read() as Promise<IteratorResult<unknown>>,
      return: (reason) => reader.cancel(reason),
    };
  }
  if (isObject(source) && Symbol.asyncIterator in source) {
    return (source as unknown as AsyncIterable<unknown>)[Symbol.asyncIterator]();
  }
  if (isIterable(source) && !ArrayBuffer.isView(source)) return source[Symbol.iterator]();
  throw invalid(subject, expected, source);
}

/** Asks for an output only when it is read, and stops the supply on an error or a cancellation. */
export function streamOf<Output>(
  outputs: AsyncIterator<Output>,
  supply: Supply,
): ReadableStream<Output> {
  const cancel = async (reason: unknown): Promise<void> => void (await supply.return?.(reason));
  return new ReadableStream<Output>(
    {
      async pull(controller) {
        try {
          const { done, value } = await outputs.next();
          if (done) controller.close();
          else controller.enqueue(value);
        } catch (error) {
          // The first error is the one to tell.
          cancel(error).catch(() => {});
          throw error;
        }
      },
      cancel,
    },
    { highWaterMark: 0 },
  );
}
