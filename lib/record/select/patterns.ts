import { RE2JS } from 're2js';
import { cached } from '../../support/cache.ts';

/** Of one selection's patterns together, in characters and classes once repeats are spelled out. */
export const MAX_PATTERN_SIZE = 10_000;
const CACHE_BUDGET = 50_000;
/** What a compiled pattern holds beside its steps, in the same unit: mostly the states it has met. */
const OVERHEAD = 1500;

const TOKENS =
  /\\Q[\s\S]*?(?:\\E|$)|\\[pPx]\{[^}]*\}|\\[\s\S]|\[\^?\]?(?:\[:\^?\w+:\]|\\[\s\S]|[^\]\\])*\]|\{\d+(?:,\d*)?\}|[\s\S]/g;

/** How large a pattern will be, told without compiling it. */
export function sizeOfPattern(source: string): number {
  const sums = [0];
  let last = 0;
  for (const token of source.match(TOKENS) ?? []) {
    let added = token.startsWith('\\Q') ? token.length : 1;
    if (token === '(') {
      sums.push(0);
    } else if (token === ')' && sums.length > 1) {
      added = last = sums.pop()!;
    } else if (/^\{\d/.test(token)) {
      added = last * (Math.max(1, ...token.match(/\d+/g)!.map(Number)) - 1);
      last += added;
    } else if (!'*+?'.includes(token)) {
      last = 1;
    }
    sums[sums.length - 1]! += added;
  }
  return sums.reduce((sum, size) => sum + size);
}

/** RE2 takes linear time for every pattern, where a RegExp can take for ever. */
export const patternOf: (source: string) => RE2JS = cached(
  (source) => RE2JS.compile(source),
  (source) => OVERHEAD + sizeOfPattern(source),
  CACHE_BUDGET,
);
