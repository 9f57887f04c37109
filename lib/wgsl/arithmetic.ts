// WGSL's operations on constant scalars. Each gives `undefined` where the language has no result.

export type ScalarType = 'integer' | 'i32' | 'u32' | 'fraction' | 'f32' | 'bool';

/** `integer` and `fraction` are the abstract types. Integers are bigints, and a bool is 0n or 1n. */
export interface Scalar {
  readonly type: ScalarType;
  readonly value: bigint | number;
}

type Result = Scalar | undefined;

const isFloat = (type: ScalarType): boolean => type === 'fraction' || type === 'f32';
const RANGES = { i32: [-(2 ** 31), 2 ** 31 - 1], u32: [0, 2 ** 32 - 1] } as const;

export const truth = (value: boolean): Scalar => ({ type: 'bool', value: BigInt(value) });

export function converted({ value }: Pick<Scalar, 'value'>, type: ScalarType): Result {
  if (type === 'bool') return truth(Number(value) !== 0);
  if (isFloat(type)) {
    const number = type === 'f32' ? Math.fround(Number(value)) : Number(value);
    return Number.isFinite(number) ? { type, value: number } : undefined;
  }
  if (type === 'integer')
    return BigInt.asIntN(64, value as bigint) === value ? { type, value } : undefined;
  const [min, max] = RANGES[type as 'i32'];
  const whole =
    typeof value === 'number' ? BigInt(Math.trunc(Math.min(Math.max(value, min), max))) : value;
  return { type, value: (type === 'i32' ? BigInt.asIntN : BigInt.asUintN)(32, whole) };
}

export function literal(text: string): Result {
  const isHex = /^0x/i.test(text);
  const [, digits, suffix] = (isHex ? /^(.*?)([iu]?)$/ : /^(.*?)([iufh]?)$/).exec(text)!;
  if (/^(\d{1,20}|0x[\da-f]{1,20})$/i.test(digits!) && suffix !== 'f' && suffix !== 'h')
    return converted({ value: BigInt(digits!) }, suffix ? (`${suffix}32` as 'i32') : 'integer');
  if (isHex || /[iuh]/.test(suffix!)) return undefined;
  return converted({ value: Number(digits) }, suffix ? 'f32' : 'fraction');
}

/** The type that operands meet in. */
function sharedType(operands: readonly Scalar[]): ScalarType | undefined {
  const types = new Set(operands.map(({ type }) => type));
  if (types.size > 1 && !types.has('bool')) types.delete('integer');
  if (types.has('f32')) types.delete('fraction');
  return types.size === 1 ? [...types][0] : undefined;
}

// Typed as numbers, though they take bigints too.
type Operation = (...values: number[]) => number | boolean;

const ON_ALL: Readonly<Record<string, Operation>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => (b === undefined ? -a : a - b),
  '*': (a, b) => a * b,
  '/': (a, b) => (b ? a / b : Number.NaN),
  '%': (a, b) => (b ? a % b : Number.NaN),
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  abs: (a) => (a < 0 ? -a : a),
  // biome-ignore-start lint/complexity/useMathMinMax: those take no bigints
  min: (a, b) => (b < a ? b : a),
  max: (a, b) => (b > a ? b : a),
  clamp: (a, low, high) => (a < low ? low : a > high ? high : a),
  // biome-ignore-end lint/complexity/useMathMinMax: see above
};

const ON_INTEGERS: Readonly<Record<string, Operation>> = {
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '~': (a) => ~a,
  '&&': (a, b) => !!(a && b),
  '||': (a, b) => !!(a || b),
  '!': (a) => !a,
};

const ON_FLOATS: Readonly<Record<string, Operation>> = {
  ceil: Math.ceil,
  floor: Math.floor,
  trunc: Math.trunc,
  round: (a) => (Math.abs(a % 1) === 0.5 ? 2 * Math.round(a / 2) : Math.round(a)),
  sqrt: Math.sqrt,
  pow: Math.pow,
  exp2: (a) => 2 ** a,
  log2: Math.log2,
};

const lookUp = (table: Readonly<Record<string, Operation>>, name: string): Operation | undefined =>
  Object.hasOwn(table, name) ? table[name] : undefined;

/** An operator or a built-in function. */
export function apply(name: string, operands: readonly Scalar[]): Result {
  const [a, b, c] = operands as [Scalar, Scalar?, Scalar?];
  if (name === '<<' || name === '>>') {
    const [value, count] = [a.value, b!.value];
    if (typeof value !== 'bigint' || typeof count !== 'bigint' || count < 0 || count > 63)
      return undefined;
    return converted({ value: name === '<<' ? value << count : value >> count }, a.type);
  }
  const isChoice = name === 'select' && c?.type === 'bool';
  let type = sharedType(isChoice ? [a, b!] : operands);
  if (!type) return undefined;
  if (isChoice) return converted(c.value ? b! : a, type);
  if (type === 'integer' && lookUp(ON_FLOATS, name)) type = 'fraction';
  const operation = lookUp(ON_ALL, name) ?? lookUp(isFloat(type) ? ON_FLOATS : ON_INTEGERS, name);
  const values = operands.map((operand) => converted(operand, type)?.value as number);
  if (
    !operation ||
    (operation.length !== values.length && name !== '-') ||
    values.includes(undefined!)
  )
    return undefined;
  const value = operation(...values);
  if (typeof value === 'boolean') return truth(value);
  return Number.isNaN(value) ? undefined : converted({ value }, type);
}
