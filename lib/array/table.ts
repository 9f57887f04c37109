import { visible } from '../support/errors.ts';
import { libraryKind } from '../support/protocol.ts';
import { isObject } from '../support/validate.ts';
import { namedSource } from '../typed/sources.ts';

const SHOWN_AT_EACH_END = 10;
const MAX_COLUMNS = 16;

/** Adds the path and the text of each value, and stops at one more than is shown. */
function addCells(value: unknown, path: string, cells: [path: string, text: string][]): void {
  if (!isObject(value)) {
    // Seven digits show a float32 as it was typed.
    const isFraction = typeof value === 'number' && !Number.isInteger(value);
    cells.push([path, String(isFraction ? +value.toPrecision(7) : value)]);
    return;
  }
  const names = libraryKind(value) === 'ref' ? namedSource(value)!.names : undefined;
  for (let at = 0; at < ((names ?? value).length as number) && cells.length <= MAX_COLUMNS; at++) {
    const key = names?.[at] ?? at;
    addCells(value[key], path ? `${path}.${key}` : `${key}`, cells);
  }
}

/** The first and last records under a header, as a data frame prints. */
export function tableOf(array: {
  readonly length: number;
  readonly fields: readonly string[];
  at(index: number): unknown;
}): string {
  const { length } = array;
  const rows = [['', ...array.fields]];
  for (let index = 0; index < length; index++) {
    const cells: [string, string][] = [];
    addCells(array.at(index), '', cells);
    rows[0] = ['', ...cells.map(([path]) => path)];
    rows.push([`${index}`, ...cells.map(([, text]) => text)]);
    if (index === SHOWN_AT_EACH_END - 1 && length > 2 * SHOWN_AT_EACH_END) {
      rows.push(rows[0].map(() => '…'));
      index = length - SHOWN_AT_EACH_END - 1;
    }
  }
  const shown = rows.map((row) =>
    row.slice(0, MAX_COLUMNS + 2).map((text, at) => (at > MAX_COLUMNS ? '…' : visible(text))),
  );
  const widths = shown[0]!.map((_, at) => Math.max(...shown.map((row) => row[at]!.length)));
  return shown
    .map((row) => row.map((text, at) => text.padStart(widths[at]!)).join('  '))
    .join('\n');
}
