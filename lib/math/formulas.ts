import { js } from '../support/codegen.ts';
import { MAX_SAFE_SQUARES, MIN_SAFE_SQUARES } from './lengths.ts';

// What a formula is, and those of the vector functions. Plain functions and kernels are both made from them.

/** A number, unless it has `fields` or `choices`. */
export interface Operand {
  readonly name: string;
  /** They are read into variables: for `a`, into `a0`, `a1` and so on. */
  readonly fields?: readonly string[];
  /** Of a matrix: those that it may have. */
  readonly sizes?: readonly number[];
  /** Of a string, with the one that it is if left out. */
  readonly choices?: readonly string[];
  readonly fallback?: string;
}

/** `out`, or its member `key`. */
export interface Output extends Operand {
  readonly key?: string;
  readonly fields: readonly string[];
  /** What is made where there is no `out`. Without it, the one field is a number beside the members. */
  readonly shape?: 'Own' | 'Vec3' | 'Quat' | 'Mat3';
}

/** What follows a setup whose products of the first operand may overflow or underflow. */
interface Rescue {
  /** The test of whether they may have. */
  readonly when: string;
  /** Statements that compute again at a safe size, or throw. */
  readonly code: string;
  /** The formula's parts for a float32 operand, whose products are always safe. */
  readonly single: Required<Pick<Formula, 'setup'>> & Partial<Pick<Formula, 'result'>>;
}

export interface Formula {
  readonly operands: readonly Operand[];
  readonly outputs: readonly Output[];
  /** If it needs `squares`, the sum of the squares of these. */
  readonly measured?: readonly string[];
  /** Statements that come after that. */
  readonly setup?: string;
  readonly rescue?: Rescue;
  /** The value of each field of the outputs in turn, or else the result itself. */
  readonly result: ((slot: number) => string) | string;
  /** The formula for when the operand at an index is a number, and no vector. */
  readonly withNumber?: Formula & { readonly at: number };
}

export const XYZ: readonly string[] = ['x', 'y', 'z'];
export const XYZW: readonly string[] = ['x', 'y', 'z', 'w'];

/** The axis that comes so many after another, round and round. */
export const after = (axis: number, by: number): number => (axis + by) % 3;

/** One field of the cross product of two vectors of variables. */
export const crossCode = (a: string, b: string, axis: number): string =>
  `${a}${after(axis, 1)} * ${b}${after(axis, 2)} - ${a}${after(axis, 2)} * ${b}${after(axis, 1)}`;

/** An output that is a member of `out`. */
export const member = (
  key: string,
  fields: readonly string[],
  shape: NonNullable<Output['shape']>,
): Output => ({ name: `out.${key}`, key, fields, shape });

export const variablesOf = ({ name, fields }: Operand): string[] =>
  fields?.map((_, slot) => `${name}${slot}`) ?? [name];

export function resultsOf({ outputs, result }: Formula): string[] {
  return typeof result === 'string'
    ? [result]
    : outputs.flatMap(({ fields }) => fields).map((_, slot) => result(slot));
}

/** A formula's statements. `handOver` runs in place of the rescue, which keeps the code short. */
export function stepsCode({ setup = '', rescue }: Formula, handOver?: string): string {
  return rescue ? `${setup}\nif (${rescue.when}) {${handOver ?? rescue.code}}` : setup;
}

/** The formula for a first operand of float32, which needs no rescue. */
export const singleOf = ({ rescue, ...formula }: Formula): Formula => ({
  ...formula,
  ...rescue?.single,
});

/** The statement that throws for a value, which is given as code. */
export const refusal = (subject: string, expected: string, value: string): string =>
  `throw new RangeError(${JSON.stringify(`${subject} must be ${expected}; got `)} + ${value});`;

export const largestCode = (terms: readonly string[]): string =>
  `Math.max(${terms.map((term) => `Math.abs(${term})`).join()})`;

