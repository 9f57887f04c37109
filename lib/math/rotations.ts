import { js } from '../support/codegen.ts';
import { matrixFields } from '../typed/matrices.ts';
import { fromEulerFormula, toEulerFormula } from './euler.ts';
import type { Formula, Operand } from './formulas.ts';
import {
  after,
  angleCode,
  crossCode,
  directionCode,
  largestCode,
  member,
  refusal,
  unitCode,
  variablesOf,
  XYZ,
  XYZW,
} from './formulas.ts';
import { MAX_SAFE_SQUARES } from './lengths.ts';

// The formulas of quaternions, and what matrices share with them.

const AXES = [0, 1, 2];

export const dotCode = (a: string, b: string, count = 3): string =>
  Array.from({ length: count }, (_, slot) => `${a}${slot} * ${b}${slot}`).join(' + ');

/** Makes `result` a vector of length 1 at right angles to `given`, which is no zero vector. */
export const perpendicularCode = (result: string, given: string): string => js`
  if (Math.abs(${given}0) > Math.abs(${given}2)) {
    var ${result}0 = -${given}1, ${result}1 = ${given}0, ${result}2 = 0;
  } else {
    ${result}0 = 0;
    ${result}1 = -${given}2;
    ${result}2 = ${given}1;
  }
  ${unitCode(result, 3)}`;

const COLUMNS = ['right', 'top', 'front'];

/**
 * From the columns `right`, `top` and `front`, this finds their lengths `scale0` and so on, and the
 * rotation `q`. A mirror goes to the first scale. Columns of length 0 are made up from the others.
 */
export function rotationCode(cell: (column: number, row: number) => string): string {
  const each = (
    code: (name: string, next: string, last: string, axis: number) => string,
  ): string[] =>
    AXES.map((axis) =>
      code(COLUMNS[axis]!, COLUMNS[after(axis, 1)]!, COLUMNS[after(axis, 2)]!, axis),
    );
  const flip = AXES.map((row) => `right${row} = -right${row};`);
  // Of x, y, z and w, the largest is found first, so that no half turn loses its digits.
  const fromLargest = (name: string, next: string, last: string, axis: number): string => js`{
    q${axis} = 1 + ${name}${axis} - ${next}${after(axis, 1)} - ${last}${after(axis, 2)};
    q${after(axis, 1)} = ${name}${after(axis, 1)} + ${next}${axis};
    q${after(axis, 2)} = ${name}${after(axis, 2)} + ${last}${axis};
    q3 = ${next}${after(axis, 2)} - ${last}${after(axis, 1)};
  }`;
  const [aboutX, aboutY, aboutZ] = each(fromLargest);
  return js`
    ${each(
      (name, _, __, axis) => js`
      var ${AXES.map((row) => `${name}${row} = ${cell(axis, row)}`).join()};
      ${unitCode(name, 3)}
      var scale${axis} = ${name}Length;`,
    )}
    if (scale0 === 0 || scale1 === 0 || scale2 === 0) {
      if (scale0 + scale1 + scale2 === 0) {
        right0 = 1;
        rightLength = 1;
      }
      ${each(
        (name, next, last) => js`
        if (${name}Length > 0 && ${next}Length === 0 && ${last}Length === 0) {
          ${perpendicularCode(next, name)}
        }`,
      )}
      ${each(
        (name, next, last) => js`
        if (${name}Length === 0) {
          ${AXES.map((row) => `${name}${row} = ${crossCode(next, last, row)};`)}
        }`,
      )}
    }
    if (${AXES.map((row) => `right${row} * (${crossCode('top', 'front', row)})`).join(' + ')} < 0) {
      scale0 = -scale0;
      ${flip}
    }
    var q0 = top2 - front1, q1 = front0 - right2, q2 = right1 - top0, q3 = 1 + right0 + top1 + front2;
    if (q3 <= 1) {
      if (right0 >= top1 && right0 >= front2) ${aboutX!}
      else if (top1 >= front2) ${aboutY!}
      else ${aboutZ!}
    }
    ${unitCode('q', 4)}`;
}

const quaternion = (name: string): Operand => ({ name, fields: XYZW });
const vector = (name: string): Operand => ({ name, fields: XYZ });

