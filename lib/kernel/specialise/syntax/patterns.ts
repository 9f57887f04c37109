import type { Node, NodeOf } from '../../parse/syntax.ts';
import { childrenOf, keyOf, targetsOf } from '../../parse/syntax.ts';
import { after, binary, constant, doing, read, UNDEFINED } from '../../tree/build.ts';
import { isKind, isOptional } from '../../tree/kinds.ts';
import type { Expression, Statement, Variable } from '../../tree/tree.ts';
import { membersOfMath } from '../calls/built-ins.ts';
import type { Context } from '../context.ts';
import { MAX_LOCAL_PARTS } from '../values/locals.ts';
import { getMember } from '../values/members.ts';
import { hasItems } from '../values/objects.ts';
import { assignOuter, readOuter } from '../values/outer.ts';
import { known } from '../values/refs.ts';
import {
  assign,
  checkDeclared,
  choice,
  hold,
  initialise,
  readBinding,
  real,
} from '../values/values.ts';
import { setMember } from '../values/writes.ts';
import { patternText } from './verbatim.ts';

// Declarations and assignments, with their patterns spelled out where the value is known.

/** What to do with the value for one identifier or member of a pattern. */
export type Take = (target: Node, value: Expression) => void;

/** The values that iterating gives, where they can be told now. What reads them goes to `before`. */
export function itemsOf(
  context: Context,
  held: Expression,
  node: Node,
  before: Expression[],
  most = Infinity,
): Expression[] | undefined {
  const { kind } = known(context, held);
  if (isKind(kind, 'local')) {
    return kind.form === 'object' ? undefined : [...kind.parts.values()].map(read);
  }
  if (held.op === 'constant' && typeof held.value === 'string')
    return [...held.value].map(constant);
  const names = isKind(kind, 'ref') && kind.field.part.kind === 'group' && kind.field.part.fields;
  if (!names || names.length > most) return undefined;
  // A ref's iterator reads all its fields at once.
  return names.map((name) =>
    hold(context, getMember(context, held, constant(name), node), node, before),
  );
}

const isSimple = (node: Node | null): boolean =>
  node?.type !== 'RestElement' && !(node?.type === 'Property' && node.computed);

/** The value, or the default of a pattern if it is `undefined`. */
function withDefault(
  context: Context,
  pattern: NodeOf<'AssignmentPattern'>,
  value: Expression,
  before: Expression[],
): Expression {
  const { kind } = value;
  if (
    kind !== 'numeric' &&
    kind !== 'primitive' &&
    kind !== 'unknown' &&
    !isOptional(kind) &&
    !isKind(kind, 'row')
  )
    return value;
  const given = hold(context, value, pattern, before);
  if (given.op === 'constant')
    return given.value === undefined ? context.expression(pattern.right) : given;
  const fallback = context.maybe(() => context.expression(pattern.right));
  return choice(context, binary('===', given, UNDEFINED), fallback, given, pattern);
}

/** Reads the item at an index of what an array pattern takes apart, if that can be done without its iterator. */
function itemReader(
  context: Context,
  held: Expression,
  pattern: Node,
  before: Expression[],
): ((index: number) => Expression) | undefined {
  const { kind } = known(context, held);
  const { length: count } = (pattern as NodeOf<'ArrayPattern'>).elements;
  if (isKind(kind, 'row') ? count > 0 : isKind(kind, 'object') && hasItems(context, kind, count)) {
    // Other code could change what the iterator is still to give.
    const mark = context.markOf(pattern, 'iterates');
    if (context.has(mark)) return undefined;
    return (index) => {
      if (context.disturbed) context.mark(mark);
      return getMember(context, held, constant(index), pattern);
    };
  }
  const part = isKind(kind, 'ref') && kind.field.part;
  const length = isKind(kind, 'tuple')
    ? kind.type.fields.length
    : part && part.kind === 'array' && part.length;
  if (length) {
    return (index) =>
      index < length ? getMember(context, held, constant(index), pattern) : UNDEFINED;
  }
  const items = itemsOf(context, held, pattern, before, MAX_LOCAL_PARTS);
  return items && ((index) => items[index] ?? UNDEFINED);
}

