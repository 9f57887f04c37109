import { cached } from '../../support/cache.ts';
import { invalid, outOfRange, quote } from '../../support/errors.ts';
import { checkObject, checkRange, type Properties } from '../../support/validate.ts';
import { checkBytes } from '../bytes.ts';
import { damaged, surface, within } from '../errors.ts';
import { checkFieldName, checkSchema, type Definition, labelOf } from '../field.ts';
import { SYSTEM_FIELDS } from '../schema.ts';
import type { Schema } from '../types.ts';
import { fallbackOf, objectReader, objectWriter, type WriteStep } from '../walkers.ts';
import { encodeWith } from '../writer.ts';
import { cellOf, VARIABLE } from './cells.ts';
import {
  type Column,
  columnReader,
  columnWriter,
  hasVersion,
  isNullIn,
  layoutOf,
  openRow,
  type RowField,
  readVersion,
  truncated,
} from './layout.ts';
import type { RowCodec } from './types.ts';

/** How today's fields are read from the rows of one version. */
interface Reading {
  readonly varDataStart: number;
  /** By slot; `undefined` for a field that is newer than the row. */
  readonly columns: readonly (Column | undefined)[];
  readonly steps: readonly ((bytes: Uint8Array) => unknown)[];
  readAll(bytes: Uint8Array, context: undefined): Properties;
}

function checkRowFields(definition: Definition): RowField[] {
  const subject = `row format: ${labelOf(definition)}`;
  if (definition.fields.length === 0)
    throw outOfRange(`${subject}: the number of fields`, 'at least 1', 0);
  return definition.history.map((field) => {
    const { name, type, declared, optional, fallback, addedIn, droppedIn } = field;
    const cell = cellOf(type);
    if (!cell) {
      throw invalid(
        `${subject}: field ${quote(name)}`,
        'of a type that a row has (no uint64, array or schema; tuples in float32)',
        declared,
      );
    }
    if (addedIn > 1 && droppedIn > definition.version && !optional && fallback === undefined) {
      throw invalid(
        `${subject}: the default of field ${quote(name)}`,
        'given, as older rows lack the field',
        fallback,
      );
    }
    return { ...field, cell };
  });
}

function rowFallback(field: RowField): () => unknown {
  const { size, set, get } = field.cell;
  const write: WriteStep = (writer, value) => {
    writer.claim(size);
    writer.bytes.fill(0, 0, size);
    set(writer, 0, value);
  };
  return fallbackOf(field, write, (bytes) => get(bytes, 0, bytes.length));
}

/** Gives the reading for a row's version. */
function readingFinder(
  definition: Definition,
  history: readonly RowField[],
): (version: number) => Reading {
  const fields = history.filter(({ droppedIn }) => droppedIn > definition.version);
  const fallbacks = fields.map(rowFallback);
  return cached((version: number): Reading => {
    if (version === 0)
      throw damaged('InvalidSchemaVersion', 'schema versions begin at 1; got 0', 5);
    if (version > definition.version) {
      throw damaged(
        'NewerSchemaVersion',
        `the row is of version ${version}, and the schema of ${definition.version}`,
        5,
      );
    }
    const layout = layoutOf(history, version);
    const placed = new Map(layout.columns.map((column) => [column.field, column]));
    const columns = fields.map((field) => placed.get(field));
    const steps = columns.map((column, slot) =>
      column ? columnReader(column, column.field.cell.get) : fallbacks[slot]!,
    );
    return {
      varDataStart: layout.varDataStart,
      columns,
      steps,
      readAll: objectReader(definition, steps),
    };
  });
}

/**
 * Encodes and decodes rows with fixed offsets, whose fields can each be read in constant time.
 *
 * @example
 * const rows = rowCodec(User);
 * const nameOf = rows.reader('name');
 * nameOf(rows.encode({ id: 7, name: 'Ada' })); // => 'Ada'
 */
