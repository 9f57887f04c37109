import type { Names } from '../names.ts';
import { targetOf } from '../opened.ts';
import type { Parsed } from './parse.ts';
import type { Node } from './syntax.ts';
import { forEachNode } from './syntax.ts';

// Outer names in code that stays as written. `scope` is the code of the function's scope.

/** It never begins with a parenthesis where a statement may, which would go on from the line before. */
export function outerText(parsed: Parsed, identifier: Node, scope: string, names: Names): string {
  const { at } = parsed.bindingOf.get(identifier)!.outer!;
  if (parsed.written.has(identifier))
    return `${names.of(targetOf, 'targetOf')}(${scope}, ${at}).value`;
  return parsed.constructed.has(identifier) ? `(${scope}(${at}))` : `${scope}(${at})`;
}

/** What stands before the value of `{ name }`, once that is written out. */
export const shorthandKey = (key: string, isPattern: boolean): string =>
  key === '__proto__' && !isPattern ? `['${key}']: ` : `${key}: `;

/** The text of a node, with all its outer names replaced. */
export function withOuterText(parsed: Parsed, node: Node, scope: string, names: Names): string {
  const { text, bindingOf, shorthands, written } = parsed;
  let [result, at] = ['', node.start];
  if (parsed.isOpened) {
    forEachNode(node, (inner) => {
      if (!bindingOf.get(inner)?.outer || inner.start < at) return;
      const key = shorthands.has(inner)
        ? shorthandKey(text.slice(inner.start, inner.end), written.has(inner))
        : '';
      result += text.slice(at, inner.start) + key + outerText(parsed, inner, scope, names);
      at = inner.end;
    });
  }
  return result + text.slice(at, node.end);
}
