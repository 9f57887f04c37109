import { arrayOver, type RecordArray } from '../array/record-array.ts';
import type { Layout } from '../layout/layout.ts';
import { allocate, checkLength, recordBytesOf } from '../memory/allocate.ts';
import { overlapsItself } from '../memory/overlap.ts';
import { Region } from '../memory/region.ts';
import { Storage } from '../memory/storage.ts';
import { checkBytes } from '../support/bytes.ts';
import { invalid } from '../support/errors.ts';
import { isBuffer } from '../support/validate.ts';
import { constructorOf, type Elements } from '../typed/dtypes.ts';
import type { DType } from '../typed/types.ts';
import { channelsOf, columnLayoutOf, copyInto } from './channels.ts';
import type { Values } from './columns.ts';
import { Damage } from './errors.ts';
import { asChannel, checkKept, type Filling, fill } from './fill.ts';
import { inferTarget, withSomeNumbers } from './infer.ts';
import { tableIn } from './ipc/decode.ts';
import { checkBuffer } from './readers.ts';
import { checkKeys, checkRequest, type Request, readsText } from './request.ts';
import { type Source, selectSources } from './selection.ts';
import { type Batches, batchesOf, hasRows } from './tables.ts';
import type { ArrowSource, Reading } from './types.ts';

/** The values of each source in each batch that has rows, and the number of those rows. */
function gather(
  table: Batches,
  sources: readonly Source[],
  firstRow: number,
): [batches: Values[][], length: number] {
  const batches: Values[][] = [];
  let length = 0;
  for (const batch of table.batches) {
    const rows = batch[0]?.length ?? 0;
    if (!(rows >= 0) || batch.some((chunk) => chunk?.length !== rows)) {
      throw new Damage('the columns of a batch differ in length');
    }
    const values = sources.map(({ column }) => column.valuesIn(batch, rows, firstRow + length));
    for (const [leaf, source] of sources.entries()) checkBuffer(source, values[leaf]!.chunk);
    if (rows > 0) batches.push(values);
    length += rows;
  }
  return [batches, length];
}

function regionOf(
  batches: Values[][],
  length: number,
  filling: Filling,
  mayShare: boolean,
): Region {
  const { source, layout, leaf } = filling;
  const [own, stride] = [layout.leaves[leaf]!, layout.strides[leaf]!];
  let channel = mayShare && batches.length === 1 && asChannel(source, batches[0]![leaf]!, own);
  if (!channel) {
    channel = new (constructorOf(own.encoding.dtype as DType))(new ArrayBuffer(length * stride));
    let start = 0;
    for (const batch of batches) {
      fill(batch[leaf]!, channel, start, filling);
      start += batch[leaf]!.count * (source.text?.length ?? 1);
    }
  }
  return new Region(channel.buffer, channel.byteOffset, stride);
}

export function arrayOf(given: Batches, request: Request, firstRow: number): RecordArray {
  const table = request.target ? given : withSomeNumbers(given);
  const { method, target = inferTarget(table, request) } = request;
  const { layout, factory } = target;
  // This is what `writeArrow` gives for no arrays.
  if (table.fields.length === 0 && table.batches.length === 0) {
    return arrayOver(allocate(layout, 0, factory));
  }
  const root = layout.record;
  if (!request.target) checkKeys(root, request);
  const sources = selectSources(root, table.fields, request);
  // A column of nulls has no buffer, so nothing would bear out its length.
  if (hasRows(table) && sources.every(({ stored }) => stored === 'null')) {
    throw invalid(`${method}: some column`, 'of numbers or bools', 'null');
  }
  const [batches, length] = gather(table, sources, firstRow);

  const planar: Layout = layout.planar ? layout : columnLayoutOf(layout);
  checkLength(length, recordBytesOf(planar), `${method}: the number of rows`);
  const fillings = sources.map(
    (source, leaf): Filling => ({
      source,
      layout: planar,
      leaf,
      field: layout.leaves[leaf]!,
      firstRow,
    }),
  );
  const storageOf = <Of extends Layout>(of: Of, mayShare: boolean): Storage<Of> => {
    const regions = fillings.map((filling) => regionOf(batches, length, filling, mayShare));
    return new Storage(of, regions, length, factory);
  };
  if (layout.planar) {
    const storage = storageOf(layout, true);
    // Two fields may have one column, and two columns one typed array.
    return arrayOver(overlapsItself(storage) ? storageOf(layout, false) : storage);
  }
  // The columns are wider than the records, so a value may be lost on the way in.
  const columns = storageOf(planar, true);
  const records = copyInto(layout, columns, factory);
  for (const [leaf, kept] of channelsOf(records).entries()) {
    checkKept(columns.views[leaf] as Elements, kept, fillings[leaf]!);
  }
  return arrayOver(records);
}

/**
 * A planar array of an Arrow file or stream, of a flechette or apache-arrow table, or of a RecordBatch.
 * Where there is one batch, columns of the right dtype are not copied. With a type, columns are picked
 * by name, and may be of decimals or times too; without one, the array has all plain numbers and bools.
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
    ? tableIn(checkBytes(source, 'fromArrow: source'), request.maxBytes, readsText(request))
    : batchesOf(source, 'fromArrow: source');
  return arrayOf(table, request, 0);
} as Reading<ArrowSource, 'array'>;
