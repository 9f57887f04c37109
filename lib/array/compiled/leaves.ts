import { BYTE_CODECS } from '../codecs.ts';
import { type Encoding, scalingOf } from '../encoding.ts';
import type { Layout } from '../layout.ts';

// The source text that reads and writes a leaf. It is the twin of `leafCodec`.

/** What that text needs in scope. */
export function leafScope(...layouts: readonly Layout[]): Record<string, unknown> {
  const scope: Record<string, unknown> = {};
  for (const { leaves } of layouts.filter(({ aligned }) => !aligned)) {
    for (const { dtype } of leaves.map(({ encoding }) => encoding)) {
      [scope[`load_${dtype}`], scope[`save_${dtype}`]] = BYTE_CODECS[dtype];
    }
  }
  return scope;
}

/** The index of a leaf in its view, for the record at position `at`. */
export function indexCode(layout: Layout, leaf: number, at: string): string {
  const { step, index } = layout.addresses[leaf]!;
  return at + (step === 1 ? '' : ` * ${step}`) + (index === 0 ? '' : ` + ${index}`);
}

/** What a ref reads, from what is stored. */
export function decodeCode(encoding: Encoding, stored: string): string {
  if (!encoding.normalized) return stored;
  const { scale, zero, minSteps } = scalingOf(encoding);
  // A power of two has an exact inverse.
  if (encoding.normalized === 'pcm') return `(((${stored}) - ${zero}) * ${1 / scale})`;
  return `(${minSteps < 0 ? `Math.max(${stored}, ${minSteps})` : `(${stored})`} / ${scale})`;
}

/** What is stored for a value. */
export function encodeCode(encoding: Encoding, value: string): string {
  if (!encoding.normalized) return value;
  const { scale, zero, minSteps, maxSteps } = scalingOf(encoding);
  const steps = `Math.round(Math.min(Math.max((${value}) * ${scale}, ${minSteps}), ${maxSteps}))`;
  return zero === 0 ? steps : `(${steps} | 0) + ${zero}`;
}

// Those who use the next four have checked that the record is there.

/** Reads a leaf as it is stored. */
export function loadCode(layout: Layout, leaf: number, view: string, at: string): string {
  const { dtype, littleEndian } = layout.leaves[leaf]!.encoding;
  const index = indexCode(layout, leaf, at);
  return layout.aligned ? `${view}[${index}]` : `load_${dtype}(${view}, ${index}, ${littleEndian})`;
}

export function saveCode(
  layout: Layout,
  leaf: number,
  view: string,
  at: string,
  stored: string,
): string {
  const { dtype, littleEndian } = layout.leaves[leaf]!.encoding;
  const index = indexCode(layout, leaf, at);
  return layout.aligned
    ? `${view}[${index}] = ${stored};`
    : `save_${dtype}(${view}, ${index}, ${stored}, ${littleEndian});`;
}

/** Reads a leaf as a ref does. */
export function readCode(layout: Layout, leaf: number, view: string, at: string): string {
  return decodeCode(layout.leaves[leaf]!.encoding, loadCode(layout, leaf, view, at));
}

export function writeCode(
  layout: Layout,
  leaf: number,
  view: string,
  at: string,
  value: string,
): string {
  return saveCode(layout, leaf, view, at, encodeCode(layout.leaves[leaf]!.encoding, value));
}

/** Declares the views of the storage in a variable, each named after it. */
export function declareViews({ views }: Layout, storage: string): string {
  return `const ${views.map((_, view) => `${storage}${view} = ${storage}.views[${view}]`).join()};`;
}

/** The one of those views that holds a leaf. */
export function viewIn({ addresses }: Layout, leaf: number, storage: string): string {
  return `${storage}${addresses[leaf]!.view}`;
}
