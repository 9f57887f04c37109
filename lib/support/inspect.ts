/** The key under which Node and Bun look for an object's own way of printing. */
export const INSPECT: unique symbol = Symbol.for('nodejs.util.inspect.custom');

export interface InspectOptions {
  readonly depth?: number | null;
  readonly maxArrayLength?: number | null;
}

export type Inspect = (value: unknown, options: InspectOptions) => string;

/** Printing never throws: contents that cannot be read any more are said to be so. */
export function orDetached(contents: () => string): string {
  try {
    return contents();
  } catch {
    return '(detached)';
  }
}
