import { editDistance } from '../support/near.ts';
import { allTopics, splitTopic } from './entries.ts';

const MAX_COMPARED_LENGTH = 60;
const MAX_SUGGESTIONS = 3;

/** The names nearest to one that has no entry. */
export function suggest(name: string): string[] {
  const wanted = name.slice(0, MAX_COMPARED_LENGTH).toLowerCase();
  const names = [...new Set(allTopics().flatMap((topic) => [splitTopic(topic)[1], topic]))];
  const distances = names.map((known) => editDistance(wanted, known.toLowerCase()));
  const least = Math.min(...distances);
  return names.filter((_, at) => distances[at] === least).slice(0, MAX_SUGGESTIONS);
}
