import { layoutFor } from '../array/owned-layout.ts';
import { arrayOver, type RecordArray } from '../array/record-array.ts';
import { allocate, checkLength, recordBytesOf } from '../memory/allocate.ts';
import { overlapsItself } from '../memory/overlap.ts';
import { Region } from '../memory/region.ts';
import { Storage } from '../memory/storage.ts';
import { checkBytes } from '../support/bytes.ts';
import { invalid } from '../support/errors.ts';
import { checkOptions, checkRange, isBuffer, isObject } from '../support/validate.ts';
import { constructorOf, type Scalar } from '../typed/dtypes.ts';
import type { DType } from '../typed/types.ts';
import { asChannel, checkBuffer, fill } from './fill.ts';
import { inferTarget, withSomeNumbers } from './infer.ts';
import { Damage } from './ipc/damage.ts';
import { tableIn } from './ipc/decode.ts';
import { selectSources } from './selection.ts';
import { type Batches, batchesOf, hasRows } from './tables.ts';
import type { Target } from './targets.ts';
import type { ArrowSource, Reading } from './types.ts';

const DEFAULT_MAX_BYTES = 2 ** 30;

export interface Request {
  readonly method: string;
  /** `undefined` if the table is to tell. */
  readonly target: Target | undefined;
  readonly nulls: Scalar | undefined;
  readonly maxBytes: number;
}

/** The arguments after the source, of which either may be left out. */
export function checkRequest(method: string, second: unknown, third: unknown): Request {
  const [type, options] =
    isObject(second) && third === undefined ? [undefined, second] : [second, third];
  const names = ['nulls', 'maxBytes', ...(type === undefined ? [] : ['dtype', 'normalized'])];
  const { nulls, maxBytes = DEFAULT_MAX_BYTES, ...encoding } = checkOptions(options, method, names);
  if (!['undefined', 'number', 'bigint', 'boolean'].includes(typeof nulls)) {
    throw invalid(`${method}: nulls`, 'a number, a bigint or a boolean', nulls);
  }
  return {
    method,
    target:
      type === undefined
        ? type
        : {
            layout: layoutFor(type, { ...encoding, planar: true }, `${method}: type`),
            factory: type,
          },
    nulls: typeof nulls === 'boolean' ? +nulls : (nulls as Scalar | undefined),
    maxBytes: checkRange(maxBytes, `${method}: maxBytes`, 0, Number.MAX_SAFE_INTEGER),
  };
}

export function arrayOf(
  given: Batches,
  request: Request,
  firstRow: number,
  mayShare = true,
): RecordArray {
  const table = request.target ? given : withSomeNumbers(given);
  const { method, nulls, target = inferTarget(table, method) } = request;
  const { layout, factory } = target;
  // This is what `writeArrow` gives for no arrays.
  if (table.fields.length === 0 && table.batches.length === 0) {
    return arrayOver(allocate(layout, 0, factory));
  }
  const sources = selectSources(layout.record, table.fields, method);
  // A column of nulls has no buffer, so nothing would bear out its length.
  if (hasRows(table) && sources.every(({ type }) => type === 'null')) {
    throw invalid(`${method}: some column`, 'of numbers or bools', 'null');
  }
  let length = 0;
  const batches = table.batches
    .map((batch) => {
      const rows = batch[0]?.length ?? 0;
      if (!(rows >= 0) || batch.some((chunk) => chunk?.length !== rows)) {
        throw new Damage('the columns of a batch differ in length');
      }
      const values = sources.map((source) => source.valuesIn(batch, rows, firstRow + length));
      for (const [leaf, source] of sources.entries()) checkBuffer(source, values[leaf]!);
      length += rows;
      return values;
    })
    .filter(([first]) => first!.count > 0);
  checkLength(length, recordBytesOf(layout), `${method}: the number of rows`);

  const regions = sources.map((source, leaf) => {
    const [own, stride] = [layout.leaves[leaf]!, layout.strides[leaf]!];
    let channel = mayShare && batches.length === 1 && asChannel(source, batches[0]![leaf]!, own);
    if (!channel) {
      channel = new (constructorOf(own.encoding.dtype as DType))(new ArrayBuffer(length * stride));
      let start = 0;
      for (const batch of batches) {
        fill(source, batch[leaf]!, start, { layout, leaf, channel, method, nulls, firstRow });
        start += batch[leaf]!.count;
      }
    }
    return new Region(channel.buffer, channel.byteOffset, stride);
  });
  const storage = new Storage(layout, regions, length, factory);
  // A table may have one typed array as two of its columns.
  return mayShare && overlapsItself(storage)
    ? arrayOf(table, request, firstRow, false)
    : arrayOver(storage);
}

/**
 * A planar array of an Arrow file or stream, or of a flechette or apache-arrow table. Where there is
 * one batch, columns of the right dtype are not copied. With a type, columns are picked by name;
 * without one, the array has all columns of numbers and bools.
 *
 * @example
 * const bytes = toArrow(Point.array([[1, 2], [3, 4]]));
 * fromArrow(bytes, Point).at(1).y; // => 4
 */
export const fromArrow = function fromArrow(
  source: unknown,
  type?: unknown,
  options?: unknown,
): unknown {
  const request = checkRequest('fromArrow', type, options);
  const isBytes = ArrayBuffer.isView(source) || isBuffer(source);
  const table = isBytes
    ? tableIn(checkBytes(source, 'fromArrow: source'), request.maxBytes)
    : source;
  return arrayOf(batchesOf(table, 'fromArrow: source'), request, 0);
} as Reading<ArrowSource, 'array'>;
