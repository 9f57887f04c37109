import type { Field } from '../../../layout/fields.ts';
import { isOneValue } from '../../../layout/fields.ts';
import type { ArrayPart, GroupPart } from '../../../layout/parts.ts';
import { isIndexText } from '../../../support/validate.ts';
import { holdsBigInts } from '../../../typed/dtypes.ts';
import { propertyCode } from '../../names.ts';
import type { Node } from '../../parse/syntax.ts';
import {
  after,
  binary,
  conditional,
  constant,
  isIndexBelow,
  read,
  UNDEFINED,
} from '../../tree/build.ts';
import {
  isKind,
  isNumeric,
  isOptional,
  isPrimitive,
  isTupleForm,
  optional,
} from '../../tree/kinds.ts';
import type {
  Expression,
  Kind,
  LocalKind,
  RefKind,
  TextPart,
  TupleInput,
  Variable,
} from '../../tree/tree.ts';
import type { Context } from '../context.ts';
import { lengthOfRow, readItem, readProperty } from './objects.ts';
import { childAt, elementAt, isBelow, known, memberField, onRef } from './refs.ts';
import { leaveInMemory, readSlot } from './state.ts';
import { hold, real } from './values.ts';

// Reading `object[key]`, once both have been evaluated.

/** An index that is not a constant is told apart by tests, for a tuple of up to this many fields. */
const MAX_TESTED_FIELDS = 16;

/** The keys that a numeric value may be, apart from digits. */
const NUMERIC_WORDS = /^(true|false|null|undefined|NaN|-?Infinity|-?\d.*)$/;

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
  if (part.kind !== 'group' || !part.tuple || key.op === 'constant' || !isNumeric(key.kind))
    return undefined;
  if (part.fields.some((name) => NUMERIC_WORDS.test(name))) return undefined;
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
  const { input, field, mixed } = ref.kind as RefKind;
  const { part } = field;
  const name = constantKey(key);
  const byRef = (object: Expression): TextPart[] => plainMember(object, key);
  const child = memberField(field, name);
  if (child) return onRef(context, ref, node, (at) => childAt(input, child, at), byRef);
  if (name === 'length' && (part.kind === 'array' || (part as GroupPart).tuple)) {
    const length = constant(part.kind === 'array' ? part.length : field.children.length);
    return isOptional(ref.kind)
      ? onRef(context, ref, node, () => length, byRef)
      : after([ref], length);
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
  // A real ref may have been given anything under a key that is no index.
  const element =
    part.kind === 'array' && isNumeric(key.kind) && (isOneValue(field.children[0]!) || !mixed);
  if (!slots && !element) return undefined;
  const before: Expression[] = [];
  const [held, index] = [hold(context, ref, node, before), hold(context, key, node, before)];
  const byPosition = (at: Expression): Expression => {
    if (slots) {
      const loads = slots.map((slot) => childAt(input, field.children[slot]!, at));
      return bySlot(index, loads, sure ? undefined : UNDEFINED);
    }
    const load = childAt(input, field.children[0]!, elementAt(field, at, index));
    const kind = isOneValue(field.children[0]!) ? undefined : optional(load.kind as RefKind);
    return conditional(isIndexBelow(index, (part as ArrayPart).length), load, UNDEFINED, kind);
  };
  return after(
    before,
    onRef(context, held, node, byPosition, (object) => plainMember(object, index)),
  );
}

export function partOf(kind: LocalKind, key: string | undefined): Variable | undefined {
  const { parts } = kind;
  if (key === undefined) return undefined;
  return isTupleForm(kind) && isIndexText(key) ? [...parts.values()][+key] : parts.get(key);
}

/** The items of a short local list of plain values, if a key is a number that is not known yet. */
export function itemsFor({ parts, form }: LocalKind, key: Expression): Variable[] | undefined {
  const items = [...parts.values()];
  const fits = form === 'array' && items.length > 0 && items.length <= MAX_TESTED_FIELDS;
  return fits &&
    key.op !== 'constant' &&
    isNumeric(key.kind) &&
    items.every((item) => isPrimitive(read(item).kind))
    ? items
    : undefined;
}

export function tupleSlot({ type }: TupleInput, key: string | undefined): number | undefined {
  if (key === undefined) return undefined;
  return isIndexText(key) && +key < type.fields.length ? +key : type.slotOf.get(key);
}

const taken = (object: Expression, member: Expression | undefined): Expression | undefined =>
  member && after([object], member);

export function knownMember(
  context: Context,
  object: Expression,
  key: Expression,
  node: Node,
): Expression | undefined {
  const { kind } = object;
  const name = constantKey(key);
  const reading = (result: Kind): Expression => ({ op: 'read', object, key, kind: result });
  if (typeof kind === 'string') return undefined;
  switch (kind.is) {
    case 'ref':
      return refMember(context, object, key, node);
    case 'local': {
      const part = partOf(kind, name);
      if (part) return after([object], read(part));
      const items = itemsFor(kind, key);
      if (items) {
        const before = [object];
        const index = hold(context, key, node, before);
        const otherwise = isBelow(context, index, items.length) ? undefined : UNDEFINED;
        return after(before, bySlot(index, items.map(read), otherwise));
      }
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
      if (slot !== undefined) return readSlot(context, object, slot);
      leaveInMemory(context, kind);
      return key.kind === 'number' ? reading(bigints ? 'primitive' : 'numeric') : undefined;
    }
    case 'array':
      if (name === 'length') return after([object], { op: 'length', input: kind, kind: 'number' });
      if (name !== 'attributes' || kind.layout.record.tuple || context.disturbed) return undefined;
      return taken(object, context.facts.inputs.property(kind, name));
    case 'object':
      if (name === undefined) return readItem(context, object, key);
      return (
        readProperty(context, object, name) ??
        context.walkers.accessor(context, object, name, [], node)
      );
    case 'row':
      return name === 'length' ? lengthOfRow(object) : readItem(context, object, key);
    default:
      return undefined;
  }
}

/** The runtime-sized field of a record that came in, which is an array that never changes. */
function runtimeSized(
  context: Context,
  object: Expression,
  key: Expression,
): Expression | undefined {
  const [{ kind }, name] = [object, constantKey(key)];
  if (!isKind(kind, 'record') || name === undefined || context.disturbed) return undefined;
  return taken(object, context.facts.inputs.runtimeSized(kind, name));
}

export function getMember(
  context: Context,
  object: Expression,
  key: Expression,
  node: Node,
): Expression {
  const member =
    runtimeSized(context, object, key) ?? knownMember(context, known(context, object), key, node);
  if (member) return member;
  const parts = plainMember(real(context, object, node), real(context, key, node));
  context.otherCode(node);
  return { op: 'text', parts, eager: true, kind: 'unknown' };
}
