import { cached } from '../../support/cache.ts';
import type { Definition } from '../definition.ts';
import { damaged } from '../errors.ts';
import { fallbackOf, type WriteStep } from '../walkers.ts';
import {
  type Column,
  columnAt,
  NO_FIELDS,
  type RowField,
  readColumn,
  type Sections,
  sectionsOf,
  type Tally,
  tallied,
} from './layout.ts';

// Rows of any version are read by the same steps, from places that take constant time to find.

const MAX_CACHED_COLUMNS = 250_000;

/** Where today's fields are in the rows of one version. */
export interface Places extends Sections {
  readonly version: number;
  /** By slot. Adding fields changes none of these, so only a drop needs new ones. */
  readonly before: readonly Tally[];
}

export type Step = (bytes: Uint8Array, places: Places) => unknown;

export const liveIn = ({ version }: Definition, history: readonly RowField[]): RowField[] =>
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
    return (bytes, places) =>
      field.addedIn > places.version
        ? fallback()
        : readColumn(bytes, columnAt(field, places.before[slot]!, places), get);
  });
}

/** `undefined` for a field that is newer than the row. */
export function columnIn(places: Places, field: RowField, slot: number): Column | undefined {
  return field.addedIn > places.version ? undefined : columnAt(field, places.before[slot]!, places);
}

/** For each version, all its fields, and the latest version up to it that dropped one. */
function totalsOf(
  { version: newest }: Definition,
  history: readonly RowField[],
): [Tally, number][] {
  const changes = Array.from({ length: newest + 1 }, (): [RowField, 1 | -1][] => []);
  for (const field of history) {
    changes[field.addedIn]!.push([field, 1]);
    changes[field.droppedIn]?.push([field, -1]);
  }
  let [total, lastDrop] = [NO_FIELDS, 0];
  return changes.map((changed, version) => {
    for (const [field, sign] of changed) {
      total = tallied(total, field, sign);
      if (sign < 0) lastDrop = version;
    }
    return [total, lastDrop];
  });
}

export function placeFinder(
  definition: Definition,
  history: readonly RowField[],
): (version: number) => Places {
  const talliesAfter = cached(
    (lastDrop: number): Tally[] => {
      const before: Tally[] = [];
      let tally = NO_FIELDS;
      for (const field of history) {
        if (field.droppedIn > definition.version) before.push(tally);
        if (field.droppedIn > lastDrop) tally = tallied(tally, field, 1);
      }
      return before;
    },
    (_, before) => before.length,
    MAX_CACHED_COLUMNS,
    Infinity,
  );
  let totals: [Tally, number][] | undefined;
  return (version) => {
    if (version === 0) {
      throw damaged('InvalidSchemaVersion', 'schema versions begin at 1; got 0', 5);
    }
    if (version > definition.version) {
      throw damaged(
        'NewerSchemaVersion',
        `the row is of version ${version}, and the schema of ${definition.version}`,
        5,
      );
    }
    totals ??= totalsOf(definition, history);
    const [total, lastDrop] = totals[version]!;
    const { fixedSectionStart, offsetTableStart, varDataStart } = sectionsOf(total);
    return {
      version,
      fixedSectionStart,
      offsetTableStart,
      varDataStart,
      before: talliesAfter(lastDrop),
    };
  };
}