/** Gives a vector of variables the length 1, unless it has none. Its old length is left in `nameLength`. */
export function unitCode(name: string, count: number): string {
  const terms = Array.from({ length: count }, (_, slot) => `${name}${slot}`);
  const root = `Math.sqrt(${terms.map((term) => `${term} * ${term}`).join(' + ')})`;
  const [length, factor, largest] = [`${name}Length`, `${name}Factor`, `${name}Largest`];
  return js`
    var ${length} = ${root}, ${factor} = 1 / ${length};
    if (!(${length} > ${Math.sqrt(MIN_SAFE_SQUARES)} && ${length} < ${Math.sqrt(MAX_SAFE_SQUARES)})) {
      var ${largest} = ${largestCode(terms)};
      ${factor} = 1;
      if (${largest} !== 0) {
        ${terms.map((term) => `${term} = ${term} / ${largest};`)}
        ${factor} = 1 / ${root};
        ${length} = ${largest} / ${factor};
      }
    }
    ${terms.map((term) => `${term} = ${term} * ${factor};`)}`;
}

/** The same for a vector that must have a length. */
export const directionCode = (method: string, name: string, count: number): string => js`
  ${unitCode(name, count)}
  if (${name}Length === 0) ${refusal(`${method}: ${name}'s length`, 'above 0', '0')}`;

/**
 * Declares `angle`, which lies between the unit vectors `a` and `b`. The arccosine of their dot
 * product would lose half the digits of a small one.
 */
export function angleCode(count: number): string {
  const slots = Array.from({ length: count }, (_, slot) => slot);
  const gaps = slots.map((i) => `gap${i}`);
  const squares = (terms: readonly string[]): string =>
    terms.map((term) => `${term} * ${term}`).join(' + ');
  return js`
    var ${slots.map((i) => `gap${i} = a${i} - b${i}`).join()};
    var gapSquares = ${squares(gaps)}, gap = Math.sqrt(gapSquares);
    if (gapSquares <= ${MIN_SAFE_SQUARES}) {
      var gapLargest = ${largestCode(gaps)};
      if (gapLargest > 0) gap = Math.sqrt(${squares(gaps.map((gap) => `(${gap} / gapLargest)`))}) * gapLargest;
    }
    var angle = 2 * Math.atan2(gap, Math.sqrt(${squares(slots.map((i) => `(a${i} + b${i})`))}));`;
}

