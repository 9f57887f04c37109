/** Compares as JSON, which tuples, refs, arrays and records all have. */
export function check(actual: unknown, expected: unknown): void {
  const [got, wanted] = [actual, expected].map((value) =>
    JSON.stringify(value, (_, inner) => (typeof inner === 'bigint' ? `${inner}n` : inner)),
  );
  if (got !== wanted) throw new Error(`expected ${wanted}; got ${got}`);
}

export function errorOf(action: () => unknown): unknown {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error(`no error from ${action}`);
}
