import type { Encoding } from '../layout/encoding.ts';
import { checkEncoding } from '../layout/encoding.ts';
import { AT, VALUES } from '../layout/layout.ts';
import type { Enum, TupleOrigin } from '../layout/parts.ts';
import { checkColumns, checkScalarEncoding } from '../layout/specs.ts';
import { MAX_BYTES } from '../memory/allocate.ts';
import { invalid, outOfRange, quote } from '../support/errors.ts';
import { ofThisCopy } from '../support/protocol.ts';
import {
  checkBoolean,
  checkOptions,
  checkRange,
  isIndexText,
  isObject,
  isPlainObject,
  type Properties,
} from '../support/validate.ts';
import { familyOf } from '../typed/constructor.ts';
import { checkEnum } from './enums.ts';
import type { LayoutName } from './types.ts';

// What the user has declared, checked but not laid out: a struct inside another may lie otherwise.

export const MAX_DEPTH: number = 16;
/** A leaf inside a fixed array counts once. */
export const MAX_LEAVES: number = 4096;
/** Here it counts once for each element. */
export const MAX_VALUES: number = 2 ** 24;

export type FieldType =
  | {
      readonly kind: 'scalar';
      readonly encoding: Encoding;
      readonly names?: Enum | undefined;
      readonly atomic?: boolean;
    }
  | { readonly kind: 'bool' }
  | { readonly kind: 'text'; readonly length: number }
  | ({ readonly kind: 'tuple' } & Omit<TupleOrigin, 'padded'>)
  /** Its length is Infinity if each record has its own. */
  | { readonly kind: 'array'; readonly element: FieldType; readonly length: number }
  | Definition;

export interface Field {
  readonly name: string;
  readonly type: FieldType;
  readonly byteOffset?: number | undefined;
  readonly align?: number | undefined;
  readonly size?: number | undefined;
  readonly bits?: number | undefined;
}

interface Extent {
  readonly depth: number;
  readonly leaves: number;
  readonly values: number;
}

export interface Definition {
  readonly kind: 'struct';
  readonly fields: readonly Field[];
  readonly extent: Extent;
  /** These three are as given, so perhaps left out. */
  readonly name: string | undefined;
  readonly layout: LayoutName | undefined;
  readonly littleEndian: boolean | undefined;
}

/** On a struct. */
export const DEFINITION: unique symbol = Symbol('definition');

export function definitionOf(value: unknown): Definition | undefined {
  return typeof value === 'function' ? Reflect.get(value, DEFINITION) : undefined;
}

export const isRuntimeSized = (type: FieldType): boolean =>
  type.kind === 'array' && type.length === Infinity;

function extentOf(type: FieldType): Extent {
  if (type.kind === 'struct') return type.extent;
  if (type.kind === 'array') {
    const { depth, leaves, values } = extentOf(type.element);
    return { depth: depth + 1, leaves, values: values * (isRuntimeSized(type) ? 1 : type.length) };
  }
  if (type.kind === 'text') return { depth: 0, leaves: 1, values: type.length };
  const count = type.kind === 'tuple' ? type.family.own.fields.length : 1;
  return { depth: 0, leaves: count, values: count };
}

const INTEGER_OPTIONS = ['enum', 'atomic'];
const NUMBER_OPTIONS = ['dtype', 'normalized', 'columns', ...INTEGER_OPTIONS];

function checkLeftOut(
  settings: Properties,
  subject: string,
  kind: string,
  options = NUMBER_OPTIONS,
): void {
  for (const option of options) {
    if (settings[option] !== undefined) {
      throw invalid(`${subject}: ${option}`, `left out for ${kind}`, settings[option]);
    }
  }
}

const TYPE_OPTIONS = ['type', 'length', ...NUMBER_OPTIONS];
const FIELD_OPTIONS = [...TYPE_OPTIONS, 'byteOffset', 'align', 'size', 'bits'];
const MAX_ALIGNMENT = 2 ** 30;
const TYPES = "a dtype, 'bool', a tuple factory with fields or a struct";

function checkScalar(settings: Properties, subject: string): FieldType {
  const encoding = checkScalarEncoding(settings, subject);
  const { dtype, size, normalized } = encoding;
  const atomic = checkBoolean(settings.atomic ?? false, `${subject}: atomic`);
  if (atomic && (normalized || !dtype.endsWith('int32')))
    throw invalid(`${subject}: an atomic's type`, 'int32 or uint32, not normalized', dtype);
  if (settings.enum === undefined) return { kind: 'scalar', encoding, atomic };
  if (normalized || !/int(8|16|24|32)$/.test(dtype))
    throw invalid(
      `${subject}: an enum's type`,
      'an integer of 8 to 32 bits, not normalized or clamped',
      dtype,
    );
  const width = checkRange(settings.bits ?? 8 * size, `${subject}: bits`, 1, 8 * size);
  return {
    kind: 'scalar',
    encoding,
    atomic,
    names: checkEnum(settings.enum, encoding, width, subject),
  };
}

