import { allTopics, splitTopic } from './entries.ts';

const MAX_COMPARED_LENGTH = 60;
const MAX_SUGGESTIONS = 3;

/** The fewest insertions, deletions, replacements and swaps of neighbours from one text to another. */
function editDistance(a: string, b: string): number {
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

/** The names nearest to one that has no entry. */
export function suggest(name: string): string[] {
  const wanted = name.slice(0, MAX_COMPARED_LENGTH).toLowerCase();
  const names = [...new Set(allTopics().flatMap((topic) => [splitTopic(topic)[1], topic]))];
  const distances = names.map((known) => editDistance(wanted, known.toLowerCase()));
  const least = Math.min(...distances);
  return names.filter((_, at) => distances[at] === least).slice(0, MAX_SUGGESTIONS);
}
