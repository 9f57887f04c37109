// WGSL's operations on constant scalars. Each gives `undefined` where the language has no result.

export type ScalarType = 'integer' | 'i32' | 'u32' | 'fraction' | 'f32' | 'f16' | 'bool';

/** `integer` and `fraction` are the abstract types. Integers are bigints, and a bool is 0n or 1n. */
export interface Scalar {
  readonly type: ScalarType;
  readonly value: bigint | number;
}

type Result = Scalar | undefined;

const isFloat = (type: ScalarType): boolean => type[0] === 'f';

/** A float that is out of an integer's range becomes the nearest number that both types have. */
const RANGES = {
  i32: { min: -(2 ** 31), max: 2 ** 31 - 1, maxOfF32: 2 ** 31 - 2 ** 7 },
  u32: { min: 0, max: 2 ** 32 - 1, maxOfF32: 2 ** 32 - 2 ** 8 },
};

export const truth = (value: boolean): Scalar => ({ type: 'bool', value: BigInt(value) });

/** Compilers may round an f16 either way, so only a number that needs no rounding has a sure value. */
function isHalf(number: number): boolean {
  const size = Math.abs(number);
  const step = 2 ** (Math.max(Math.floor(Math.log2(size)), -14) - 10);
  return size <= 65_504 && size % step === 0;
}

export function converted({ value, type: from }: Scalar, type: ScalarType): Result {
  if (type === 'bool') return truth(Number(value) !== 0);
  if (isFloat(type)) {
    const number = type === 'f32' ? Math.fround(Number(value)) : Number(value);
    return (type === 'f16' ? isHalf : Number.isFinite)(number)
      ? { type, value: number }
      : undefined;
  }
  if (type === 'integer')
    return BigInt.asIntN(64, value as bigint) === value ? { type, value } : undefined;
  const { min, max, maxOfF32 } = RANGES[type as 'i32'];
  const whole =
    typeof value === 'number'
      ? BigInt(Math.trunc(Math.min(Math.max(value, min), from === 'f32' ? maxOfF32 : max)))
      : value;
  return { type, value: (type === 'i32' ? BigInt.asIntN : BigInt.asUintN)(32, whole) };
}

/** More than a double can tell apart. */
const MAX_HEX_DIGITS = 20;

/** The value of text such as `0x1.8p3`. */
function hexFloat(text: string): number {
  const [, whole, fraction = '', exponent = 0] =
    /^0x([\da-f]*)(?:\.([\da-f]*))?(?:p(.+))?$/i.exec(text) ?? [];
  if (!whole && !fraction) return Number.NaN;
  const digits = (whole + fraction).replace(/^0+/, '');
  const kept = digits.slice(0, MAX_HEX_DIGITS);
  if (!kept) return 0;
  const power = Number(exponent) + 4 * (digits.length - kept.length - fraction.length);
  // In two steps, as the power alone may be out of a double's range.
  const half = Math.trunc(power / 2);
  return Number(`0x${kept}`) * 2 ** half * 2 ** (power - half);
}

export const SUFFIXES: Readonly<Record<string, ScalarType>> = {
  f: 'f32',
  h: 'f16',
  i: 'i32',
  u: 'u32',
};

export function literal(text: string): Result {
  const isHex = /^0x/i.test(text);
  // In hex, an f is a digit, unless it follows an exponent.
  const [suffix = ''] = (isHex && !/p/i.test(text) ? /[iu]$/ : /[iufh]$/).exec(text) ?? [];
  const [digits, type] = [text.slice(0, text.length - suffix.length), SUFFIXES[suffix]];
  if (/^(\d{1,20}|0x[\da-f]{1,20})$/i.test(digits) && !(type && isFloat(type)))
    return converted({ type: 'integer', value: BigInt(digits) }, type ?? 'integer');
  if (type && !isFloat(type)) return undefined;
  const value = isHex ? hexFloat(digits) : Number(digits);
  return converted({ type: 'fraction', value }, type ?? 'fraction');
}

/** The type that operands or arguments meet in. An abstract one gives way. */
export function sharedType(operands: readonly Pick<Scalar, 'type'>[]): ScalarType | undefined {
  const types = new Set(operands.map(({ type }) => type));
  if (types.size > 1 && !types.has('bool')) types.delete('integer');
  if (types.has('f32') || types.has('f16')) types.delete('fraction');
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
    return converted({ ...a, value: name === '<<' ? value << count : value >> count }, a.type);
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
  return Number.isNaN(value) ? undefined : converted({ type, value }, type);
}
