import { arrayPart } from '../access/fixed-arrays.ts';
import { roundUp } from '../layout/alignment.ts';
import type { Encoding } from '../layout/encoding.ts';
import { checkEncoding } from '../layout/encoding.ts';
import type { GroupPart, Member, Part, ScalarPart } from '../layout/parts.ts';
import { groupPart, scalarPart, tuplePart } from '../layout/parts.ts';
import { invalid, outOfRange, quote } from '../support/errors.ts';
import { NATIVE_LITTLE_ENDIAN } from '../typed/dtypes.ts';
import type { DType } from '../typed/types.ts';
import { bitsOf, containerOf } from './bit-fields.ts';
import type { Definition, Field, FieldType } from './fields.ts';
import { isRuntimeSized } from './fields.ts';
import { RULES, type Rules } from './rules.ts';
import { textPart } from './text.ts';

const MAX_STRUCT_BYTES = 2 ** 30;
const MAX_COMPONENTS = 4;

const DEFAULT_NAME = 'Struct';

export interface Laid<Of extends Part = Part> {
  readonly part: Of;
  readonly alignment: number;
}

interface Context {
  readonly rules: Rules;
  readonly littleEndian: boolean;
  readonly path: readonly string[];
  /** For a struct here that has no name. */
  readonly fallbackName: string;
  readonly notes: Notes;
}

/** What shader text needs beside the parts. */
interface Notes {
  /** The fields to which `byteOffset` gave a later place than the rules do. */
  readonly moved: Set<Member>;
  readonly declared: Map<Member, Field>;
  readonly atomics: Set<Part>;
}

const subjectOf = ({ path }: Context): string => `struct: field ${quote(path.join('.'))}`;
const inLayout = ({ rules }: Context): string => `in the layout ${quote(rules.name)}`;

function stored({ dtype, normalized }: Encoding, context: Context): Encoding {
  const { rules, littleEndian } = context;
  const subject = subjectOf(context);
  if (rules.dtypes && !rules.dtypes.includes(dtype)) {
    throw invalid(
      `${subject}: dtype`,
      `one of ${rules.dtypes.join(', ')} ${inLayout(context)}`,
      dtype,
    );
  }
  if (rules.language && normalized) {
    throw invalid(
      `${subject}: normalized`,
      `left out ${inLayout(context)} (use float32)`,
      normalized,
    );
  }
  if (rules.aligns && dtype === 'int24') {
    throw invalid(
      `${subject}: dtype`,
      `int32 ${inLayout(context)}, as only "packed" has int24`,
      dtype,
    );
  }
  return checkEncoding({ dtype, normalized, littleEndian }, 'uint8', subject);
}

function checkAllowed(
  isAllowed: boolean,
  option: string,
  value: unknown,
  context: Context,
  remedy: string,
): void {
  if (isAllowed) return;
  throw invalid(
    `${subjectOf(context)}: ${option}`,
    `left out ${inLayout(context)} (${remedy})`,
    value,
  );
}

function layScalar(
  { encoding, names, atomic }: FieldType & { kind: 'scalar' },
  context: Context,
): Laid {
  const part = { ...scalarPart(stored(encoding, context)), names };
  if (atomic) {
    checkAllowed(
      context.rules.blockAlignment === 1,
      'atomic',
      true,
      context,
      'only storage buffers have atomics',
    );
    context.notes.atomics.add(part);
  }
  return { part, alignment: encoding.size };
}

function layBool(context: Context): Laid {
  const { rules, littleEndian } = context;
  if (!rules.bool) {
    throw invalid(
      `${subjectOf(context)}: type`,
      `uint32 ${inLayout(context)}, which has no bool`,
      'bool',
    );
  }
  const encoding = checkEncoding({ littleEndian }, rules.bool, 'struct');
  return { part: scalarPart(encoding, true), alignment: encoding.size };
}

