import { leafAccess } from '../array/closures/leaves.ts';
import type { Layout } from '../array/layout.ts';
import type { Pairing } from '../array/pairing.ts';
import { isSingle } from './blocks.ts';
import type { Formula } from './formulas.ts';
import { canUnroll, compileLoop, declareNumbers, type Loop, read, write } from './loops.ts';

// `numbers` holds the first operand for each field, and then the second. With a pairing, the first
// comes from the array `b` instead.

function compiled(formula: Formula, a: Layout, pairing: Pairing | undefined): Loop {
  const round = isSingle(a) ? 'Math.fround' : '';
  const each = (code: (leaf: number) => string): string[] => a.leaves.map((_, leaf) => code(leaf));
  // Float32 values need no rounding as they are read, nor as they are stored.
  const operands = pairing?.pairs.map(
    (from, leaf) =>
      `const y${leaf} = ${isSingle(pairing.source) ? '' : round}(${read(pairing.source, from, 'b')});`,
  );
  const result = (leaf: number): string =>
    `${a.leaves[leaf]!.encoding.normalized ? round : ''}(${formula.code(`x${leaf}`, `y${leaf}`, `z${leaf}`, round)})`;
  return compileLoop(formula.name, a, pairing?.source, {
    before: [
      ...(pairing ? [] : declareNumbers(each((leaf) => `y${leaf}`))),
      ...declareNumbers(
        each((leaf) => `z${leaf}`),
        a.leaves.length,
      ),
    ],
    body: [
      ...(operands ?? []),
      ...each((leaf) => `const x${leaf} = ${read(a, leaf)}; ${write(a, leaf, result(leaf))}`),
    ],
  });
}

function closure({ apply }: Formula, layout: Layout, pairing: Pairing | undefined): Loop {
  const round = isSingle(layout) ? Math.fround : Number;
  const count = layout.leaves.length;
  return (a, first, numbers, b) => {
    for (let leaf = 0; leaf < count; leaf++) {
      const { get, set } = leafAccess(a, leaf);
      const operand = pairing && leafAccess(b, pairing.pairs[leaf]!);
      for (let i = first; i < a.length; i++) {
        const y = operand ? round(operand.get(i) as number) : numbers[leaf]!;
        set(i, round(apply(get(i) as number, y, numbers[count + leaf]!, round)));
      }
    }
  };
}

export function elementwiseLoop(formula: Formula, a: Layout, pairing: Pairing | undefined): Loop {
  return (canUnroll(a, pairing?.source ?? a) ? compiled : closure)(formula, a, pairing);
}