export function quaternionFormulas(): Record<string, Formula> {
  const outputs = [{ name: 'out', fields: XYZW, shape: 'Own' }] as const;
  const [a, b] = [quaternion('a'), quaternion('b')];
  const [ofA, ofB] = [variablesOf(a), variablesOf(b)];
  const factorCode = `var squares = ${dotCode('a', 'a', 4)}, factor = 1 / squares;`;
  const noLength = refusal("invert: a's length", 'above 0', '0');
  return {
    identity: { operands: [], outputs, result: (i) => (i < 3 ? '0' : '1') },
    multiply: {
      operands: [a, b],
      outputs,
      result: (i) =>
        i < 3
          ? `a${i} * b3 + a3 * b${i} + ${crossCode('a', 'b', i)}`
          : 'a3 * b3 - a0 * b0 - a1 * b1 - a2 * b2',
    },
    conjugate: { operands: [a], outputs, result: (i) => (i < 3 ? `-a${i}` : 'a3') },
    invert: {
      operands: [a],
      outputs,
      setup: factorCode,
      rescue: {
        when: `!(squares < ${MAX_SAFE_SQUARES} && factor < ${MAX_SAFE_SQUARES})`,
        code: js`
          var largest = ${largestCode(ofA)};
          if (largest === 0) ${noLength}
          if (largest < Infinity) {
            ${ofA.map((value) => `${value} = ${value} / largest;`)}
            factor = 1 / (${dotCode('a', 'a', 4)});
            ${ofA.map((value) => `${value} = ${value} * factor / largest;`)}
            factor = 1;
          }`,
        single: { setup: `${factorCode} if (factor === Infinity) ${noLength}` },
      },
      result: (i) => `${i < 3 ? '-' : ''}a${i} * factor`,
    },
    normalize: { operands: [a], outputs, setup: unitCode('a', 4), result: (i) => `a${i}` },
    slerp: {
      operands: [a, b, { name: 't' }],
      outputs,
      // A quaternion and its opposite are one rotation, so this goes to the nearer of the two.
      setup: js`
        var cosine = ${dotCode('a', 'b', 4)}, ofA = 1 - t, ofB = t;
        if (Math.abs(cosine) < 1) {
          var angle = Math.acos(Math.abs(cosine)), sine = Math.sin(angle);
          ofA = Math.sin(ofA * angle) / sine;
          ofB = Math.sin(t * angle) / sine;
        }
        if (cosine < 0) ofB = -ofB;`,
      result: (i) => `a${i} * ofA + b${i} * ofB`,
    },
    angle: {
      operands: [a, b],
      outputs: [],
      setup: js`
        ${['a', 'b'].map((name) => directionCode('angle', name, 4))}
        if (${dotCode('a', 'b', 4)} < 0) {
          ${ofB.map((value) => `${value} = -${value};`)}
        }
        ${angleCode(4)}`,
      // A quaternion turns by half the angle of its rotation.
      result: '2 * angle',
    },
    fromAxisAngle: {
      operands: [vector('axis'), { name: 'angle' }],
      outputs,
      setup: js`
        ${unitCode('axis', 3)}
        if (axisLength === 0 && angle !== 0) ${refusal("fromAxisAngle: axis's length", 'above 0', '0')}
        var sine = Math.sin(angle / 2);`,
      result: (i) => (i < 3 ? `axis${i} * sine` : 'Math.cos(angle / 2)'),
    },
    toAxisAngle: {
      operands: [quaternion('q')],
      outputs: [member('axis', XYZ, 'Vec3'), { name: 'out', fields: ['angle'] }],
      setup: js`
        ${directionCode('toAxisAngle', 'q', 4)}
        var ${AXES.map((i) => `axis${i} = q${i}`).join()};
        ${unitCode('axis', 3)}
        if (axisLength === 0) axis0 = 1;`,
      result: (i) => (i < 3 ? `axis${i}` : '2 * Math.atan2(axisLength, q3)'),
    },
    fromEuler: fromEulerFormula(),
    toEuler: toEulerFormula(),
    fromMatrix: {
      operands: [{ name: 'matrix', fields: matrixFields(3), sizes: [3, 4] }],
      outputs,
      setup: rotationCode((column, row) => `matrix${3 * column + row}`),
      result: (i) => `q${i}`,
    },
    rotationTo: {
      operands: [vector('from'), vector('to')],
      outputs,
      // Where they are opposite to within rounding, their cross product has no direction.
      setup: js`
        ${['from', 'to'].map((name) => directionCode('rotationTo', name, 3))}
        var ${AXES.map((i) => `q${i} = ${crossCode('from', 'to', i)}`).join()}, q3 = 1 + ${dotCode('from', 'to')};
        if (q3 < 1 && ${dotCode('q', 'q')} < 1e-16) {
          ${perpendicularCode('q', 'from')}
          q3 = 0;
        }
        ${unitCode('q', 4)}`,
      result: (i) => `q${i}`,
    },
  };
}
