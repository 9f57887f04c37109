import { remembered } from '../../../support/cache.ts';
import type { FunctionNode, Node } from '../../parse/syntax.ts';
import { contains, hasStrictBody, isFunction } from '../../parse/syntax.ts';
import { UNDEFINED } from '../../tree/build.ts';
import { isKind } from '../../tree/kinds.ts';
import type { Expression, Kind } from '../../tree/tree.ts';
import type { Context } from '../context.ts';
import type { Callee, Frame } from '../frames.ts';
import { functionOf } from '../syntax/verbatim.ts';
import { localMark } from '../values/locals.ts';
import { localValue } from '../values/values.ts';

// Which function a call is sure to run, and whether that can be inlined.

const MAX_INLINED_DEPTH = 32;

/** Such a `return` may be called off, and the one before it then holds. */
const returnsInFinally = /* @__PURE__ */ remembered((fn: Node): boolean =>
  contains(
    fn,
    (node) =>
      node.type === 'TryStatement' &&
      !!node.finalizer &&
      contains(node.finalizer, ({ type }) => type === 'ReturnStatement'),
  ),
);

const isStrict = ({ parsed, node }: Callee): boolean => parsed.strict || hasStrictBody(node);

/** A function that is called again by way of a callback is no cycle, unless that callback comes twice. */
function isRunning(context: Context, callee: Callee): boolean {
  for (let frame: Frame | undefined = context.frame; frame; frame = frame.outer) {
    if (frame.node === callee.node && (frame.closure === callee.closure || !frame.outer))
      return true;
    if (frame.isCallback && !callee.isCallback) return false;
  }
  return false;
}

/** Why a function cannot be inlined, and what to do about it. */
function obstacleTo(context: Context, callee: Callee, hasReceiver: boolean): string | undefined {
  const { parsed, node } = callee;
  if (node.async || node.generator) return 'is async or a generator; write a plain function';
  if (parsed.ownUses.has(node))
    return 'uses `arguments`, `super` or `new.target`; give it named parameters';
  if (!hasReceiver && !isStrict(callee) && parsed.declaredIn.get(node)?.has('this'))
    return 'uses `this` outside strict mode; put it in a module';
  if (node.params.some(({ type }) => type === 'RestElement'))
    return 'has a rest parameter; give it named ones';
  let [kernel, depth] = [context.frame, 1];
  for (; kernel.outer; depth++) kernel = kernel.outer;
  if (isStrict(callee) !== isStrict(kernel))
    return 'is in another mode than the kernel; put both in modules';
  if (returnsInFinally(node)) return 'returns from a `finally`; return after that';
  const ownName = node.type === 'FunctionExpression' && node.id && parsed.bindingOf.get(node.id);
  const usesOwnName =
    !!ownName && contains(node.body, (inner) => parsed.bindingOf.get(inner) === ownName);
  if (usesOwnName || isRunning(context, callee))
    context.mark(context.functionMark(callee, 'recursive'));
  if (context.has(context.functionMark(callee, 'recursive')))
    return 'calls itself; write it as a loop';
  if (depth > MAX_INLINED_DEPTH)
    return `is over ${MAX_INLINED_DEPTH} calls deep; join some of them`;
  return context.has(context.functionMark(callee, 'called'))
    ? 'makes or needs a function that is not inlined; declare that one outside it'
    : undefined;
}

function unlessHindered(
  context: Context,
  callee: Callee,
  node: Node,
  hasReceiver = false,
): Callee | undefined {
  const obstacle = obstacleTo(context, callee, hasReceiver);
  if (!obstacle) return callee;
  context.explain(`${context.quote(node)} is not inlined, since it ${obstacle}.`);
  context.facts.causes.noteEffect();
  return undefined;
}

/** The function of the source at hand that a node is sure to stand for. */
function ownFunction(context: Context, node: Node): Callee | undefined {
  const { frame } = context;
  const { parsed, closure } = frame;
  const binding = context.bindingOf(node);
  const isReady = binding && !binding.outer && context.assigned.get(context.variableOf(binding));
  const literal = parsed.keptNames.get(node) ?? node;
  const own: FunctionNode | false | undefined =
    isFunction(literal) && literal.type !== 'FunctionDeclaration'
      ? literal
      : isReady && functionOf(context, binding);
  return own ? { parsed, node: own, closure, around: frame } : undefined;
}

/** The function that a value is, if it can be inlined. */
export function calleeOf(
  context: Context,
  kind: Kind | undefined,
  node: Node,
  hasReceiver = false,
): Callee | undefined {
  if (isKind(kind, 'callback'))
    return unlessHindered(context, context.callbacks.get(kind.mark)!, node);
  if (!isKind(kind, 'function')) return undefined;
  const { parsed } = kind;
  return unlessHindered(context, { parsed, node: parsed.root, closure: kind }, node, hasReceiver);
}

/**
 * The function that a node is sure to stand for, if it can be inlined, and else the node's value.
 * For a function, the value is what is left to run.
 */
export function findCallee(
  context: Context,
  node: Node,
): [callee: Callee | undefined, value: Expression] {
  const own = ownFunction(context, node);
  if (own)
    return unlessHindered(context, own, node)
      ? [own, UNDEFINED]
      : [undefined, context.expression(node)];
  const value = context.expression(node);
  return [calleeOf(context, value.kind, node), value];
}

/** The arguments of a call that is inlined. A function among them need not be made, if it is only called. */
export function argumentsFor(context: Context, nodes: readonly Node[]): Expression[] {
  return nodes.map((node) => {
    const mark = localMark(context, node);
    const own = mark && ownFunction(context, node);
    if (!own) return context.expression(node);
    context.callbacks.set(mark, { ...own, isCallback: true });
    return localValue({ is: 'callback', mark });
  });
}
