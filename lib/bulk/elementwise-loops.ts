import { leafAccess } from '../access/value-closures.ts';
import type { Mover } from '../array/moves/mover.ts';
import type { Layout } from '../layout/layout.ts';
import type { Formula } from './formulas.ts';
import { isSingle } from './formulas.ts';
import { canUnroll, compileLoop, declareNumbers, type Loop, read, write } from './loops.ts';

// `numbers` holds the first operand for each field, and then the second. With a mover, the first
// comes from the array `b` instead.

function compiled(formula: Formula, a: Layout, mover: Mover | undefined): Loop {
  const round = isSingle(a) ? 'Math.fround' : '';
  const each = (code: (leaf: number) => string): string[] => a.leaves.map((_, leaf) => code(leaf));
  // Float32 values need no rounding as they are read, nor as they are stored.
  const operands = mover?.pairs.map(
    (from, leaf) =>
      `const y${leaf} = ${isSingle(mover.source) ? '' : round}(${read(mover.source, from, 'b')});`,
  );
  const result = (leaf: number): string =>
    `${a.leaves[leaf]!.encoding.normalized ? round : ''}(${formula.code(`x${leaf}`, `y${leaf}`, `z${leaf}`, round)})`;
  return compileLoop(formula.name, a, mover?.source, {
    before: [
      ...(mover ? [] : declareNumbers(each((leaf) => `y${leaf}`))),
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

function closure({ apply }: Formula, layout: Layout, mover: Mover | undefined): Loop {
  const round = isSingle(layout) ? Math.fround : Number;
  const count = layout.leaves.length;
  return (a, first, numbers, b) => {
    for (let leaf = 0; leaf < count; leaf++) {
      const { get, set } = leafAccess(a, leaf);
      const operand = mover && leafAccess(b, mover.pairs[leaf]!);
      for (let i = first; i < a.length; i++) {
        const y = operand ? round(operand.get(i) as number) : numbers[leaf]!;
        set(i, round(apply(get(i) as number, y, numbers[count + leaf]!, round)));
      }
    }
  };
}

export function elementwiseLoop(formula: Formula, a: Layout, mover: Mover | undefined): Loop {
  return (canUnroll(a, mover?.source ?? a) ? compiled : closure)(formula, a, mover);
}
