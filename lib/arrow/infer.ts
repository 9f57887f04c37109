import { createFactory } from '../array/factories.ts';
import { ownedLayout, tupleLayout } from '../array/layouts.ts';
import { StructArray } from '../array/struct-array.ts';
import type { Encoding } from '../layout/encoding.ts';
import { checkEncoding } from '../layout/encoding.ts';
import { checkColumns } from '../layout/specs.ts';
import { checkEnum } from '../struct/enums.ts';
import { checkFieldName, type Definition, extentWithin, type FieldType } from '../struct/fields.ts';
import { layOut } from '../struct/lay-out.ts';
import { cached } from '../support/cache.ts';
import { invalid, quote } from '../support/errors.ts';
import { constructorOf } from '../typed/dtypes.ts';
import { checkFields, isFieldName } from '../typed/field-names.ts';
import type { DType } from '../typed/types.ts';
import {
  type ArrowField,
  fixedLengthOf,
  isTextType,
  nameOfType,
  scalarTypeOf,
  TYPE_IDS,
  withRemedy,
} from './column-types.ts';
import { Column } from './columns.ts';
import { type Notes, notesIn } from './notes.ts';
import { renamed } from './renaming.ts';
import type { Request } from './request.ts';
import { type Batches, hasRows } from './tables.ts';
import type { Target } from './targets.ts';

// The type of a table for which none is given: all of it that is numbers and bools.

/** Plain data, so that its JSON tells whether a type has been made already. */
type Shape =
  | { readonly dtype: unknown; readonly normalized?: unknown; readonly enum?: unknown }
  | { readonly text: number }
  | { readonly element: Shape; readonly length: number }
  | Group;

interface Group {
  readonly notes: Notes;
  readonly members: readonly (readonly [name: string, shape: Shape])[];
}

function groupOf(fields: readonly ArrowField[], notes: Notes): Group | undefined {
  const members = fields.flatMap((field) => {
    const shape = shapeOf(field);
    return shape ? [[field.name ?? '', shape] as const] : [];
  });
  return members.length > 0 ? { notes, members } : undefined;
}

const isEnum = (notes: unknown): notes is [string, number][] =>
  Array.isArray(notes) && notes.every((pair) => Array.isArray(pair) && typeof pair[0] === 'string');

function shapeOf({ type, metadata }: ArrowField): Shape | undefined {
  const [scalar, length, notes] = [scalarTypeOf(type), fixedLengthOf(type), notesIn(metadata)];
  if (scalar === 'float16' && !constructorOf(scalar)) return { dtype: 'float32' };
  if (isTextType(type) && Number.isInteger(notes.text) && (notes.text as number) > 0)
    return { text: notes.text as number };
  if (scalar && /int(8|16|32)$/.test(scalar) && isEnum(notes.enum))
    return { dtype: scalar, enum: notes.enum };
  // A tool that has changed a column's type may have kept its notes.
  if (scalar) {
    return scalar === (notes.normalized ? 'float64' : 'uint8') && notes.dtype
      ? { dtype: notes.dtype, normalized: notes.normalized }
      : { dtype: scalar };
  }
  if (type.typeId === TYPE_IDS.struct) return groupOf(type.children ?? [], notes);
  const element =
    length !== undefined && length > 0 && type.children?.[0] && shapeOf(type.children[0]);
  return element ? { element, length } : undefined;
}

function encodingOf(shape: Shape): Encoding | undefined {
  if (!('dtype' in shape) || shape.dtype === 'bool') return undefined;
  // No column holds int24, so its fractions stay as they are.
  return checkEncoding(shape.dtype === 'int24' ? {} : shape, 'float64', 'fromArrow: a column');
}

/** Fields of one dtype make a tuple, unless they were written as a struct. */
function tupleOf(
  { notes, members }: Group,
  isRoot: boolean,
): (FieldType & { kind: 'tuple' }) | undefined {
  const encoding = encodingOf(members[0]![1]);
  const alike = members.every(
    ([name, shape]) => isFieldName(name) && encodingOf(shape) === encoding && !('enum' in shape),
  );
  if (!encoding || !alike || (notes.kind ?? 'tuple') !== 'tuple') return undefined;
  const fields = checkFields(members.map(([name]) => name));
  const family = createFactory(String(notes.name ?? 'tuple'), fields, encoding.dtype as DType);
  const columns = isRoot
    ? 1
    : checkColumns({ type: family.Factory, columns: notes.columns }, 'fromArrow: a column');
  return { kind: 'tuple', family, factory: family.Factory, encoding, columns };
}

function structOf({ notes, members }: Group): Definition {
  const fields = members.map(([name, shape]) => ({ name, type: typeOf(shape, name) }));
  const name = notes.name === undefined ? undefined : String(notes.name);
  return {
    kind: 'struct',
    fields,
    extent: extentWithin(fields),
    name,
    layout: undefined,
    littleEndian: undefined,
  };
}

function typeOf(shape: Shape, name: string): FieldType {
  if ('text' in shape) return { kind: 'text', length: shape.text };
  if ('element' in shape) {
    return { kind: 'array', element: typeOf(shape.element, name), length: shape.length };
  }
  if ('members' in shape) return tupleOf(shape, false) ?? structOf(shape);
  const encoding = encodingOf(shape);
  if (!encoding) return { kind: 'bool' };
  const given = isEnum(shape.enum) && Object.fromEntries(shape.enum);
  const names = given
    ? checkEnum(given, encoding, 8 * encoding.size, `field ${quote(name)}`)
    : undefined;
  return { kind: 'scalar', encoding, names };
}

function checkNames(shape: Shape): void {
  if ('element' in shape) checkNames(shape.element);
  const names = new Set<string>();
  for (const [name, inner] of 'members' in shape ? shape.members : []) {
    if (names.has(name)) {
      throw invalid("fromArrow: a column's name", 'distinct from the others', name);
    }
    try {
      checkFieldName(name, "fromArrow: a column's name");
    } catch (error) {
      throw new TypeError(`${(error as Error).message}. Rename it with the option columns`);
    }
    names.add(name);
    checkNames(inner);
  }
}

const targetFor = /* @__PURE__ */ cached((json): Target => {
  const root: Group = JSON.parse(json);
  checkNames(root);
  const tuple = tupleOf(root, true);
  if (tuple) {
    return { layout: tupleLayout(tuple.family, tuple.encoding, true), factory: tuple.factory };
  }
  return {
    layout: ownedLayout(layOut(structOf(root)).part, true, StructArray),
    factory: undefined,
  };
});

/** A table with no rows has no value that is not a number, so it opens even if all its columns are text. */
export function withSomeNumbers(table: Batches): Batches {
  if (hasRows(table) || groupOf(table.fields, {})) return table;
  const type = { typeId: TYPE_IDS.float, precision: 2 };
  return { ...table, fields: table.fields.map(({ name }) => ({ name, type })), batches: [] };
}

export function inferTarget({ fields, metadata }: Batches, request: Request): Target {
  const { method } = request;
  const table = Column.ofTable(fields, method);
  const mapped = Array.from(request.columns, ([path, name]) => {
    const column = table.find(name);
    if (shapeOf(column.field)) return { path, column };
    throw column.refusal('of numbers or bools, unless a type is given');
  });
  const root = groupOf(renamed(fields, mapped), notesIn(metadata));
  if (root) return targetFor(JSON.stringify(root));
  const columns = quote(fields.map(({ name, type }) => `${name}: ${nameOfType(type)}`));
  throw withRemedy(
    new TypeError(`${method}: the columns must include one of numbers or bools; got ${columns}`),
    fields.map(({ type }) => type),
  );
}
