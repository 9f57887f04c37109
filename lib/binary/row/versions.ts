import { cached } from '../../support/cache.ts';
import type { Definition } from '../definition.ts';
import { damaged } from '../errors.ts';
import { fallbackOf, type WriteStep } from '../walkers.ts';
import { type Column, layoutOf, type RowField, readColumn } from './layout.ts';

// Rows of any version are read by the same steps. A version has only a table of places, which costs
// about as much to make as a row does to decode.

const MAX_CACHED_COLUMNS = 250_000;

/** Where today's fields are in the rows of one version. */
export interface Places {
  readonly varDataStart: number;
  /** By slot; `undefined` for a field that is newer than the row. */
  readonly columns: readonly (Column | undefined)[];
}

export type Step = (bytes: Uint8Array, places: Places) => unknown;

const liveIn = ({ version }: Definition, history: readonly RowField[]): RowField[] =>
  history.filter(({ droppedIn }) => droppedIn > version);

function rowFallback(field: RowField): () => unknown {
  const { size, set, get } = field.cell;
  const write: WriteStep = (writer, value) => {
    writer.claim(size);
    writer.bytes.fill(0, 0, size);
    set(writer, 0, value);
  };
  return fallbackOf(field, write, (bytes) => get(bytes, 0, bytes.length));
}

export function stepsOf(definition: Definition, history: readonly RowField[]): Step[] {
  return liveIn(definition, history).map((field, slot) => {
    const [fallback, { get }] = [rowFallback(field), field.cell];
    return (bytes, { columns }) => {
      const column = columns[slot];
      return column ? readColumn(bytes, column, get) : fallback();
    };
  });
}

export function placeFinder(
  definition: Definition,
  history: readonly RowField[],
): (version: number) => Places {
  const placesIn = (version: number): Places => {
    if (version === 0)
      throw damaged('InvalidSchemaVersion', 'schema versions begin at 1; got 0', 5);
    if (version > definition.version) {
      throw damaged(
        'NewerSchemaVersion',
        `the row is of version ${version}, and the schema of ${definition.version}`,
        5,
      );
    }
    const { columns, varDataStart } = layoutOf(history, version);
    // Fields are only ever appended, so those of today that the row has are the first of them.
    return {
      varDataStart,
      columns: columns.filter(({ field }) => field.droppedIn > definition.version),
    };
  };
  return cached(placesIn, (_, { columns }) => columns.length, MAX_CACHED_COLUMNS);
}
