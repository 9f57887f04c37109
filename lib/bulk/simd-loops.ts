import type { Mover } from '../array/moves/mover.ts';
import { regionsCorrespond } from '../array/moves/mover.ts';
import { add, divide, greater, lesser, multiply, squareRoot } from '../simd/arithmetic.ts';
import type { Numbers } from '../simd/lanes.ts';
import { constant, doubleOf, EXACT, fitsSingle, fromDouble, rounded } from '../simd/lanes.ts';
import { Loop } from '../simd/loop.ts';
import { compare, select } from '../simd/masks.ts';
import type { Column, Spacing } from './columns.ts';
import { columnsOf, isGapless, read, write } from './columns.ts';
import type { Formula } from './formulas.ts';
import { isSingle } from './formulas.ts';

// The operations in the intermediate form of lib/simd. Each gives the bits that its JavaScript
// loop gives, and takes the same `numbers`.

const unchanged = (value: Numbers): Numbers => value;

/** The records of a round, so that a flat loop has at least four vectors to work on. */
const groupFor = ({ layout: { leaves, planar } }: Spacing, flat: boolean): number =>
  !flat ? 4 : planar || leaves.length < 4 ? 16 : leaves.length < 8 ? 8 : 4;

/** A loop that stores in each column of `a` what `compute` makes of it, and of the column of `b` that goes with it. */
function columnLoop(
  a: Spacing,
  pair: { readonly b: Spacing; readonly mover: Mover } | undefined,
  compute: (loop: Loop, column: Column, other: Column | undefined) => Numbers,
): Loop {
  const flat = isGapless(a) && (!pair || (isGapless(pair.b) && regionsCorrespond(pair.mover)));
  const loop = new Loop(groupFor(a, flat));
  const [targets, sources] = [columnsOf(loop, a, flat), pair && columnsOf(loop, pair.b, flat)];
  write(loop, targets, (column, index, region) => {
    if (!pair || !sources) return compute(loop, column, undefined);
    const { pairs } = pair.mover;
    const other = flat
      ? sources[a.layout.planar ? pairs[region]! : 0]![index]
      : sources.flat()[pairs[column.leaves[0]!]!];
    return compute(loop, column, other);
  });
  return loop;
}

export function elementwise(formula: Formula, a: Spacing, b?: Spacing, mover?: Mover): Loop {
  const count = a.layout.leaves.length;
  const round = isSingle(a.layout) ? rounded : unchanged;
  const loop = columnLoop(a, b && mover && { b, mover }, (loop, column, other) => {
    const operand = (first: number): Numbers =>
      round(
        loop.numbers(
          column.leaves.map((leaf) => first + leaf),
          EXACT,
        ),
      );
    const y = other ? round(read(loop, other)) : operand(0);
    return round(formula.lanes(read(loop, column), y, operand(count), round));
  });
  loop.reserve(2 * count);
  return loop;
}

export const conversion = (target: Spacing, source: Spacing, mover: Mover): Loop =>
  columnLoop(target, { b: source, mover }, (loop, _, other) => read(loop, other!));

/**
 * Each lane of each column has its own result, or its least and then its greatest. `leaves` says
 * whose each lane is. A sum has eight of them for each leaf, which decides its last bits.
 */
export function reduction(
  kind: 'extremes' | 'sums' | 'squares',
  a: Spacing,
): { loop: Loop; leaves: number[] } {
  const loop = new Loop(isGapless(a) ? 8 : 4);
  const columns = columnsOf(loop, a, isGapless(a)).flat();
  const keeps = kind === 'extremes' ? [lesser, greater] : [add];
  loop.reserve(4 * columns.length * keeps.length);
  for (const [index, column] of columns.entries()) {
    const value = read(loop, column);
    for (const [half, keep] of keeps.entries()) {
      const first = kind === 'extremes' && fitsSingle(value) ? rounded : unchanged;
      const wide = fromDouble(doubleOf(value), EXACT);
      const term = kind === 'squares' ? multiply(wide, wide) : value;
      loop.accumulate(4 * (half * columns.length + index), first, (running) => keep(running, term));
    }
  }
  return { loop, leaves: columns.flatMap(({ leaves }) => leaves) };
}

/** A loop that gives each record the values that `change` makes of its own. */
function recordLoop(a: Spacing, change: (values: Numbers[], loop: Loop) => Numbers[]): Loop {
  const loop = new Loop();
  const regions = columnsOf(loop, a, false);
  const results = change(
    regions.flat().map((column) => read(loop, column)),
    loop,
  );
  write(loop, regions, ({ leaves }) => results[leaves[0]!]!);
  return loop;
}

/** For float32 fields, whose squares cannot overflow in float64. */
export function normalization(a: Spacing): Loop {
  return recordLoop(a, (values) => {
    const squares = values.map((value) => multiply(value, value)).reduce(add);
    const [zero, one] = [constant(0), constant(1)];
    const factor = divide(one, squareRoot(select(compare('eq', squares, zero), one, squares)));
    return values.map((value) => multiply(value, factor));
  });
}

/** For three float32 fields, and in float32. */
export function transformation(a: Spacing, projective: boolean): Loop {
  return recordLoop(a, (values, loop) => {
    loop.reserve(16);
    const cell = (index: number): Numbers => rounded(loop.numbers([index], EXACT));
    const row = (index: number): Numbers =>
      values
        .map((value, slot) => rounded(multiply(cell(4 * slot + index), value)))
        .concat(cell(12 + index))
        .reduce((sum, term) => rounded(add(sum, term)));
    return values.map((_, slot) => (projective ? divide(row(slot), row(3)) : row(slot)));
  });
}