export function vectorFormulas(fields: readonly string[]): Record<string, Formula> {
  const count = fields.length;
  const each = (term: (slot: number) => string): string[] => fields.map((_, slot) => term(slot));
  const sum = (term: (slot: number) => string): string => each(term).join(' + ');
  const vectors = (...names: string[]): Operand[] => names.map((name) => ({ name, fields }));
  const [a, both, k] = [vectors('a'), vectors('a', 'b'), { name: 'k' }];
  const formula = (
    operands: readonly Operand[],
    result: Formula['result'],
    more?: Partial<Formula>,
  ): Formula => ({
    operands,
    outputs: typeof result === 'string' ? [] : [{ name: 'out', fields, shape: 'Own' }],
    result,
    ...more,
  });
  const clamp = (bounds: readonly Operand[], suffixOf: (slot: number) => string): Formula => {
    const check = (suffix: string): string =>
      `if (!(min${suffix} <= max${suffix})) ${refusal('clamp: min', 'at most max', `min${suffix} + ' for a max of ' + max${suffix}`)}`;
    const result = (i: number): string =>
      `Math.min(Math.max(a${i}, min${suffixOf(i)}), max${suffixOf(i)})`;
    return formula([...a, ...bounds], result, {
      setup: [...new Set(each(suffixOf))].map(check).join('\n'),
    });
  };
  return {
    add: formula(both, (i) => `a${i} + b${i}`),
    subtract: formula(both, (i) => `a${i} - b${i}`),
    multiply: formula(both, (i) => `a${i} * b${i}`),
    divide: formula(both, (i) => `a${i} / b${i}`),
    min: formula(both, (i) => `Math.min(a${i}, b${i})`),
    max: formula(both, (i) => `Math.max(a${i}, b${i})`),
    clamp: {
      ...clamp(vectors('min', 'max'), String),
      withNumber: { ...clamp([{ name: 'min' }, { name: 'max' }], () => ''), at: 1 },
    },
    floor: formula(a, (i) => `Math.floor(a${i})`),
    ceil: formula(a, (i) => `Math.ceil(a${i})`),
    round: formula(a, (i) => `Math.round(a${i})`),
    scale: formula([...a, k], (i) => `a${i} * k`),
    addScaled: formula([...both, k], (i) => `a${i} + b${i} * k`),
    lerp: formula([...both, { name: 't' }], (i) => `a${i} + (b${i} - a${i}) * t`),
    negate: formula(a, (i) => `-a${i}`),
    normalize: formula(a, (i) => `Math.abs(a${i}) === length ? a${i} / length : a${i} * factor`, {
      measured: each((i) => `a${i}`),
      setup: 'var length = squares === 0 ? 1 : Math.sqrt(squares), factor = 1 / length;',
    }),
    dot: formula(
      both,
      sum((i) => `a${i} * b${i}`),
    ),
    length: formula(a, 'Math.sqrt(squares)', { measured: each((i) => `a${i}`) }),
    lengthSquared: formula(
      a,
      sum((i) => `a${i} * a${i}`),
    ),
    distance: formula(both, 'Math.sqrt(squares)', { measured: each((i) => `(a${i} - b${i})`) }),
    distanceSquared: formula(
      both,
      sum((i) => `(a${i} - b${i}) * (a${i} - b${i})`),
    ),
    angle: formula(both, 'angle', {
      setup: unitCode('a', count) + unitCode('b', count) + angleCode(count),
    }),
    ...(count === 3 && {
      cross: formula(both, (i) => crossCode('a', 'b', i)),
      rotate: formula(
        [...vectors('v'), { name: 'quaternion', fields: XYZW }],
        (i) => `v${i} + quaternion3 * t${i} + (${crossCode('quaternion', 't', i)})`,
        {
          setup: `var ${each((i) => `t${i} = 2 * (${crossCode('quaternion', 'v', i)})`).join()};`,
        },
      ),
    }),
  };
}

/** Declares `squares`, and runs `rescue` if they may have overflowed or underflowed. */
export const squaresCode = (terms: readonly string[], rescue: string): string => js`
  var squares = ${terms.map((term) => `${term} * ${term}`).join(' + ')};
  if (!(squares > ${MIN_SAFE_SQUARES} && squares < ${MAX_SAFE_SQUARES})) {
    if (${terms.map((term) => `${term} !== 0`).join(' || ')}) ${rescue}
  }`;

export const nearCode = (count: number): string =>
  Array.from(
    { length: count },
    (_, i) => `(Math.abs(a${i} - b${i}) <= tolerance || a${i} === b${i})`,
  ).join(' && ');

/** A matrix of this size times the vector `v`. `cell` reads the matrix at a column-major index. */
export function productOf(
  fields: readonly string[],
  size: number,
  cell: (index: number) => string,
): Formula {
  const count = fields.length;
  const isPoint = size > count;
  const columns = [...Array(count).keys(), ...(isPoint ? [size - 1] : [])];
  const term = (column: number, row: number): string =>
    `${cell(column * size + row)}${column < count ? ` * v${column}` : ''}`;
  const rows = columns.map(
    (row) => `row${row} = ${columns.map((column) => term(column, row)).join(' + ')}`,
  );
  return {
    operands: [{ name: 'v', fields }],
    outputs: [{ name: 'out', fields, shape: 'Own' }],
    setup: `var ${rows.join()};`,
    result: (slot) => `row${slot}${isPoint ? ` / row${size - 1}` : ''}`,
  };
}
