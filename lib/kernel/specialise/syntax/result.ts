import { literalKey } from '../../../support/codegen.ts';
import type { Node } from '../../parse/syntax.ts';
import { hasFinally } from '../../parse/syntax.ts';
import { after, listOf, read, text } from '../../tree/build.ts';
import { isKind, isTupleForm } from '../../tree/kinds.ts';
import type { Expression, LocalKind, TextPart } from '../../tree/tree.ts';
import type { Context } from '../context.ts';
import { passingRef, real } from '../values/values.ts';

// What the kernel returns. Nothing of it runs after that, so a ref or a local can be made just there.

/** `seen` has the locals that are made already; one that comes twice must be one object. */
function made(context: Context, value: Expression, node: Node, seen: Set<LocalKind>): Expression {
  const { kind } = value;
  if (!isKind(kind, 'local') || isTupleForm(kind) || seen.has(kind))
    return real(context, value, node);
  seen.add(kind);
  const isList = kind.form === 'array';
  const parts = [...kind.parts].map(([key, part]): TextPart[] => {
    const item = made(context, read(part), node, seen);
    return isList ? [item] : [`${literalKey(key)}: `, item];
  });
  return after(
    [value],
    text('unknown', isList ? '[' : '{ ', ...listOf(parts), isList ? ']' : ' }'),
  );
}

export function result(context: Context, value: Expression, node: Node): Expression {
  if (hasFinally(context.frame.node)) return real(context, value, node);
  return context.rarely(() =>
    isKind(value.kind, 'ref')
      ? passingRef(context, value, node)
      : made(context, value, node, new Set()),
  );
}
