import { holdsBigInts } from '../../../typed/dtypes.ts';
import type { Binding } from '../../parse/scopes.ts';
import type { Node, NodeOf } from '../../parse/syntax.ts';
import { childrenOf, contains, isWithin, targetsOf } from '../../parse/syntax.ts';
import { binary, constant, doing, read, steps, UNDEFINED } from '../../tree/build.ts';
import { isKind } from '../../tree/kinds.ts';
import type {
  Counter,
  Expression,
  Label,
  Statement,
  TextPart,
  TypedKind,
} from '../../tree/tree.ts';
import { forEachIn } from '../../tree/walk.ts';
import { eachRecord, MAX_UNROLLED } from '../calls/callbacks.ts';
import { openScope } from '../calls/inline.ts';
import type { Context, Exit } from '../context.ts';
import { getMember } from '../values/members.ts';
import { assign, hold, real, realValue } from '../values/values.ts';
import { conditionOf } from './conditions.ts';
import { assignPattern, declare, itemsOf } from './patterns.ts';
import { patternText, splice } from './verbatim.ts';

type Plain = NodeOf<'ForStatement' | 'WhileStatement'>;

/** Runs `walk` where `break` and `continue` have these places to go. */
export function withExit<Result>(context: Context, exit: Exit, walk: () => Result): Result {
  context.frame.exits.push(exit);
  const result = context.maybe(walk);
  context.frame.exits.pop();
  return result;
}

