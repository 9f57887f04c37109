import { js } from '../support/codegen.ts';
import type { Cell } from './cells.ts';
import { byCell, upTo } from './cells.ts';
import type { Formula } from './formulas.ts';
import { after, largestCode, refusal } from './formulas.ts';

// Determinants and inverses, by cofactors.

interface Expansion {
  /** Declares what the other two use. */
  readonly setup: string;
  /** The determinant is their sum. */
  readonly terms: readonly string[];
  readonly cofactor: Cell;
}

/** A 4 × 4 is expanded by the 2 × 2 minors of its left half and of its right half. */
function expansionOf4(m: Cell): Expansion {
  const pairs = upTo(4).flatMap((first) =>
    upTo(4)
      .filter((second) => second > first)
      .map((second) => [first, second] as const),
  );
  const without = (...rows: number[]): number[] => upTo(4).filter((row) => !rows.includes(row));
  const minors = ['left', 'right'].flatMap((half, side) =>
    pairs.map(
      ([a, b]) =>
        `${half}${a}${b} = ${m(2 * side, a)} * ${m(2 * side + 1, b)} - ${m(2 * side, b)} * ${m(2 * side + 1, a)}`,
    ),
  );
  return {
    setup: `var ${minors.join()};`,
    terms: pairs.map(
      ([a, b]) => `${(a + b) % 2 ? '' : '-'}left${a}${b} * right${without(a, b).join('')}`,
    ),
    cofactor(column, row) {
      const [first, second, third] = without(row).map(
        (other) =>
          `${m(column ^ 1, other)} * ${column < 2 ? 'right' : 'left'}${without(row, other).join('')}`,
      );
      return (column + row) % 2
        ? `${second} - ${first} - ${third}`
        : `${first} - ${second} + ${third}`;
    },
  };
}

export function expansionOf(size: number, m: Cell): Expansion {
  if (size === 4) return expansionOf4(m);
  const cofactor: Cell = (column, row) => {
    if (size === 2) return `${column === row ? '' : '-'}${m(1 - column, 1 - row)}`;
    const [[left, right], [upper, lower]] = [column, row].map((at) => [
      after(at, 1),
      after(at, 2),
    ]) as [[number, number], [number, number]];
    return `${m(left, upper)} * ${m(right, lower)} - ${m(left, lower)} * ${m(right, upper)}`;
  };
  return {
    setup: '',
    terms: upTo(size).map((row) => `${m(0, row)} * (${cofactor(0, row)})`),
    cofactor,
  };
}

/** A determinant that is no more than this share of its terms is only their rounding. */
const ROUNDING = 2 ** -49;

/** With cells and 1 / determinant below this, no product overflows, and none that counts underflows. */
const MAX_SAFE_SIZE = 1e50;

/** Declares `determinant`, and `doubt`, which it must exceed. */
function determinantCode({ setup, terms }: Expansion): string {
  const names = terms.map((_, index) => `term${index}`);
  return js`
    ${setup}
    var ${terms.map((term, index) => `${names[index]} = ${term}`).join()};
    var determinant = ${names.join(' + ')};
    var doubt = (${names.map((name) => `Math.abs(${name})`).join(' + ')}) * ${ROUNDING};`;
}

/**
 * Brings the largest of some cells near to 1. The divisor is a power of two, so that a singular
 * matrix stays one. It is the gap to the next float below a large multiple: SIMD has no logarithm.
 */
const balanceCode = (divisor: string, cells: readonly string[]): string => js`
  var ${divisor} = Math.min(Math.max(${largestCode(cells)}, 1e-270), 1e270) * ${2 ** 52 + 1};
  ${divisor} = ${divisor} - ${divisor} * ${1 - 2 ** -53};
  ${cells.map((cell) => `${cell} = ${cell} / ${divisor};`)}`;

/** The inverse of the upper left of the operand `m`, or its transpose. */
export function inverseOf(
  subject: string,
  size: number,
  m: Cell,
  isTransposed: boolean,
): Pick<Formula, 'setup' | 'rescue' | 'result'> {
  const expansion = expansionOf(size, m);
  const lines = upTo(size);
  const results = upTo(size * size).map((index) => `inverse${index}`);
  const factorCode = js`
    ${determinantCode(expansion)}
    var factor = 1 / determinant;`;
  const valuesOf = (scaling: Cell): ((index: number) => string) => {
    const cell: Cell = (column, row) =>
      `(${expansion.cofactor(column, row)}) * factor${scaling(column, row)}`;
    return byCell(size, isTransposed ? cell : (column, row) => cell(row, column));
  };
  const inverseCode = (valueAt: (index: number) => string): string => js`
    ${factorCode}
    var ${results.map((result, index) => `${result} = ${valueAt(index)}`).join()};`;
  const unscaled = valuesOf(() => '');
  const columnAt = (column: number): string[] => lines.map((row) => m(column, row));
  const rowAt = (row: number): string[] => lines.map((column) => m(column, row));
  const refuse = (determinant: string): string =>
    refusal(subject, 'invertible, with a finite inverse', `'a determinant of ' + ${determinant}`);
  const sizes = [...lines.flatMap(columnAt), 'factor'].map((value) => `Math.abs(${value})`);
  const isSure = 'Math.abs(determinant) > doubt';
  return {
    setup: inverseCode(unscaled),
    rescue: {
      when: `!(${isSure} && ${sizes.join(' + ')} < ${MAX_SAFE_SIZE})`,
      code: js`
        var unbalanced = determinant;
        ${lines.map((column) => balanceCode(`column${column}`, columnAt(column)))}
        ${lines.map((row) => balanceCode(`row${row}`, rowAt(row)))}
        ${inverseCode(valuesOf((column, row) => ` / row${row} / column${column}`))}
        if (!(${isSure} && ${largestCode(results)} < Infinity))
          ${refuse('unbalanced')}`,
      // Each cell is computed as it is stored: sixteen at once would not fit in the registers.
      single: {
        setup: js`
          ${factorCode}
          if (!(${isSure} && Math.abs(factor) < Infinity)) ${refuse('determinant')}`,
        result: unscaled,
      },
    },
    result: (index) => results[index]!,
  };
}
