import type { Encoding } from '../layout/encoding.ts';
import { checkEncoding } from '../layout/encoding.ts';
import { AT, VALUES } from '../layout/layout.ts';
import type { TupleOrigin } from '../layout/parts.ts';
import { checkColumns, checkScalarEncoding } from '../layout/specs.ts';
import { MAX_BYTES } from '../memory/allocate.ts';
import { invalid, outOfRange, quote } from '../support/errors.ts';
import { ofThisCopy } from '../support/protocol.ts';
import {
  checkOptions,
  checkRange,
  isIndexText,
  isObject,
  isPlainObject,
  type Properties,
} from '../support/validate.ts';
import { familyOf } from '../typed/constructor.ts';
import type { LayoutName } from './types.ts';

// What the user has declared, checked but not laid out: a struct inside another may lie otherwise.

const MAX_DEPTH = 16;
/** A leaf inside a fixed array counts once. */
const MAX_LEAVES = 4096;
/** Here it counts once for each element. */
const MAX_VALUES = 2 ** 24;

export type FieldType =
  | { readonly kind: 'scalar'; readonly encoding: Encoding }
  | { readonly kind: 'bool' }
  | ({ readonly kind: 'tuple' } & Omit<TupleOrigin, 'padded'>)
  | { readonly kind: 'array'; readonly element: FieldType; readonly length: number }
  | Definition;

export interface Field {
  readonly name: string;
  readonly type: FieldType;
  readonly byteOffset: number | undefined;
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

function extentOf(type: FieldType): Extent {
  if (type.kind === 'struct') return type.extent;
  if (type.kind === 'array') {
    const { depth, leaves, values } = extentOf(type.element);
    return { depth: depth + 1, leaves, values: values * type.length };
  }
  const count = type.kind === 'tuple' ? type.family.own.fields.length : 1;
  return { depth: 0, leaves: count, values: count };
}

function checkLeftOut(settings: Properties, subject: string, kind: string): void {
  for (const option of ['dtype', 'normalized', 'columns']) {
    if (settings[option] !== undefined) {
      throw invalid(`${subject}: ${option}`, `left out for ${kind}`, settings[option]);
    }
  }
}

const TYPE_OPTIONS = ['type', 'length', 'dtype', 'normalized', 'columns'];
const TYPES = "a dtype, 'bool', a tuple factory with fields or a struct";

function checkElement(settings: Properties, subject: string, depth: number): FieldType {
  const { type } = settings;
  const family = familyOf(type);
  if (family?.own.fields.length) {
    const encoding = checkEncoding(settings, family.own.dtype, subject);
    const columns = checkColumns(settings, subject);
    return { kind: 'tuple', family, factory: type, encoding, columns };
  }
  if (typeof type === 'string' && type !== 'bool') {
    return { kind: 'scalar', encoding: checkScalarEncoding(settings, subject) };
  }
  const definition = definitionOf(type);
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
  const element = checkElement(settings, subject, depth);
  if (settings.length === undefined) return element;
  return {
    kind: 'array',
    element,
    length: checkRange(settings.length, `${subject}: length`, 1, MAX_VALUES),
  };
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
    ? checkOptions(spec, subject, [...TYPE_OPTIONS, 'byteOffset'])
    : { type: spec };
  const { byteOffset } = settings;
  return {
    name,
    type: checkType(settings, subject, 1),
    byteOffset:
      byteOffset === undefined
        ? undefined
        : checkRange(byteOffset, `${subject}: byteOffset`, 0, MAX_BYTES),
  };
}

export function checkFields(specs: unknown): Pick<Definition, 'fields' | 'extent'> {
  if (!isPlainObject(specs)) throw invalid('struct: fields', 'an object of names and types', specs);
  const fields = Object.entries(specs).map(([name, spec]) => checkField(name, spec));
  if (fields.length === 0) throw outOfRange('struct: the number of fields', 'at least 1', 0);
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