const loopExit = (names: readonly string[], label: Label): Exit => ({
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

/** The variable of `for (let i = 0; i < n; i++)`, where nothing else changes it. */
function counterOf(
  context: Context,
  node: Plain,
  start: readonly Statement[],
  test: Expression | undefined,
): Counter | undefined {
  if (node.type !== 'ForStatement' || test?.op !== 'binary') return undefined;
  const { update, body } = node;
  const { left, right, operator } = test;
  const isUpTo = operator === '<=' && right.op === 'constant' && Number.isSafeInteger(right.value);
  if (operator !== '<' && !isUpTo) return undefined;
  const byOne =
    update?.type === 'UpdateExpression'
      ? update.operator === '++' && update.argument
      : update?.type === 'AssignmentExpression' &&
        update.operator === '+=' &&
        context.source(update.right) === '1' &&
        update.left;
  const binding = byOne && context.bindingOf(byOne);
  if (!binding || left.op !== 'variable' || left.variable !== context.variableOf(binding))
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
  const [loop, quiet] = context.repeated(node, () => {
    const test = node.test ? conditionOf(context, node.test) : undefined;
    const counter = counterOf(context, node, start, test);
    if (counter) context.counters.set(counter.variable, counter);
    const body = withExit(context, loopExit(names, label), () => context.statement(node.body));
    if (counter) context.counters.delete(counter.variable);
    return { test, counter, body, update: update ? context.expression(update, false) : undefined };
  });
  return steps(
    [...start, { step: 'loop', ...loop, label, quiet, line }],
    line,
    start.some(({ step }) => step !== 'do'),
  );
}

/** One round of a `for…of`, with its own variables. */
function round(
  context: Context,
  node: NodeOf<'ForOfStatement'>,
  exit: Exit,
  value: Expression,
): Statement {
  const { left, body } = node;
  const { line } = context;
  return withExit(context, exit, () => {
    context.enterScope(node);
    let start: Statement[];
    if (left.type === 'VariableDeclaration')
      start = declare(context, left.declarations[0]!.id, value);
    else start = [doing(assignPattern(context, left, value, false), line)];
    return steps([...start, context.statement(body)], line, true);
  });
}

function unrolled(
  context: Context,
  node: NodeOf<'ForOfStatement'>,
  names: readonly string[],
  items: readonly Expression[],
): Statement {
  const { line } = context;
  const end = context.label(node, 'list');
  const body = items.map((item, index) =>
    context.within(`round ${node.start} ${index}`, context.frame, (): Statement => {
      const label = context.label(node, 'round');
      const exit: Exit = { names, isNearest: true, end, next: { keyword: 'break', label } };
      return {
        step: 'steps',
        body: [round(context, node, exit, item)],
        braces: false,
        label,
        line,
      };
    }),
  );
  return { step: 'steps', body, braces: false, label: end, line };
}

function overElements(
  context: Context,
  node: NodeOf<'ForOfStatement'>,
  names: readonly string[],
  array: Expression,
  length: number,
): Statement {
  const { line } = context;
  const [label, index] = [context.label(node, 'loop'), context.temporary(node, 'index', true)];
  const start = doing(assign(context, index, constant(0), node), line);
  const counter = { variable: index, bound: constant(length) };
  context.counters.set(index, counter);
  const [body, quiet] = context.repeated(node, () =>
    round(
      context,
      node,
      loopExit(names, label),
      getMember(context, array, read(index), node.right),
    ),
  );
  const [test, update] = [
    binary('<', read(index), counter.bound),
    assign(context, index, binary('+', read(index), constant(1)), node),
  ];
  return steps([start, { step: 'loop', test, update, counter, label, body, quiet, line }], line);
}

/** The iterator of a typed array is the engine's own, so it runs no other code. */
function overTypedArray(
  context: Context,
  node: NodeOf<'ForOfStatement'>,
  names: readonly string[],
  array: Expression,
  { dtype }: TypedKind,
): Statement {
  const { line } = context;
  const [label, element] = [context.label(node, 'loop'), context.temporary(node, 'element', true)];
  context.widen(element, holdsBigInts(dtype) ? 'bigint' : 'number');
  const [body] = context.repeated(node, () =>
    round(context, node, loopExit(names, label), read(element)),
  );
  const parts = [
    `${label.used ? `${label.name}: ` : ''}for (`,
    element,
    ' of ',
    array,
    ') {\n',
    body,
    '\n}',
  ];
  return { step: 'text', parts, line };
}

export function forOfLoop(
  context: Context,
  node: NodeOf<'ForOfStatement'>,
  names: readonly string[],
): Statement {
  const { line } = context;
  context.enterScope(node);
  const value = context.expression(node.right);
  const { kind } = value;
  const before: Expression[] = [];
  const withStart = (loop: Statement): Statement =>
    steps([...before.map((effect) => doing(effect, line)), loop], line);
  if (isKind(kind, 'array')) {
    const label = context.label(node, 'loop');
    before.push(value);
    return withStart(
      eachRecord(context, kind, node, { iterates: true, label }, (ref) =>
        round(context, node, loopExit(names, label), ref),
      ),
    );
  }
  if (isKind(kind, 'typed')) return overTypedArray(context, node, names, value, kind);
  const part = isKind(kind, 'ref') && kind.field.part;
  const held = part || isKind(kind, 'local') ? hold(context, value, node.right, before) : value;
  if (part && part.kind === 'array')
    return withStart(overElements(context, node, names, held, part.length));
  const items =
    typeof kind === 'string' || held !== value || part || isKind(kind, 'local')
      ? itemsOf(context, held, node.right, before, MAX_UNROLLED)
      : undefined;
  if (items && items.length <= MAX_UNROLLED)
    return withStart(unrolled(context, node, names, items));
  return withStart(statementText(context, node, names, real(context, held, node.right)));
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
  const isLoop = /^(For|DoWhile)/.test(node.type);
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
      if (child.type === 'CatchClause') context.enterScope(child);
      if (child.type === 'CatchClause' || child.type === 'SwitchCase')
        return context.maybe(() => partsOf(child));
      if (!/Statement|Declaration/.test(child.type))
        return [context.maybe(() => realValue(context, child))];
      // The statements of a case share its scope.
      if (parent.type === 'SwitchCase') return [context.statement(child)];
      return ['{', context.maybe(() => context.statement(child)), '}'];
    });
  const start = /^(Switch|ForIn)/.test(node.type) ? openScope(context, node) : [];
  const exit: Exit = isLoop
    ? loopExit(names, label)
    : { names, isNearest: node.type === 'SwitchStatement', end: label };
  const walk = (): TextPart[] =>
    withExit(context, exit, () => {
      if (/^For(In|Of)/.test(node.type)) context.otherCode(Reflect.get(node, 'right'));
      return partsOf(node);
    });
  const parts = isLoop ? context.repeated(node, walk)[0] : walk();
  return steps(
    [...start, { step: 'text', parts: label.used ? [`${label.name}: `, ...parts] : parts, line }],
    line,
  );
}
