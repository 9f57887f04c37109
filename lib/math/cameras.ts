import { js } from '../support/codegen.ts';
import { affine, upTo, vector } from './cells.ts';
import type { Formula, Operand, Output } from './formulas.ts';
import { crossCode, directionCode, refusal, unitCode } from './formulas.ts';
import { dotCode, perpendicularCode } from './rotations.ts';

// The formulas of views and projections.

const API: Operand = { name: 'api', choices: ['webgl', 'webgpu'] };
const numbers = (...names: string[]): Operand[] => names.map((name) => ({ name }));
const cellsWith = (cells: Partial<Record<number, string>>) => (index: number) =>
  cells[index] ?? '0';
const unless = (test: string, subject: string, expected: string, value: string): string =>
  `if (!(${test})) ${refusal(subject, expected, value)}`;

const AXES = ['across', 'upward', 'back'];

const vectorCode = (name: string, field: (axis: number) => string): string =>
  `var ${upTo(3).map((axis) => `${name}${axis} = ${field(axis)}`)};`;

/** Declares the `AXES` of something at `eye` whose -z points at `target`. */
const axesCode = (method: string): string => js`
  ${vectorCode('back', (i) => `eye${i} - target${i}`)}
  ${unitCode('back', 3)}
  if (backLength === 0) ${refusal(`${method}: the distance from eye to target`, 'above 0', '0')}
  ${directionCode(method, 'up', 3)}
  ${vectorCode('across', (i) => crossCode('up', 'back', i))}
  ${unitCode('across', 3)}
  if (acrossLength < 1e-8) {
    ${perpendicularCode('across', 'back')}
  }
  ${vectorCode('upward', (i) => crossCode('back', 'across', i))}`;

export function cameraFormulas(outputs: readonly Output[]): Record<string, Formula> {
  const sides = [
    ['left', 'right'],
    ['bottom', 'top'],
    ['near', 'far'],
  ];
  const operands = [vector('eye'), vector('target'), vector('up')];
  return {
    lookAt: {
      operands,
      outputs,
      setup: axesCode('lookAt'),
      result: affine(
        (column, row) => `${AXES[row]}${column}`,
        (row) => `0 - (${dotCode(AXES[row]!, 'eye')})`,
      ),
    },
    targetTo: {
      operands,
      outputs,
      setup: axesCode('targetTo'),
      result: affine(
        (column, row) => `${AXES[column]}${row}`,
        (row) => `eye${row}`,
      ),
    },
    perspective: {
      operands: [...numbers('fovY', 'aspect', 'near', 'far'), API],
      outputs,
      setup: js`
        ${unless('fovY > 0 && fovY < Math.PI', 'perspective: fovY', 'in radians, above 0 and below pi', 'fovY')}
        ${unless('aspect > 0 && aspect < Infinity', 'perspective: aspect', 'above 0, and finite', 'aspect')}
        ${unless('near > 0', 'perspective: near', 'above 0', 'near')}
        ${unless('far > 0 && far !== near', 'perspective: far', 'above 0, and not near', 'far')}
        var focus = 1 / Math.tan(fovY / 2), slope = far === Infinity ? -1 : far / (near - far);
        var offset = near === Infinity ? far : near * slope;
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
