import type { Field } from '../../layout/fields.ts';
import { isLeaf } from '../../layout/fields.ts';
import type { ArrayPart, GroupPart } from '../../layout/parts.ts';
import { isIndexText } from '../../support/validate.ts';
import { holdsBigInts } from '../../typed/dtypes.ts';
import { propertyCode } from '../names.ts';
import type { Node } from '../parse/syntax.ts';
import type {
  Expression,
  Kind,
  LocalKind,
  RefKind,
  TextPart,
  TupleInput,
  Variable,
} from '../tree.ts';
import { after, binary, conditional, constant, UNDEFINED } from './build.ts';
import type { Context } from './context.ts';
import { isNumeric, isPrimitive } from './kinds.ts';
import { childAt, elementAt, isBelow, isIndexBelow, known, memberField, onRef } from './refs.ts';
import { hold, read, real } from './values.ts';

// Reading `object[key]`, once both have been evaluated.

/** An index that is not a constant is told apart by tests, for a tuple of up to this many fields. */
const MAX_TESTED_FIELDS = 16;

export const constantKey = (key: Expression): string | undefined =>
  key.op === 'constant' && isPrimitive(key.kind) ? String(key.value) : undefined;

/** What stays JavaScript. */
export function plainMember(object: Expression, key: Expression): TextPart[] {
  const name = constantKey(key);
  return name === undefined ? [object, '[', key, ']'] : [object, propertyCode(name)];
}

/** The slots that a key may be of a tuple, and whether it is sure to be one of them. */
export function slotsFor(
  context: Context,
  { part }: Field,
  key: Expression,
): [slots: number[], sure: boolean] | undefined {
  if (part.kind !== 'group' || !part.tuple || key.op === 'constant' || key.kind !== 'number')
    return undefined;
  const { length } = part.fields;
  return length > MAX_TESTED_FIELDS
    ? undefined
    : [[...part.fields.keys()], isBelow(context, key, length)];
}

/** `key === 0 ? … : key === 1 ? … : otherwise`. */
export function bySlot(
  key: Expression,
  cases: readonly Expression[],
  otherwise: Expression | undefined,
): Expression {
  const last = otherwise ?? cases.at(-1)!;
  return cases
    .slice(0, otherwise ? undefined : -1)
    .reduceRight(
      (rest, one, slot) => conditional(binary('===', key, constant(slot)), one, rest),
      last,
    );
}

function refMember(
  context: Context,
  ref: Expression,
  key: Expression,
  node: Node,
): Expression | undefined {
  const { input, field } = ref.kind as RefKind;
  const { part } = field;
  const name = constantKey(key);
  const byRef = (object: Expression): TextPart[] => plainMember(object, key);
  const child = memberField(field, name);
  if (child) return onRef(context, ref, node, (at) => childAt(input, child, at), byRef);
  if (name === 'length' && (part.kind === 'array' || (part as GroupPart).tuple)) {
    return after([ref], constant(part.kind === 'array' ? part.length : field.children.length));
  }
  if (part.kind === 'array' && isBelow(context, key, part.length)) {
    return onRef(
      context,
      ref,
      node,
      (at) => childAt(input, field.children[0]!, elementAt(field, at, key)),
      byRef,
    );
  }
  const [slots, sure] = slotsFor(context, field, key) ?? [];
  const element = part.kind === 'array' && key.kind === 'number' && isLeaf(field.children[0]!);
  if (!slots && !element) return undefined;
  const before: Expression[] = [];
  const [held, index] = [hold(context, ref, node, before), hold(context, key, node, before)];
  const byPosition = (at: Expression): Expression => {
    if (slots) {
      const loads = slots.map((slot) => childAt(input, field.children[slot]!, at));
      return bySlot(index, loads, sure ? undefined : UNDEFINED);
    }
    const load = childAt(input, field.children[0]!, elementAt(field, at, index));
    return conditional(isIndexBelow(index, (part as ArrayPart).length), load, UNDEFINED);
  };
  return after(
    before,
    onRef(context, held, node, byPosition, (object) => plainMember(object, index)),
  );
}

export function partOf({ parts, form }: LocalKind, key: string | undefined): Variable | undefined {
  if (key === undefined) return undefined;
  return form.startsWith('float') && isIndexText(key) ? [...parts.values()][+key] : parts.get(key);
}

export function tupleSlot({ type }: TupleInput, key: string | undefined): number | undefined {
  if (key === undefined) return undefined;
  return isIndexText(key) && +key < type.fields.length ? +key : type.slotOf.get(key);
}

export function knownMember(
  context: Context,
  object: Expression,
  key: Expression,
  node: Node,
): Expression | undefined {
  const { kind } = object;
  const name = constantKey(key);
  const reading = (result: Kind | undefined, at: Expression = key): Expression | undefined =>
    result && { op: 'read', object, key: at, kind: result };
  if (typeof kind === 'string') return undefined;
  switch (kind.is) {
    case 'ref':
      return refMember(context, object, key, node);
    case 'local': {
      const part = partOf(kind, name);
      if (part) return after([object], read(part));
      return name === 'length' && kind.form !== 'object'
        ? after([object], constant(kind.parts.size))
        : undefined;
    }
    case 'typed':
      if (name === 'length') return reading('number');
      return isNumeric(key.kind)
        ? reading(holdsBigInts(kind.dtype) ? 'primitive' : 'numeric')
        : undefined;
    case 'tuple': {
      const { fields, bigints } = kind.type;
      const slot = tupleSlot(kind, name);
      if (name === 'length') return after([object], constant(fields.length));
      if (slot !== undefined) return reading(bigints ? 'bigint' : 'number', constant(slot));
      return key.kind === 'number' ? reading(bigints ? 'primitive' : 'numeric') : undefined;
    }
    case 'array':
      if (name === 'length') return after([object], { op: 'length', input: kind, kind: 'number' });
      if (name !== 'attributes' || kind.layout.record.tuple || context.disturbed) return undefined;
      return reading(context.facts.inputs.property(kind, name));
    case 'object':
      return name === undefined ? undefined : reading(context.facts.inputs.property(kind, name));
    default:
      return undefined;
  }
}

export function getMember(
  context: Context,
  object: Expression,
  key: Expression,
  node: Node,
): Expression {
  const member = knownMember(context, known(context, object), key, node);
  if (member) return member;
  const parts = plainMember(real(context, object, node), real(context, key, node));
  context.otherCode(node);
  return { op: 'text', parts, eager: true, kind: 'unknown' };
}
