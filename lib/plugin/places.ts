import { relative, sep } from 'node:path';
import type { SourceMapInput } from '@jridgewell/trace-mapping';
import { LEAST_UPPER_BOUND, originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';

// From a place in the code that the plugin is given to the line that the user has written.

const INLINE_MAP = /\/\/# sourceMappingURL=data:application\/json[^,]*;base64,(\S+)\s*$/;

function traceOf(code: string, earlierMap: unknown): TraceMap | undefined {
  const inline = INLINE_MAP.exec(code)?.[1];
  const map = inline ? Buffer.from(inline, 'base64').toString() : earlierMap;
  try {
    return map ? new TraceMap(map as SourceMapInput) : undefined;
  } catch {
    // A broken map is no reason to stop a build.
    return undefined;
  }
}

/** Not the whole path, which a bundle must not give away. */
export const fileNameOf = (file: string): string =>
  relative(process.cwd(), file).split(sep).join('/');

export function lineFinder(code: string, earlierMap: unknown): (offset: number) => number {
  const trace = traceOf(code, earlierMap);
  const starts = [0, ...Array.from(code.matchAll(/\n/g), ({ index }) => index + 1)];
  return (offset) => {
    const line = firstIndex(starts.length, (at) => starts[at]! > offset);
    const place = { line, column: offset - starts[line - 1]! };
    if (!trace) return line;
    return (
      originalPositionFor(trace, { ...place, bias: LEAST_UPPER_BOUND }).line ??
      originalPositionFor(trace, place).line ??
      line
    );
  };
}

/** The first index below a length of which a test holds, where it holds of all after that too. */
export function firstIndex(length: number, test: (index: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >> 1;
    [low, high] = test(middle) ? [low, middle] : [middle + 1, high];
  }
  return low;
}
