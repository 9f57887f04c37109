import type { GroupPart, Part } from '../layout/parts.ts';
import { invalid, outOfRange, quote } from '../support/errors.ts';
import { withNearName } from '../support/near.ts';
import type { Elements } from '../typed/dtypes.ts';
import type { DType } from '../typed/types.ts';
import { Damage } from './ipc/damage.ts';
import {
  type ArrowField,
  type Chunk,
  fixedLengthOf,
  nameOfType,
  scalarTypeOf,
  TYPE_IDS,
} from './tables.ts';

// Finds the column for each leaf of a type, and in each batch the leaf's values.

/** The values of one leaf in one batch: those of its first record, then of the next, and so on. */
export interface Values {
  readonly chunk: Chunk;
  readonly count: number;
  /** Where value `k` is in the chunk; `undefined` if that is `k` itself. */
  readonly indexOf: ((k: number) => number) | undefined;
  /** Whether it or anything around it is null; `undefined` if nothing is. */
  readonly isNull: ((k: number) => boolean) | undefined;
}

export interface Source {
  /** For messages. */
  readonly path: string;
  readonly type: DType | 'bool' | 'null';
  /** `firstRow` is for messages. */
  valuesIn(batch: readonly Chunk[], length: number, firstRow: number): Values;
}

type Finder = Source['valuesIn'];

export const bitAt = (bits: Elements | Uint8Array, index: number): number =>
  ((bits[Math.floor(index / 8)] as number) >> (index % 8)) & 1;

/** Adds the chunk's own nulls. It must have `needed` values, as damage may have left it short. */
function entered(values: Values, needed: number, isOfNulls: boolean): Values {
  const { chunk, indexOf, isNull } = values;
  if (!chunk || !(chunk.length >= needed)) throw new Damage('a column is shorter than its batch');
  if (isOfNulls) return { ...values, isNull: () => true };
  if (!chunk.nullCount) return values;
  const [bits, offset] = [chunk.validity ?? chunk.nullBitmap, chunk.offset ?? 0];
  if (!bits || bits.length * 8 < offset + chunk.length) {
    throw new Damage('a column is missing the marks of its nulls');
  }
  return {
    ...values,
    isNull: (k) => isNull?.(k) || bitAt(bits, offset + (indexOf ? indexOf(k) : k)) === 0,
  };
}

const isOfNulls = ({ type }: ArrowField): boolean => type.typeId === TYPE_IDS.null;

/** From lists of `length` to their elements: to all of them, or to the one in a `slot` of each. */
function intoLists(
  outer: Finder,
  list: ArrowField,
  length: number,
  slot: number | undefined,
  subject: string,
): Finder {
  const element = list.type.children![0]!;
  const isFixed = list.type.typeId === TYPE_IDS.fixedList;
  const taken = slot === undefined ? length : 1;
  return (batch, rows, firstRow) => {
    const { chunk, count, indexOf, isNull } = outer(batch, rows, firstRow);
    const [child, offsets] = [chunk.children?.[0] as Chunk, chunk.offsets ?? chunk.valueOffsets];
    const startOf = (index: number): number => (isFixed ? index * length : offsets![index]!);
    for (let k = 0; !isFixed && k < count; k++) {
      const index = indexOf ? indexOf(k) : k;
      if (!(startOf(index) >= 0 && startOf(index + 1) <= child?.length)) {
        throw new Damage('a list lies outside its column');
      }
      const found = startOf(index + 1) - startOf(index);
      const row = firstRow + Math.floor((k * rows) / count);
      if (found !== length && !isNull?.(k)) {
        throw outOfRange(`${subject}, row ${row}: the list's length`, `${length}`, found);
      }
    }
    const indexIn = (k: number): number => {
      const owner = Math.floor(k / taken);
      return startOf(indexOf ? indexOf(owner) : owner) + (slot ?? k % taken);
    };
    const inner: Values = {
      chunk: child,
      count: count * taken,
      indexOf: isFixed && !indexOf && taken === length ? undefined : indexIn,
      isNull: isNull && ((k) => isNull(Math.floor(k / taken))),
    };
    return entered(inner, isFixed ? chunk.length * length : 0, isOfNulls(element));
  };
}

class Selector {
  readonly sources: Source[] = [];
  readonly #method: string;

  constructor(method: string) {
    this.#method = method;
  }

  members(
    { members }: GroupPart,
    fields: readonly ArrowField[],
    path: string,
    outer: Finder | undefined,
  ): void {
    const slots = new Map<string, number[]>();
    for (const [slot, { name }] of fields.entries()) {
      const known = slots.get(name ?? '') ?? [];
      slots.set(name ?? '', known);
      known.push(slot);
    }
    for (const { name, part } of members) {
      const [slot, another] = slots.get(name) ?? [];
      const names = [...(slot === undefined ? slots.keys() : [])];
      const subject = `${this.#method}: column ${quote(path + name)}`;
      if (slot === undefined) {
        throw withNearName(
          new RangeError(`${subject} must be there; got ${quote(names)}`),
          name,
          names,
        );
      }
      if (another !== undefined) {
        throw new TypeError(`${subject} must be the only one of its name; got two`);
      }
      const field = fields[slot]!;
      this.#part(part, field, path + name, (batch, rows, firstRow) => {
        const around = outer?.(batch, rows, firstRow);
        const chunk = (around ? around.chunk.children?.[slot] : batch[slot]) as Chunk;
        const values = { count: rows, indexOf: undefined, isNull: undefined, ...around, chunk };
        return entered(values, around?.chunk.length ?? rows, isOfNulls(field));
      });
    }
  }

  #part(part: Part, field: ArrowField, path: string, valuesIn: Finder): void {
    const { type } = field;
    const subject = `${this.#method}: column ${quote(path)}`;
    if (part.kind === 'scalar') {
      const scalar = isOfNulls(field) ? 'null' : scalarTypeOf(type);
      if (!scalar) throw invalid(subject, 'of numbers or bools', nameOfType(type));
      this.sources.push({ path, type: scalar, valuesIn });
      return;
    }
    if (part.kind === 'group' && type.typeId === TYPE_IDS.struct) {
      this.members(part, type.children ?? [], `${path}.`, valuesIn);
      return;
    }
    const length = part.kind === 'array' ? part.length : part.tuple && part.fields.length;
    const element = type.children?.[0];
    if (!length || !element || (type.typeId !== TYPE_IDS.list && fixedLengthOf(type) !== length)) {
      const expected = [part.kind === 'group' && 'a struct', length && `a list of ${length}`];
      throw invalid(subject, expected.filter(Boolean).join(' or '), nameOfType(type));
    }
    if (part.kind === 'array') {
      this.#part(
        part.element,
        element,
        path,
        intoLists(valuesIn, field, length, undefined, subject),
      );
      return;
    }
    part.members.forEach((member, slot) => {
      this.#part(
        member.part,
        element,
        `${path}.${member.name}`,
        intoLists(valuesIn, field, length, slot, subject),
      );
    });
  }
}

/** A source for each leaf, in order. Throws if a column is missing or of the wrong kind. */
export function selectSources(
  root: GroupPart,
  fields: readonly ArrowField[],
  method: string,
): Source[] {
  const selector = new Selector(method);
  selector.members(root, fields, '', undefined);
  return selector.sources;
}
