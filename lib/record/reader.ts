import { MAX_UNCOUNTED_ITEMS } from '../array/collect.ts';
import { layoutFor } from '../array/owned-layout.ts';
import { arrayOver } from '../array/record-array.ts';
import { allocate } from '../memory/allocate.ts';
import { invalid, outOfRange } from '../support/errors.ts';
import { checkDense, isArrayLike, isIterable } from '../support/validate.ts';
import { readElements } from '../value/tuple.ts';
import { type Column, columnsFor, type Sink, sinkInto } from './columns.ts';
import { ConversionError } from './conversion-error.ts';
import { convert, isBlank } from './convert.ts';
import type { Header } from './header.ts';
import { ImmutableRecord } from './record.ts';
import type { Settings } from './settings.ts';

/** A row has a cell for each name. With loose names, it may differ by blank cells under no name. */
export function checkCells(header: Header, cells: ArrayLike<unknown>, subject: string): void {
  const { width, columns, looseSlotOf } = header;
  let fits = cells.length === width;
  if (
    !fits &&
    looseSlotOf &&
    cells.length > (columns.at(-1) ?? -1) &&
    cells.length <= 2 * width + 64
  ) {
    fits = Array.from(cells)
      .slice(width)
      .every((cell) => isBlank(cell ?? ''));
  }
  if (!fits) throw outOfRange(subject, `${width}, as of names`, cells.length);
}

/** Gives what converts one row, and passes each value to the sink of its column. */
function rowReader(
  header: Header,
  settings: Settings,
  columns: readonly Column[],
  sinks: readonly Sink[],
): (cells: unknown, row: number) => void {
  const place = { row: 0, column: 0 };
  return (cells, row) => {
    if (!Array.isArray(cells) && !isArrayLike(cells)) {
      throw invalid(`toArray: row ${row + 1}`, 'an array of cells', cells);
    }
    if (cells.length !== header.width) {
      checkCells(header, cells, `toArray: row ${row + 1}: the number of cells`);
    }
    place.row = row + 1;
    for (let at = 0; at < columns.length; at++) {
      const { name, column, target } = columns[at]!;
      const cell: unknown = cells[column];
      place.column = column + 1;
      if (cell === null || cell === undefined) {
        throw new ConversionError(name, cell, target.expected, 'it has no value', place);
      }
      sinks[at]!(row, convert(name, cell, target, settings, place));
    }
  };
}

/** Reads each row as it comes, as an iterator may refill one array for all. Gives their number. */
function readEach(rows: Iterable<unknown>, readRow: ReturnType<typeof rowReader>): number {
  let count = 0;
  for (const cells of rows) {
    if (count === MAX_UNCOUNTED_ITEMS) {
      throw outOfRange("toArray: rows's length", `at most ${MAX_UNCOUNTED_ITEMS}`, count + 1);
    }
    readRow(cells, count++);
  }
  return count;
}

function toArray(
  header: Header,
  settings: Settings,
  type: unknown,
  given: unknown,
  options: unknown,
): object {
  const layout = layoutFor(type, options, 'toArray: type');
  const columns = columnsFor(layout, header, settings);
  const blankArray = (length: number): [array: object, setters: Sink[]] => {
    const storage = allocate(layout, length, type);
    return [arrayOver(storage), columns.map((column) => sinkInto(storage, column))];
  };
  if (typeof given === 'string') throw invalid('toArray: rows', 'a list of rows', given);

  if (isIterable(given) && !Array.isArray(given)) {
    // The values wait in lists until the length is known.
    const lists = columns.map((): unknown[] => []);
    const sinks = lists.map(
      (list): Sink =>
        (_, value) =>
          list.push(value),
    );
    const length = readEach(given, rowReader(header, settings, columns, sinks));
    const [array, setters] = blankArray(length);
    setters.forEach((set, at) => {
      for (let row = 0; row < length; row++) set(row, lists[at]![row]!);
    });
    return array;
  }

  const rows = Array.isArray(given)
    ? given
    : readElements(given, 'toArray: rows', MAX_UNCOUNTED_ITEMS);
  checkDense(rows, 'toArray: rows');
  const { length } = rows;
  const [array, setters] = blankArray(length);
  const readRow = rowReader(header, settings, columns, setters);
  for (let row = 0; row < length; row++) readRow(rows[row], row);
  return array;
}

export function createReader(header: Header, settings: Settings): object {
  return Object.freeze({
    read(cells: unknown): ImmutableRecord {
      if (!isArrayLike(cells)) throw invalid('read: cells', 'an array-like', cells);
      if (cells.length !== header.width) checkCells(header, cells, 'read: the number of cells');
      return new ImmutableRecord(header, header.pick(cells), settings);
    },
    toArray: (type: unknown, rows: unknown, options?: unknown): object =>
      toArray(header, settings, type, rows, options),
  });
}
