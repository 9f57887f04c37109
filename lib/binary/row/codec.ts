import { checkBytes } from '../../support/bytes.ts';
import { invalid, outOfRange, quote } from '../../support/errors.ts';
import { checkObject, checkOptions, checkRange, type Properties } from '../../support/validate.ts';
import { checkMaxValues, openBudget } from '../budget.ts';
import type { Definition } from '../definition.ts';
import { surface, within } from '../errors.ts';
import { checkFieldName, checkSchema, labelOf } from '../field.ts';
import { checkDelivery, encodeInto } from '../results.ts';
import { SYSTEM_FIELDS } from '../schema.ts';
import type { Schema } from '../types.ts';
import { objectReader, objectWriter, type WriteStep } from '../walkers.ts';
import { encodeWith } from '../writer.ts';
import { cellOf, VARIABLE } from './cells.ts';
import {
  columnReader,
  columnWriter,
  hasVersion,
  isNullIn,
  layoutOf,
  openRow,
  type RowField,
  readColumn,
  readVersion,
  truncated,
} from './layout.ts';
import type { RowCodec } from './types.ts';
import { columnIn, liveIn, type Places, placeFinder, stepsOf } from './versions.ts';

function checkRowFields(definition: Definition): RowField[] {
  const subject = `row format: ${labelOf(definition)}`;
  if (definition.fields.length === 0) {
    throw outOfRange(`${subject}: the number of fields`, 'at least 1', 0);
  }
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

/**
 * Encodes and decodes rows with fixed offsets, whose fields can each be read in constant time.
 *
 * @example
 * const rows = rowCodec(User);
 * const nameOf = rows.reader('name');
 * nameOf(rows.encode({ id: 7, name: 'Ada' })); // => 'Ada'
 */
export function rowCodec<S extends Schema>(
  schema: S,
  options?:
    | {
        /** The most values that one call may decode; by default 8,388,608, or one for each byte. */
        readonly maxValues?: number | undefined;
        /** Whether short results share a slab of memory, which is quicker; `false` by default. */
        readonly pooled?: boolean | undefined;
      }
    | number,
): RowCodec<S> {
  // `schemas.map(rowCodec)` passes an index.
  const { pooled, maxValues: givenMaxValues } = checkOptions(
    typeof options === 'number' ? undefined : options,
    'rowCodec',
    ['maxValues', 'pooled'],
  );
  const maxValues = checkMaxValues(givenMaxValues, 'rowCodec');
  const deliver = checkDelivery(pooled, 'rowCodec');
  const definition = checkSchema(schema, 'rowCodec: schema');
  const { version, fields } = definition;
  const history = checkRowFields(definition);
  const layout = layoutOf(liveIn(definition, history), version);
  const [placesIn, steps] = [placeFinder(definition, history), stepsOf(definition, history)];
  const newestSteps = layout.columns.map(columnReader);
  const [readNewest, readOlder] = [
    objectReader(definition, newestSteps),
    objectReader(definition, steps),
  ];
  const columnWriters = layout.columns.map(columnWriter);
  const writeFields = objectWriter(definition, columnWriters);
  const writeRow: WriteStep = (writer, values) => {
    openRow(writer, layout);
    writeFields(writer, values);
  };

  const writerOfSpan = (first: number, end?: number): WriteStep =>
    objectWriter(
      { name: definition.name, slotOf: definition.slotOf, fields: fields.slice(first, end) },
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
    look: (bytes: Uint8Array, places: Places) => Result,
  ): Result {
    const bytes = checkBytes(input, 'the row');
    let places: Places | undefined;
    try {
      places = placesIn(readVersion(bytes));
      openBudget(maxValues, bytes.length);
      return look(bytes, places);
    } catch (error) {
      throw surface(places ? within(error, fields[slot]!.name) : error);
    }
  }

  const valueAt = (input: unknown, slot: number): unknown => inField(input, slot, steps[slot]!);

  function checkBitemporal(method: string): void {
    if (!definition.bitemporal) throw invalid(`${method}: the schema's bitemporal`, 'true', false);
  }

  const codec = {
    encode: (values: unknown): Uint8Array => encodeWith(writeRow, values, deliver),

    encodeInto: (target: unknown, byteOffset: unknown, values: unknown): number =>
      encodeInto(writeRow, target, byteOffset, values),

    decode(input: unknown): Properties {
      const bytes = checkBytes(input, 'the row');
      try {
        const written = readVersion(bytes);
        const older = written === version ? undefined : placesIn(written);
        const { varDataStart } = older ?? layout;
        openBudget(maxValues, bytes.length);
        const values = older ? readOlder(bytes, older) : readNewest(bytes, undefined);
        if (bytes.length < varDataStart) throw truncated(bytes, varDataStart);
        return values;
      } catch (error) {
        throw surface(error);
      }
    },

    get: (input: unknown, column: unknown): unknown => valueAt(input, slotOf(column, 'get')),

    isNull(input: unknown, column: unknown): boolean {
      const slot = slotOf(column, 'isNull');
      return inField(input, slot, (bytes, places) => {
        const placed = columnIn(places, layout.columns[slot]!.field, slot);
        return placed ? isNullIn(bytes, placed) : fields[slot]!.fallback === undefined;
      });
    },

    raw(input: unknown, column: unknown): unknown {
      const slot = slotOf(column, 'raw');
      return inField(input, slot, (bytes, places) => {
        const placed = columnIn(places, layout.columns[slot]!.field, slot);
        return placed
          ? readColumn(bytes, placed, (row, start, end) => row.subarray(start, end))
          : null;
      });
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
      const step = newestSteps[slot]!;
      // Only this type makes more than one value.
      if (fields[slot]!.declared === 'json') return (input) => valueAt(input, slot);
      return (input) => {
        if (!(input instanceof Uint8Array && hasVersion(input, version))) {
          return valueAt(input, slot);
        }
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
      const write: WriteStep = (writer) => {
        openRow(writer, layout);
        writeTimes!(writer, times);
        writeAfterTimes!(writer, given);
      };
      return encodeWith(write, undefined, deliver);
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
