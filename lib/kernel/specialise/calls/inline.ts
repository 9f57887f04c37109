import { remembered } from '../../../support/cache.ts';
import type { Binding } from '../../parse/scopes.ts';
import type { FunctionNode, Node } from '../../parse/syntax.ts';
import { contains, hasStrictBody, isFunction } from '../../parse/syntax.ts';
import { block, doing, read, steps, UNDEFINED } from '../../tree/build.ts';
import { isKind } from '../../tree/kinds.ts';
import type { Expression, FunctionInput, Statement } from '../../tree/tree.ts';
import type { Context, Frame } from '../context.ts';
import { declare } from '../syntax/patterns.ts';
import { functionOf, isKept, restoredName } from '../syntax/verbatim.ts';
import { Merge } from '../values/merge.ts';
import { assign, hold, unassignedMark } from '../values/values.ts';

// Puts the body of a function in the place of its call.

const MAX_INLINED_DEPTH = 32;

export type Callee = Pick<Frame, 'parsed'> & { readonly node: FunctionNode };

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

/** Why a function cannot be inlined, if it cannot. */
function obstacleTo(context: Context, callee: Callee): string | undefined {
  const { parsed, node } = callee;
  if (node.async || node.generator) return 'is async or a generator';
  if (parsed.ownUses.has(node)) return 'uses `this` or `arguments`';
  if (node.params.some(({ type }) => type === 'RestElement')) return 'has a rest parameter';
  let kernel = context.frame;
  while (kernel.outer) kernel = kernel.outer;
  const isStrict = (one: Pick<Frame, 'parsed' | 'node'>): boolean =>
    one.parsed.strict || hasStrictBody(one.node as FunctionNode);
  if (isStrict(callee) !== isStrict(kernel)) return 'is in another mode than the kernel';
  if (returnsInFinally(node)) return 'returns from a `finally`';
  const ownName = node.type === 'FunctionExpression' && node.id && parsed.bindingOf.get(node.id);
  let isRecursive =
    !!ownName && contains(node.body, (inner) => parsed.bindingOf.get(inner) === ownName);
  let depth = 0;
  for (let frame: Frame | undefined = context.frame; frame; frame = frame.outer, depth++) {
    isRecursive ||= frame.node === node;
  }
  if (isRecursive) context.mark(context.functionMark(callee, 'recursive'));
  if (context.has(context.functionMark(callee, 'recursive'))) return 'calls itself';
  if (depth > MAX_INLINED_DEPTH) return `is over ${MAX_INLINED_DEPTH} calls deep`;
  return context.has(context.functionMark(callee, 'called'))
    ? 'makes or needs a function that is not inlined'
    : undefined;
}

/**
 * The function that a node is sure to stand for, if it can be inlined, and else the node's value.
 * For a function, the value is what is left to run.
 */
export function findCallee(
  context: Context,
  node: Node,
): [callee: Callee | undefined, value: Expression] {
  const { parsed } = context.frame;
  const binding = context.bindingOf(node);
  const isReady = binding && context.assigned.get(context.variableOf(binding));
  const literal = parsed.keptNames.get(node) ?? node;
  const own =
    isFunction(literal) && literal.type !== 'FunctionDeclaration'
      ? literal
      : isReady && functionOf(context, binding);
  const value = own ? undefined : context.expression(node);
  const passed = isKind(value?.kind, 'function') && value.kind.parsed;
  const callee = own ? { parsed, node: own } : passed && { parsed: passed, node: passed.root };
  if (callee && unlessHindered(context, callee, node)) return [callee, value ?? UNDEFINED];
  return [undefined, value ?? context.expression(node)];
}

/** Whether a statement never lets the next one run. */
export function alwaysLeaves(node: Node | null | undefined): boolean {
  if (node?.type === 'BlockStatement') return node.body.some(alwaysLeaves);
  if (node?.type === 'IfStatement')
    return alwaysLeaves(node.consequent) && alwaysLeaves(node.alternate);
  return node?.type === 'ReturnStatement' || node?.type === 'ThrowStatement';
}

