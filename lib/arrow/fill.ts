import { codecOf } from '../access/value-closures.ts';
import { valueDType } from '../layout/encoding.ts';
import type { Leaf } from '../layout/fields.ts';
import type { Layout } from '../layout/layout.ts';
import { invalid, outOfRange } from '../support/errors.ts';
import { type Elements, holdsBigInts, type Scalar } from '../typed/dtypes.ts';
import type { DType } from '../typed/types.ts';
import type { Values } from './columns.ts';
import { fillQuickly } from './quick-fill.ts';
import { readerOf } from './readers.ts';
import type { Source } from './selection.ts';
import { elementsOf } from './tables.ts';

// Gets the values of a column into a channel, unchanged or not at all. Only decimals are rounded.

/** The values as a channel with no copy, if they are one already. */
export function asChannel(
  { stored, keys }: Source,
  { chunk, count, indexOf, isNull }: Values,
  { encoding, bool, bits }: Leaf,
): Elements | undefined {
  const { dtype, normalized } = encoding;
  if (keys || indexOf || isNull || normalized || bool || bits) return undefined;
  if (stored !== (dtype === 'uint8c' ? 'uint8' : dtype)) return undefined;
  return elementsOf(chunk.values, dtype as DType).subarray(0, count);
}

export interface Filling {
  readonly source: Source;
  /** The planar layout that the channel belongs to, and which of its leaves it is. */
  readonly layout: Layout;
  readonly leaf: number;
  /** For messages: the leaf as the type has it, and the row that the channel begins with. */
  readonly field: Leaf;
  readonly firstRow: number;
}

function subjectAt(index: number, { source, layout, leaf, firstRow }: Filling): string {
  const perRow = layout.strides[leaf]! / layout.leaves[leaf]!.encoding.size;
  return `${source.column.subject()}, row ${firstRow + Math.floor(index / perRow)}`;
}

function notHeld(subject: string, { bool, encoding, bits }: Leaf, value: unknown): RangeError {
  const dtype = bits
    ? `a field of ${bits.width} bits`
    : `${encoding.normalized ? 'normalized ' : ''}${encoding.dtype}`;
  return outOfRange(subject, bool ? '0 or 1' : `a value that ${dtype} holds exactly`, value);
}

/** Unlike ===, these compare a number with a bigint, and exactly. */
const isSame = (a: Scalar, b: Scalar): boolean =>
  (a <= b && a >= b) || (Number.isNaN(a) && Number.isNaN(b));

function missing(index: number, filling: Filling): TypeError {
  return invalid(subjectAt(index, filling), 'a value (the option nulls says what to put)', null);
}

function fillText(
  { chunk, count, indexOf, isNull }: Values,
  channel: Elements,
  start: number,
  filling: Filling,
): void {
  const { source } = filling;
  const [{ text, length }, read] = [source.text!, readerOf(source, chunk, undefined)];
  for (let k = 0, at = start; k < count; k++, at += length) {
    const value = (isNull?.(k) ? null : read(indexOf ? indexOf(k) : k)) ?? source.nulls;
    if (value === undefined) throw missing(at, filling);
    if (!text!.fits(value)) text!.check(value, subjectAt(at, filling));
    text!.write(channel as unknown as Uint8Array, at, value as string);
  }
}

/** Writes the values from index `start` of the channel on. */
export function fill(values: Values, channel: Elements, start: number, filling: Filling): void {
  const { source, layout, leaf, field } = filling;
  const own = layout.leaves[leaf]!;
  if (source.text) {
    fillText(values, channel, start, filling);
    return;
  }
  const ready = asChannel(source, values, own);
  if (ready) {
    channel.set(ready, start);
    return;
  }
  if (fillQuickly(source, values, own, channel, start)) return;
  const { chunk, count, indexOf, isNull } = values;
  const [load, save, hint] = codecOf(layout, layout.leaves[leaf]!);
  const dtype = valueDType(own.encoding);
  const read = readerOf(source, chunk, dtype.startsWith('float') ? dtype : undefined);
  const isBig = holdsBigInts(dtype);
  for (let k = 0; k < count; k++) {
    const found = isNull?.(k) ? null : read(indexOf ? indexOf(k) : k);
    let value = found ?? source.nulls;
    if (value === undefined) throw missing(start + k, filling);
    if (source.stored === 'text' && typeof value === 'string')
      value =
        own.names!.numbers.get(value) ?? own.names!.numberOf(value, subjectAt(start + k, filling));
    if (typeof value === 'string') throw notHeld(subjectAt(start + k, filling), field, value);
    const whole = isBig && (typeof value === 'bigint' || Number.isInteger(value));
    save(channel, start + k, isBig ? BigInt(whole ? value : 0) : Number(value), hint);
    const kept = load(channel, start + k, hint);
    if (!isSame(kept, value) || (own.bool && kept > 1)) {
      const cause = found === null ? ': the option nulls' : '';
      throw notHeld(subjectAt(start + k, filling) + cause, field, value);
    }
  }
}

/** Throws unless the channel's values are what records have kept of them. */
export function checkKept(channel: Elements, kept: Elements, filling: Filling): void {
  const { layout, leaf, field } = filling;
  if (layout.leaves[leaf]!.encoding === field.encoding) return;
  for (let index = 0; index < channel.length; index++) {
    if (!isSame(kept[index]!, channel[index]!)) {
      throw notHeld(subjectAt(index, filling), field, channel[index]);
    }
  }
}
