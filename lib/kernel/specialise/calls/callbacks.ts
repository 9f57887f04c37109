import type { Node, NodeOf } from '../../parse/syntax.ts';
import {
  after,
  binary,
  block,
  constant,
  doing,
  isInert,
  logical,
  read,
  steps,
  text,
  UNDEFINED,
  unary,
} from '../../tree/build.ts';
import { isKind } from '../../tree/kinds.ts';
import type { ArrayInput, Counter, Expression, Label, Statement } from '../../tree/tree.ts';
import type { Context } from '../context.ts';
import type { Callee } from '../frames.ts';
import { settledItems } from '../values/objects.ts';
import { childAt } from '../values/refs.ts';
import { assign, hold, real } from '../values/values.ts';
import { findCallee } from './callees.ts';
import { inline } from './inline.ts';
import { knownMethod, methodText } from './methods.ts';

// `forEach`, `reduce`, `some`, `every` and `findIndex`, as loops with their callbacks inlined.

const LOOP_METHODS: readonly string[] = ['forEach', 'reduce', 'some', 'every', 'findIndex'];

/** The most items of a literal list for which a loop is written out. */
export const MAX_UNROLLED = 16;

/** A loop over the records of an array. `body` gets each ref, its index, and the loop's label. */
export function eachRecord(
  context: Context,
  input: ArrayInput,
  node: Node,
  {
    first = 0,
    iterates = false,
    label = context.label(node, 'loop'),
  }: { first?: number; iterates?: boolean; label?: Label },
  body: (ref: Expression, index: Expression, label: Label) => Statement,
): Statement {
  const { line } = context;
  const { root } = input.layout;
  const [at, index] = [context.temporary(node, 'at'), context.temporary(node, 'index')];
  at.kind = { is: 'ref', input, field: root, mixed: false };
  index.kind = 'number';
  const counter: Counter = { variable: index, bound: { op: 'length', input, kind: 'number' } };
  context.counters.set(index, counter);
  const [statement, quiet, keep] = context.repeated(node, label, () =>
    body(childAt(input, root, read(at)), read(index), label),
  );
  return keep({
    step: 'each',
    input,
    at,
    counter,
    first,
    iterates,
    label,
    body: statement,
    quiet,
    line,
  });
}

/** For a short list, whose `forEach` is written out. */
function forEachItem(
  context: Context,
  list: Expression,
  items: readonly (() => Expression)[],
  callee: Callee,
  node: Node,
): Expression {
  const calls = context.inLoop(node, context.label(node, 'list'), false, () =>
    items.map((item, index) =>
      context.within(`round ${index}`, context.frame, () =>
        inline(context, callee, [item(), constant(index)], node, false),
      ),
    ),
  );
  return after([list, ...calls], UNDEFINED);
}

/** `initial` is the second argument of `reduce`, if it has one. */
function loopMethod(
  context: Context,
  array: Expression,
  name: string,
  callee: Callee,
  initial: Expression | undefined,
  node: Node,
): Expression {
  const input = array.kind as ArrayInput;
  const { line } = context;
  const before: Expression[] = [];
  const held = hold(context, array, node, before);
  const call = (...args: Expression[]): Expression =>
    inline(context, callee, args, node, name !== 'forEach');
  const finish = (loop: Statement, value: Expression): Expression =>
    block([...before.map((effect) => doing(effect, line)), loop], value);
  if (name === 'forEach') {
    return finish(
      eachRecord(context, input, node, {}, (ref, index) => doing(call(ref, index), line)),
      UNDEFINED,
    );
  }

  const result = context.temporary(node, name === 'reduce' ? 'total' : 'found', true);
  const setResult = (value: Expression): Expression => assign(context, result, value, node);
  if (name === 'reduce') {
    if (!initial) {
      // With no records, the method itself throws.
      const isEmpty = binary('===', { op: 'length', input, kind: 'number' }, constant(0));
      before.push(logical('&&', isEmpty, methodText(held, name, [text('unknown', 'Number')])));
    }
    before.push(setResult(initial ?? knownMethod(context, held, 'at', [constant(0)], node)!));
    const loop = eachRecord(context, input, node, { first: initial ? 0 : 1 }, (ref, index) =>
      doing(setResult(call(read(result), ref, index)), line),
    );
    return finish(loop, read(result));
  }

  before.push(setResult(constant(name === 'findIndex' ? -1 : name === 'every')));
  const loop = eachRecord(context, input, node, {}, (ref, index, label) => {
    const verdict = real(context, call(ref, index), node);
    const found = setResult(name === 'findIndex' ? index : constant(name === 'some'));
    label.used = true;
    const yes = steps([doing(found, line), { step: 'jump', keyword: 'break', label, line }], line);
    return {
      step: 'if',
      test: name === 'every' ? unary('!', verdict) : verdict,
      yes,
      no: undefined,
      line,
    };
  });
  return finish(loop, read(result));
}

/** What reads each item of a literal list, or of an outer one, that is short. */
function shortListOf(
  context: Context,
  list: Expression,
  mark: string,
): (() => Expression)[] | undefined {
  const { kind } = list;
  if (isKind(kind, 'local') && kind.form === 'array' && kind.parts.size <= MAX_UNROLLED)
    return [...kind.parts.values()].map((part) => () => read(part));
  return isInert(list) && !context.has(mark)
    ? settledItems(context, list, MAX_UNROLLED)
    : undefined;
}

/** `undefined` if the call is no such loop. Its first argument is then in `evaluated`, if that has been walked. */
export function loopOfMethod(
  context: Context,
  object: Expression,
  name: string | undefined,
  node: NodeOf<'CallExpression'>,
  evaluated: Expression[],
): Expression | undefined {
  const { kind } = object;
  const [first, ...rest] = node.arguments;
  const mark = context.markOf(node, 'iterates');
  const isLoop =
    isKind(kind, 'array') && LOOP_METHODS.includes(name!) && rest.length <= +(name === 'reduce');
  const items = name === 'forEach' && rest.length === 0 && shortListOf(context, object, mark);
  if (!first || !(isLoop || items)) return undefined;
  const [callee, value] = findCallee(context, first);
  if (callee && isLoop) {
    const before: Expression[] = [];
    const array = hold(context, object, node, before);
    const initial = rest[0] && context.expression(rest[0]);
    return after([...before, value], loopMethod(context, array, name!, callee, initial, node));
  }
  // A list passes itself as a third argument.
  if (callee && items && callee.node.params.length < 3 && isInert(value)) {
    const calls = forEachItem(context, object, items, callee, node);
    if (isKind(kind, 'object') && context.disturbed) context.mark(mark);
    return calls;
  }
  evaluated.push(callee && isInert(value) ? context.expression(first) : value);
  return undefined;
}
