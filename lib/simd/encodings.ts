import type { Encoding } from '../layout/encoding.ts';
import { scalingOf } from '../layout/encoding.ts';
import type { Bits } from '../layout/parts.ts';
import { add, divide, greater, lesser, multiply, round, subtract } from './arithmetic.ts';
import type { Numbers, Precision } from './lanes.ts';
import {
  constant,
  DOUBLE_MAGIC,
  doubleOf,
  EXACT,
  FLOAT,
  FRACTION,
  FREE,
  fitsInt,
  fitsSingle,
  fromDouble,
  fromInt,
  fromSingle,
  fromUnsigned,
  intOf,
  lowWords,
  NARROW,
  pairOf,
  SINGLE_MAGIC,
  singleOf,
  withoutMagic,
} from './lanes.ts';
import { compare, select } from './masks.ts';
import type { Node } from './wasm/graph.ts';
import { doubles, ints, isSame, node, shifted, singles } from './wasm/graph.ts';

// Between numbers and what is stored for them, as access/value-code.ts does it for one value. A
// stored integer is in the low bits of its lane, and the bits above it may be anything.

export function canTake({ dtype, size, littleEndian }: Encoding): boolean {
  return (littleEndian || size === 1) && /^(float(32|64)|u?int(8c?|16|32))$/.test(dtype);
}

function storedInteger({ dtype, size }: Encoding, bits: Node, precision: Precision): Numbers {
  const isSigned = dtype[0] === 'i';
  if (size === 4) return (isSigned ? fromInt : fromUnsigned)(bits, EXACT);
  const [count, spare] = [2 ** (8 * size), 32 - 8 * size];
  // What has come down from the top of a word needs only the right sort of shift.
  const word = bits.op === 'i32x4.shr_u' ? bits.operands[0]! : undefined;
  const isTop = word && isSame(bits, shifted('shr_u', word, spare));
  const isAlone =
    size === 1
      ? bits.op === 'i32x4.extend_low_i16x8_u' && bits.operands[0]!.op === 'v128.load8x8_u'
      : bits.op === 'v128.load16x4_u';
  if (!isSigned)
    return fromInt(isTop || isAlone ? bits : node('v128.and', bits, ints(count - 1)), precision, [
      0,
      count - 1,
    ]);
  const int = shifted('shr_s', isTop ? word : shifted('shl', bits, spare), spare);
  return fromInt(int, precision, [-count / 2, count / 2 - 1]);
}

/** What a ref reads. With `isFast`, float32 and narrower values may be computed with in float32. */
export function decode(encoding: Encoding, stored: Numbers, isFast = false): Numbers {
  if (encoding.dtype === 'float64') return stored;
  if (encoding.dtype === 'float32') return fromSingle(stored.single!, isFast ? FLOAT : EXACT);
  const steps = storedInteger(encoding, stored.int!, isFast ? NARROW : EXACT);
  if (!encoding.normalized) return steps;
  const { scale, zero, minSteps } = scalingOf(encoding);
  if (encoding.normalized !== 'pcm')
    return divide(minSteps < 0 ? greater(steps, constant(minSteps)) : steps, constant(scale));
  return multiply(zero ? subtract(steps, constant(zero)) : steps, constant(1 / scale, FRACTION));
}

/** The nearest integer, or else the even one. The value is no NaN, and within the encoding's range. */
function nearestInteger(value: Numbers, { size }: Encoding): Node {
  if (value.type === 'int') return value.int!;
  if (fitsSingle(value) && size < 4)
    return withoutMagic(node('f32x4.add', singleOf(value), singles(SINGLE_MAGIC)));
  const double = doubleOf(value);
  return lowWords(pairOf((half) => node('f64x2.add', double[half], doubles(DOUBLE_MAGIC))));
}

function scaled(value: Numbers, encoding: Encoding): Numbers {
  const { scale } = scalingOf(encoding);
  if (encoding.size === 4) return multiply(value, constant(scale, EXACT));
  const product = multiply(value, constant(scale));
  // A float32 times a power of two is one too, unless it is far out of range.
  return encoding.normalized === 'pcm' && fitsSingle(value)
    ? fromSingle(singleOf(product), value.precision)
    : product;
}

function integerFor(encoding: Encoding, value: Numbers): Node {
  const within = (lanes: Numbers, min: number, max: number): Numbers =>
    lesser(greater(constant(min), lanes), constant(max));
  if (!encoding.normalized) {
    const isClamped = encoding.dtype === 'uint8c';
    return isClamped ? nearestInteger(within(value, 0, 255), encoding) : intOf(value);
  }
  const { zero, minSteps, maxSteps } = scalingOf(encoding);
  const product = scaled(value, encoding);
  const number =
    minSteps < 0 ? select(compare('eq', product, product), product, constant(0)) : product;
  const steps = nearestInteger(round(within(number, minSteps, maxSteps)), encoding);
  return zero ? intOf(add(fromInt(steps, FREE), constant(zero))) : steps;
}

export function encode(encoding: Encoding, value: Numbers): Numbers {
  if (encoding.dtype === 'float64') return fromDouble(doubleOf(value), EXACT);
  if (encoding.dtype === 'float32') return fromSingle(singleOf(value), EXACT);
  const isKept = !encoding.normalized && encoding.dtype !== 'uint8c' && fitsInt(value);
  const range =
    encoding.dtype === 'uint8c' && !encoding.normalized
      ? ([0, 255] as const)
      : isKept
        ? value.range
        : undefined;
  return fromInt(integerFor(encoding, value), EXACT, range);
}

export function readBits({ dtype, width, shift }: Bits, stored: Numbers): Numbers {
  const [isSigned, count] = [dtype[0] === 'i', 2 ** width];
  const top = shifted('shl', stored.int!, 32 - width - shift);
  const int = shifted(isSigned ? 'shr_s' : 'shr_u', top, 32 - width);
  if (isSigned) return fromInt(int, EXACT, [-count / 2, count / 2 - 1]);
  return width === 32 ? fromUnsigned(int, EXACT) : fromInt(int, EXACT, [0, count - 1]);
}

/** What is stored once a bit field has a new value. */
export function withBits(bits: Bits, value: Numbers, stored: Numbers): Numbers {
  const { width, shift, alone } = bits;
  if (!alone) return fromInt(intOf(readBits(bits, fromInt(intOf(value), EXACT))), EXACT);
  const own = ints((2 ** width - 1) << shift);
  return fromInt(
    node('v128.bitselect', shifted('shl', intOf(value), shift), stored.int!, own),
    EXACT,
  );
}
