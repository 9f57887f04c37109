import type { Binding } from '../../parse/scopes.ts';
import type { Node } from '../../parse/syntax.ts';
import { block, doing, read, steps, UNDEFINED } from '../../tree/build.ts';
import type { Expression, ObjectInput, Statement } from '../../tree/tree.ts';
import type { Context } from '../context.ts';
import type { Callee, Frame } from '../frames.ts';
import { declare } from '../syntax/patterns.ts';
import { functionOf, isKept, restoredName } from '../syntax/verbatim.ts';
import { Merge } from '../values/merge.ts';
import { assign, bind, hold, unassignedMark } from '../values/values.ts';
import { calleeOf } from './callees.ts';

// Puts the body of a function in the place of its call.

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

/** The receiver and the arguments have been evaluated, in order. `site` tells this call from others. */
export function inline(
  context: Context,
  callee: Callee,
  args: readonly Expression[],
  site: Node,
  isUsed = true,
  receiver: Expression = UNDEFINED,
): Expression {
  const { line } = context;
  const { parsed, node } = callee;
  const before: Expression[] = [];
  const held = hold(context, receiver, site, before);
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
    // A getter and a setter may have one site.
    `${site.start}-${site.end} ${args.length}`,
    { ...callee, outer: context.frame, variables: new Map(), exits: [], leave },
    () => {
      const start = openScope(context, node);
      const own = parsed.declaredIn.get(node)?.get('this');
      if (own) bind(context, context.variableOf(own), held, site, before);
      const body = [...before.map((effect) => doing(effect, line)), ...start];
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

/** The getter of an object that came in, or with an argument its setter. */
export function inlineAccessor(
  context: Context,
  object: Expression,
  name: string,
  args: readonly Expression[],
  node: Node,
): Expression | undefined {
  const isGetter = args.length === 0;
  const accessor = context.facts.inputs.accessor(
    object.kind as ObjectInput,
    name,
    isGetter ? 'get' : 'set',
  );
  const callee = calleeOf(context, accessor, node, true);
  return callee && inline(context, callee, args, node, isGetter, object);
}
