import { leafAccess } from '../access/value-closures.ts';
import { MAX_UNCOUNTED_ITEMS } from '../array/collect.ts';
import { layoutFor } from '../array/owned-layout.ts';
import { arrayOver } from '../array/record-array.ts';
import { scalingOf } from '../layout/encoding.ts';
import type { Leaf } from '../layout/fields.ts';
import { allocate } from '../memory/allocate.ts';
import { leafStorage } from '../memory/leaf-storage.ts';
import { invalid, outOfRange } from '../support/errors.ts';
import { checkDense, isArrayLike } from '../support/validate.ts';
import type { Scalar } from '../typed/dtypes.ts';
import { readElements } from '../value/tuple.ts';
import { ConversionError, Refusal } from './conversion-error.ts';
import { convert, isBlank } from './convert.ts';
import type { Header } from './header.ts';
import { ImmutableRecord } from './record.ts';
import type { Settings } from './settings.ts';
import { DTYPE_TARGETS, INT24_TARGET, TARGETS, type Target } from './targets.ts';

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

function targetOf({ bool, encoding }: Leaf, { booleans }: Settings): Target {
  if (bool) return { ...TARGETS.boolean, takesBlank: booleans?.has('') ?? false };
  if (!encoding.normalized) {
    return encoding.dtype === 'int24' ? INT24_TARGET : DTYPE_TARGETS[encoding.dtype];
  }
  const least = scalingOf(encoding).minSteps < 0 ? -1 : 0;
  const toFraction: Target['convert'] = (value, context) => {
    const fraction = TARGETS.double.convert(value, context) as number;
    if (fraction >= least && fraction <= 1) return fraction;
    throw new Refusal(`it is outside ${least} to 1`);
  };
  return { ...TARGETS.double, convert: toFraction };
}

/** The name of each value of a leaf, such as `weights.2`, with its bytes from the first. */
function* valuesOf({ path, repeats }: Leaf): Generator<[name: string, shift: number]> {
  const count = repeats.reduce((product, { length }) => product * length, 1);
  for (let number = 0; number < count; number++) {
    let [depth, rest, shift] = [0, count, 0];
    const steps = path.map((step) => {
      const repeat = repeats[depth];
      if (typeof step === 'string') return step;
      depth++;
      rest /= repeat!.length;
      const index = Math.floor(number / rest) % repeat!.length;
      shift += index * repeat!.byteStride;
      return index;
    });
    yield [steps.join('.'), shift];
  }
}

interface Column {
  readonly name: string;
  readonly column: number;
  readonly target: Target;
  readonly leaf: number;
  readonly shift: number;
}

function columnsFor(leaves: readonly Leaf[], header: Header, settings: Settings): Column[] {
  const columns: Column[] = [];
  leaves.forEach((own, leaf) => {
    const target = targetOf(own, settings);
    for (const [path, shift] of valuesOf(own)) {
      const slot = header.find(path);
      if (slot === undefined) throw header.unknownName('toArray: the name of each field', path);
      columns.push({
        name: header.names[slot]!,
        column: header.columns[slot]!,
        target,
        leaf,
        shift,
      });
    }
  });
  return columns;
}

function toArray(
  header: Header,
  settings: Settings,
  type: unknown,
  given: unknown,
  options: unknown,
): object {
  const layout = layoutFor(type, options, 'toArray: type');
  const columns = columnsFor(layout.leaves, header, settings);
  if (typeof given === 'string') throw invalid('toArray: rows', 'a list of rows', given);
  const rows = Array.isArray(given)
    ? given
    : readElements(given, 'toArray: rows', MAX_UNCOUNTED_ITEMS);
  checkDense(rows, 'toArray: rows');
  const storage = allocate(layout, rows.length, type);
  const setters = columns.map(
    ({ leaf, shift }) => leafAccess(leafStorage(storage, layout.leaves[leaf]!, shift), 0).set,
  );
  const place = { row: 0, column: 0 };
  for (let row = 0; row < storage.length; row++) {
    const cells: unknown = rows[row];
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
      setters[at]!(row, convert(name, cell, target, settings, place) as Scalar);
    }
  }
  return arrayOver(storage);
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
