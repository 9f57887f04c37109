import type { Field } from '../../../layout/fields.ts';
import { isLeaf } from '../../../layout/fields.ts';
import { isText, kindOfValue } from '../../../layout/parts.ts';
import { isIndexText } from '../../../support/validate.ts';
import type { Node } from '../../parse/syntax.ts';
import { after, conditional, isOfType, pureText, text } from '../../tree/build.ts';
import { isKind, isPosition } from '../../tree/kinds.ts';
import type { Expression, RecordsInput, RefKind, ScalarKind, TextPart } from '../../tree/tree.ts';
import type { Context } from '../context.ts';
import { hold } from './values.ts';

// Refs as positions.

/** What is known of an object now. Other code may have changed those that came in. */
export function known(context: Context, value: Expression): Expression {
  const { kind } = value;
  const mayChange = isKind(kind, 'object') || isKind(kind, 'tuple') || isKind(kind, 'record');
  const title = mayChange ? kind.title : isKind(kind, 'row') && 'an Array';
  if (title && !context.isUnchanged(title)) return { ...value, kind: 'unknown' };
  if (!isKind(kind, 'record')) return value;
  const ref: RefKind = { is: 'ref', input: kind, field: kind.field, mixed: false };
  const position: Expression = { op: 'own', input: kind, kind: ref };
  return after([value], { op: 'new', at: position, kind: ref });
}

/** The member of a group that a key names. */
export function memberField({ part, children }: Field, key: string | undefined): Field | undefined {
  if (part.kind !== 'group' || key === undefined) return undefined;
  const slot = part.slotOf.get(key);
  if (slot !== undefined || !part.tuple) return children[slot!];
  return key === part.tuple.alias ? children[0] : isIndexText(key) ? children[+key] : undefined;
}

/** A member or an element, from its position. */
export function childAt(input: RecordsInput, field: Field, at: Expression): Expression {
  if (isLeaf(field)) {
    const kind = field.names ? 'primitive' : (kindOfValue(field) as ScalarKind);
    return { op: 'load', input, leaf: field, at, kind };
  }
  if (isText(field.part)) {
    const bytes: Expression = { op: 'real', input, field, at, kind: 'unknown' };
    return { op: 'text', parts: [bytes, '.toJSON()'], eager: true, kind: 'primitive' };
  }
  return { op: 'new', at, kind: { is: 'ref', input, field, mixed: false } };
}

/** Does one thing with a ref's position, and another where it has become a real ref or is nothing. */
export function onRef(
  context: Context,
  ref: Expression,
  node: Node,
  byPosition: (at: Expression) => Expression,
  byRef: (ref: Expression) => TextPart[],
): Expression {
  const kind = ref.kind as RefKind;
  if (isPosition(kind)) return byPosition(ref);
  const before: Expression[] = [];
  const held = hold(context, ref, node, before);
  const quick = byPosition(held);
  const result = isKind(quick.kind, 'ref') ? { ...quick.kind, mixed: kind.mixed } : quick.kind;
  // Unless it may be a real ref, it is nothing there, and the text throws.
  const otherwise = (kind.mixed ? text : pureText)(result, ...byRef(held));
  const chosen = conditional(isOfType(held, 'number'), quick, otherwise, result);
  return after(before, isKind(result, 'ref') ? { op: 'new', at: chosen, kind: result } : chosen);
}

/** Whether an index is known to be a whole number below a length. */
export function isBelow(context: Context, index: Expression, length: number): boolean {
  if (index.op === 'constant')
    return (
      Number.isInteger(index.value) &&
      (index.value as number) >= 0 &&
      (index.value as number) < length
    );
  const bound = index.op === 'variable' && context.counters.get(index.variable)?.bound;
  return !!bound && bound.op === 'constant' && (bound.value as number) <= length;
}

export function elementAt(field: Field, at: Expression, index: Expression): Expression {
  return { op: 'element', field, at, index, kind: 'number' };
}