function checkShaderType(
  rows: number,
  columns: number,
  { dtype }: Encoding,
  context: Context,
): void {
  const subject = subjectOf(context);
  if (columns === 1 && rows > MAX_COMPONENTS) {
    const expected = `1 to 4 ${inLayout(context)} (give a matrix its columns, or use a fixed array)`;
    throw outOfRange(`${subject}: the number of fields`, expected, rows);
  }
  if (columns === 1) return;
  if (columns > MAX_COMPONENTS || rows > MAX_COMPONENTS || rows < 2) {
    throw outOfRange(`${subject}: the columns and rows`, `2 to 4 each ${inLayout(context)}`, [
      columns,
      rows,
    ]);
  }
  if (!dtype.startsWith('float')) {
    throw invalid(`${subject}: a matrix's dtype`, `float32 ${inLayout(context)}`, dtype);
  }
}

function layTuple(type: FieldType & { kind: 'tuple' }, context: Context): Laid {
  const { family, factory, columns } = type;
  const origin = { family, factory, columns, encoding: stored(type.encoding, context) };
  const { size } = origin.encoding;
  if (!context.rules.language) return { part: tuplePart(origin), alignment: size };
  const rows = family.own.fields.length / columns;
  checkShaderType(rows, columns, origin.encoding, context);
  const vectorAlignment = size * (rows === 3 ? 4 : rows);
  if (columns === 1) return { part: tuplePart(origin), alignment: vectorAlignment };
  const alignment = Math.max(vectorAlignment, context.rules.columnAlignment);
  return { part: tuplePart(origin, alignment), alignment };
}

function layArray({ element, length }: FieldType & { kind: 'array' }, context: Context): Laid {
  if (element.kind === 'array' && context.rules.language === 'GLSL') {
    const expected = `no array of arrays ${inLayout(context)} (put the inner one in a struct)`;
    throw invalid(`${subjectOf(context)}: type`, expected, 'array');
  }
  checkAllowed(
    length < Infinity || context.rules.blockAlignment === 1,
    'length',
    'runtime',
    context,
    'only storage buffers have runtime-sized arrays',
  );
  const inner = lay(element, context);
  const alignment = Math.max(inner.alignment, context.rules.blockAlignment);
  const byteStride = roundUp(inner.part.byteLength, alignment);
  return { part: arrayPart(inner.part, length, byteStride), alignment };
}

/** As in C, a struct keeps a layout that it names. A shader has one set of rules for all. */
function contextWithin({ layout, littleEndian }: Definition, outer: Context): Context {
  if (outer.rules.language || !layout) return outer;
  const rules = RULES[layout];
  const inherited = outer.rules.aligns || outer.littleEndian;
  return {
    ...outer,
    rules,
    littleEndian: rules.aligns ? NATIVE_LITTLE_ENDIAN : (littleEndian ?? inherited),
  };
}

/** A member, and the bit after it. */
interface Placed extends Laid {
  readonly byteOffset: number;
  readonly endBit: number;
  readonly isMoved?: boolean;
}

/** Where a field begins: at the next multiple of its alignment, unless it says otherwise. */
function checkOffset(
  { byteOffset }: Field,
  natural: number,
  alignment: number,
  context: Context,
): number {
  if (byteOffset === undefined) return natural;
  if (byteOffset >= natural && byteOffset % alignment === 0) return byteOffset;
  const multiple = alignment > 1 ? ` and a multiple of ${alignment} ${inLayout(context)}` : '';
  throw outOfRange(
    `${subjectOf(context)}: byteOffset`,
    `at least ${natural}${multiple}`,
    byteOffset,
  );
}

function placeWhole(field: Field, startBit: number, context: Context): Placed {
  const { part, alignment: least } = lay(field.type, context);
  const byteLength = isRuntimeSized(field.type) ? 0 : part.byteLength;
  const { align: alignment = least, size = byteLength } = field;
  for (const [option, given, needed] of [
    ['align', alignment, least],
    ['size', size, byteLength],
  ] as const) {
    checkAllowed(
      given === needed || context.rules.language !== 'GLSL',
      option,
      given,
      context,
      'use byteOffset',
    );
    if (given < needed)
      throw outOfRange(
        `${subjectOf(context)}: ${option}`,
        `at least ${needed} ${inLayout(context)}`,
        given,
      );
  }
  const natural = roundUp(Math.ceil(startBit / 8), alignment);
  const byteOffset = checkOffset(field, natural, alignment, context);
  return {
    part,
    alignment,
    byteOffset,
    endBit: 8 * (byteOffset + size),
    isMoved: byteOffset > natural,
  };
}

