import {
  declareViews,
  loadCode,
  readCode,
  saveCode,
  valueScope,
  viewCode,
  writeCode,
} from '../../access/value-code.ts';
import type { Leaf } from '../../layout/fields.ts';
import type { Layout } from '../../layout/layout.ts';
import { canCompile, compile, js } from '../../support/codegen.ts';
import type { MoveLoops, Run } from './runs.ts';

// The source that moves records. closures.ts is its twin.

const MAX_SPELLED_BYTES = 256;

/** Whether runs are few and short enough for a statement for each word or value. */
export function canSpellRuns(target: Layout, source: Layout, runs: readonly Run[]): boolean {
  const bytes = runs.reduce((sum, run) => sum + run.bytes, 0);
  const isShort = bytes <= MAX_SPELLED_BYTES && runs.every(({ loops }) => loops.length === 0);
  return isShort && target.unrolled && source.unrolled && canCompile();
}

/** One of the two storages of a loop, with the variables that hold it and its position. */
interface Side {
  readonly layout: Layout;
  readonly storage: string;
  readonly at: string;
}

function declareWords({ layout, storage }: Side): string {
  const words = layout.widths.map(
    (_, region) => `${storage}Words${region} = ${storage}.wordsOf(${region})`,
  );
  return `const ${words.join()};`;
}

/** Reads so many bytes, `shift` bytes after the start of a leaf, or, given a value, writes them. */
function wordCode(side: Side, leaf: Leaf, shift: number, bytes: number, value?: string): string {
  const { layout, storage, at } = side;
  const view = `${storage}Words${leaf.region}`;
  const offset = leaf.offset + shift;
  const unit = layout.planar ? layout.widths[leaf.region]! : layout.unit;
  if (layout.wordAligned) {
    return `${view}[${at} * ${unit / 4} + ${offset / 4}]${value ? ` = ${value};` : ''}`;
  }
  const byte = `${at} * ${unit} + ${offset}`;
  return value
    ? `${view}.setInt${bytes * 8}(${byte}, ${value}, true);`
    : `${view}.getInt${bytes * 8}(${byte}, true)`;
}

export function compiledMoves(target: Layout, source: Layout, runs: readonly Run[]): MoveLoops {
  const into: Side = { layout: target, storage: 'target', at: 'write' };
  const outOf: Side = { layout: source, storage: 'source', at: 'read' };
  const [loads, writes]: [string[], string[]] = [[], []];
  const add = (read: string, write: (value: string) => string): void => {
    const value = `value${loads.length}`;
    loads.push(`const ${value} = ${read};`);
    writes.push(write(value));
  };
  for (const { to, from, bytes } of runs) {
    if (bytes === 0) {
      add(readCode(source, from, `source${from.view}`, 'read'), (value) =>
        writeCode(target, to, `target${to.view}`, 'write', value),
      );
    }
    for (let done = 0, size = 4; done < bytes; done += size) {
      while (size > bytes - done) size /= 2;
      add(wordCode(outOf, from, done, size), (value) => wordCode(into, to, done, size, value));
    }
  }
  const views = [
    ...(runs.some(({ bytes }) => bytes > 0) ? [declareWords(into), declareWords(outOf)] : []),
    ...(runs.some(({ bytes }) => bytes === 0)
      ? [declareViews(target, 'target'), declareViews(source, 'source')]
      : []),
  ];
  return compile(
    `${source.name} to ${target.name}`,
    valueScope(target, source),
    js`
      return {
        copy(target, to, source, from, count, step) {
          ${views}
          const writeStep = step * target.stride, readStep = step * source.stride;
          let write = to * target.stride, read = from * source.stride;
          for (let i = 0; i < count; i++, write += writeStep, read += readStep) {
            ${loads}
            ${writes}
          }
        },

        gather(target, source, indexes, count) {
          ${views}
          const writeStep = target.stride, stride = source.stride;
          for (let i = 0, write = 0; i < count; i++, write += writeStep) {
            const read = indexes[i] * stride;
            ${loads}
            ${writes}
          }
        },

        repeat(target, to, source, from, count) {
          ${views}
          const read = from * source.stride, writeStep = target.stride;
          ${loads}
          for (let i = 0, write = to * writeStep; i < count; i++, write += writeStep) {
            ${writes}
          }
        },
      };`,
  );
}

const SWAP_BYTES =
  "swapBytes(storage, locate(storage, first, 'swap: a'), locate(storage, second, 'swap: b'));";

/**
 * The body of an array's `swap(first, second)`. Stored values go through variables unchanged, but
 * for a NaN. All is read first, since channels may overlap.
 */
export function swapCode(layout: Layout): string {
  const { leaves, unrolled } = layout;
  if (!unrolled || leaves.some(({ repeats, bits }) => repeats.length > 0 || bits?.alone))
    return SWAP_BYTES;
  const loads = (at: string): string[] =>
    leaves.map((leaf, number) => {
      const view = viewCode(layout, leaf, 'values');
      return `var ${at}${number} = ${loadCode(layout, leaf, view, at)};`;
    });
  const saves = (at: string, other: string): string[] =>
    leaves.map((leaf, number) => {
      const view = viewCode(layout, leaf, 'values');
      return `${saveCode(layout, leaf, view, at, `${other}${number}`)};`;
    });
  const floats = leaves.flatMap(({ encoding }, number) =>
    encoding.dtype.startsWith('float') ? [`a${number} + b${number}`] : [],
  );
  // Finding a position asks only a struct's first channel.
  const lost =
    layout.planar && !layout.record.tuple ? leaves.map((_, n) => ` && a${n} !== undefined`) : [];
  return js`
    var a = positionOf(storage, first, 'swap: a'), b = positionOf(storage, second, 'swap: b');
    var values = storage.values;
    ${loads('a')}
    ${loads('b')}
    var sum = ${floats.join(' + ') || 0};
    if (GUARD[sum === sum ${lost.join('')} ? 0 : 1] !== undefined) {
      ${saves('a', 'b')}
      ${saves('b', 'a')}
    } else {
      ${SWAP_BYTES}
    }`;
}
