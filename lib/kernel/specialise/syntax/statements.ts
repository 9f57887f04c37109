import type { Node, NodeOf } from '../../parse/syntax.ts';
import { doing, steps, UNDEFINED } from '../../tree/build.ts';
import { switchOnNumbers } from '../../tree/enums.ts';
import type { Statement } from '../../tree/tree.ts';
import { openScope } from '../calls/inline.ts';
import type { Context } from '../context.ts';
import { realValue } from '../values/values.ts';
import { conditionOf } from './conditions.ts';
import { forOfLoop } from './for-of.ts';
import { doLoop, plainLoop, statementText, withExit } from './loops.ts';
import { declare } from './patterns.ts';
import { result } from './result.ts';
import { closureText, functionOf, isKept, patternText, restoredName } from './verbatim.ts';

function declarations(context: Context, node: NodeOf<'VariableDeclaration'>): Statement[] {
  return node.declarations.flatMap(({ id, init }) => {
    const binding = context.bindingOf(id);
    const inner = binding && functionOf(context, binding);
    if (!inner || isKept(context, inner))
      return declare(context, id, init ? context.expression(init) : undefined);
    // Every use of it is inlined.
    context.assigned.set(context.variableOf(binding), true);
    return [];
  });
}

function jump(context: Context, node: NodeOf<'BreakStatement' | 'ContinueStatement'>): Statement {
  const isBreak = node.type === 'BreakStatement';
  const name = node.label?.name;
  const exit = context.frame.exits.findLast(({ names, isNearest, next }) =>
    name ? names.includes(name) : isBreak ? isNearest : next,
  )!;
  const { keyword, label } = isBreak
    ? ({ keyword: 'break', label: exit.end } as const)
    : exit.next!;
  label.used = true;
  return { step: 'jump', keyword, label, line: context.line };
}

function ifStatement(context: Context, node: NodeOf<'IfStatement'>): Statement {
  const { line } = context;
  const { consequent, alternate } = node;
  const test = conditionOf(context, node.test);
  const walk = (branch: Node | null | undefined): Statement | undefined =>
    branch ? context.statement(branch) : undefined;
  if (test.op === 'constant') return walk(test.value ? consequent : alternate) ?? steps([], line);
  const [yes, no] = context.either(
    () => walk(consequent),
    () => walk(alternate),
  );
  return { step: 'if', test, yes: yes!, no, line };
}

function switchStatement(
  context: Context,
  node: NodeOf<'SwitchStatement'>,
  names: readonly string[],
): Statement {
  const { line } = context;
  const label = context.label(node, 'exit');
  const start = openScope(context, node);
  const value = realValue(context, node.discriminant);
  const cases = withExit(context, { names, isNearest: true, end: label }, () =>
    node.cases.map(({ test, consequent }) => ({
      test: test ? context.maybe(() => realValue(context, test)) : undefined,
      body: context.maybe(() =>
        steps(
          consequent.map((inner) => context.statement(inner)),
          line,
        ),
      ),
    })),
  );
  return steps([...start, { step: 'switch', ...switchOnNumbers(value, cases), label, line }], line);
}

/** `labels` are those in front of the statement. */
export function statementOf(
  context: Context,
  node: Node,
  labels: readonly string[] = [],
): Statement {
  const { line } = context;
  if (node.type === 'LabeledStatement')
    return context.statement(node.body, [...labels, node.label.name]);
  if (node.type === 'ForOfStatement') return forOfLoop(context, node, labels);
  if (node.type === 'ForStatement' || node.type === 'WhileStatement')
    return plainLoop(context, node, labels);
  if (node.type === 'DoWhileStatement') return doLoop(context, node, labels);
  if (node.type === 'SwitchStatement') return switchStatement(context, node, labels);
  if (node.type === 'ForInStatement' || node.type === 'TryStatement')
    return statementText(context, node, labels);
  if (labels.length > 0) {
    const label = context.label(node, 'block');
    const body = withExit(context, { names: labels, isNearest: false, end: label }, () =>
      context.statement(node),
    );
    return { step: 'steps', body: [body], braces: false, label, line };
  }
  switch (node.type) {
    case 'ExpressionStatement':
      return doing(context.expression(node.expression, false), line);
    case 'VariableDeclaration':
      return steps(declarations(context, node), line);
    case 'BlockStatement':
      return steps(
        [...openScope(context, node), ...node.body.map((inner) => context.statement(inner))],
        line,
        true,
      );
    case 'EmptyStatement':
      return steps([], line);
    case 'IfStatement':
      return ifStatement(context, node);
    case 'BreakStatement':
    case 'ContinueStatement':
      return jump(context, node);
    case 'ReturnStatement': {
      const { leave } = context.frame;
      const value = node.argument ? context.expression(node.argument) : UNDEFINED;
      return (
        leave?.(value, node) ?? {
          step: 'return',
          value: result(context, value, node.argument ?? node),
          line,
        }
      );
    }
    case 'ThrowStatement':
      return { step: 'throw', value: realValue(context, node.argument), line };
    case 'FunctionDeclaration':
      if (functionOf(context, context.bindingOf(node.id!)!) && !isKept(context, node))
        return steps([], line);
      return { step: 'text', parts: closureText(context, node), line };
    case 'ClassDeclaration': {
      const parts = closureText(context, node);
      context.otherCode(node);
      patternText(context, node.id!);
      parts.push(...restoredName(context, context.bindingOf(node.id!)!));
      return { step: 'text', parts, line };
    }
    default:
      return { step: 'text', parts: [context.source(node)], line };
  }
}
