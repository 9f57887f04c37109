import type { Binding } from '../../parse/scopes.ts';
import type { Node, NodeOf } from '../../parse/syntax.ts';
import { childrenOf, contains, isWithin, targetsOf } from '../../parse/syntax.ts';
import { binary, breakIf, constant, doing, steps, UNDEFINED, unary } from '../../tree/build.ts';
import type { Counter, Expression, Label, Statement, TextPart } from '../../tree/tree.ts';
import { forEachIn } from '../../tree/walk.ts';
import { openScope } from '../calls/inline.ts';
import type { Context } from '../context.ts';
import type { Exit } from '../frames.ts';
import { realValue } from '../values/values.ts';
import { conditionOf } from './conditions.ts';
import { patternText, splice } from './verbatim.ts';

type Plain = NodeOf<'ForStatement' | 'WhileStatement'>;

/** Runs `walk` where `break` and `continue` have these places to go. */
export function withExit<Result>(context: Context, exit: Exit, walk: () => Result): Result {
  context.frame.exits.push(exit);
  const result = context.maybe(walk);
  context.frame.exits.pop();
  return result;
}

export const loopExit = (names: readonly string[], label: Label): Exit => ({
  names,
  isNearest: true,
  end: label,
  next: { keyword: 'continue', label },
});

/** Whether a number is known to be an integer, and not below 0. */
function isWhole(context: Context, value: Expression): boolean {
  if (value.op === 'constant') return Number.isInteger(value.value) && (value.value as number) >= 0;
  if (value.op === 'variable') return context.counters.has(value.variable);
  if (value.op === 'binary')
    return value.operator === '+' && isWhole(context, value.left) && isWhole(context, value.right);
  return value.op === 'length';
}

/** The variable of `i++`, `i += 1` or `i = i + 1`. */
function raisedByOne(context: Context, node: Node): Binding | undefined {
  if (node.type === 'UpdateExpression')
    return node.operator === '++' ? context.bindingOf(node.argument) : undefined;
  if (node.type !== 'AssignmentExpression') return undefined;
  const name = context.source(node.left);
  const change = node.operator + context.source(node.right).replace(/\s/g, '');
  return ['+=1', `=${name}+1`, `=1+${name}`].includes(change)
    ? context.bindingOf(node.left)
    : undefined;
}

/** The variable of `for (let i = 0; i < n; i++)`, where nothing else changes it. */
function counterOf(
  context: Context,
  node: Plain,
  start: readonly Statement[],
  test: Expression | undefined,
): Counter | undefined {
  if (node.type !== 'ForStatement' || test?.op !== 'binary') return undefined;
  const { update, body } = node;
  const isTurned = test.operator[0] === '>';
  const [left, right] = isTurned ? [test.right, test.left] : [test.left, test.right];
  const operator = test.operator.replace('>', '<');
  const isUpTo = operator === '<=' && right.op === 'constant' && Number.isSafeInteger(right.value);
  if (operator !== '<' && !isUpTo) return undefined;
  const binding = update && raisedByOne(context, update);
  if (
    !binding ||
    binding.outer ||
    left.op !== 'variable' ||
    left.variable !== context.variableOf(binding)
  )
    return undefined;
  const { variable } = left;
  const inner = (one: Node): boolean => isWithin(one, body) || isWithin(one, node.test!);
  const isRedeclared =
    binding.declarations > 1 &&
    contains(
      body,
      (one) =>
        one.type === 'VariableDeclarator' &&
        targetsOf(one.id).some((target) => context.bindingOf(target) === binding),
    );
  if (
    binding.isWrittenInside ||
    binding.writes.some(inner) ||
    isRedeclared ||
    variable.kind !== 'number'
  )
    return undefined;
  const given: Expression[] = [];
  for (const statement of start) {
    forEachIn(statement, (tree) => {
      if ('variable' in tree && tree.variable === variable && 'value' in tree)
        given.push(tree.value ?? UNDEFINED);
    });
  }
  const isSure = start.some(
    (one) =>
      (one.step === 'declare'
        ? one
        : one.step === 'do' && one.value.op === 'assign'
          ? one.value
          : undefined
      )?.variable === variable,
  );
  return isSure && given.every((value) => isWhole(context, value))
    ? { variable, bound: isUpTo ? binary('+', right, constant(1)) : right }
    : undefined;
}

