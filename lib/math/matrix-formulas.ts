import { js } from '../support/codegen.ts';
import { matrixFields } from '../typed/matrices.ts';
import type { Formula, Operand, Output } from './formulas.ts';
import { refusal, unitCode, XYZ, XYZW } from './formulas.ts';
import { after, crossCode, dotCode, perpendicularCode, rotationCode } from './rotations.ts';

// The formulas of matrices. Those of `m` are in `m0`, `m1` and so on, column by column.

const upTo = (count: number): number[] => Array.from({ length: count }, (_, index) => index);
const matrix = (name: string, size: number): Output => ({
  name,
  fields: matrixFields(size),
  sizes: [size],
  shape: 'Own',
});
const vector = (name: string): Operand => ({ name, fields: XYZ });

type Cell = (column: number, row: number) => string;

const byCell = (size: number, cell: Cell) => (index: number) =>
  cell(Math.floor(index / size), index % size);
const cellsOf =
  (name: string, size: number): Cell =>
  (column, row) =>
    `${name}${size * column + row}`;
const identity: Cell = (column, row) => (column === row ? '1' : '0');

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

function expansionOf(size: number, m: Cell): Expansion {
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

/** The inverse of the upper left of the operand `m`, or its transpose. */
export function inverseOf(
  subject: string,
  size: number,
  m: Cell,
  isTransposed: boolean,
): Pick<Formula, 'setup' | 'result'> {
  const { setup, terms, cofactor } = expansionOf(size, m);
  const names = terms.map((_, index) => `term${index}`);
  return {
    setup: js`
      ${setup}
      var ${terms.map((term, index) => `${names[index]} = ${term}`).join()};
      var determinant = ${names.join(' + ')}, factor = 1 / determinant;
      var doubt = (${names.map((name) => `Math.abs(${name})`).join(' + ')}) * ${ROUNDING};
      if (!(Math.abs(determinant) > doubt && Math.abs(factor) < Infinity))
        ${refusal(subject, 'invertible, with a finite determinant that is not 0', "'a determinant of ' + determinant")}`,
    result: byCell(
      size,
      (column, row) => `(${isTransposed ? cofactor(column, row) : cofactor(row, column)}) * factor`,
    ),
  };
}

const ROTATION = js`
  var x2 = rotation0 + rotation0, y2 = rotation1 + rotation1, z2 = rotation2 + rotation2;
  var xx = rotation0 * x2, xy = rotation0 * y2, xz = rotation0 * z2;
  var yy = rotation1 * y2, yz = rotation1 * z2, zz = rotation2 * z2;
  var wx = rotation3 * x2, wy = rotation3 * y2, wz = rotation3 * z2;`;
const ROTATED = [
  ['1 - (yy + zz)', 'xy + wz', 'xz - wy'],
  ['xy - wz', '1 - (xx + zz)', 'yz + wx'],
  ['xz + wy', 'yz - wx', '1 - (xx + yy)'],
];

/** A 4 × 4 of an upper left 3 × 3 and a translation. */
const affine = (linear: Cell, offset: (row: number) => string = () => '0') =>
  byCell(4, (column, row) =>
    row === 3 ? identity(column, row) : column === 3 ? offset(row) : linear(column, row),
  );

/** A formula whose last operand, `scale`, is a vector or one number. */
function withScale(
  operands: readonly Operand[],
  rest: (scale: (axis: number) => string) => Pick<Formula, 'setup' | 'result'>,
): Formula {
  const outputs = [matrix('out', 4)];
  return {
    operands: [...operands, vector('scale')],
    outputs,
    ...rest((axis) => `scale${axis}`),
    withNumber: {
      at: operands.length,
      operands: [...operands, { name: 'scale' }],
      outputs,
      ...rest(() => 'scale'),
    },
  };
}

export const composeFormula = (): Formula =>
  withScale([vector('position'), { name: 'rotation', fields: XYZW }], (scale) => ({
    setup: ROTATION,
    result: affine(
      (column, row) => `(${ROTATED[column]![row]}) * ${scale(column)}`,
      (row) => `position${row}`,
    ),
  }));

const API: Operand = { name: 'api', choices: ['webgl', 'webgpu'] };
const numbers = (...names: string[]): Operand[] => names.map((name) => ({ name }));
const cellsWith = (cells: Partial<Record<number, string>>) => (index: number) =>
  cells[index] ?? '0';
const unless = (test: string, subject: string, expected: string, value: string): string =>
  `if (!(${test})) ${refusal(subject, expected, value)}`;

function cameraFormulas(outputs: readonly Output[]): Record<string, Formula> {
  const sides = [
    ['left', 'right'],
    ['bottom', 'top'],
    ['near', 'far'],
  ];
  const view = ['across', 'upward', 'back'];
  return {
    lookAt: {
      operands: [vector('eye'), vector('target'), vector('up')],
      outputs,
      setup: js`
        var ${upTo(3)
          .map((i) => `back${i} = eye${i} - target${i}`)
          .join()};
        ${unitCode('back', 3)}
        if (backLength === 0) ${refusal('lookAt: the distance from eye to target', 'above 0', '0')}
        ${unitCode('up', 3)}
        if (upLength === 0) ${refusal("lookAt: up's length", 'above 0', '0')}
        var ${upTo(3)
          .map((i) => `across${i} = ${crossCode('up', 'back', i)}`)
          .join()};
        ${unitCode('across', 3)}
        if (acrossLength < 1e-8) {
          ${perpendicularCode('across', 'back')}
        }
        var ${upTo(3)
          .map((i) => `upward${i} = ${crossCode('back', 'across', i)}`)
          .join()};`,
      result: affine(
        (column, row) => `${view[row]}${column}`,
        (row) => `0 - (${dotCode(view[row]!, 'eye')})`,
      ),
    },
    perspective: {
      operands: [...numbers('fovY', 'aspect', 'near', 'far'), API],
      outputs,
      setup: js`
        ${unless('fovY > 0 && fovY < Math.PI', 'perspective: fovY', 'in radians, above 0 and below pi', 'fovY')}
        ${['aspect', 'near'].map((name) => unless(`${name} > 0 && ${name} < Infinity`, `perspective: ${name}`, 'above 0, and finite', name))}
        ${unless('far > 0 && far !== near', 'perspective: far', 'above 0, and not near', 'far')}
        var focus = 1 / Math.tan(fovY / 2), slope = far === Infinity ? -1 : far / (near - far), offset = near * slope;
        if (api === 'webgl') {
          slope = 2 * slope + 1;
          offset = 2 * offset;
        }`,
      result: cellsWith({ 0: 'focus / aspect', 5: 'focus', 10: 'slope', 11: '-1', 14: 'offset' }),
    },
    orthographic: {
      operands: [...numbers(...sides.flat()), API],
      outputs,
      setup: js`
        ${sides
          .flat()
          .slice(0, -1)
          .map((name) =>
            unless(`Math.abs(${name}) < Infinity`, `orthographic: ${name}`, 'finite', name),
          )}
        ${sides.map(([low, high]) => unless(`${high} > ${low} || ${high} < ${low}`, `orthographic: ${high}`, `other than ${low}`, high!))}
        var slope = 1 / (near - far), offset = near * slope;
        if (api === 'webgl') {
          slope = 2 * slope;
          offset = 2 * offset - 1;
        }`,
      result: cellsWith({
        0: '2 / (right - left)',
        5: '2 / (top - bottom)',
        10: 'slope',
        12: '0 - (left + right) / (right - left)',
        13: '0 - (bottom + top) / (top - bottom)',
        14: 'offset',
        15: '1',
      }),
    },
  };
}

function spatialFormulas(): Record<string, Formula> {
  const [m, outputs] = [matrix('m', 4), [matrix('out', 4)]];
  const part = (key: string, fields: readonly string[], shape: Output['shape']): Output => ({
    name: `out.${key}`,
    key,
    fields,
    shape,
  });
  const decomposed = [
    'm12',
    'm13',
    'm14',
    ...upTo(4).map((i) => `q${i}`),
    ...upTo(3).map((i) => `scale${i}`),
  ];
  return {
    translation: {
      operands: [vector('offset')],
      outputs,
      result: affine(identity, (row) => `offset${row}`),
    },
    scaling: withScale([], (scale) => ({
      result: affine((column, row) => (column === row ? scale(row) : '0')),
    })),
    rotation: {
      operands: [{ name: 'rotation', fields: XYZW }],
      outputs,
      setup: ROTATION,
      result: affine((column, row) => ROTATED[column]![row]!),
    },
    compose: composeFormula(),
    decompose: {
      operands: [m],
      outputs: [
        part('position', XYZ, 'Vec3'),
        part('rotation', XYZW, 'Quat'),
        part('scale', XYZ, 'Vec3'),
      ],
      setup: rotationCode(cellsOf('m', 4)),
      result: (index) => decomposed[index]!,
    },
    normalMatrix: {
      operands: [m],
      outputs: [{ ...matrix('out', 3), shape: 'Mat3' }],
      ...inverseOf('normalMatrix: m', 3, cellsOf('m', 4), true),
    },
    ...cameraFormulas(outputs),
  };
}

export function matrixFormulas(size: number): Record<string, Formula> {
  const [m, outputs] = [matrix('m', size), [matrix('out', size)]];
  const [cell, ofA, ofB] = ['m', 'a', 'b'].map((name) => cellsOf(name, size)) as [Cell, Cell, Cell];
  const { setup, terms } = expansionOf(size, cell);
  return {
    identity: { operands: [], outputs, result: byCell(size, identity) },
    multiply: {
      operands: [matrix('a', size), matrix('b', size)],
      outputs,
      result: byCell(size, (column, row) =>
        upTo(size)
          .map((k) => `${ofB(column, k)} * ${ofA(k, row)}`)
          .join(' + '),
      ),
    },
    invert: { operands: [m], outputs, ...inverseOf('invert: m', size, cell, false) },
    transpose: { operands: [m], outputs, result: byCell(size, (column, row) => cell(row, column)) },
    determinant: { operands: [m], outputs: [], setup, result: terms.join(' + ') },
    ...(size === 4 && spatialFormulas()),
  };
}

/** What normals are multiplied by, from a matrix of this size. */
export const normalFormula = (size: number): Formula => ({
  operands: [matrix('m', size)],
  outputs: [matrix('out', size)],
  ...inverseOf('transform: matrix', size, cellsOf('m', size), true),
});
