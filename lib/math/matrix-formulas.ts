import { js } from '../support/codegen.ts';
import { cameraFormulas } from './cameras.ts';
import type { Cell } from './cells.ts';
import { affine, byCell, cellsOf, identity, matrix, upTo, vector } from './cells.ts';
import type { Formula, Operand } from './formulas.ts';
import { member, XYZ, XYZW } from './formulas.ts';
import { expansionOf, inverseOf } from './inverse.ts';
import { rotationCode } from './rotations.ts';

// The formulas of matrices.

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

function rotationFormula(size: number): Formula {
  const rotated: Cell = (column, row) => ROTATED[column]![row]!;
  return {
    operands: [{ name: 'rotation', fields: XYZW }],
    outputs: [matrix('out', size)],
    setup: ROTATION,
    result: size === 4 ? affine(rotated) : byCell(size, rotated),
  };
}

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

function spatialFormulas(): Record<string, Formula> {
  const [m, outputs] = [matrix('m', 4), [matrix('out', 4)]];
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
    compose: composeFormula(),
    decompose: {
      operands: [m],
      outputs: [
        member('position', XYZ, 'Vec3'),
        member('rotation', XYZW, 'Quat'),
        member('scale', XYZ, 'Vec3'),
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
    ...(size >= 3 && { rotation: rotationFormula(size) }),
    ...(size === 4 && spatialFormulas()),
  };
}

/** What normals are multiplied by, from a matrix of this size. */
export const normalFormula = (size: number): Formula => ({
  operands: [matrix('m', size)],
  outputs: [matrix('out', size)],
  ...inverseOf('transform: matrix', size, cellsOf('m', size), true),
});