/** It takes the next bits, unless they would straddle two aligned integers of its type. */
function placeBits(field: Field, width: number, startBit: number, context: Context): Placed {
  const { rules, littleEndian } = context;
  checkAllowed(!rules.language, 'bits', width, context, 'shaders have no bit fields');
  checkAllowed(
    littleEndian,
    'bits',
    width,
    context,
    'they are placed as on little-endian machines only',
  );
  const { part, alignment } = lay(field.type, context) as Laid<ScalarPart>;
  const unit = 8 * alignment;
  let bit =
    field.byteOffset === undefined
      ? startBit
      : 8 * checkOffset(field, Math.ceil(startBit / 8), 1, context);
  if (rules.aligns && (bit % unit) + width > unit) {
    bit = roundUp(bit, unit);
    checkOffset(field, bit / 8, 1, context);
  }
  const shift = bit % unit;
  const encoding = containerOf(rules.aligns ? alignment : Math.ceil((shift + width) / 8));
  const bits = bitsOf(part.encoding.dtype as DType, width, shift, encoding);
  const container = { ...part, encoding, bits, byteLength: encoding.size };
  return { part: container, alignment, byteOffset: (bit - shift) / 8, endBit: bit + width };
}

function layStruct(definition: Definition, outer: Context): Laid<GroupPart> {
  const context = contextWithin(definition, outer);
  const name = definition.name ?? outer.fallbackName;
  let [endBit, alignment] = [0, context.rules.blockAlignment];
  const members = definition.fields.map((field): Member => {
    const fallbackName = `${name}_${field.name}`.replace(/_+/g, '_');
    const inner = { ...context, path: [...context.path, field.name], fallbackName };
    const placed = field.bits
      ? placeBits(field, field.bits, endBit, inner)
      : placeWhole(field, endBit, inner);
    endBit = placed.endBit;
    alignment = Math.max(alignment, placed.alignment);
    const member = { name: field.name, part: placed.part, byteOffset: placed.byteOffset };
    if (placed.isMoved) context.notes.moved.add(member);
    context.notes.declared.set(member, field);
    return member;
  });
  const byteLength = roundUp(Math.ceil(endBit / 8), alignment);
  if (byteLength > MAX_STRUCT_BYTES) {
    throw outOfRange('struct: byteLength', `at most ${MAX_STRUCT_BYTES}`, byteLength);
  }
  return { part: { ...groupPart(name, members, byteLength), identity: definition }, alignment };
}

function layByKind(type: FieldType, context: Context): Laid {
  switch (type.kind) {
    case 'scalar':
      return layScalar(type, context);
    case 'text':
      checkAllowed(!context.rules.language, 'text', type.length, context, 'shaders have no bytes');
      return { part: textPart(type.length), alignment: 1 };
    case 'bool':
      return layBool(context);
    case 'tuple':
      return layTuple(type, context);
    case 'array':
      return layArray(type, context);
    case 'struct':
      return layStruct(type, context);
  }
}

function lay(type: FieldType, context: Context): Laid {
  const laid = layByKind(type, context);
  return context.rules.aligns ? laid : { ...laid, alignment: 1 };
}

export interface LaidStruct extends Laid<GroupPart>, Notes {
  readonly rules: Rules;
}

/** Gives every field its place, or throws for what the layout cannot hold. */
export function layOut(definition: Definition): LaidStruct {
  const rules = RULES[definition.layout ?? 'c'];
  const notes: Notes = { moved: new Set(), declared: new Map(), atomics: new Set() };
  const littleEndian = rules.aligns ? NATIVE_LITTLE_ENDIAN : true;
  const context = { rules, littleEndian, path: [], fallbackName: DEFAULT_NAME, notes };
  return { ...layStruct(definition, context), rules, ...notes };
}
