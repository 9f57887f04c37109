import type { Layout } from '../layout/layout.ts';
import { add, greater, lesser, multiply } from '../simd/arithmetic.ts';
import type { Numbers } from '../simd/lanes.ts';

/** Whether arithmetic is float32's: for float32, and for 16-bit samples, which that holds exactly. */
export function isSingle({ leaves }: Layout): boolean {
  return leaves.every(
    ({ encoding: { dtype, normalized } }) =>
      dtype === 'float32' || (dtype === 'int16' && normalized === 'pcm'),
  );
}

export const isFloat32 = ({ leaves }: Layout): boolean =>
  leaves.every(({ encoding }) => encoding.dtype === 'float32');

export const isFloat32Triple = (layout: Layout): boolean =>
  layout.leaves.length === 3 && isFloat32(layout);

/** What an elementwise operation makes of a value `x` and its two operands. */
export interface Formula {
  readonly name: 'multiply' | 'add' | 'addScaled' | 'clamp';
  /** `round` is how a product in the middle is rounded. */
  code(x: string, y: string, z: string, round: string): string;
  apply(x: number, y: number, z: number, round: (value: number) => number): number;
  lanes(x: Numbers, y: Numbers, z: Numbers, round: (value: Numbers) => Numbers): Numbers;
}

export const MULTIPLY: Formula = {
  name: 'multiply',
  code: (x, y) => `${x} * ${y}`,
  apply: (x, y) => x * y,
  lanes: multiply,
};

export const ADD: Formula = {
  name: 'add',
  code: (x, y) => `${x} + ${y}`,
  apply: (x, y) => x + y,
  lanes: add,
};

export const ADD_SCALED: Formula = {
  name: 'addScaled',
  code: (x, y, z, round) => `${x} + ${round}(${y} * ${z})`,
  apply: (x, y, z, round) => x + round(y * z),
  lanes: (x, y, z, round) => add(x, round(multiply(y, z))),
};

export const CLAMP: Formula = {
  name: 'clamp',
  code: (x, min, max) => `${x} < ${min} ? ${min} : ${x} > ${max} ? ${max} : ${x}`,
  // biome-ignore lint/complexity/useMathMinMax: Math.min would tell -0 from 0, and SIMD does not
  apply: (x, min, max) => (x < min ? min : x > max ? max : x),
  lanes: (x, min, max) => lesser(greater(x, min), max),
};