/** Whether a function may keep a variable of a loop's head, of which each round has its own. */
function hasPinnedHead(context: Context, bindings: readonly Binding[]): boolean {
  return bindings.some((binding) => context.variableOf(binding).pinned);
}

export function plainLoop(context: Context, node: Plain, names: readonly string[]): Statement {
  const { line } = context;
  if (hasPinnedHead(context, context.enterScope(node))) return statementText(context, node, names);
  const { init, update } = node as Partial<NodeOf<'ForStatement'>>;
  const first =
    init &&
    (init.type === 'VariableDeclaration'
      ? context.statement(init)
      : doing(context.expression(init, false), line));
  const start = first?.step === 'steps' ? first.body : first ? [first] : [];
  const label = context.label(node, 'loop');
  const [loop, quiet, keep] = context.repeated(node, label, () => {
    const test = node.test ? conditionOf(context, node.test) : undefined;
    const counter = counterOf(context, node, start, test);
    if (counter) context.counters.set(counter.variable, counter);
    const body = withExit(context, loopExit(names, label), () => context.statement(node.body));
    if (counter) context.counters.delete(counter.variable);
    return { test, counter, body, update: update ? context.expression(update, false) : undefined };
  });
  const quotes = {
    test: node.test ? context.quote(node.test) : undefined,
    update: update ? context.quote(update) : undefined,
  };
  return steps(
    [...start, keep({ step: 'loop', ...loop, label, quiet, quotes, line })],
    line,
    start.some(({ step }) => step !== 'do'),
  );
}

export function doLoop(
  context: Context,
  node: NodeOf<'DoWhileStatement'>,
  names: readonly string[],
): Statement {
  const { line } = context;
  const [label, round] = [context.label(node, 'loop'), context.label(node, 'round')];
  const exit: Exit = {
    names,
    isNearest: true,
    end: label,
    next: { keyword: 'break', label: round },
  };
  const [body, quiet, keep] = context.repeated(node, label, () => {
    const own = withExit(context, exit, () => context.statement(node.body));
    const isDone = unary('!', conditionOf(context, node.test));
    return steps(
      [
        { step: 'steps', body: [own], braces: false, label: round, line },
        breakIf(isDone, label, context.line),
      ],
      line,
    );
  });
  const head = { test: undefined, update: undefined, counter: undefined };
  return keep({ step: 'loop', ...head, body, label, quiet, line });
}

/** A statement that stays JavaScript. A `for…of` has its `iterable` evaluated already. */
export function statementText(
  context: Context,
  node: Node,
  names: readonly string[],
  iterable?: Expression,
): Statement {
  const { line } = context;
  const label = context.label(node, 'exit');
  const isLoop = node.type !== 'TryStatement';
  const partsOf = (parent: Node): TextPart[] =>
    splice(context, parent, childrenOf(parent), (child): TextPart[] => {
      if (iterable && child === Reflect.get(node, 'right')) return [iterable];
      const isHead =
        parent === node && ['left', 'init'].some((key) => child === Reflect.get(node, key));
      if (
        child === Reflect.get(parent, 'param') ||
        (isHead && (child.type === 'VariableDeclaration' || 'left' in node))
      ) {
        return patternText(context, child);
      }
      if (child.type === 'CatchClause') {
        context.enterScope(child);
        return context.maybe(() => partsOf(child));
      }
      if (!/Statement|Declaration/.test(child.type))
        return [context.maybe(() => realValue(context, child))];
      return ['{', context.maybe(() => context.statement(child)), '}'];
    });
  const start = node.type === 'ForInStatement' ? openScope(context, node) : [];
  const exit: Exit = isLoop ? loopExit(names, label) : { names, isNearest: false, end: label };
  const walk = (): TextPart[] =>
    withExit(context, exit, () => {
      if (/^For(In|Of)/.test(node.type)) context.otherCode(Reflect.get(node, 'right'));
      return partsOf(node);
    });
  const [parts, , keep] = isLoop ? context.repeated(node, label, walk, true) : [walk()];
  const own: Statement = {
    step: 'text',
    parts: label.used ? [`${label.name}: `, ...parts] : parts,
    line,
  };
  return steps([...start, keep?.(own) ?? own], line);
}
