import type { ArrayPart, GroupPart, Part, ScalarPart } from '../layout/parts.ts';
import { isText } from '../layout/parts.ts';
import { invalid, outOfRange, quote } from '../support/errors.ts';
import type { DType } from '../typed/types.ts';
import {
  type ArrowField,
  type ArrowType,
  fixedLengthOf,
  isTextType,
  offsetTypeOf,
  type StoredType,
  scalarTypeOf,
  storedTypeOf,
  TYPE_IDS,
} from './column-types.ts';
import { Column } from './columns.ts';
import type { Filler, Request } from './request.ts';

// Finds the column for each leaf of a type.

/** Past this, the powers of 10 would be costly, and no float could hold the values. */
const MAX_SCALE = 1000;

export interface Source {
  readonly column: Column;
  /** The type of the values, which for a dictionary are not the column's own. */
  readonly type: ArrowType;
  readonly stored: StoredType | 'null' | 'text';
  /** The field, if that is text. */
  readonly text: ArrayPart | undefined;
  /** Of a dictionary. */
  readonly keys: DType | undefined;
  /** What to put for a null. */
  readonly nulls: Filler | undefined;
}

function checkFiller(
  filler: Filler | undefined,
  part: ScalarPart | ArrayPart,
  column: Column,
): Filler | undefined {
  const subject = `${column.subject()}: nulls of ${quote(column.path.join('.'))}`;
  // A number that is given for all fields is not meant for text.
  if (typeof filler !== 'string') return part.kind === 'array' ? undefined : filler;
  if (part.kind === 'array') return part.text!.check(filler, subject);
  if (part.names) return part.names.numberOf(filler, subject);
  throw invalid(subject, 'a number, a bigint or a boolean', filler);
}

function sourceOf(
  column: Column,
  part: ScalarPart | ArrayPart,
  filler: Filler | undefined,
): Source {
  const text = part.kind === 'array' ? part : undefined;
  const takesText = part.kind === 'array' || part.names !== undefined;
  const own = column.field.type;
  const isDictionary = own.typeId === TYPE_IDS.dictionary;
  const type = isDictionary ? own.dictionary! : own;
  const numbers = text ? undefined : storedTypeOf(type);
  const stored =
    own.typeId === TYPE_IDS.null ? 'null' : takesText && isTextType(type) ? 'text' : numbers;
  if (!stored)
    throw column.refusal(
      text ? 'of text' : takesText ? 'of numbers or names' : 'of numbers or bools',
    );
  if (stored === 'decimal' && !(Math.abs(type.scale!) <= MAX_SCALE)) {
    const range = `from ${-MAX_SCALE} to ${MAX_SCALE}`;
    throw outOfRange(`${column.subject()}: the scale`, range, type.scale);
  }
  const keys = isDictionary ? (scalarTypeOf(own.indices!) as DType) : undefined;
  return { column, type, stored, text, keys, nulls: checkFiller(filler, part, column) };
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
  const visit = (part: Part, prefix: string, find: () => Column, filler?: Filler): void => {
    if (part.kind === 'scalar' || isText(part)) {
      sources.push(sourceOf(find(), part, filler));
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
