import type { Field, Leaf } from '../../../layout/fields.ts';
import { isLeaf } from '../../../layout/fields.ts';
import type { ArrayPart } from '../../../layout/parts.ts';
import { kindOfValue } from '../../../layout/parts.ts';
import type { DType } from '../../../typed/types.ts';
import type { Node } from '../../parse/syntax.ts';
import { after, conditional, constant, isIndexBelow, isOfType, text } from '../../tree/build.ts';
import { isKind, isNumeric, isPosition, isPrimitive, isTupleForm } from '../../tree/kinds.ts';
import type {
  Expression,
  Kind,
  LocalKind,
  RecordsInput,
  RefKind,
  TextPart,
} from '../../tree/tree.ts';
import type { Context } from '../context.ts';
import { passingItem, writeItem } from './items.ts';
import {
  bySlot,
  constantKey,
  itemsFor,
  partOf,
  plainMember,
  slotsFor,
  tupleSlot,
} from './members.ts';
import { writeProperty } from './objects.ts';
import { elementAt, isBelow, known, memberField, onRef } from './refs.ts';
import { storedAs } from './rounding.ts';
import { leaveInMemory, writeSlot } from './state.ts';
import { assign, hold, passingRef, real } from './values.ts';

// Writing `object[key]`, once both and the value have been evaluated.

/** Whether storing a value of this kind converts it with no error, and runs no code. */
function isStorable(leaf: Leaf, kind: Kind): boolean {
  const wanted = kindOfValue(leaf);
  if (wanted === 'enum') return isPrimitive(kind);
  return wanted === 'boolean' || (wanted === 'bigint' ? kind === 'bigint' : isNumeric(kind));
}

/** Writes a stable value to a member or an element. `otherwise` does the same through a real ref. */
export function writeChild(
  context: Context,
  input: RecordsInput,
  field: Field,
  at: Expression,
  value: Expression,
  node: Node,
  otherwise: (value: Expression) => Expression,
): Expression {
  if (!isLeaf(field)) return writeItem(context, { input, field, find: at }, value, node, otherwise);
  const stored = real(context, value, node);
  const store: Expression = {
    op: 'store',
    input,
    leaf: field,
    at,
    value: stored,
    kind: stored.kind,
  };
  if (isStorable(field, stored.kind)) return store;
  if (!isPrimitive(stored.kind)) context.otherCode(node);
  return conditional(isOfType(stored, kindOfValue(field)), store, otherwise(stored));
}

function setOnRef(
  context: Context,
  ref: Expression,
  key: Expression,
  value: Expression,
  node: Node,
): Expression | undefined {
  const kind = ref.kind as RefKind;
  const { input, field } = kind;
  const { part, children } = field;
  const child = memberField(field, constantKey(key));
  if (
    child &&
    isLeaf(child) &&
    isPosition(kind) &&
    isPrimitive(value.kind) &&
    isStorable(child, value.kind)
  ) {
    return { op: 'store', input, leaf: child, at: ref, value, kind: value.kind };
  }
  const [slots, sure] = slotsFor(context, field, key) ?? [];
  const isElement = part.kind === 'array' && isNumeric(key.kind);
  if (!child && !slots && !isElement) return undefined;

  const before: Expression[] = [];
  const [held, index, given] = [ref, key, value].map((one) => hold(context, one, node, before)) as [
    Expression,
    Expression,
    Expression,
  ];
  const byRef = (object: Expression, item: Expression): TextPart[] => [
    ...plainMember(object, index),
    ' = ',
    item,
  ];
  const slowly = (item: Expression): Expression =>
    text('unknown', ...byRef(passingRef(context, held, node), item));
  const write = (target: Field, at: Expression): Expression =>
    writeChild(context, input, target, at, given, node, slowly);
  const asItem = (): Expression =>
    child && isLeaf(child) ? real(context, given, node) : passingItem(context, given, node);
  const byPosition = (at: Expression): Expression => {
    if (child) return write(child, at);
    // A key that names no field makes a property of the ref, which must then be kept.
    const odd = (): Expression =>
      context.rarely(() => text('unknown', ...byRef(real(context, held, node), asItem())));
    if (slots)
      return bySlot(
        index,
        slots.map((slot) => write(children[slot]!, at)),
        sure ? undefined : odd(),
      );
    const { length } = part as ArrayPart;
    const element = write(children[0]!, elementAt(field, at, index));
    return isBelow(context, index, length)
      ? element
      : conditional(isIndexBelow(index, length), element, odd());
  };
  return after(
    [...before, onRef(context, held, node, byPosition, (object) => byRef(object, asItem()))],
    given,
  );
}

function setOnLocal(
  context: Context,
  object: Expression,
  key: Expression,
  value: Expression,
  node: Node,
): Expression | undefined {
  const kind = object.kind as LocalKind;
  const part = partOf(kind, constantKey(key));
  const items = itemsFor(kind, key);
  if (items && isBelow(context, key, items.length) && isPrimitive(value.kind)) {
    const before = [object];
    const given = hold(context, value, node, before);
    for (const item of items) context.note(item, 'reassigned');
    const writes = items.map((item) => assign(context, item, given, node));
    return after([...before, bySlot(key, writes, undefined)], given);
  }
  const isTuple = isTupleForm(kind);
  if (!part || (isTuple && !isNumeric(value.kind))) return undefined;
  context.note(part, 'reassigned');
  if (!isTuple) return after([object], assign(context, part, value, node));
  const before = [object];
  const given = hold(context, value, node, before);
  return after(
    [...before, assign(context, part, storedAs(kind.form as DType, given), node)],
    given,
  );
}

function knownSet(
  context: Context,
  object: Expression,
  key: Expression,
  value: Expression,
  node: Node,
): Expression | undefined {
  const { kind } = object;
  const name = constantKey(key);
  const writing = (fits: boolean, at: Expression = key): Expression | undefined =>
    fits && isPrimitive(value.kind)
      ? { op: 'write', object, key: at, value, kind: value.kind }
      : undefined;
  if (isKind(kind, 'ref')) return setOnRef(context, object, key, value, node);
  if (isKind(kind, 'local')) return setOnLocal(context, object, key, value, node);
  if (isKind(kind, 'typed'))
    return writing(key.kind === 'number' || (isNumeric(key.kind) && isNumeric(value.kind)));
  if (isKind(kind, 'tuple')) {
    const slot = tupleSlot(kind, name);
    if (slot !== undefined)
      return writeSlot(context, object, slot, value, node) ?? writing(true, constant(slot));
    leaveInMemory(context, kind, true);
    return writing(key.kind === 'number');
  }
  if (!isKind(kind, 'object') || name === undefined) return undefined;
  if (!context.facts.inputs.accessor(kind, name, 'set'))
    return writeProperty(context, object, name, value, node);
  const before: Expression[] = [];
  const [held, given] = [object, value].map((one) => hold(context, one, node, before)) as [
    Expression,
    Expression,
  ];
  const call = context.walkers.accessor(context, held, name, [given], node);
  return call && after([...before, call], given);
}

/** `object[key] = value`. The three are evaluated in that order. */
export function setMember(
  context: Context,
  object: Expression,
  key: Expression,
  value: Expression,
  node: Node,
): Expression {
  const write = knownSet(context, known(context, object), key, value, node);
  if (write) return write;
  const [target, name, given] = [object, key, value].map((one) => real(context, one, node)) as [
    Expression,
    Expression,
    Expression,
  ];
  context.otherCode(node);
  return {
    op: 'text',
    parts: [...plainMember(target, name), ' = ', given],
    eager: true,
    kind: given.kind,
  };
}