/** Takes a value apart as a pattern does. `asWritten` takes what is not known. */
function destructure(
  context: Context,
  pattern: Node,
  value: Expression,
  before: Expression[],
  take: Take,
  asWritten: Take,
): void {
  const inner: Take = (target, part) => destructure(context, target, part, before, take, asWritten);
  const { kind } = known(context, value);
  // A member as a target is evaluated before its value is read.
  const isOpen = (node: Node): boolean => node.type !== 'MemberExpression' || isKind(kind, 'local');
  const constants = pattern.type === 'ObjectPattern' && membersOfMath(value, pattern);
  if (pattern.type === 'Identifier' || pattern.type === 'MemberExpression') {
    take(pattern, value);
  } else if (pattern.type === 'AssignmentPattern') {
    inner(pattern.left, withDefault(context, pattern, value, before));
  } else if (
    (typeof kind === 'string' && !constants) ||
    ((isOptional(kind) || isKind(kind, 'row')) && childrenOf(pattern).length === 0) ||
    !childrenOf(pattern).every(isSimple) ||
    !targetsOf(pattern).every(isOpen)
  ) {
    asWritten(pattern, value);
  } else if (pattern.type === 'ObjectPattern') {
    const held = constants ? value : hold(context, value, pattern, before);
    for (const [index, property] of (pattern.properties as NodeOf<'Property'>[]).entries()) {
      inner(
        property.value,
        constants
          ? constants[index]!
          : getMember(context, held, constant(keyOf(property)), property),
      );
    }
  } else {
    const held = hold(context, value, pattern, before);
    const itemAt = itemReader(context, held, pattern, before);
    if (!itemAt) asWritten(pattern, held);
    for (const [index, element] of itemAt
      ? (pattern as NodeOf<'ArrayPattern'>).elements.entries()
      : []) {
      if (element) inner(element, itemAt!(index));
      else before.push(itemAt!(index));
    }
  }
}

/** Reads a variable by its name in the source. */
export function readName(context: Context, node: Node): Expression {
  const binding = context.bindingOf(node)!;
  return binding.outer ? readOuter(context, node) : readBinding(context, binding);
}

/** Assigns to a variable by its name in the source. */
export function assignName(context: Context, node: Node, value: Expression): Expression {
  const binding = context.bindingOf(node)!;
  if (binding.outer) return assignOuter(context, node, value);
  checkDeclared(context, binding);
  return assign(context, context.variableOf(binding), value, node);
}

/** A pattern that stays JavaScript, assigned a value. */
function assignAsWritten(context: Context, pattern: Node, value: Expression): Expression {
  const given = real(context, value, pattern);
  context.otherCode(pattern);
  return {
    op: 'text',
    parts: [...patternText(context, pattern), ' = ', given],
    eager: false,
    kind: 'unknown',
  };
}

/** `pattern = value`, where the pattern has brackets or braces. */
export function assignPattern(
  context: Context,
  pattern: Node,
  value: Expression,
  isUsed: boolean,
): Expression {
  const before: Expression[] = [];
  const result = isUsed ? hold(context, value, pattern, before) : value;
  const take: Take = (target, part) => {
    if (target.type !== 'MemberExpression') {
      before.push(assignName(context, target, part));
      return;
    }
    const [object, key] = memberOperands(context, target);
    before.push(
      object && key
        ? setMember(context, object, key, part, target)
        : assignAsWritten(context, target, part),
    );
  };
  destructure(context, pattern, result, before, take, (target, part) =>
    before.push(assignAsWritten(context, target, part)),
  );
  return after(before, isUsed ? result : UNDEFINED);
}

/** The object and the key of a member, evaluated; nothing for a private name. */
export function memberOperands(
  context: Context,
  node: NodeOf<'MemberExpression'>,
): [Expression, Expression] | [] {
  const { object, property, computed } = node;
  if (property.type === 'PrivateIdentifier') return [];
  const value = context.expression(object);
  return [
    value,
    computed ? context.expression(property) : constant((property as NodeOf<'Identifier'>).name),
  ];
}

/** The statements that declare the variables of a pattern. Without a value, they are `undefined`. */
export function declare(
  context: Context,
  pattern: Node,
  value: Expression | undefined,
): Statement[] {
  const statements: Statement[] = [];
  const before: Expression[] = [];
  const flush = (...more: Statement[]): void => {
    statements.push(...before.splice(0).map((effect) => doing(effect, context.line)), ...more);
  };
  const variableOf = (target: Node): Variable => context.variableOf(context.bindingOf(target)!);
  // A `var` is declared at the top, or is a parameter.
  const isLexical = (target: Node): boolean =>
    !variableOf(target).hoisted && /let|const/.test(context.bindingOf(target)!.kind);

  const take = (target: Node, part: Expression | undefined): void => {
    const [binding, variable] = [context.bindingOf(target)!, variableOf(target)];
    const first =
      part && initialise(context, variable, part, target, before, binding.kind !== 'var');
    context.assigned.set(variable.name, true);
    if (part && !first) return;
    if (isLexical(target)) {
      flush({ step: 'declare', variable, value: first, line: context.line });
    } else if (first || binding.kind === 'let') {
      before.push({ op: 'assign', variable, value: first ?? UNDEFINED, kind: 'unknown' });
    }
  };
  const asWritten: Take = (target, part) => {
    const targets = targetsOf(target);
    const assignment = assignAsWritten(context, target, part) as Expression & { op: 'text' };
    if (targets.some(isLexical))
      flush({ step: 'text', parts: ['let ', ...assignment.parts, ';'], line: context.line });
    else before.push(assignment);
  };
  if (value) destructure(context, pattern, value, before, take, asWritten);
  else take(pattern, undefined);
  flush();
  return statements;
}
