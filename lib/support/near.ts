import { quote } from './errors.ts';

const MAX_COMPARED_LENGTH = 60;

/** The fewest insertions, deletions, replacements and swaps of neighbours from one text to another. */
export function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const [above, row] = [rows[i - 1]!, [i]];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const replaced = above[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1);
      row[j] = Math.min(
        above[j]! + 1,
        row[j - 1]! + 1,
        replaced,
        swapped ? rows[i - 2]![j - 2]! + 1 : Infinity,
      );
    }
    rows.push(row);
  }
  return rows[a.length]![b.length]!;
}

/** Without what people overlook: letter case, spaces and marks that do not show. */
const essence = (name: string): string =>
  name
    .slice(0, MAX_COMPARED_LENGTH)
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_\p{DI}-]/gu, '');

/** Adds to an error about an unknown name the known one that was probably meant, if any is near. */
export function withNearName<E extends Error>(
  error: E,
  name: unknown,
  known: readonly string[],
): E {
  if (typeof name !== 'string') return error;
  const wanted = essence(name);
  let [nearest, least] = [
    undefined as string | undefined,
    Math.min(Math.floor((wanted.length + 1) / 3), 3) + 1,
  ];
  for (const candidate of known) {
    const other = essence(candidate);
    const distance =
      Math.abs(other.length - wanted.length) < least ? editDistance(wanted, other) : least;
    if (distance < least) [nearest, least] = [candidate, distance];
  }
  if (nearest === undefined) return error;
  return new (error.constructor as new (message: string) => E)(
    `${error.message}. Did you mean ${quote(nearest)}?`,
  );
}
