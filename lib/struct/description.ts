import { arrayPart } from '../access/fixed-arrays.ts';
import { createFactory } from '../array/factories.ts';
import { tupleRecord } from '../array/layouts.ts';
import { checkEncoding } from '../layout/encoding.ts';
import type { GroupPart, Member, Part, ScalarPart } from '../layout/parts.ts';
import { groupPart, isText, scalarPart } from '../layout/parts.ts';
import { MAX_BYTES } from '../memory/allocate.ts';
import { remembered } from '../support/cache.ts';
import { invalid } from '../support/errors.ts';
import type { Properties } from '../support/validate.ts';
import { checkObject, checkRange, checkString } from '../support/validate.ts';
import type { Family } from '../typed/constructor.ts';
import { checkDType } from '../typed/dtypes.ts';
import { checkFields } from '../typed/field-names.ts';
import { bitsOf, containerOf } from './bit-fields.ts';
import { enumOf } from './enums.ts';
import { MAX_DEPTH, MAX_VALUES } from './fields.ts';
import { textPart } from './text.ts';

// A record as JSON, and back. What comes back is checked, since its numbers reach generated code.

const SUBJECT = 'fromMessage: message.record';

function describe(part: Part): object {
  const { byteLength } = part;
  if (isText(part)) return { text: part.length };
  if (part.kind === 'array')
    return { element: describe(part.element), length: part.length, byteStride: part.byteStride };
  if (part.kind === 'group') {
    const { name, members, tuple } = part;
    return {
      name,
      byteLength,
      members: members.map((member) => [member.name, member.byteOffset, describe(member.part)]),
      tuple: tuple && { dtype: tuple.family.own.dtype, columns: tuple.columns },
    };
  }
  const { encoding, bool, bits, names } = part;
  const { dtype, normalized, littleEndian } = encoding;
  return {
    ...(bits
      ? { dtype: bits.dtype, bits: bits.width, shift: bits.shift, byteLength }
      : { dtype, normalized, littleEndian }),
    bool: bool || undefined,
    names: names && [...names.numbers],
  };
}

export const descriptionOf: (record: GroupPart) => string = /* @__PURE__ */ remembered(
  (record: GroupPart) => JSON.stringify(describe(record)),
);

function scalarOf(given: Properties): ScalarPart {
  let part = scalarPart(checkEncoding(given, 'uint8', SUBJECT), given.bool === true);
  const { encoding } = part;
  let width = 8 * encoding.size;
  if (given.bits !== undefined) {
    const container = containerOf(checkRange(given.byteLength, `${SUBJECT}: byteLength`, 1, 9));
    width = checkRange(given.bits, `${SUBJECT}: bits`, 1, width);
    const shift = checkRange(given.shift, `${SUBJECT}: shift`, 0, 8 * container.size - width);
    const bits = bitsOf(checkDType(given.dtype, `${SUBJECT}: dtype`), width, shift, container);
    part = { ...part, encoding: container, bits, byteLength: container.size };
  }
  return given.names
    ? { ...part, names: enumOf(listOf(given.names, 'names'), encoding, width, SUBJECT) }
    : part;
}

function listOf(given: unknown, name: string): unknown[][] {
  if (Array.isArray(given) && given.length > 0 && given.every(Array.isArray)) return given;
  throw invalid(`${SUBJECT}: ${name}`, 'a list of lists', given);
}

function groupOf(given: Properties, depth: number, own: Family | undefined): GroupPart {
  const byteLength = checkRange(given.byteLength, `${SUBJECT}: byteLength`, 1, MAX_BYTES);
  const members = listOf(given.members, 'members').map(([name, offset, inner]): Member => {
    const part = partOf(inner, depth + 1);
    const most = byteLength - part.byteLength;
    const byteOffset = checkRange(offset, `${SUBJECT}: an offset`, 0, most);
    return { name: checkString(name, `${SUBJECT}: a name`), part, byteOffset };
  });
  const group = groupPart(checkString(given.name, `${SUBJECT}: name`), members, byteLength);
  if (given.tuple === undefined) return group;

  const { dtype, columns } = checkObject(given.tuple, `${SUBJECT}: tuple`);
  const { encoding } = members[0]!.part as ScalarPart;
  if (members.some(({ part }) => part.kind !== 'scalar' || part.encoding !== encoding))
    throw invalid(`${SUBJECT}: the fields of a tuple`, 'numbers of one dtype', group.fields);
  const family =
    own ??
    createFactory(group.name, checkFields(group.fields), checkDType(dtype, `${SUBJECT}: dtype`));
  const padded = members.some(({ byteOffset }, slot) => byteOffset !== slot * encoding.size);
  const packed = tupleRecord(family, encoding);
  if (depth === 0 && !padded) return packed;
  const count = checkRange(columns, `${SUBJECT}: columns`, 1, members.length);
  return { ...group, tuple: { ...packed.tuple!, columns: count, padded } };
}

function partOf(description: unknown, depth: number, family?: Family): Part {
  // A struct's depth counts neither its arrays nor the fields of its tuples.
  checkRange(depth, `${SUBJECT}: the depth`, 0, 2 * MAX_DEPTH + 2);
  const given = checkObject(description, SUBJECT);
  const lengthOf = (length: unknown): number =>
    checkRange(length, `${SUBJECT}: length`, 1, MAX_VALUES);
  if ('text' in given) return textPart(lengthOf(given.text));
  if ('members' in given) return groupOf(given, depth, family);
  if (!('element' in given)) return scalarOf(given);
  const element = partOf(given.element, depth + 1);
  const byteStride = checkRange(
    given.byteStride,
    `${SUBJECT}: byteStride`,
    element.byteLength,
    MAX_BYTES,
  );
  return arrayPart(element, lengthOf(given.length), byteStride);
}

function parsed(description: string): unknown {
  try {
    return JSON.parse(description);
  } catch {
    throw invalid(SUBJECT, 'JSON', description);
  }
}

/** If it is a tuple, it is one of `family`, whose fields must be the same. */
export function recordOf(description: string, family?: Family): GroupPart {
  const part = partOf(parsed(description), 0, family);
  if (part.kind === 'group') return part;
  throw invalid(SUBJECT, 'the description of a record', description);
}
