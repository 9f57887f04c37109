import type { Node, NodeOf } from '../../parse/syntax.ts';
import {
  after,
  binary,
  conditional,
  constant,
  isInert,
  isNothing,
  logical,
  pureText,
  text,
  UNDEFINED,
  unary,
} from '../../tree/build.ts';
import { isKind, isOptional, isPrimitive } from '../../tree/kinds.ts';
import type { Expression } from '../../tree/tree.ts';
import { globalPath, globalValue } from '../calls/built-ins.ts';
import { callValueOf } from '../calls/calls.ts';
import type { Context } from '../context.ts';
import { literalValue } from '../values/locals.ts';
import { getMember } from '../values/members.ts';
import { Merge } from '../values/merge.ts';
import { choice, converted, copyMark, real, realValue } from '../values/values.ts';
import { arithmetic, changeValue } from './assignments.ts';
import { conditionOf, isDecided, isMemberChain, memberChain } from './conditions.ts';
import { memberOperands, readName } from './patterns.ts';
import { expressionText, keepFunction, splice } from './verbatim.ts';

/** The result of `===` where it does not depend on a position: two refs are two objects. */
function knownEquality(context: Context, left: Expression, right: Expression): boolean | undefined {
  if (isOptional(left.kind) || isOptional(right.kind)) return undefined;
  const isOurs = ({ kind }: Expression): boolean =>
    isKind(kind, 'ref') || isKind(kind, 'local') || isKind(kind, 'callback');
  if (isOurs(left) !== isOurs(right))
    return isPrimitive((isOurs(left) ? right : left).kind) ? false : undefined;
  if (!isKind(left.kind, 'ref') || !isKind(right.kind, 'ref')) return undefined;
  if (left.op === 'variable' && right.op === 'variable' && left.variable === right.variable)
    return true;
  const isOriginal = (ref: Expression): boolean =>
    ref.op === 'new' || (ref.op === 'variable' && !context.has(copyMark(ref.variable)));
  return isOriginal(left) && isOriginal(right) && isInert(left) && isInert(right)
    ? false
    : undefined;
}

function binaryValue(context: Context, node: NodeOf<'BinaryExpression'>): Expression {
  const { operator } = node;
  if (node.left.type === 'PrivateIdentifier') return expressionText(context, node);
  const [left, right] = [context.expression(node.left), context.expression(node.right)];
  const isNullTest = /^[=!]==?$/.test(operator) && [left, right].some(isNothing);
  if (isNullTest && [left, right].some(({ kind }) => isOptional(kind)))
    return binary(operator, left, right);
  const equal =
    isNullTest || /^[=!]==$/.test(operator) ? knownEquality(context, left, right) : undefined;
  if (equal !== undefined) return after([left, right], constant(equal === (operator[0] === '=')));
  return arithmetic(
    context,
    operator,
    real(context, left, node.left),
    real(context, right, node.right),
    node,
  );
}

function unaryValue(context: Context, node: NodeOf<'UnaryExpression'>): Expression {
  const { operator, argument } = node;
  if (operator === 'delete')
    return context.bindingOf(argument) ? constant(false) : expressionText(context, node);
  if (operator === 'void') return after([context.expression(argument, false)], UNDEFINED);
  if (operator === '!') return unary(operator, conditionOf(context, argument));
  const operand = context.expression(argument);
  if (
    operator === 'typeof' &&
    (isKind(operand.kind, 'callback') || isKind(operand.kind, 'function'))
  )
    return after([operand], constant('function'));
  return unary(operator, (operator === 'typeof' ? real : converted)(context, operand, argument));
}

function conditionalValue(
  context: Context,
  node: NodeOf<'ConditionalExpression'>,
  isUsed: boolean,
): Expression {
  const test = conditionOf(context, node.test);
  if (test.op === 'constant')
    return context.expression(test.value ? node.consequent : node.alternate, isUsed);
  const [yes, no] = context.either(
    () => operand(context, node.consequent, isUsed),
    () => operand(context, node.alternate, isUsed),
  );
  const merge = new Merge(context, node);
  const [first, second] = [merge.add(yes, node.consequent), merge.add(no, node.alternate)];
  return first && second
    ? after([conditional(test, first, second)], merge.value!)
    : choice(context, test, yes, no, node);
}

/** An operand whose value may be dropped, and then need not be real. */
function operand(context: Context, node: Node, isUsed: boolean): Expression {
  const value = context.expression(node, isUsed);
  return isUsed ? value : after([value], UNDEFINED);
}

function templateValue(context: Context, node: NodeOf<'TemplateLiteral'>): Expression {
  if (node.expressions.length === 0) return constant(node.quasis[0]!.value.cooked);
  const parts = splice(context, node, node.expressions, (part) => [
    converted(context, context.expression(part), part),
  ]);
  return pureText('primitive', ...parts);
}

/** Unless `isUsed`, only what the expression does matters. */
export function expressionOf(context: Context, node: Node, isUsed: boolean): Expression {
  switch (node.type) {
    case 'Literal':
      return node.regex ? text('unknown', node.raw!) : constant(node.value);
    case 'TemplateLiteral':
      return templateValue(context, node);
    case 'ThisExpression': {
      const value = readName(context, node);
      if (isNothing(value) && !context.frame.outer) {
        context.explain(
          'Nothing is known of `this`; pass it in, as in `step.explain.call(object, …)`.',
        );
        context.facts.causes.noteEffect();
      }
      return value;
    }
    case 'Identifier': {
      const binding = context.bindingOf(node);
      if (!binding) return globalValue(node.name)!;
      keepFunction(context, binding);
      return readName(context, node);
    }
    case 'MemberExpression': {
      const builtIn = globalValue(globalPath(context, node) ?? '.');
      if (builtIn) return builtIn;
      const [object, key] = memberOperands(context, node);
      return object && key ? getMember(context, object, key, node) : expressionText(context, node);
    }
    case 'ChainExpression':
      return isMemberChain(node.expression)
        ? memberChain(context, node.expression)
        : expressionText(context, node);
    case 'ArrayExpression':
    case 'ObjectExpression':
      return literalValue(context, node);
    case 'UnaryExpression':
      return unaryValue(context, node);
    case 'BinaryExpression':
      return binaryValue(context, node);
    case 'LogicalExpression': {
      const left =
        isUsed || node.operator === '??'
          ? realValue(context, node.left)
          : conditionOf(context, node.left);
      if (isDecided(node.operator, left)) return left;
      return logical(
        node.operator,
        left,
        context.maybe(() => real(context, operand(context, node.right, isUsed), node.right)),
      );
    }
    case 'ConditionalExpression':
      return conditionalValue(context, node, isUsed);
    case 'SequenceExpression': {
      const values = node.expressions.map((one) =>
        context.expression(one, isUsed && one === node.expressions.at(-1)),
      );
      return after(values.slice(0, -1), values.at(-1)!);
    }
    case 'AssignmentExpression':
    case 'UpdateExpression':
      return changeValue(context, node, isUsed);
    case 'CallExpression':
    case 'NewExpression':
      return callValueOf(context, node, isUsed);
    default:
      return expressionText(context, node);
  }
}