/** Makes the variables of a scope, and gives the statements that its start needs. */
export function openScope(
  context: Context,
  scope: Node,
  parameters?: readonly Binding[],
): Statement[] {
  return context.enterScope(scope, parameters).flatMap((binding): Statement[] => {
    const variable = context.variableOf(binding);
    if (binding.kind === 'function') {
      context.widen(variable, 'unknown');
      context.assigned.set(variable, true);
      const own = functionOf(context, binding);
      const parts = !own || isKept(context, own) ? restoredName(context, binding) : [];
      return parts.length > 0 ? [{ step: 'text', parts, line: context.line }] : [];
    }
    // An inlined function's `var` still has the value of the call before.
    if (binding.kind !== 'var' || !context.frame.outer || !context.has(unassignedMark(variable)))
      return [];
    return [doing({ op: 'assign', variable, value: UNDEFINED, kind: 'numeric' }, context.line)];
  });
}

/** The arguments have been evaluated, in order. `site` tells this call from others. */
export function inline(
  context: Context,
  { parsed, node }: Callee,
  args: readonly Expression[],
  site: Node,
  isUsed = true,
): Expression {
  const { line } = context;
  const before: Expression[] = [];
  const isSimple = node.params.every(({ type }) => type === 'Identifier');
  const given = isSimple ? args : args.map((value) => hold(context, value, site, before));
  const [label, result] = [context.label(site, 'call'), context.temporary(site, 'result', true)];
  const merge = new Merge(context, site);
  const keep = (value: Expression, at: Node): Statement => {
    if (!isUsed) return doing(value, context.line);
    const copied = merge.add(value, at.type === 'ReturnStatement' ? at.argument : at);
    return doing(copied ?? assign(context, result, value, at), context.line);
  };
  const leave: Frame['leave'] = (value, at) => {
    label.used = true;
    return steps(
      [keep(value, at), { step: 'jump', keyword: 'break', label, line: context.line }],
      context.line,
    );
  };

  const value = context.within(
    `${site.start}-${site.end}`,
    { parsed, node, outer: context.frame, exits: [], leave },
    () => {
      const body = [...before.map((effect) => doing(effect, line)), ...openScope(context, node)];
      for (const [index, parameter] of node.params.entries()) {
        body.push(...declare(context, parameter, given[index] ?? UNDEFINED));
      }
      body.push(...given.slice(node.params.length).map((extra) => doing(extra, line)));
      if (node.body.type !== 'BlockStatement')
        return block(body, context.expression(node.body, isUsed));

      const sure = context.assigned.mark;
      const last = node.body.body.at(-1);
      const returned = last?.type === 'ReturnStatement' ? last.argument : undefined;
      body.push(
        ...node.body.body
          .slice(0, returned ? -1 : undefined)
          .map((inner) => context.statement(inner)),
      );
      const final = returned ? context.expression(returned, isUsed) : UNDEFINED;
      if (!label.used) return block(body, final);
      context.assigned.undo(sure);
      if (returned || !alwaysLeaves(node.body)) body.push(keep(final, returned ?? node));
      return block(
        [{ step: 'steps', body, braces: true, label, line }],
        isUsed ? (merge.value ?? read(result)) : UNDEFINED,
      );
    },
  );
  context.line = line;
  return value;
}

/** Another kernel, if it can be inlined. */
export function passedCallee(
  context: Context,
  { parsed }: FunctionInput,
  node: Node,
): Callee | undefined {
  return unlessHindered(context, { parsed, node: parsed.root }, node);
}

function unlessHindered(context: Context, callee: Callee, node: Node): Callee | undefined {
  const obstacle = obstacleTo(context, callee);
  if (obstacle) context.explain(`${context.quote(node)} is not inlined, since it ${obstacle}.`);
  return obstacle ? undefined : callee;
}
