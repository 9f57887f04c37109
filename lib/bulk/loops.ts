import { leafAccess } from '../access/value-closures.ts';
import { declareViews, readCode, valueScope, writeCode } from '../access/value-code.ts';
import type { Layout } from '../layout/layout.ts';
import type { Storage } from '../memory/storage.ts';
import { canCompile, compile, js } from '../support/codegen.ts';

/**
 * The JavaScript path of an operation, for the records from index `first` on. Its operands, and a
 * reduction's results, are in `numbers`.
 */
export type Loop = (a: Storage, first: number, numbers: Float64Array, b: Storage) => void;

export function canUnroll(...layouts: readonly Layout[]): boolean {
  return layouts.every(({ unrolled }) => unrolled) && canCompile();
}

/** Reads a leaf of the current record of `a` or `b`. */
export function read(layout: Layout, leaf: number, storage: 'a' | 'b' = 'a'): string {
  const own = layout.leaves[leaf]!;
  return readCode(layout, own, `${storage}${own.view}`, `${storage}At`);
}

/** Writes a leaf of the current record of `a`. */
export function write(layout: Layout, leaf: number, value: string): string {
  const own = layout.leaves[leaf]!;
  return writeCode(layout, own, `a${own.view}`, 'aAt', value);
}

/** Variables that begin as `numbers` from index `start` on. */
export function declareNumbers(names: readonly string[], start = 0): string[] {
  return names.map((name, index) => `let ${name} = numbers[${start + index}];`);
}

/** Variables `v0`, `v1` and so on, for the first leaves of the current record of `a`. */
export function declareValues(layout: Layout, count: number): string[] {
  return Array.from({ length: count }, (_, leaf) => `const v${leaf} = ${read(layout, leaf)};`);
}

interface LoopSource {
  readonly before?: readonly string[];
  readonly body: readonly string[];
  readonly after?: readonly string[];
  readonly scope?: Record<string, unknown>;
}

export function compileLoop(
  name: string,
  a: Layout,
  b: Layout | undefined,
  { before = [], body, after = [], scope }: LoopSource,
): Loop {
  return compile(
    `${a.name} ${name}`,
    { ...valueScope(a, b ?? a), ...scope },
    js`
      return function ${name}(a, first, numbers, b) {
        ${declareViews(a, 'a')}
        ${b ? declareViews(b, 'b') : ''}
        ${before}
        const aStep = ${a.planar ? 1 : 'a.stride'}, end = a.length * aStep;
        ${b ? `const bStep = ${b.planar ? 1 : 'b.stride'}; let bAt = first * bStep;` : ''}
        for (let aAt = first * aStep; aAt < end; aAt += aStep${b ? ', bAt += bStep' : ''}) {
          ${body}
        }
        ${after}
      };`,
  );
}

/** A loop of closures, which replaces the values of each record with what `change` makes of them. */
export function recordLoop(change: (values: number[], numbers: Float64Array) => number[]): Loop {
  return (a, first, numbers) => {
    const leaves = a.layout.leaves.map((_, leaf) => leafAccess(a, leaf));
    const values = leaves.map(() => 0);
    for (let i = first; i < a.length; i++) {
      for (let leaf = 0; leaf < leaves.length; leaf++) {
        values[leaf] = leaves[leaf]!.get(i) as number;
      }
      const results = change(values, numbers);
      for (let leaf = 0; leaf < results.length; leaf++) leaves[leaf]!.set(i, results[leaf]!);
    }
  };
}
