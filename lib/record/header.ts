import { invalid, outOfRange, quote } from '../support/errors.ts';
import { withNearName } from '../support/near.ts';
import { checkString } from '../support/validate.ts';
import { foldWord } from './targets.ts';

const MAX_FIELDS = 65_536;
const MAX_LISTED_NAMES = 50;

/** A byte-order mark, also as it reads in Windows-1252. It keeps a parser from removing quotes. */
const MARKED = /^(?:\ufeff|ï»¿)+(?:"(.*)"$)?/s;

const unmarked = (name: string): string => name.replace(MARKED, '$1');

/** The names of a record. The rows of one table share theirs, and so never change it. */
export class Header {
  readonly names: string[] = [];
  readonly slotOf = new Map<string, number>();
  /** For each name, its place among those given, of which blank ones may have been skipped. */
  readonly columns: number[] = [];
  /** How many names were given. */
  width = 0;
  /** Set if letter case and surrounding spaces do not matter. */
  readonly looseSlotOf: Map<string, number> | undefined;

  constructor(names: readonly unknown[], method: string, loose = false) {
    this.looseSlotOf = loose ? new Map() : undefined;
    this.add(names, method);
  }

  /** Adds all of the names, or none. */
  add(names: readonly unknown[], method: string): void {
    const total = this.width + names.length;
    if (total > MAX_FIELDS) {
      throw outOfRange(`${method}: the number of fields`, `at most ${MAX_FIELDS}`, total);
    }
    const { looseSlotOf } = this;
    const added = new Map<string, [name: string, column: number]>();
    let all: Set<unknown> | undefined;
    for (let column = this.width; column < total; column++) {
      const given = names[column - this.width] ?? (looseSlotOf && '');
      if (typeof given !== 'string') {
        checkString(names[column - this.width], `${method}: column ${column + 1}: a name`);
      }
      let name = unmarked(given as string);
      if (name !== given && !looseSlotOf) {
        // A mark stays where it alone tells two names apart.
        all ??= new Set(names);
        if (all.has(name) || this.slotOf.has(name)) name = given as string;
      }
      if (looseSlotOf) name = name.trim();
      if (looseSlotOf && name === '') continue;
      const key = looseSlotOf ? foldWord(name) : name;
      const earlier =
        added.get(key)?.[1] ?? this.columns[(looseSlotOf ?? this.slotOf).get(key) ?? -1];
      if (earlier !== undefined) {
        const { message } = invalid(`${method}: a name`, 'distinct from the others', name);
        const hint = name === '' ? " (the option names: 'loose' skips blank ones)" : '';
        throw new TypeError(`${message} in columns ${earlier + 1} and ${column + 1}${hint}`);
      }
      added.set(key, [name, column]);
    }
    for (const [key, [name, column]] of added) {
      this.slotOf.set(name, this.names.length);
      looseSlotOf?.set(key, this.names.length);
      this.names.push(name);
      this.columns.push(column);
    }
    this.width = total;
  }

  find(name: string): number | undefined {
    return (
      this.slotOf.get(name) ??
      this.slotOf.get(unmarked(name)) ??
      this.looseSlotOf?.get(foldWord(unmarked(name)))
    );
  }

  /** The cells under the names, as a new array. */
  pick(cells: ArrayLike<unknown>): unknown[] {
    const { columns } = this;
    const values = new Array<unknown>(columns.length);
    for (let slot = 0; slot < values.length; slot++) values[slot] = cells[columns[slot]!];
    return values;
  }

  unknownName(subject: string, name: string): RangeError {
    const listed = this.names.slice(0, MAX_LISTED_NAMES).map((known) => quote(known));
    if (this.names.length > listed.length) listed.push('…');
    return withNearName(
      outOfRange(subject, `one of [${listed.join(', ')}]`, name),
      name,
      this.names,
    );
  }
}

let latest = { given: [] as readonly unknown[], header: new Header([], '') };

/** A header that must not be added to. */
export function sharedHeader(names: readonly unknown[], method: string, loose = false): Header {
  const { given, header } = latest;
  let same = given.length === names.length && loose === (header.looseSlotOf !== undefined);
  for (let slot = 0; same && slot < given.length; slot++) same = given[slot] === names[slot];
  if (!same) latest = { header: new Header(names, method, loose), given: names.slice() };
  return latest.header;
}
