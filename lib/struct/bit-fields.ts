import type { Encoding, StoredDType } from '../layout/encoding.ts';
import { checkEncoding } from '../layout/encoding.ts';
import type { Bits } from '../layout/parts.ts';
import type { Scalar } from '../typed/dtypes.ts';
import { holdsBigInts } from '../typed/dtypes.ts';
import type { DType } from '../typed/types.ts';

// A bit field is read and written through a container: the integer in memory that has all its bits.

/** There are at most some thousands of different ones. */
const known = new Map<string, Bits>();

type Access = Pick<Bits, 'read' | 'write' | 'readCode' | 'writeCode' | 'scope'>;

/** Where the container and the value are both numbers. */
function inNumbers(isSigned: boolean, width: number, shift: number, isAlone: boolean): Access {
  const [above, spare] = [32 - width - shift, 32 - width];
  const own = (2 ** width - 1) << shift;
  const down = isSigned ? '>>' : '>>>';
  const read = (stored: Scalar): number =>
    isSigned ? ((stored as number) << above) >> spare : ((stored as number) << above) >>> spare;
  return {
    scope: {},
    read,
    write: (value, stored) =>
      isAlone ? read(value) : (((value as number) << shift) & own) | ((stored() as number) & ~own),
    readCode: (stored) => `((${stored}) << ${above} ${down} ${spare})`,
    // The value comes first, since its `valueOf` may write another field of the container.
    writeCode: (value, stored) =>
      isAlone
        ? `((${value}) << ${above} ${down} ${spare})`
        : `((${value}) << ${shift} & ${own} | ${stored} & ${~own})`,
  };
}

/** Where either is a bigint. */
function inBigInts(
  id: string,
  dtype: DType,
  width: number,
  shift: number,
  isAlone: boolean,
  isWide: boolean,
): Access {
  const wrap = dtype[0] === 'i' ? BigInt.asIntN : BigInt.asUintN;
  const [asValue, asStored] = [holdsBigInts(dtype) ? BigInt : Number, isWide ? BigInt : Number];
  const own = ((1n << BigInt(width)) - 1n) << BigInt(shift);
  const read = (stored: Scalar): Scalar => asValue(wrap(width, BigInt(stored) >> BigInt(shift)));
  const write: Access['write'] = (value, stored) => {
    const bits = wrap(
      width,
      holdsBigInts(dtype) ? (value as bigint) : BigInt((value as number) | 0),
    );
    return asStored(isAlone ? bits : ((bits << BigInt(shift)) & own) | (BigInt(stored()) & ~own));
  };
  return {
    scope: { [`load_${id}`]: read, [`save_${id}`]: write },
    read,
    write,
    readCode: (stored) => `load_${id}(${stored})`,
    writeCode: (value, stored) => `save_${id}(${value}, () => ${stored})`,
  };
}

/** So many bits of a container, from bit `shift` up. With no container, it has a channel to itself. */
export function bitsOf(dtype: DType, width: number, shift: number, container?: Encoding): Bits {
  const isWide = container ? container.size > 4 : holdsBigInts(dtype);
  const id = `bits_${dtype}_${width}_${container ? `${shift}_${isWide}` : 'alone'}`;
  if (!known.has(id)) {
    const isSmall = !isWide && !holdsBigInts(dtype);
    const access = isSmall
      ? inNumbers(dtype[0] === 'i', width, shift, !container)
      : inBigInts(id, dtype, width, shift, !container, isWide);
    const text = `${width} bits of ${dtype} from ${shift}`;
    const alone = container && bitsOf(dtype, width, 0);
    known.set(id, { dtype, width, shift, isSmall, text, alone, ...access });
  }
  return known.get(id)!;
}

const CONTAINERS: Partial<Record<number, StoredDType>> = {
  1: 'uint8',
  2: 'uint16',
  3: 'int24',
  4: 'uint32',
  8: 'uint64',
};
const oddContainers: Encoding[] = [];

/** A little-endian integer of so many bytes. A packed bit field may reach over any number up to 9. */
export function containerOf(size: number): Encoding {
  const dtype = CONTAINERS[size];
  if (dtype) return checkEncoding({ dtype, littleEndian: true }, 'uint8', 'struct');
  const load = (view: DataView, at: number): bigint => {
    let value = 0n;
    for (let byte = size - 1; byte >= 0; byte--)
      value = (value << 8n) | BigInt(view.getUint8(at + byte));
    return value;
  };
  const save = (view: DataView, at: number, value: Scalar): void => {
    for (let byte = 0; byte < size; byte++)
      view.setUint8(at + byte, Number(((value as bigint) >> BigInt(8 * byte)) & 255n));
  };
  oddContainers[size] ??= {
    dtype: `uint${8 * size}` as StoredDType,
    size,
    normalized: false,
    littleEndian: true,
    native: false,
    codec: [load, save],
  };
  return oddContainers[size];
}
