import type { LayoutName } from './types.ts';

/** All in which the layouts differ. */
export interface Rules {
  readonly name: LayoutName;
  /** Whether a value lies at a multiple of its alignment. */
  readonly aligns: boolean;
  /** Set for the GPU, where a vector of 2 is aligned as 2 values, and one of 3 or 4 as 4. */
  readonly language: 'WGSL' | 'GLSL' | undefined;
  /** The least alignment of a struct, of an array and of its elements. */
  readonly blockAlignment: number;
  /** The least alignment of a matrix's columns. */
  readonly columnAlignment: number;
  /** The dtypes that it can hold, or all. */
  readonly dtypes: readonly string[] | undefined;
  readonly bool: 'uint8' | 'uint32' | undefined;
}

const c: Rules = {
  name: 'c',
  aligns: true,
  language: undefined,
  blockAlignment: 1,
  columnAlignment: 1,
  dtypes: undefined,
  bool: 'uint8',
};

const wgsl: Rules = {
  name: 'wgsl',
  aligns: true,
  language: 'WGSL',
  blockAlignment: 1,
  columnAlignment: 1,
  dtypes: ['float32', 'float16', 'int32', 'uint32'],
  bool: undefined,
};

export const RULES: Readonly<Record<LayoutName, Rules>> = {
  c,
  packed: { ...c, name: 'packed', aligns: false },
  wgsl,
  'wgsl-uniform': { ...wgsl, name: 'wgsl-uniform', blockAlignment: 16 },
  std140: {
    name: 'std140',
    aligns: true,
    language: 'GLSL',
    blockAlignment: 16,
    columnAlignment: 16,
    dtypes: ['float32', 'int32', 'uint32'],
    bool: 'uint32',
  },
};
