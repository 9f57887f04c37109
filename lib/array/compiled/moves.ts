import { compile, js } from '../../support/codegen.ts';
import type { Layout } from '../layout.ts';
import type { Mover, Pairing } from '../pairing.ts';
import { type Run, wordsIn } from '../runs.ts';
import { declareViews, leafScope, readCode, viewIn, writeCode } from './leaves.ts';

/** Declares the word views of a storage, each named after it. */
function declareWords(layout: Layout, storage: string): string {
  const lanes = layout.widths.map((_, lane) => `${storage}${lane} = ${storage}.wordsOf(${lane})`);
  return `const ${lanes.join()};`;
}

/** Reads a word of the record at position `at` or, given a value, writes it. */
function wordCode(
  layout: Layout,
  [storage, at]: readonly [storage: string, at: string],
  [lane, offset, bytes]: readonly [lane: number, offset: number, bytes: number],
  value?: string,
): string {
  const view = `${storage}${lane}`;
  const unit = layout.planar ? layout.widths[lane]! : layout.unit;
  if (layout.wordAligned) {
    return `${view}[${at} * ${unit / 4} + ${offset / 4}]${value ? ` = ${value};` : ''}`;
  }
  const byte = `${at} * ${unit} + ${offset}`;
  return value
    ? `${view}.setInt${bytes * 8}(${byte}, ${value}, true);`
    : `${view}.getInt${bytes * 8}(${byte}, true)`;
}

const sourceOf = (word: Run) => [word.sourceLane, word.sourceOffset, word.bytes] as const;
const targetOf = (word: Run) => [word.targetLane, word.targetOffset, word.bytes] as const;

/** The parts of a loop: its views, the reads at position `read`, and the writes at `write`. */
interface Body {
  readonly views: string[];
  readonly reads: string[];
  readonly writes: string[];
}

function wordBody({ target, source }: Pairing, words: readonly Run[]): Body {
  return {
    views: [declareWords(target, 'target'), declareWords(source, 'source')],
    reads: words.map((word) => wordCode(source, ['source', 'read'], sourceOf(word))),
    writes: words.map((word, n) =>
      wordCode(target, ['target', 'write'], targetOf(word), `value${n}`),
    ),
  };
}

function valueBody({ target, source, pairs }: Pairing): Body {
  return {
    views: [declareViews(target, 'target'), declareViews(source, 'source')],
    reads: pairs.map((leaf) => readCode(source, leaf, viewIn(source, leaf, 'source'), 'read')),
    writes: pairs.map((_, leaf) =>
      writeCode(target, leaf, viewIn(target, leaf, 'target'), 'write', `value${leaf}`),
    ),
  };
}

export function compiledMover(pairing: Pairing): Mover {
  const { target, source, runs } = pairing;
  const { views, reads, writes } = runs ? wordBody(pairing, wordsIn(runs)) : valueBody(pairing);
  const loads = reads.map((read, n) => `const value${n} = ${read};`);
  return compile(
    `${source.name} to ${target.name}`,
    leafScope(target, source),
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

        gather(target, source, indexes) {
          ${views}
          const count = target.length, writeStep = target.stride, stride = source.stride;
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
