import { invalid, outOfRange, quote } from '../support/errors.ts';
import { withNearName } from '../support/near.ts';
import { type ArrowField, nameOfType, offsetTypeOf, TYPE_IDS, withRemedy } from './column-types.ts';
import { Damage } from './errors.ts';
import { bitAt, type Chunk, wordsOf } from './tables.ts';

// The ways into a table: to a struct's members and a list's elements, and in each batch to their values.

/** The values of one column in one batch: those of its first record, then of the next, and so on. */
export interface Values {
  readonly chunk: Chunk;
  readonly count: number;
  /** Where value `k` is in the chunk; `undefined` if that is `k` itself. */
  readonly indexOf: ((k: number) => number) | undefined;
  /** Whether it or anything around it is null; `undefined` if nothing is. */
  readonly isNull: ((k: number) => boolean) | undefined;
}

/** `firstRow` is for messages. */
type Finder = (batch: readonly Chunk[], rows: number, firstRow: number) => Values;

/** Whether the chunk's own value at an index is null; `undefined` if none is. */
export function nullsOf(chunk: Chunk): ((index: number) => boolean) | undefined {
  if (!chunk.nullCount) return undefined;
  const [bits, offset] = [chunk.validity ?? chunk.nullBitmap, chunk.offset ?? 0];
  if (!bits || bits.length * 8 < offset + chunk.length) {
    throw new Damage('a column is missing the marks of its nulls');
  }
  return (index) => bitAt(bits, offset + index) === 0;
}

/** Adds the chunk's own nulls. It must have `needed` values, as damage may have left it short. */
function entered(values: Values, needed: number, { type }: ArrowField): Values {
  const { chunk, indexOf, isNull } = values;
  if (!chunk || !(chunk.length >= needed)) throw new Damage('a column is shorter than its batch');
  if (type.typeId === TYPE_IDS.null) return { ...values, isNull: () => true };
  const isOwnNull = nullsOf(chunk);
  if (!isOwnNull) return values;
  return { ...values, isNull: (k) => isNull?.(k) || isOwnNull(indexOf ? indexOf(k) : k) };
}

/** Reads the offsets or the sizes of lists. Past their end it gives NaN. */
export function integersIn(
  view: ArrayBufferView | undefined,
  isLarge: boolean,
): (at: number) => number {
  const words = wordsOf(view);
  if (isLarge) return (at) => (words[2 * at]! >>> 0) + words[2 * at + 1]! * 2 ** 32;
  return (at) => words[at] ?? Number.NaN;
}

export class Column {
  readonly field: ArrowField;
  /** The names that lead here. The table itself is a struct with none. */
  readonly path: readonly string[];
  readonly valuesIn: Finder;
  readonly #method: string;
  /** By name, the slot of a member; -1 if two have that name. */
  #slots: Map<string, number> | undefined;

  static ofTable(fields: readonly ArrowField[], method: string): Column {
    const field = { name: '', type: { typeId: TYPE_IDS.struct, children: fields } };
    return new Column(method, field, [], (children, length) => ({
      chunk: { length, nullCount: 0, children },
      count: length,
      indexOf: undefined,
      isNull: undefined,
    }));
  }

  private constructor(
    method: string,
    field: ArrowField,
    path: readonly string[],
    valuesIn: Finder,
  ) {
    this.#method = method;
    this.field = field;
    this.path = path;
    this.valuesIn = valuesIn;
  }

  /** How a message about it, or about a member of it, begins. */
  subject(...names: string[]): string {
    return `${this.#method}: column ${quote([...this.path, ...names].join('.'))}`;
  }

  refusal(expected: string): TypeError {
    const { type } = this.field;
    return withRemedy(invalid(this.subject(), expected, nameOfType(type)), [type]);
  }

  get isStruct(): boolean {
    return this.field.type.typeId === TYPE_IDS.struct;
  }

  #members(): Map<string, number> {
    if (this.#slots) return this.#slots;
    const slots = new Map<string, number>();
    for (const [slot, { name }] of (this.field.type.children ?? []).entries()) {
      slots.set(name ?? '', slots.has(name ?? '') ? -1 : slot);
    }
    this.#slots = slots;
    return slots;
  }

