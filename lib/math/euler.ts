import { js } from '../support/codegen.ts';
import type { Formula, Operand } from './formulas.ts';
import { after, directionCode, XYZ, XYZW } from './formulas.ts';

// Between quaternions and Euler angles. The order 'XYZ' turns about x, then the new y, then the new z.

const ORDERS = ['XYZ', 'XZY', 'YXZ', 'YZX', 'ZXY', 'ZYX'];
const ORDER: Operand = { name: 'order', choices: ORDERS, fallback: 'XYZ' };

/** Whether `order` is one of those that pass. */
const orderCode = (test: (order: string) => boolean): string =>
  ORDERS.filter(test)
    .map((order) => `order === '${order}'`)
    .join(' || ');

/** 1 if the first axis comes before the second in `order`, and else -1. */
const signCode = (first: string, second: string): string =>
  `${orderCode((order) => order.indexOf(first) < order.indexOf(second))} ? 1 : -1`;

export const fromEulerFormula = (): Formula => ({
  operands: [...XYZ.map((name) => ({ name })), ORDER],
  outputs: [{ name: 'out', fields: XYZW, shape: 'Own' }],
  setup: js`
    ${XYZ.map((name, axis) => `var sin${axis} = Math.sin(${name} / 2), cos${axis} = Math.cos(${name} / 2);`)}
    var sign0 = ${signCode('Y', 'Z')}, sign1 = ${signCode('Z', 'X')}, sign2 = ${signCode('X', 'Y')};`,
  result(i) {
    if (i === 3) return 'cos0 * cos1 * cos2 + sign0 * sign1 * sign2 * sin0 * sin1 * sin2';
    const [next, last] = [after(i, 1), after(i, 2)];
    return `sin${i} * cos${next} * cos${last} + sign${i} * cos${i} * sin${next} * sin${last}`;
  },
});

/**
 * Where the middle angle is this near to a right angle, the other two turn about one axis, as far
 * as a float32 quaternion can tell. The first then takes the whole of that turn.
 */
const GIMBAL_LOCK = 1e-6;

export function toEulerFormula(): Formula {
  const isAt = (axis: number, place: number): string =>
    orderCode((order) => order[place] === 'XYZ'[axis]);
  const fieldAt = (place: number): string => `${isAt(0, place)} ? q0 : ${isAt(1, place)} ? q1 : q2`;
  return {
    operands: [{ name: 'q', fields: XYZW }, ORDER],
    outputs: [{ name: 'out', fields: XYZ, shape: 'Vec3' }],
    // With the axes taken in their order, all six are one case, or its mirror image.
    setup: js`
      ${directionCode('toEuler', 'q', 4)}
      var i = ${fieldAt(0)}, j = ${fieldAt(1)}, k = ${fieldAt(2)};
      var sign = ${orderCode((order) => 'XYZXY'.includes(order))} ? 1 : -1, w = sign * q3;
      var lastSine = -2 * sign * (i * j - w * k), lastCosine = 1 - 2 * (j * j + k * k);
      var cosine = Math.sqrt(lastSine * lastSine + lastCosine * lastCosine);
      var first = 0, middle = Math.atan2(2 * sign * (i * k + w * j), cosine), last = 0;
      if (cosine < ${GIMBAL_LOCK}) {
        first = Math.atan2(2 * sign * (j * k + w * i), 1 - 2 * (i * i + k * k));
      } else {
        first = Math.atan2(-2 * sign * (j * k - w * i), 1 - 2 * (i * i + j * j));
        last = Math.atan2(lastSine, lastCosine);
      }`,
    // Adding 0 turns -0 into 0.
    result: (axis) => `(${isAt(axis, 0)} ? first : ${isAt(axis, 1)} ? middle : last) + 0`,
  };
}
