import { holdsBigInts } from '../../../typed/dtypes.ts';
import type { NodeOf } from '../../parse/syntax.ts';
import {
  binary,
  constant,
  doing,
  lengthOf,
  logical,
  pureText,
  read,
  steps,
} from '../../tree/build.ts';
import { isKind } from '../../tree/kinds.ts';
import type { Expression, Statement, TypedKind } from '../../tree/tree.ts';
import { eachRecord, MAX_UNROLLED } from '../calls/callbacks.ts';
import type { Context } from '../context.ts';
import type { Exit } from '../frames.ts';
import { getMember } from '../values/members.ts';
import { lengthOfNumbers, settledItems } from '../values/objects.ts';
import { known } from '../values/refs.ts';
import { assign, hold, real } from '../values/values.ts';
import { loopExit, statementText, withExit } from './loops.ts';
import { assignPattern, declare, itemsOf } from './patterns.ts';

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
  items: readonly (() => Expression)[],
): Statement {
  const { line } = context;
  const end = context.label(node, 'list');
  const rounds = (): Statement[] =>
    items.map((item, index) =>
      context.within(`round ${node.start} ${index}`, context.frame, (): Statement => {
        const label = context.label(node, 'round');
        const exit: Exit = { names, isNearest: true, end, next: { keyword: 'break', label } };
        return {
          step: 'steps',
          body: [round(context, node, exit, item())],
          braces: false,
          label,
          line,
        };
      }),
    );
  return {
    step: 'steps',
    body: context.inLoop(node, end, false, rounds),
    braces: false,
    label: end,
    line,
  };
}

/** A loop that counts up to a bound, over the item at each index. */
function overItems(
  context: Context,
  node: NodeOf<'ForOfStatement'>,
  names: readonly string[],
  bound: Expression,
  itemAt: (index: Expression) => Expression,
): [Statement, quiet: boolean] {
  const { line } = context;
  const [label, index] = [context.label(node, 'loop'), context.temporary(node, 'index', true)];
  const start = doing(assign(context, index, constant(0), node), line);
  const counter = { variable: index, bound };
  context.counters.set(index, counter);
  const [body, quiet, keep] = context.repeated(node, label, () =>
    round(context, node, loopExit(names, label), itemAt(read(index))),
  );
  const [test, update] = [
    binary('<', read(index), bound),
    assign(context, index, binary('+', read(index), constant(1)), node),
  ];
  const loop: Statement = { step: 'loop', test, update, counter, label, body, quiet, line };
  return [steps([start, keep(loop)], line), quiet];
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
  const kind = holdsBigInts(dtype) ? 'bigint' : 'number';
  // Other code may detach the array, for which only its iterator throws.
  const mark = context.markOf(node, 'iterates');
  const before: Expression[] = [];
  const object = hold(context, array, node.right, before);
  if (!context.has(mark)) {
    const isEmpty = binary('===', lengthOf(object), constant(0));
    before.push(logical('&&', isEmpty, pureText('unknown', object, '.values()')));
    const itemAt = (key: Expression): Expression => ({ op: 'read', object, key, kind });
    const [loop, quiet] = overItems(context, node, names, lengthOf(object), itemAt);
    if (!quiet) context.mark(mark);
    return steps([...before.map((effect) => doing(effect, line)), loop], line);
  }
  const [label, element] = [context.label(node, 'loop'), context.temporary(node, 'element', true)];
  context.widen(element, kind);
  const [body, , keep] = context.repeated(node, label, () =>
    round(context, node, loopExit(names, label), read(element)),
  );
  const parts = [
    `${label.used ? `${label.name}: ` : ''}for (`,
    element,
    ' of ',
    object,
    ') {\n',
    body,
    '\n}',
  ];
  return steps(
    [...before.map((effect) => doing(effect, line)), keep({ step: 'text', parts, line })],
    line,
  );
}

/** Over a stable plain Array, unless other code could change that as the loop goes. */
function overPlainArray(
  context: Context,
  node: NodeOf<'ForOfStatement'>,
  names: readonly string[],
  list: Expression,
  before: Expression[],
): Statement | undefined {
  const mark = context.markOf(node, 'iterates');
  if (context.has(mark) || known(context, list).kind === 'unknown') return undefined;
  const items = settledItems(context, list, MAX_UNROLLED);
  const length = items ? undefined : lengthOfNumbers(context, list, node.right, before);
  const itemAt = (index: Expression): Expression => getMember(context, list, index, node.right);
  const loop = items
    ? unrolled(context, node, names, items)
    : length && overItems(context, node, names, length, itemAt)[0];
  if (context.disturbed) context.mark(mark);
  return loop;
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
  if (isKind(kind, 'object') || isKind(kind, 'row')) {
    const list = hold(context, value, node.right, before);
    return withStart(
      overPlainArray(context, node, names, list, before) ??
        statementText(context, node, names, list),
    );
  }
  const part = isKind(kind, 'ref') && kind.field.part;
  const held = part || isKind(kind, 'local') ? hold(context, value, node.right, before) : value;
  if (part && part.kind === 'array') {
    const itemAt = (index: Expression): Expression => getMember(context, held, index, node.right);
    return withStart(overItems(context, node, names, constant(part.length), itemAt)[0]);
  }
  const items =
    typeof kind === 'string' || held !== value || part || isKind(kind, 'local')
      ? itemsOf(context, held, node.right, before, MAX_UNROLLED)
      : undefined;
  if (items && items.length <= MAX_UNROLLED)
    return withStart(
      unrolled(
        context,
        node,
        names,
        items.map((item) => () => item),
      ),
    );
  return withStart(statementText(context, node, names, real(context, held, node.right)));
}
