import { lineText } from '../lines.ts';
import { functionKey, syntaxFor } from '../parse/parse.ts';
import { forEachNode, isLoopNode, lineOf } from '../parse/syntax.ts';
import type { KernelReason } from '../reasons.ts';
import { Declined, orDeclined } from '../reasons.ts';
import type { Label, SourceLoop } from '../tree/tree.ts';
import type { KernelPath } from '../types.ts';
import type { Variant } from '../variant.ts';
import { hindranceOf } from './simd.ts';

// How each of the user's loops would run, and why not in SIMD.

export interface LoopPath {
  readonly line: number;
  readonly path: KernelPath;
}

/** Those of a function that is not compiled, as far as its source tells. */
export function loopsAsWritten(fn: object): LoopPath[] {
  const syntax = orDeclined(() => syntaxFor(functionKey(fn)));
  const loops: LoopPath[] = [];
  if (syntax instanceof Declined) return loops;
  forEachNode(syntax.root, (node) => {
    if (isLoopNode(node)) loops.push({ line: lineOf(node), path: 'as written' });
  });
  return loops;
}

const withOuter = (loop: SourceLoop | undefined): SourceLoop[] =>
  loop ? [loop, ...withOuter(loop.outer)] : [];

const SLOWEST_FIRST: readonly KernelPath[] = ['as written', 'indexed', 'simd'];

export function explainLoops(
  variant: Variant,
  values: readonly unknown[],
): [LoopPath[], KernelReason[], takesSimd: boolean] {
  const { specialised, simdLoops, unlifted } = variant;
  const whyNot = new Map<Label, KernelReason>(
    [...unlifted].map(([{ label }, why]) => [label, why]),
  );
  for (const [label, simd] of simdLoops) {
    const message = hindranceOf(variant, simd, values);
    if (message) whyNot.set(label, { line: simd.lifted.facts.loop.line, message });
  }
  const takesSimd = ({ label }: SourceLoop): boolean => simdLoops.has(label) && !whyNot.has(label);
  const aroundSimd = new Set(specialised.loops.filter(takesSimd).flatMap(withOuter));

  // A loop that is inlined several times has the slowest of its paths.
  const paths = new Map<string, LoopPath>();
  // By their causes, since what stops an inner loop often stops those around it too.
  const reasons = new Map<string, KernelReason>();
  for (const loop of specialised.loops) {
    const { id, line, label, isText, hasOtherCode } = loop;
    const path = withOuter(loop).some(takesSimd) ? 'simd' : isText ? 'as written' : 'indexed';
    if (SLOWEST_FIRST.indexOf(path) <= SLOWEST_FIRST.indexOf(paths.get(id)?.path ?? 'simd'))
      paths.set(id, { line, path });
    const why = whyNot.get(label);
    // Other code has a reason of its own.
    if (!why || hasOtherCode || aroundSimd.has(loop) || path === 'simd') continue;
    const subject =
      why.line === line
        ? 'This loop'
        : `The loop ${/:/.test(lineText(line)) ? 'at' : 'of'} ${lineText(line)}`;
    reasons.set(`${why.line} ${why.message}`, {
      line: why.line,
      message: `${subject} does not take SIMD, since ${why.message}.`,
    });
  }
  return [[...paths.values()], [...reasons.values()], aroundSimd.size > 0];
}