export function rowCodec<S extends Schema>(schema: S): RowCodec<S> {
  const definition = checkSchema(schema, 'rowCodec: schema');
  const { version, fields } = definition;
  const history = checkRowFields(definition);
  const layout = layoutOf(history, version);
  const readingFor = readingFinder(definition, history);
  const current = readingFor(version);
  const columnWriters = layout.columns.map(columnWriter);
  const writeFields = objectWriter(definition, columnWriters);
  const writeRow: WriteStep = (writer, values) => {
    openRow(writer, layout);
    writeFields(writer, values);
  };

  const writerOfSpan = (first: number, end?: number): WriteStep =>
    objectWriter(
      { ...definition, fields: fields.slice(first, end) },
      columnWriters.slice(first, end),
    );
  const [writeTimes, writeAfterTimes] = definition.bitemporal
    ? [writerOfSpan(0, SYSTEM_FIELDS.length), writerOfSpan(SYSTEM_FIELDS.length)]
    : [];

  const slotOf = (column: unknown, method: string): number =>
    typeof column === 'number'
      ? checkRange(column, `${method}: column`, 0, fields.length - 1)
      : checkFieldName(definition, column, `${method}: column`);

  /** Opens a row, and looks at one field of it. */
  function inField<Result>(
    input: unknown,
    slot: number,
    look: (bytes: Uint8Array, reading: Reading) => Result,
  ): Result {
    const bytes = checkBytes(input, 'the row');
    let reading: Reading | undefined;
    try {
      reading = readingFor(readVersion(bytes));
      return look(bytes, reading);
    } catch (error) {
      throw surface(reading ? within(error, fields[slot]!.name) : error);
    }
  }

  const valueAt = (input: unknown, slot: number): unknown =>
    inField(input, slot, (bytes, { steps }) => steps[slot]!(bytes));

  function checkBitemporal(method: string): void {
    if (!definition.bitemporal) throw invalid(`${method}: the schema's bitemporal`, 'true', false);
  }

  const codec = {
    encode: (values: unknown): Uint8Array => encodeWith(writeRow, values),

    decode(input: unknown): Properties {
      const bytes = checkBytes(input, 'the row');
      try {
        const written = readVersion(bytes);
        const reading = written === version ? current : readingFor(written);
        const values = reading.readAll(bytes, undefined);
        if (bytes.length < reading.varDataStart) throw truncated(bytes, reading.varDataStart);
        return values;
      } catch (error) {
        throw surface(error);
      }
    },

    get: (input: unknown, column: unknown): unknown => valueAt(input, slotOf(column, 'get')),

    isNull(input: unknown, column: unknown): boolean {
      const slot = slotOf(column, 'isNull');
      return inField(input, slot, (bytes, { columns: { [slot]: placed } }) =>
        placed ? isNullIn(bytes, placed) : fields[slot]!.fallback === undefined,
      );
    },

    raw(input: unknown, column: unknown): unknown {
      const slot = slotOf(column, 'raw');
      return inField(input, slot, (bytes, { columns: { [slot]: placed } }) =>
        placed ? columnReader(placed, (row, start, end) => row.subarray(start, end))(bytes) : null,
      );
    },

    schemaVersion(input: unknown): number {
      try {
        return readVersion(checkBytes(input, 'the row'));
      } catch (error) {
        throw surface(error);
      }
    },

    reader(column: unknown): (input: unknown) => unknown {
      const slot = slotOf(column, 'reader');
      const step = current.steps[slot]!;
      return (input) => {
        if (!(input instanceof Uint8Array && hasVersion(input, version)))
          return valueAt(input, slot);
        try {
          return step(input);
        } catch (error) {
          throw surface(within(error, fields[slot]!.name));
        }
      };
    },

    encodeBitemporal(
      systemFrom: unknown,
      validFrom: unknown,
      validUntil: unknown,
      values: unknown,
    ): Uint8Array {
      checkBitemporal('encodeBitemporal');
      const [system, from, until] = SYSTEM_FIELDS;
      const times = { [system]: systemFrom, [from]: validFrom, [until]: validUntil };
      const given = checkObject(values, 'encodeBitemporal: values');
      return encodeWith((writer) => {
        openRow(writer, layout);
        writeTimes!(writer, times);
        writeAfterTimes!(writer, given);
      });
    },

    timestamps(input: unknown): Properties {
      checkBitemporal('timestamps');
      return {
        systemFrom: valueAt(input, 0),
        validFrom: valueAt(input, 1),
        validUntil: valueAt(input, 2),
      };
    },

    layout: Object.freeze({
      fixedSectionStart: layout.fixedSectionStart,
      offsetTableStart: layout.offsetTableStart,
      varDataStart: layout.varDataStart,
      varCount: layout.varCount,
      fixedFieldLocation(column: unknown): { offset: number; size: number } | null {
        const { at, field } = layout.columns[slotOf(column, 'fixedFieldLocation')]!;
        return field.cell.size === VARIABLE ? null : { offset: at, size: field.cell.size };
      },
      varFieldIndex(column: unknown): number | null {
        const { at, field } = layout.columns[slotOf(column, 'varFieldIndex')]!;
        return field.cell.size === VARIABLE ? (at - layout.offsetTableStart) / 4 : null;
      },
    }),
  };
  return Object.freeze(codec) as unknown as RowCodec<S>;
}