  /** Of a struct. */
  member(name: string): Column {
    const slot = this.#members().get(name);
    if (slot === undefined) {
      const names = [...this.#members().keys()];
      const error = new RangeError(`${this.subject(name)} must be there; got ${quote(names)}`);
      const hinted = withNearName(error, name, names);
      if (hinted !== error) throw hinted;
      throw new RangeError(`${error.message}. The option columns says which column a field takes`);
    }
    if (slot < 0) {
      throw new TypeError(`${this.subject(name)} must be the only one of its name; got two`);
    }
    const field = this.field.type.children![slot]!;
    return new Column(this.#method, field, [...this.path, name], (batch, rows, firstRow) => {
      const around = this.valuesIn(batch, rows, firstRow);
      const chunk = around.chunk.children?.[slot] as Chunk;
      return entered({ ...around, chunk }, around.chunk.length, field);
    });
  }

  /** The member of that very name. Failing that, dots lead into the structs among the members. */
  find(path: string): Column {
    const dots = this.#members().has(path) ? [] : path.matchAll(/\./g);
    for (const { index } of dots) {
      const name = path.slice(0, index);
      const outer = this.#members().has(name) ? this.member(name) : undefined;
      if (outer?.isStruct) return outer.find(path.slice(index + 1));
    }
    return this.member(path);
  }

  /** Of lists that must each be of this length: all their elements, or the one that a field takes. */
  elements(length: number, only?: { readonly slot: number; readonly name: string }): Column {
    const { type } = this.field;
    const element = type.children![0]!;
    const isFixed = type.typeId === TYPE_IDS.fixedList;
    const taken = only ? 1 : length;
    const path = only ? [...this.path, only.name] : this.path;
    return new Column(this.#method, element, path, (batch, rows, firstRow) => {
      const lists = this.valuesIn(batch, rows, firstRow);
      const { chunk, count, indexOf, isNull } = lists;
      const rowOf = (k: number): number => firstRow + Math.floor((k * rows) / count);
      const startOf = isFixed
        ? (index: number) => index * length
        : this.#checkLists(lists, length, rowOf);
      const indexIn = (k: number): number => {
        const owner = Math.floor(k / taken);
        return startOf(indexOf ? indexOf(owner) : owner) + (only ? only.slot : k % taken);
      };
      const inner: Values = {
        chunk: chunk.children?.[0] as Chunk,
        count: count * taken,
        indexOf: isFixed && !indexOf && taken === length ? undefined : indexIn,
        isNull: isNull && ((k) => isNull(Math.floor(k / taken))),
      };
      return entered(inner, isFixed ? chunk.length * length : 0, element);
    });
  }

  /** For lists of varying length. Gives where each begins among the elements. */
  #checkLists(
    { chunk, count, indexOf, isNull }: Values,
    length: number,
    rowOf: (k: number) => number,
  ): (index: number) => number {
    const { type } = this.field;
    const isLarge = offsetTypeOf(type) === 'int64';
    const startOf = integersIn(chunk.offsets ?? chunk.valueOffsets, isLarge);
    const isView = type.typeId === TYPE_IDS.listView || type.typeId === TYPE_IDS.largeListView;
    const sizeOf = isView
      ? integersIn(chunk.sizes, isLarge)
      : (index: number) => startOf(index + 1) - startOf(index);
    const total = chunk.children?.[0]?.length ?? 0;
    for (let k = 0; k < count; k++) {
      // A list inside a null has no index of its own.
      if (isNull?.(k)) continue;
      const index = indexOf ? indexOf(k) : k;
      const [start, size] = [startOf(index), sizeOf(index)];
      if (!(start >= 0 && size >= 0 && start + size <= total)) {
        throw new Damage('a list lies outside its column');
      }
      if (size !== length) {
        throw outOfRange(
          `${this.subject()}, row ${rowOf(k)}: the list's length`,
          `${length}`,
          size,
        );
      }
    }
    return startOf;
  }
}
