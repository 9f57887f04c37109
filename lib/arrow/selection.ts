import type { GroupPart, Part } from '../layout/parts.ts';
import { outOfRange } from '../support/errors.ts';
import type { Scalar } from '../typed/dtypes.ts';
import type { DType } from '../typed/types.ts';
import {
  type ArrowField,
  type ArrowType,
  fixedLengthOf,
  offsetTypeOf,
  type StoredType,
  scalarTypeOf,
  storedTypeOf,
  TYPE_IDS,
} from './column-types.ts';
import { Column } from './columns.ts';
import type { Request } from './request.ts';

// Finds the column for each leaf of a type.

/** Past this, the powers of 10 would be costly, and no float could hold the values. */
const MAX_SCALE = 1000;

export interface Source {
  readonly column: Column;
  /** The type of the values, which for a dictionary are not the column's own. */
  readonly type: ArrowType;
  readonly stored: StoredType | 'null';
  /** Of a dictionary. */
  readonly keys: DType | undefined;
  /** What to put for a null. */
  readonly nulls: Scalar | undefined;
}

function sourceOf(column: Column, nulls: Scalar | undefined): Source {
  const own = column.field.type;
  const isDictionary = own.typeId === TYPE_IDS.dictionary;
  const type = isDictionary ? own.dictionary! : own;
  const stored = own.typeId === TYPE_IDS.null ? 'null' : storedTypeOf(type);
  if (!stored) throw column.refusal('of numbers or bools');
  if (stored === 'decimal' && !(Math.abs(type.scale!) <= MAX_SCALE)) {
    const range = `from ${-MAX_SCALE} to ${MAX_SCALE}`;
    throw outOfRange(`${column.subject()}: the scale`, range, type.scale);
  }
  const keys = isDictionary ? (scalarTypeOf(own.indices!) as DType) : undefined;
  return { column, type, stored, keys, nulls };
}

/** Throws unless the column is of lists that can hold the part. Gives the length that they need. */
function checkList(column: Column, part: Exclude<Part, { kind: 'scalar' }>): number {
  const { type } = column.field;
  const length = part.kind === 'array' ? part.length : part.tuple && part.fields.length;
  if (length && type.children?.[0] && (offsetTypeOf(type) || fixedLengthOf(type) === length)) {
    return length;
  }
  const expected = [part.kind === 'group' && 'a struct', length && `a list of ${length}`];
  throw column.refusal(expected.filter(Boolean).join(' or '));
}

/** A source for each leaf, in order. Throws if a column is missing or of the wrong kind. */
export function selectSources(
  root: GroupPart,
  fields: readonly ArrowField[],
  { method, columns, nulls, nullsByField }: Request,
): Source[] {
  const table = Column.ofTable(fields, method);
  const sources: Source[] = [];

  /** A group's column is looked for only when a member needs it, as `columns` may map them all. */
  const visit = (part: Part, prefix: string, find: () => Column, filler?: Scalar): void => {
    if (part.kind === 'scalar') {
      sources.push(sourceOf(find(), filler));
      return;
    }
    if (part.kind === 'array') {
      const lists = find();
      const elements = lists.elements(checkList(lists, part));
      visit(part.element, prefix, () => elements, filler);
      return;
    }
    let group: Column | undefined;
    for (const [slot, { name, part: member }] of part.members.entries()) {
      const path = prefix + name;
      const mapped = columns.has(path) ? table.find(columns.get(path)!) : undefined;
      const findOwn = (): Column => {
        group ??= find();
        if (group.isStruct) return group.member(name);
        return group.elements(checkList(group, part), { slot, name });
      };
      visit(member, `${path}.`, () => mapped ?? findOwn(), nullsByField.get(path) ?? filler);
    }
  };

  visit(root, '', () => table, nulls);
  return sources;
}
