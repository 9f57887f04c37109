import type { Node } from '../../parse/syntax.ts';
import { after, pureText } from '../../tree/build.ts';
import { isKind, isNumeric } from '../../tree/kinds.ts';
import type { Expression, Kind, ObjectInput, RowKind } from '../../tree/tree.ts';
import { subtrees } from '../../tree/walk.ts';
import type { Context } from '../context.ts';
import { isGoneOver, numbersIn, requirePlainArray } from '../inputs/plain-arrays.ts';
import { propertyState, readState, writeState } from './state.ts';
import { hold } from './values.ts';

// The members of objects and of plain Arrays that came in, for as long as no other code has run.

/** A property that is plain data. */
export function readProperty(
  context: Context,
  object: Expression,
  name: string,
): Expression | undefined {
  const state = propertyState(context, object.kind as ObjectInput, name);
  return state && after([object], readState(context, state));
}

export function writeProperty(
  context: Context,
  object: Expression,
  name: string,
  value: Expression,
  node: Node,
): Expression | undefined {
  // A shorter `length` takes an Array's items away.
  const state = name !== 'length' && propertyState(context, object.kind as ObjectInput, name);
  const write = state && writeState(context, state, value, node);
  return write ? after([object], write) : undefined;
}

/** The bounds of the loops with which an index goes up. */
function boundsOf(context: Context, index: Expression): Expression[] {
  if (index.op === 'variable') return [context.counters.get(index.variable)?.bound ?? []].flat();
  const isSum = index.op === 'binary' && /^[-+*]$/.test(index.operator);
  return isSum ? subtrees(index).flatMap((one) => boundsOf(context, one as Expression)) : [];
}

const kindAt = (depth: number): Kind => (depth > 1 ? { is: 'row', depth: depth - 1 } : 'numeric');

/** An item of a plain Array of numbers, or of such Arrays, by any number. */
export function readItem(
  context: Context,
  list: Expression,
  key: Expression,
): Expression | undefined {
  const kind = list.kind as ObjectInput | RowKind;
  if (!isNumeric(key.kind)) return undefined;
  // A row may not be there, and the text then throws.
  if (kind.is === 'row')
    return { ...pureText(kindAt(kind.depth), list, '[', key, ']'), eager: true } as Expression;
  const depth =
    context.keeping &&
    numbersIn(
      context.facts.inputs,
      kind,
      isGoneOver(context.facts.inputs, kind, boundsOf(context, key)),
    );
  return depth ? { op: 'read', object: list, key, kind: kindAt(depth) } : undefined;
}

export const lengthOfRow = (row: Expression): Expression =>
  ({ ...pureText('number', row, '.length'), eager: true }) as Expression;

/** The length of a stable Array that a loop can go over by its indexes. */
export function lengthOfNumbers(
  context: Context,
  list: Expression,
  node: Node,
  before: Expression[],
): Expression | undefined {
  const { kind } = list;
  if (isKind(kind, 'row')) return hold(context, lengthOfRow(list), node, before);
  const isNumbers = isKind(kind, 'object') && numbersIn(context.facts.inputs, kind, true) > 0;
  return isNumbers ? readProperty(context, list, 'length') : undefined;
}

/** Whether a plain Array has so many first items as plain data. */
export function hasItems(context: Context, input: ObjectInput, count: number): boolean {
  const { inputs } = context.facts;
  if (!requirePlainArray(inputs, input)) return false;
  return Array.from({ length: count }, (_, index) => inputs.property(input, `${index}`)).every(
    Boolean,
  );
}

/** What reads each item of a stable outer Array that is short, and has kept its length so far. */
export function settledItems(
  context: Context,
  list: Expression,
  most: number,
): (() => Expression)[] | undefined {
  const { kind } = list;
  const { inputs } = context.facts;
  if (!isKind(kind, 'object') || !kind.setting || inputs.isWary) return undefined;
  const sample = inputs.sampleOf(kind);
  if (!Array.isArray(sample) || sample.length > most || !hasItems(context, kind, sample.length))
    return undefined;
  inputs.isBold = true;
  if (inputs.property(kind, 'length')?.op !== 'constant') return undefined;
  return Array.from(sample.keys(), (index) => () => readProperty(context, list, `${index}`)!);
}
