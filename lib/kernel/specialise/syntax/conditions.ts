import type { Node, NodeOf } from '../../parse/syntax.ts';
import { after, binary, constant, logical, UNDEFINED } from '../../tree/build.ts';
import { isKind, isOptional, isPrimitive } from '../../tree/kinds.ts';
import type { Expression } from '../../tree/tree.ts';
import type { Context } from '../context.ts';
import { getMember } from '../values/members.ts';
import { choice, hold, real } from '../values/values.ts';

// Asking whether a value is true or is there, which needs no real ref.

/** Whether a constant on the left, such as a flag for debugging, keeps the right side from running. */
export function isDecided(operator: string, left: Expression): boolean {
  if (left.op !== 'constant' || !isPrimitive(left.kind)) return false;
  return operator === '??' ? left.value != null : !!left.value === (operator === '||');
}

/** An expression that is truthy just when the node is. */
export function conditionOf(context: Context, node: Node): Expression {
  if (node.type === 'LogicalExpression' && node.operator !== '??') {
    const left = conditionOf(context, node.left);
    if (isDecided(node.operator, left)) return left;
    return logical(
      node.operator,
      left,
      context.maybe(() => conditionOf(context, node.right)),
    );
  }
  const value = context.expression(node);
  if (isOptional(value.kind)) return binary('!=', value, constant(null));
  const isThere = typeof value.kind !== 'string' && !isKind(value.kind, 'row');
  return isThere ? after([value], constant(true)) : real(context, value, node);
}

/** Whether an optional chain has only members, and no call or private name. */
export function isMemberChain(node: Node): boolean {
  if (node.type !== 'MemberExpression')
    return node.type !== 'CallExpression' || !hasOptionalLink(node);
  return node.property.type !== 'PrivateIdentifier' && isMemberChain(node.object);
}

function hasOptionalLink(node: Node): boolean {
  if (node.type === 'CallExpression') return node.optional || hasOptionalLink(node.callee);
  return node.type === 'MemberExpression' && (node.optional || hasOptionalLink(node.object));
}

/** Such as `best?.position.x`. `rest` is what follows a link, unless the chain ends there. */
export function memberChain(
  context: Context,
  node: Node,
  rest = (value: Expression): Expression => value,
): Expression {
  if (node.type !== 'MemberExpression' || !hasOptionalLink(node))
    return rest(context.expression(node));
  const follow = (object: Expression): Expression => {
    const key = node.computed
      ? context.expression(node.property)
      : constant((node.property as NodeOf<'Identifier'>).name);
    return rest(getMember(context, object, key, node));
  };
  return memberChain(context, node.object, (object) => {
    const isThere =
      typeof object.kind !== 'string' && !isOptional(object.kind) && !isKind(object.kind, 'row');
    if (!node.optional || isThere) return follow(object);
    const before: Expression[] = [];
    const held = hold(context, object, node, before);
    const value = context.maybe(() => follow(held));
    return after(
      before,
      choice(context, binary('==', held, constant(null)), UNDEFINED, value, node),
    );
  });
}
