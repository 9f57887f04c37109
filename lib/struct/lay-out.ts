import { arrayPart } from '../access/fixed-arrays.ts';
import { roundUp } from '../layout/alignment.ts';
import type { Encoding } from '../layout/encoding.ts';
import { checkEncoding } from '../layout/encoding.ts';
import type { GroupPart, Member, Part } from '../layout/parts.ts';
import { groupPart, scalarPart, tuplePart } from '../layout/parts.ts';
import { invalid, outOfRange, quote } from '../support/errors.ts';
import { NATIVE_LITTLE_ENDIAN } from '../typed/dtypes.ts';
import type { Definition, FieldType } from './fields.ts';
import { RULES, type Rules } from './rules.ts';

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
  /** The fields to which `byteOffset` gave a later place than the rules do. */
  readonly moved: Set<Member>;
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

function layStruct(definition: Definition, outer: Context): Laid<GroupPart> {
  const context = contextWithin(definition, outer);
  const name = definition.name ?? outer.fallbackName;
  let [end, alignment] = [0, context.rules.blockAlignment];
  const members = definition.fields.map((field): Member => {
    const fallbackName = `${name}_${field.name}`.replace(/_+/g, '_');
    const inner = { ...context, path: [...context.path, field.name], fallbackName };
    const laid = lay(field.type, inner);
    const natural = roundUp(end, laid.alignment);
    const { byteOffset = natural } = field;
    if (byteOffset < end || byteOffset % laid.alignment !== 0) {
      const multiple =
        laid.alignment > 1 ? ` and a multiple of ${laid.alignment} ${inLayout(inner)}` : '';
      throw outOfRange(
        `${subjectOf(inner)}: byteOffset`,
        `at least ${natural}${multiple}`,
        byteOffset,
      );
    }
    end = byteOffset + laid.part.byteLength;
    alignment = Math.max(alignment, laid.alignment);
    const member = { name: field.name, part: laid.part, byteOffset };
    if (byteOffset > natural) context.moved.add(member);
    return member;
  });
  const byteLength = roundUp(end, alignment);
  if (byteLength > MAX_STRUCT_BYTES) {
    throw outOfRange('struct: byteLength', `at most ${MAX_STRUCT_BYTES}`, byteLength);
  }
  return { part: { ...groupPart(name, members, byteLength), identity: definition }, alignment };
}

function layByKind(type: FieldType, context: Context): Laid {
  switch (type.kind) {
    case 'scalar':
      return { part: scalarPart(stored(type.encoding, context)), alignment: type.encoding.size };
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

export interface LaidStruct extends Laid<GroupPart> {
  readonly rules: Rules;
  readonly moved: ReadonlySet<Member>;
}

/** Gives every field its place, or throws for what the layout cannot hold. */
export function layOut(definition: Definition): LaidStruct {
  const [rules, moved] = [RULES[definition.layout ?? 'c'], new Set<Member>()];
  const littleEndian = rules.aligns ? NATIVE_LITTLE_ENDIAN : true;
  const context = { rules, littleEndian, path: [], fallbackName: DEFAULT_NAME, moved };
  return { ...layStruct(definition, context), rules, moved };
}
