import { keepName } from '../../parse/kept-names.ts';
import type { Node, NodeOf } from '../../parse/syntax.ts';
import { after, listOf, text, UNDEFINED } from '../../tree/build.ts';
import { isKind } from '../../tree/kinds.ts';
import type { Expression } from '../../tree/tree.ts';
import type { Context } from '../context.ts';
import { memberOperands } from '../syntax/patterns.ts';
import { expressionText, isKept } from '../syntax/verbatim.ts';
import { plainMember } from '../values/members.ts';
import { known } from '../values/refs.ts';
import { real, realValue } from '../values/values.ts';
import { callGlobal, callMath, globalPath, globalValue } from './built-ins.ts';
import { loopOfMethod } from './callbacks.ts';
import { argumentsFor, calleeOf, findCallee } from './callees.ts';
import { inlineFormula } from './formulas.ts';
import { inline } from './inline.ts';
import { knownMethod } from './methods.ts';
import { callFactory, createTuple } from './tuples.ts';

type Call = NodeOf<'CallExpression'>;

const valuesOf = (context: Context, nodes: readonly Node[]): Expression[] =>
  nodes.map((node) => context.expression(node));

const realList = (
  context: Context,
  args: readonly Expression[],
  node: Call | NodeOf<'NewExpression'>,
): Expression[] => args.map((value, index) => real(context, value, node.arguments[index]!));

/** A call of a function that is known only as a value. */
function callValue(context: Context, callee: Expression, node: Call): Expression {
  const { inputs, causes } = context.facts;
  const { isExplained } = causes;
  const args = valuesOf(context, node.arguments);
  const { kind } = callee;
  const made = isKind(kind, 'factory') && callFactory(context, callee, undefined, args, node);
  if (made) return made;
  if (isKind(kind, 'built-in')) {
    return after(callee.op === 'text' ? [] : [callee], callMath(context, kind.name, args, node));
  }
  if (isKind(kind, 'maker')) return createTuple(context, kind.math, args, node);
  const value = real(context, callee, node.callee);
  const parts = listOf(realList(context, args, node).map((argument) => [argument]));
  context.otherCode(node, isExplained, inputs.whyNotInlined(callee));
  // A member that is called would get a `this`.
  const target = value.op === 'variable' ? [value] : ['(0, ', value, ')'];
  return { ...text('unknown', ...target, '(', ...parts, ')'), line: context.lineOf(node) };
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
  const args: Expression[] = [];
  const loop = loopOfMethod(context, object, name, node, args);
  if (loop) return loop;

  // Of any other object, finding the method may run code.
  const { inputs, causes } = context.facts;
  const method =
    name !== undefined && isKind(kind, 'object') ? inputs.property(kind, name) : undefined;
  const callee = args.length === 0 && calleeOf(context, method?.kind, member, true);
  if (callee)
    return inline(context, callee, argumentsFor(context, node.arguments), node, isUsed, object);
  if (args.length === 0 && (isKind(method?.kind, 'built-in') || isKind(method?.kind, 'factory')))
    return after([object], callValue(context, method, node));
  const { isExplained } = causes;
  if (
    !method &&
    (typeof kind === 'string' ||
      isKind(kind, 'object') ||
      isKind(kind, 'row') ||
      name === undefined)
  )
    context.otherCode();
  args.push(...valuesOf(context, node.arguments.slice(args.length)));
  const made =
    isKind(kind, 'factory') && name !== undefined && callFactory(context, object, name, args, node);
  if (made) return made;

  // The arguments may have run code, which may have changed a ref that came in.
  const own = name !== undefined && knownMethod(context, known(context, given), name, args, node);
  if (own) return own;
  const formula =
    name !== undefined &&
    isKind(kind, 'math') &&
    inlineFormula(context, kind, name, args, node, isUsed);
  if (formula) return after([object], formula);
  const target = plainMember(real(context, given, member.object), real(context, key, member));
  const parts = listOf(realList(context, args, node).map((argument) => [argument]));
  const isOurs = isKind(kind, 'math') || isKind(kind, 'array') || isKind(kind, 'factory');
  context.otherCode(node, isOurs ? causes.isExplained : isExplained, inputs.whyNotInlined(method));
  return { ...text('unknown', ...target, '(', ...parts, ')'), line: context.lineOf(node) };
}

function construct(context: Context, node: NodeOf<'NewExpression'>): Expression {
  const callee = context.expression(node.callee);
  const { isExplained } = context.facts.causes;
  const args = valuesOf(context, node.arguments);
  const made =
    isKind(callee.kind, 'factory') && callFactory(context, callee, undefined, args, node);
  if (made) return made;
  const parts = listOf(realList(context, args, node).map((argument) => [argument]));
  const Class = real(context, callee, node.callee);
  context.otherCode(node, isExplained);
  return text('unknown', 'new (', Class, ')(', ...parts, ')');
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
  if (global) return global;
  if (node.type === 'NewExpression') return construct(context, node);
  const named = context.frame.parsed.keptNames.get(node);
  if (named) return keepNameCall(context, node, named, isUsed);
  if (callee.type === 'MemberExpression') {
    const builtIn = globalValue(globalPath(context, callee) ?? '.');
    return builtIn ? callValue(context, builtIn, node) : callMethod(context, node, callee, isUsed);
  }
  const [inlined, value] = findCallee(context, callee);
  if (!inlined) return callValue(context, value, node);
  return after(
    [value],
    inline(context, inlined, argumentsFor(context, node.arguments), node, isUsed),
  );
}
