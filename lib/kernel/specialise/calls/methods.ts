import { subjectOf } from '../../../access/refs.ts';
import { isLeaf } from '../../../layout/fields.ts';
import { literal } from '../../../support/codegen.ts';
import { checkIndex } from '../../../support/validate.ts';
import { propertyCode } from '../../names.ts';
import type { Node } from '../../parse/syntax.ts';
import {
  after,
  conditional,
  constant,
  isIndexBelow,
  listOf,
  pureText,
  read,
  text,
  UNDEFINED,
} from '../../tree/build.ts';
import { isKind, isNumeric, isOptional, isPrimitive } from '../../tree/kinds.ts';
import type { ArrayInput, Expression, Kind, RefKind, TextPart } from '../../tree/tree.ts';
import type { Context } from '../context.ts';
import { numbersIn } from '../inputs/plain-arrays.ts';
import { passingItem, writeItem } from '../values/items.ts';
import { childAt, elementAt, isBelow, known, onRef } from '../values/refs.ts';
import { hold, passingRef, real } from '../values/values.ts';
import { writeChild } from '../values/writes.ts';

// The methods of arrays, lists and fixed arrays that take no callback.

/** A call that stays one. */
export function methodText(
  object: Expression,
  name: string,
  args: readonly Expression[],
  kind: Kind = 'unknown',
): Expression {
  return text(kind, object, `${propertyCode(name)}(`, ...listOf(args.map((value) => [value])), ')');
}

function positionAt(
  context: Context,
  input: ArrayInput,
  given: Expression,
  method: string,
  node: Node,
): Expression {
  const index = real(context, given, node);
  const counter = index.op === 'variable' ? context.counters.get(index.variable) : undefined;
  return {
    op: 'position',
    input,
    index,
    method,
    counter,
    kind: 'number',
    line: context.lineOf(node),
  };
}

/** These change a list's length or its memory, and run no other code. */
const RESIZES = ['swapRemove', 'clear', 'reserve', 'pop'];

function arrayMethod(
  context: Context,
  object: Expression,
  name: string,
  args: readonly Expression[],
  node: Node,
): Expression | undefined {
  const input = object.kind as ArrayInput;
  const { root, growing, record } = input.layout;
  const [first, second] = args;
  if (name === 'at' && args.length === 1) {
    return after([object], childAt(input, root, positionAt(context, input, first!, 'at', node)));
  }
  const isPush = name === 'push' && growing && args.length === 1;
  if (isPush || (name === 'set' && args.length === 2)) {
    const before: Expression[] = [];
    const array = hold(context, object, node, before);
    const index = isPush ? [] : [hold(context, real(context, first!, node), node, before)];
    const item = hold(context, second ?? first!, node, before);
    const find: Expression = isPush
      ? { op: 'append', input, kind: 'number' }
      : positionAt(context, input, index[0]!, 'set', node);
    before.push(
      writeItem(context, { input, field: root, find }, item, node, (given) =>
        methodText(array, name, [...index, given]),
      ),
    );
    if (isPush) context.resizes++;
    return after(before, isPush ? { op: 'length', input, kind: 'number' } : UNDEFINED);
  }
  if (!args.every(({ kind }) => isPrimitive(kind))) return undefined;
  if (name === 'swap' || name === 'copyWithin') return methodText(object, name, args, input);
  // A tuple is made by a class, which may be the user's.
  if (!growing || !RESIZES.includes(name) || (name === 'pop' && record.tuple)) return undefined;
  context.resizes++;
  return methodText(object, name, args);
}

function fixedArrayMethod(
  context: Context,
  object: Expression,
  name: string,
  args: readonly Expression[],
  node: Node,
): Expression | undefined {
  const { input, field } = object.kind as RefKind;
  const { part } = field;
  if (part.kind !== 'array' || args.length !== (name === 'at' ? 1 : name === 'set' ? 2 : -1))
    return undefined;
  const before: Expression[] = [];
  const [ref, given, item] = [object, real(context, args[0]!, node), args[1] ?? UNDEFINED].map(
    (value) => hold(context, value, node, before),
  ) as [Expression, Expression, Expression];
  const subject = literal(`${subjectOf(input.layout, field)}: ${name}: index`);
  const checked = pureText(
    'number',
    `${context.facts.names.of(checkIndex, 'checkIndex')}(`,
    given,
    `, ${subject}, ${part.length})`,
  );
  let index = checked;
  const fromEnd =
    given.op === 'constant' &&
    given.kind === 'number' &&
    constant(part.length + (given.value as number));
  if (isBelow(context, given, part.length)) index = given;
  else if (fromEnd && isBelow(context, fromEnd, part.length) && Number.isInteger(given.value))
    index = fromEnd;
  else if (isNumeric(given.kind))
    index = conditional(isIndexBelow(given, part.length), given, checked, 'number');

  const element = field.children[0]!;
  const byPosition = (at: Expression): Expression => {
    if (name === 'at') return childAt(input, element, elementAt(field, at, index));
    const found: Expression[] = [];
    const position = elementAt(field, at, hold(context, index, node, found));
    const slowly = (value: Expression): Expression =>
      methodText(passingRef(context, ref, node), name, [given, value]);
    return after(
      [...found, writeChild(context, input, element, position, item, node, slowly)],
      UNDEFINED,
    );
  };
  const byRef = (held: Expression): TextPart[] => {
    const value = isLeaf(element) ? real(context, item, node) : passingItem(context, item, node);
    return [methodText(held, name, name === 'at' ? [given] : [given, value])];
  };
  return after(before, onRef(context, ref, node, byPosition, byRef));
}

/** Whether a typed array's `set` reads a value with no other code. */
function isPlainSource(context: Context, source: Expression): boolean {
  const { kind } = known(context, source);
  if (isKind(kind, 'object')) return numbersIn(context.facts.inputs, kind, true) === 1;
  if (isKind(kind, 'local'))
    return (
      kind.form === 'array' &&
      [...kind.parts.values()].every((part) => isPrimitive(read(part).kind))
    );
  return (
    isKind(kind, 'typed') || isKind(kind, 'tuple') || (isKind(kind, 'row') && kind.depth === 1)
  );
}

function typedMethod(
  context: Context,
  object: Expression,
  name: string,
  args: readonly Expression[],
  node: Node,
): Expression | undefined {
  const [source, ...rest] = args;
  if (!(name === 'set' ? rest : args).every(({ kind }) => isPrimitive(kind))) return undefined;
  if (/^(fill|copyWithin|subarray|slice)$/.test(name))
    return methodText(object, name, args, object.kind);
  if (name !== 'set' || !source || !isPlainSource(context, source)) return undefined;
  const before: Expression[] = [];
  const [target, item, ...more] = [object, ...args].map((value) =>
    hold(context, value, node, before),
  );
  return after(
    before,
    methodText(target!, name, [passingItem(context, item!, node), ...more], 'numeric'),
  );
}

/** `undefined` for any other method. The object and the arguments have been evaluated, in order. */
export function knownMethod(
  context: Context,
  object: Expression,
  name: string,
  args: readonly Expression[],
  node: Node,
): Expression | undefined {
  const { kind } = object;
  if (isKind(kind, 'array')) return arrayMethod(context, object, name, args, node);
  if (isKind(kind, 'ref') && !isOptional(kind))
    return fixedArrayMethod(context, object, name, args, node);
  return isKind(kind, 'typed') ? typedMethod(context, object, name, args, node) : undefined;
}
