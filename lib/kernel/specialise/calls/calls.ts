import { keepName } from '../../parse/kept-names.ts';
import type { Node, NodeOf } from '../../parse/syntax.ts';
import { after, isInert, listOf, text, UNDEFINED } from '../../tree/build.ts';
import { isKind } from '../../tree/kinds.ts';
import type { Expression } from '../../tree/tree.ts';
import type { Context } from '../context.ts';
import { memberOperands } from '../syntax/patterns.ts';
import { expressionText, isKept } from '../syntax/verbatim.ts';
import { knownMember, plainMember } from '../values/members.ts';
import { known } from '../values/refs.ts';
import { hold, real, realValue } from '../values/values.ts';
import { callGlobal, callMath, globalPath, globalValue } from './built-ins.ts';
import { forEachItem, LOOP_METHODS, loopMethod, MAX_UNROLLED } from './callbacks.ts';
import { createTuple, inlineFormula } from './formulas.ts';
import { findCallee, inline, passedCallee } from './inline.ts';
import { knownMethod } from './methods.ts';

type Call = NodeOf<'CallExpression'>;

const valuesOf = (context: Context, nodes: readonly Node[]): Expression[] =>
  nodes.map((node) => context.expression(node));

const realList = (context: Context, args: readonly Expression[], node: Call): Expression[] =>
  args.map((value, index) => real(context, value, node.arguments[index]!));

/** A call of a function that is known only as a value. */
function callValue(context: Context, callee: Expression, node: Call): Expression {
  const args = valuesOf(context, node.arguments);
  const { kind } = callee;
  if (isKind(kind, 'built-in')) {
    return after(callee.op === 'text' ? [] : [callee], callMath(context, kind.name, args, node));
  }
  if (isKind(kind, 'maker')) return createTuple(context, kind.math, args, node);
  const value = real(context, callee, node.callee);
  const parts = listOf(realList(context, args, node).map((argument) => [argument]));
  context.otherCode(node);
  // A member that is called would get a `this`.
  return text(
    'unknown',
    ...(value.op === 'variable' ? [value] : ['(0, ', value, ')']),
    '(',
    ...parts,
    ')',
  );
}

function callMethod(
  context: Context,
  node: Call,
  member: NodeOf<'MemberExpression'>,
  isUsed: boolean,
): Expression {
  const [given, key] = memberOperands(context, member);
  if (!given || !key) return expressionText(context, node);
  const object = known(context, given);
  const { kind } = object;
  const name = key.op === 'constant' && typeof key.value === 'string' ? key.value : undefined;
  const [first, ...rest] = node.arguments;
  const args: Expression[] = [];

  const isLoop =
    isKind(kind, 'array') && LOOP_METHODS.includes(name!) && rest.length <= +(name === 'reduce');
  const isList =
    isKind(kind, 'local') &&
    kind.form === 'array' &&
    kind.parts.size <= MAX_UNROLLED &&
    name === 'forEach' &&
    rest.length === 0;
  if (first && (isLoop || isList)) {
    const [callee, value] = findCallee(context, first);
    if (callee && isLoop) {
      const before: Expression[] = [];
      const array = hold(context, object, node, before);
      return after(
        [...before, value],
        loopMethod(context, array, name!, callee, rest[0] && context.expression(rest[0]), node),
      );
    }
    // A list passes itself as a third argument.
    if (callee && callee.node.params.length < 3 && isInert(value))
      return forEachItem(context, object, callee, node);
    args.push(callee ? (isInert(value) ? context.expression(first) : value) : value);
  }

  // Of any other object, finding the method may run code.
  const property =
    name !== undefined && isKind(kind, 'object')
      ? knownMember(context, object, key, member)
      : undefined;
  const passed = isKind(property?.kind, 'function') && passedCallee(context, property.kind, member);
  if (!property && (typeof kind === 'string' || isKind(kind, 'object') || name === undefined))
    context.otherCode();
  args.push(...valuesOf(context, node.arguments.slice(args.length)));
  if (passed) return after([object], inline(context, passed, args, node, isUsed));
  if (isKind(property?.kind, 'built-in'))
    return after([object], callMath(context, property.kind.name, args, node));

  // The arguments may have run code, which may have changed a ref that came in.
  const own = name !== undefined && knownMethod(context, known(context, given), name, args, node);
  if (own) return own;
  const formula =
    name !== undefined &&
    isKind(kind, 'math') &&
    inlineFormula(context, kind.math, name, args, node, isUsed);
  if (formula) return after([object], formula);
  const callee = plainMember(real(context, given, member.object), real(context, key, member));
  const parts = listOf(realList(context, args, node).map((argument) => [argument]));
  context.otherCode(node);
  return text('unknown', ...callee, '(', ...parts, ')');
}

/** A bundler's call that gives a function its name. */
function keepNameCall(context: Context, node: Call, target: Node, isUsed: boolean): Expression {
  if (target.type === 'FunctionDeclaration' && !isUsed && !isKept(context, target))
    return UNDEFINED;
  const args = node.arguments.map((argument) => [realValue(context, argument)]);
  return text('unknown', `${context.facts.names.of(keepName, 'keepName')}(`, ...listOf(args), ')');
}

export function callValueOf(
  context: Context,
  node: Call | NodeOf<'NewExpression'>,
  isUsed: boolean,
): Expression {
  const { callee } = node;
  if (
    callee.type === 'ChainExpression' ||
    node.arguments.some(({ type }) => type === 'SpreadElement')
  ) {
    return expressionText(context, node);
  }
  const global = callGlobal(context, node);
  if (global || node.type === 'NewExpression') return global ?? expressionText(context, node);
  const named = context.frame.parsed.keptNames.get(node);
  if (named) return keepNameCall(context, node, named, isUsed);
  if (callee.type === 'MemberExpression') {
    const builtIn = globalValue(globalPath(context, callee) ?? '.');
    return builtIn ? callValue(context, builtIn, node) : callMethod(context, node, callee, isUsed);
  }
  const [inlined, value] = findCallee(context, callee);
  if (!inlined) return callValue(context, value, node);
  return after([value], inline(context, inlined, valuesOf(context, node.arguments), node, isUsed));
}
