import { canSpell } from '../../../access/write-code.ts';
import type { Field, Leaf } from '../../../layout/fields.ts';
import { isLeaf } from '../../../layout/fields.ts';
import type { ArrayPart } from '../../../layout/parts.ts';
import { isText, kindOfValue } from '../../../layout/parts.ts';
import { literalKey } from '../../../support/codegen.ts';
import type { Node } from '../../parse/syntax.ts';
import {
  after,
  conditional,
  constant,
  failing,
  isOfType,
  listOf,
  logical,
  pureText,
  read,
  text,
  UNDEFINED,
} from '../../tree/build.ts';
import { isKind, isPosition, isPrimitive } from '../../tree/kinds.ts';
import type { Expression, RecordsInput, TextPart } from '../../tree/tree.ts';
import type { Context } from '../context.ts';
import { childAt, elementAt, known } from './refs.ts';
import { leaveInMemory, readSlot } from './state.ts';
import { hold, passingRef, real } from './values.ts';

// Writing a whole item, as `set`, `push` and assigning to a nested field do.

/** Where an item goes. `find` gives the position, and is evaluated after the item has been read. */
export interface Target {
  readonly input: RecordsInput;
  readonly field: Field;
  readonly find: Expression;
}

/** A real copy of a stable item, for the library to read. */
export function passingItem(context: Context, item: Expression, node: Node): Expression {
  const { kind } = item;
  if (isKind(kind, 'ref')) return passingRef(context, item, node);
  if (isKind(kind, 'tuple')) leaveInMemory(context, kind);
  if (!isKind(kind, 'local')) return real(context, item, node);
  const isList = kind.form === 'array';
  const parts = [...kind.parts].map(([key, part]): TextPart[] => {
    const value = passingItem(context, read(part), node);
    return isList ? [value] : [`${literalKey(key)}: `, value];
  });
  return text('unknown', isList ? '[' : '{ ', ...listOf(parts), isList ? ']' : ' }');
}

/** What a stable item has for each member or element of a field, if that is plain to see. */
function valuesFor(context: Context, field: Field, item: Expression): Expression[] | undefined {
  const { part, children } = field;
  const { kind } = item;
  const names = part.kind === 'group' ? part.fields : undefined;
  const count = names?.length ?? (part as ArrayPart).length;
  const isTuple = part.kind === 'group' && part.tuple !== undefined;
  let values: (Expression | undefined)[] | undefined;
  if (isKind(kind, 'local')) {
    const { form, parts } = kind;
    if (form === 'array' && parts.size === count) values = [...parts.values()].map(read);
    if (
      form === 'object'
        ? !parts.has('length') || !isTuple
        : form !== 'array' && parts.size === count
    ) {
      values = names?.map((name) => parts.get(name) && read(parts.get(name)!));
    }
  } else if (isKind(kind, 'tuple') && kind.type.fields.length === count) {
    values = names?.map((name) => {
      const slot = kind.type.slotOf.get(name);
      return slot === undefined ? undefined : readSlot(context, item, slot);
    });
  } else if (isKind(kind, 'ref') && isPosition(kind)) {
    const source = kind.field;
    if (source.part.kind === 'group') {
      const { slotOf } = source.part;
      values = names?.map((name) =>
        slotOf.has(name)
          ? childAt(kind.input, source.children[slotOf.get(name)!]!, item)
          : undefined,
      );
    } else if (!names && (source.part as ArrayPart).length === count) {
      values = Array.from({ length: count }, (_, index) =>
        childAt(kind.input, source.children[0]!, elementAt(source, item, constant(index))),
      );
    }
  }
  return children.length > 0 && values?.every(Boolean) ? (values as Expression[]) : undefined;
}

interface Slot {
  readonly leaf: Leaf;
  readonly value: Expression;
  /** Its position, from that of the whole. */
  readonly at: (outer: Expression) => Expression;
}

function slotsFor(
  context: Context,
  field: Field,
  item: Expression,
  at: Slot['at'],
): Slot[] | undefined {
  if (isLeaf(field))
    return typeof item.kind === 'string' ? [{ leaf: field, value: item, at }] : undefined;
  if (isText(field.part)) return undefined;
  const slots = valuesFor(context, field, known(context, item))?.map((value, index) =>
    field.part.kind === 'array'
      ? slotsFor(context, field.children[0]!, value, (outer) =>
          elementAt(field, at(outer), constant(index)),
        )
      : slotsFor(context, field.children[index]!, value, at),
  );
  return slots?.every(Boolean) ? (slots as Slot[][]).flat() : undefined;
}

/** Whether reading an item may run a getter. */
function mayRunCode(context: Context, item: Expression): boolean {
  const { kind } = known(context, item);
  if (isKind(kind, 'local'))
    return [...kind.parts.values()].some((part) => mayRunCode(context, read(part)));
  return (
    !isPrimitive(kind) && !isKind(kind, 'ref') && !isKind(kind, 'tuple') && !isKind(kind, 'typed')
  );
}

/** What must hold for a leaf to take a stable value. */
function testsOf(leaf: Leaf, value: Expression): Expression[] {
  const { names } = leaf;
  if (!names) return value.kind === kindOfValue(leaf) ? [] : [isOfType(value, kindOfValue(leaf))];
  const isKnown = value.op === 'constant' && names.numbers.has(value.value as string);
  return isKnown ? [] : [pureText('boolean', `fits_${names.id}(`, value, ')')];
}

/** Whether the library may take an item that has failed those tests: text for a bigint, or a boolean for a flag. */
function mayConvert({ layout }: RecordsInput, slots: readonly Slot[]): boolean {
  return (
    slots.some(({ leaf, value }) => kindOfValue(leaf) === 'bigint' && value.kind !== 'bigint') ||
    layout.fields.some(({ part }) => part.kind === 'group' && part.tuple?.takesBool)
  );
}

/** Writes a stable item. `otherwise` hands a real one to the library, which also raises all errors. */
export function writeItem(
  context: Context,
  { input, field, find }: Target,
  item: Expression,
  node: Node,
  otherwise: (item: Expression) => Expression,
): Expression {
  const slowly = (): Expression => otherwise(passingItem(context, item, node));
  const slots = canSpell(field) ? slotsFor(context, field, item, (at) => at) : undefined;
  if (!slots) {
    if (mayRunCode(context, item)) {
      // Other code could keep or change what is passed, so it must be the very object.
      const given = real(context, item, node);
      context.otherCode(node);
      return otherwise(given);
    }
    return slowly();
  }
  const before: Expression[] = [];
  const values = slots.map(({ value }) => hold(context, value, node, before));
  const tests = slots.flatMap(({ leaf }, slot) => testsOf(leaf, values[slot]!));
  const writes: Expression[] = [];
  const at = hold(context, find, node, writes);
  if (find.op !== 'append') writes.push({ op: 'check', input, field, at, kind: 'unknown' });
  for (const [slot, { leaf, at: positionOf }] of slots.entries()) {
    writes.push({
      op: 'store',
      input,
      leaf,
      at: positionOf(at),
      value: values[slot]!,
      kind: 'unknown',
    });
  }
  const quick = after(writes, UNDEFINED);
  if (tests.length === 0) return after(before, quick);
  return after(
    before,
    conditional(
      tests.reduce((all, test) => logical('&&', all, test)),
      quick,
      mayConvert(input, slots) ? slowly() : failing(slowly(), context.line),
    ),
  );
}
