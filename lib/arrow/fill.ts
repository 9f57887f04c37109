import { codecOf } from '../access/value-closures.ts';
import type { Leaf } from '../layout/fields.ts';
import type { Layout } from '../layout/layout.ts';
import { invalid, outOfRange, quote } from '../support/errors.ts';
import { constructorOf, type Elements, holdsBigInts, type Scalar } from '../typed/dtypes.ts';
import type { DType } from '../typed/types.ts';
import { Damage } from './ipc/damage.ts';
import { fillQuickly } from './quick-fill.ts';
import { bitAt, type Source, type Values } from './selection.ts';

// Gets the values of a column into a channel, unchanged or not at all.

/** Throws unless the chunk's buffer has all that the chunk claims. */
export function checkBuffer({ type }: Source, { chunk }: Values): void {
  const needed = type === 'bool' ? ((chunk.offset ?? 0) + chunk.length) / 8 : chunk.length;
  if (type !== 'null' && chunk.length > 0 && !((chunk.values?.length ?? 0) >= needed)) {
    throw new Damage("a column's buffer is too short");
  }
}

/** The values as a channel with no copy, if they are one already. */
export function asChannel(
  { type }: Source,
  { chunk, count, indexOf, isNull }: Values,
  { encoding, bool }: Leaf,
): Elements | undefined {
  const { dtype, normalized } = encoding;
  if (
    indexOf ||
    isNull ||
    normalized ||
    bool ||
    count === 0 ||
    type !== (dtype === 'uint8c' ? 'uint8' : dtype)
  ) {
    return undefined;
  }
  return new (constructorOf(dtype as DType))(chunk.values!.buffer, chunk.values!.byteOffset, count);
}

function fromHalf(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  const finite = exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25);
  const size = exponent < 31 ? finite : fraction === 0 ? Infinity : Number.NaN;
  return bits >> 15 ? -size : size;
}

function readerOf(
  { type }: Source,
  { chunk: { values, offset = 0 } }: Values,
): (index: number) => Scalar {
  if (type === 'bool') return (index) => bitAt(values!, offset + index);
  if (type !== 'float16') return (index) => values![index]!;
  const words = values && new Uint16Array(values.buffer, values.byteOffset, values.length);
  return (index) => fromHalf(words![index]!);
}

export interface Filling {
  readonly layout: Layout;
  readonly leaf: number;
  readonly channel: Elements;
  readonly method: string;
  readonly nulls: Scalar | undefined;
  /** The row that the channel begins with, for messages. */
  readonly firstRow: number;
}

function describe({ bool, encoding: { dtype, normalized } }: Leaf): string {
  return bool ? '0 or 1' : `a value that ${normalized ? 'normalized ' : ''}${dtype} holds exactly`;
}

/** Writes the values from index `start` of the channel on. */
export function fill(source: Source, values: Values, start: number, filling: Filling): void {
  const { layout, leaf, channel, method, nulls, firstRow } = filling;
  const own = layout.leaves[leaf]!;
  const ready = asChannel(source, values, own);
  if (ready) {
    channel.set(ready, start);
    return;
  }
  if (fillQuickly(source, values, own, channel, start)) return;
  const { count, indexOf, isNull } = values;
  const [load, save, hint] = codecOf(layout, own);
  const [read, isBig] = [readerOf(source, values), holdsBigInts(own.encoding.dtype)];
  const perRow = layout.strides[leaf]! / own.encoding.size;
  const subjectAt = (k: number): string =>
    `${method}: column ${quote(source.path)}, row ${firstRow + Math.floor((start + k) / perRow)}`;
  for (let k = 0; k < count; k++) {
    const value = isNull?.(k) ? nulls : read(indexOf ? indexOf(k) : k);
    if (value === undefined) {
      throw invalid(subjectAt(k), 'a value (the option nulls says what to put)', null);
    }
    const whole = isBig && (typeof value === 'bigint' || Number.isInteger(value));
    save(channel, start + k, isBig ? BigInt(whole ? value : 0) : Number(value), hint);
    const kept = load(channel, start + k, hint);
    // Unlike ===, these compare a number with a bigint, and exactly.
    const isSame = (kept <= value && kept >= value) || (Number.isNaN(kept) && Number.isNaN(value));
    if (!isSame || (own.bool && kept > 1)) {
      throw outOfRange(
        subjectAt(k) + (isNull?.(k) ? ': the option nulls' : ''),
        describe(own),
        value,
      );
    }
  }
}