function checkElement(settings: Properties, subject: string, depth: number): FieldType {
  const { type } = settings;
  const family = familyOf(type);
  if (family?.own.fields.length) {
    checkLeftOut(settings, subject, 'a tuple', INTEGER_OPTIONS);
    const encoding = checkEncoding(settings, family.own.dtype, subject);
    const columns = checkColumns(settings, subject);
    return { kind: 'tuple', family, factory: type, encoding, columns };
  }
  if (typeof type === 'string' && type !== 'bool') return checkScalar(settings, subject);
  const definition = definitionOf(type);
  if (definition && isRuntimeSized(definition.fields.at(-1)!.type))
    throw invalid(`${subject}: type`, 'a struct of one size, with no runtime-sized field', type);
  if (!definition && type !== 'bool' && !isPlainObject(type)) {
    throw invalid(`${subject}: type`, TYPES + ofThisCopy(type, 'struct'), type);
  }
  checkLeftOut(
    settings,
    subject,
    definition ? 'a struct' : type === 'bool' ? 'a bool' : 'an array of arrays',
  );
  if (!isObject(type)) return definition ?? { kind: 'bool' };
  if (depth > MAX_DEPTH) throw outOfRange('struct: the depth', `at most ${MAX_DEPTH}`, depth);
  return checkType(checkOptions(type, subject, TYPE_OPTIONS), subject, depth + 1);
}

function checkType(settings: Properties, subject: string, depth: number): FieldType {
  const { type, length } = settings;
  const checkLength = (): number => checkRange(length, `${subject}: length`, 1, MAX_VALUES);
  if (type === 'text') {
    checkLeftOut(settings, subject, 'text');
    if (typeof length === 'number') return { kind: 'text', length: checkLength() };
    throw invalid(
      `${subject}: length`,
      "the bytes of the text, as in { type: 'text', length: 16 }",
      length,
    );
  }
  const element = checkElement(settings, subject, depth);
  if (length === undefined) return element;
  return {
    kind: 'array',
    element,
    length: length === 'runtime' && depth === 1 ? Infinity : checkLength(),
  };
}

function checkBits(settings: Properties, type: FieldType, subject: string): number {
  checkLeftOut(settings, subject, 'a bit field', [
    'length',
    'align',
    'size',
    'atomic',
    'normalized',
  ]);
  const isInteger = type.kind === 'scalar' && /int(8|16|32|64)$/.test(type.encoding.dtype);
  if (!isInteger && type.kind !== 'bool')
    throw invalid(
      `${subject}: a bit field's type`,
      "'bool', or an integer of 8, 16, 32 or 64 bits",
      settings.type,
    );
  return checkRange(settings.bits, `${subject}: bits`, 1, isInteger ? 8 * type.encoding.size : 1);
}

const RESERVED_NAMES = ['toJSON', VALUES, AT];

export function checkFieldName(name: string, subject: string): void {
  if (RESERVED_NAMES.includes(name)) {
    throw invalid(subject, `none of ${quote(RESERVED_NAMES)}`, name);
  }
  if (isIndexText(name)) {
    throw invalid(subject, 'no integer, which an object would list out of order', name);
  }
}

function checkField(name: string, spec: unknown): Field {
  const subject = `struct: field ${quote(name)}`;
  checkFieldName(name, 'struct: a field name');
  if (isPlainObject(spec) && !('type' in spec)) {
    throw invalid(subject, `${TYPES} (pass nested fields to struct() first), or have a type`, spec);
  }
  const settings = isPlainObject(spec)
    ? checkOptions(spec, subject, FIELD_OPTIONS)
    : { type: spec };
  const type = checkType(settings, subject, 1);
  const optional = (option: string, min: number, max: number): number | undefined =>
    settings[option] === undefined
      ? undefined
      : checkRange(settings[option], `${subject}: ${option}`, min, max);
  const align = optional('align', 1, MAX_ALIGNMENT);
  if (align && align & (align - 1)) throw outOfRange(`${subject}: align`, 'a power of 2', align);
  if (isRuntimeSized(type)) checkLeftOut(settings, subject, 'a runtime-sized field', ['size']);
  return {
    name,
    type,
    byteOffset: optional('byteOffset', 0, MAX_BYTES),
    align,
    size: optional('size', 1, MAX_BYTES),
    bits: settings.bits === undefined ? undefined : checkBits(settings, type, subject),
  };
}

export function checkFields(specs: unknown): Pick<Definition, 'fields' | 'extent'> {
  if (!isPlainObject(specs)) throw invalid('struct: fields', 'an object of names and types', specs);
  const fields = Object.entries(specs).map(([name, spec]) => checkField(name, spec));
  if (fields.length === 0) throw outOfRange('struct: the number of fields', 'at least 1', 0);
  const early = fields.slice(0, -1).find(({ type }) => isRuntimeSized(type));
  if (early) {
    const subject = `struct: field ${quote(early.name)}: length`;
    throw invalid(subject, 'a number, as the field is not the last', 'runtime');
  }
  return { fields, extent: extentWithin(fields) };
}

/** How much these fields hold. Throws if that is past a limit. */
export function extentWithin(fields: readonly Field[]): Extent {
  let [depth, leaves, values] = [0, 0, 0];
  for (const extent of fields.map(({ type }) => extentOf(type))) {
    depth = Math.max(depth, extent.depth + 1);
    leaves += extent.leaves;
    values += extent.values;
  }
  if (depth > MAX_DEPTH) throw outOfRange('struct: the depth', `at most ${MAX_DEPTH}`, depth);
  if (leaves > MAX_LEAVES) {
    throw outOfRange(
      'struct: the number of leaves',
      `at most ${MAX_LEAVES} (a fixed array's count once)`,
      leaves,
    );
  }
  if (values > MAX_VALUES) {
    throw outOfRange('struct: the number of values', `at most ${MAX_VALUES}`, values);
  }
  return { depth, leaves, values };
}
