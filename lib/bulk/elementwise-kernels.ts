import type { Storage } from '../memory/storage.ts';
import { Block, forEachBlock, GROUP, groupedLength } from './blocks.ts';
import { type Engine, FIRST_TABLE, SECOND_TABLE } from './engine.ts';
import { ADD, CLAMP, type Formula, MULTIPLY } from './formulas.ts';

/** Repeats an operand's values for a group of records, at a table. Gives where they end. */
function layPattern({ float32 }: Engine, table: number, values: Float64Array): number {
  let at = table / 4;
  for (let record = 0; record < GROUP; record++) {
    for (let field = 0; field < values.length; field++) float32[at++] = values[field]!;
  }
  return at * 4;
}

function isOneNumber(values: Float64Array): boolean {
  for (let field = 1; field < values.length; field++) {
    if (!Object.is(values[field], values[0])) return false;
  }
  return true;
}

/** The call for each block of a region, whose fields have the operands `ys` or `b`, and `zs`. */
function kernelCall(
  engine: Engine,
  formula: Formula,
  a: Block,
  b: Block | undefined,
  [ys, zs]: readonly [Float64Array, Float64Array],
): () => void {
  const { scale, multiply, addScaled, addProduct, clamp } = engine.kernels;
  if (b) {
    if (formula === MULTIPLY) return () => multiply(a.start, a.end, b.start, b.end);
    if (formula === ADD) return () => addScaled(a.start, a.end, b.start, b.end, 1);
    if (isOneNumber(zs)) return () => addScaled(a.start, a.end, b.start, b.end, zs[0]!);
    const end = layPattern(engine, FIRST_TABLE, zs);
    return () => addProduct(a.start, a.end, b.start, FIRST_TABLE, end);
  }
  if (formula === MULTIPLY && isOneNumber(ys)) return () => scale(a.start, a.end, ys[0]!);
  const end = layPattern(engine, FIRST_TABLE, ys);
  if (formula === MULTIPLY) return () => multiply(a.start, a.end, FIRST_TABLE, end);
  if (formula !== CLAMP) return () => addScaled(a.start, a.end, FIRST_TABLE, end, 1);
  layPattern(engine, SECOND_TABLE, zs);
  return () => clamp(a.start, a.end, FIRST_TABLE, end, SECOND_TABLE);
}

/** Gives the number of records done. `pairs` has, for each region of `a`, that of `b`. */
export function runElementwise(
  engine: Engine,
  formula: Formula,
  a: Storage,
  operands: readonly (readonly [Float64Array, Float64Array])[],
  b: Storage | undefined,
  pairs: readonly number[] | undefined,
): number {
  const length = groupedLength(a);
  for (let region = 0; region < a.regions.length; region++) {
    const target = new Block(engine, a, region, 'change');
    const source = b && new Block(engine, b, pairs![region]!, 'read');
    const run = kernelCall(engine, formula, target, source, operands[region]!);
    forEachBlock(engine, source ? [target, source] : [target], length, run);
  }
  return length;
}
