import type { Node, NodeOf } from '../../parse/syntax.ts';
import { keyOf } from '../../parse/syntax.ts';
import { after } from '../../tree/build.ts';
import type { Expression, LocalKind, Variable } from '../../tree/tree.ts';
import type { Context } from '../context.ts';
import { expressionText, splice } from '../syntax/verbatim.ts';
import { bind, localValue, realValue } from './values.ts';

// Objects, arrays and tuples that a kernel makes. Those that never leave it are only variables.

export const MAX_LOCAL_PARTS = 64;

/** `undefined` if an earlier pass has found that it must be real. */
export function localMark(context: Context, node: Node): string | undefined {
  const mark = context.markOf(node, 'real');
  return context.has(mark) ? undefined : mark;
}

export function createLocal(
  context: Context,
  node: Node,
  { mark, form }: Pick<LocalKind, 'mark' | 'form'>,
  entries: readonly (readonly [key: string, value: () => Expression])[],
): Expression {
  const before: Expression[] = [];
  const parts = new Map<string, Variable>();
  for (const [key, value] of entries) {
    const variable = context.temporary(node, form === 'array' ? 'item' : key);
    bind(context, variable, value(), node, before);
    parts.set(key, variable);
  }
  return after(before, localValue({ is: 'local', mark, form, parts }));
}

export function literalValue(
  context: Context,
  node: NodeOf<'ArrayExpression' | 'ObjectExpression'>,
): Expression {
  const isArray = node.type === 'ArrayExpression';
  const children: readonly (Node | null)[] = isArray ? node.elements : node.properties;
  const isPlain = (child: Node | null): boolean =>
    child?.type === 'Property'
      ? !child.computed && !child.method && child.kind === 'init' && keyOf(child) !== '__proto__'
      : child !== null && child.type !== 'SpreadElement';
  if (!children.every(isPlain)) return expressionText(context, node);

  const values = children.map((child) => (child!.type === 'Property' ? child!.value : child!));
  const keys = children.map((child, index) => keyOf(child!) ?? `${index}`);
  const mark = localMark(context, node);
  // A function takes its name from its key.
  const fits =
    keys.length <= MAX_LOCAL_PARTS &&
    new Set(keys).size === keys.length &&
    !values.some((value) => /Function|Class/.test(value.type));
  if (mark && fits) {
    const entries = keys.map(
      (key, index) => [key, () => context.expression(values[index]!)] as const,
    );
    return createLocal(context, node, { mark, form: isArray ? 'array' : 'object' }, entries);
  }
  const parts = splice(context, node, values, (value) => [realValue(context, value)]);
  return { op: 'text', parts, eager: true, kind: 'unknown' };
}
