/** What an elementwise operation makes of a value `x` and its two operands. */
export interface Formula {
  readonly name: 'multiply' | 'add' | 'addScaled' | 'clamp';
  /** `round` is how a product in the middle is rounded. */
  code(x: string, y: string, z: string, round: string): string;
  apply(x: number, y: number, z: number, round: (value: number) => number): number;
}

export const MULTIPLY: Formula = {
  name: 'multiply',
  code: (x, y) => `${x} * ${y}`,
  apply: (x, y) => x * y,
};

export const ADD: Formula = {
  name: 'add',
  code: (x, y) => `${x} + ${y}`,
  apply: (x, y) => x + y,
};

export const ADD_SCALED: Formula = {
  name: 'addScaled',
  code: (x, y, z, round) => `${x} + ${round}(${y} * ${z})`,
  apply: (x, y, z, round) => x + round(y * z),
};

export const CLAMP: Formula = {
  name: 'clamp',
  code: (x, min, max) => `${x} < ${min} ? ${min} : ${x} > ${max} ? ${max} : ${x}`,
  // biome-ignore lint/complexity/useMathMinMax: Math.min would tell -0 from 0, and the kernel does not
  apply: (x, min, max) => (x < min ? min : x > max ? max : x),
};
