import type { Node, NodeOf } from '../../parse/syntax.ts';
import { after, binary, constant, logical, text, unary } from '../../tree/build.ts';
import { comparedAsNumbers } from '../../tree/enums.ts';
import { isNumeric, isPrimitive } from '../../tree/kinds.ts';
import type { Expression, TextPart } from '../../tree/tree.ts';
import type { Context } from '../context.ts';
import { knownMember, plainMember } from '../values/members.ts';
import { known } from '../values/refs.ts';
import { hold, real, realValue } from '../values/values.ts';
import { setMember } from '../values/writes.ts';
import { assignName, assignPattern, memberOperands, readName } from './patterns.ts';
import { memberText, patternText } from './verbatim.ts';

// `=`, the operators such as `+=`, and `++`.

type Change = NodeOf<'AssignmentExpression' | 'UpdateExpression'>;

export function arithmetic(
  context: Context,
  operator: string,
  left: Expression,
  right: Expression,
  node: Node,
): Expression {
  const [a, b] = [real(context, left, node), real(context, right, node)];
  const isStrict = operator === '===' || operator === '!==';
  const isNullTest =
    /^[=!]=$/.test(operator) && [a, b].some((one) => one.op === 'constant' && one.value == null);
  if (!isStrict && !isNullTest && !(isPrimitive(a.kind) && isPrimitive(b.kind)))
    context.otherCode(node);
  return comparedAsNumbers(operator, a, b) ?? binary(operator, a, b);
}

/** Reads a place, changes the value and writes it back. */
function change(
  context: Context,
  node: Change,
  old: Expression,
  write: (value: Expression) => Expression,
  isUsed: boolean,
): Expression {
  if (node.type === 'UpdateExpression') {
    const before: Expression[] = [];
    const number = old.kind === 'numeric' || old.kind === 'boolean' ? unary('+', old) : old;
    const first = isUsed && !node.prefix ? hold(context, number, node, before) : number;
    const written = write(
      binary(node.operator[0]!, first, constant(old.kind === 'bigint' ? 1n : 1)),
    );
    return before.length > 0 || (isUsed && !node.prefix)
      ? after([...before, written], first)
      : written;
  }
  const operator = node.operator.slice(0, -1);
  if (!/^(&&|\|\||\?\?)$/.test(operator)) {
    return write(arithmetic(context, operator, old, context.expression(node.right), node));
  }
  const first = real(context, old, node.left);
  return logical(
    operator,
    first,
    context.maybe(() => real(context, write(context.expression(node.right)), node)),
  );
}

/** The same as JavaScript does it, for a place of which nothing is known. */
function changeAsWritten(context: Context, node: Change, place: readonly TextPart[]): Expression {
  const { operator } = node;
  context.otherCode(node);
  if (node.type === 'UpdateExpression') {
    return text('primitive', ...(node.prefix ? [operator, ...place] : [...place, operator]));
  }
  return text(
    'unknown',
    ...place,
    ` ${operator} `,
    context.maybe(() => realValue(context, node.right)),
  );
}

const canCount = (node: Change, { kind }: Expression): boolean =>
  node.type !== 'UpdateExpression' || isNumeric(kind) || kind === 'bigint';

export function changeValue(context: Context, node: Change, isUsed: boolean): Expression {
  const target: Node = node.type === 'UpdateExpression' ? node.argument : node.left;
  const given = node.type === 'AssignmentExpression' && node.operator === '=' && node.right;
  if (target.type === 'Identifier') {
    if (given) return assignName(context, target, context.expression(given));
    const old = readName(context, target);
    if (canCount(node, old))
      return change(context, node, old, (value) => assignName(context, target, value), isUsed);
    return changeAsWritten(context, node, patternText(context, target));
  }
  if (target.type !== 'MemberExpression') {
    return assignPattern(context, target, context.expression(given as Node), isUsed);
  }

  const [object, key] = memberOperands(context, target);
  if (!object || !key) return changeAsWritten(context, node, memberText(context, target));
  if (given) return setMember(context, object, key, context.expression(given), node);
  const before: Expression[] = [];
  const isKnown = typeof known(context, object).kind !== 'string';
  const [held, name] = isKnown
    ? [hold(context, object, node, before), hold(context, key, node, before)]
    : [object, key];
  const old = knownMember(context, known(context, held), name, target);
  const changed =
    old && canCount(node, old)
      ? change(context, node, old, (value) => setMember(context, held, name, value, node), isUsed)
      : changeAsWritten(
          context,
          node,
          plainMember(real(context, held, target), real(context, name, target)),
        );
  return after(before, changed);
}
