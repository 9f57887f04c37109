import { syntaxOf } from '../kernel/parse/parse.ts';
import type { FunctionNode, Node } from '../kernel/parse/syntax.ts';
import { forEachNode } from '../kernel/parse/syntax.ts';
import { Declined, orDeclined } from '../kernel/reasons.ts';
import type { Range } from './erase-types.ts';
import type { Module } from './parse-module.ts';
import { isMember } from './parse-module.ts';
import { firstIndex } from './places.ts';

// The source that a function carries for the compiler, which no later tool can change.

export interface Source {
  readonly text: string;
  /** Where in the module each of its lines begins. */
  readonly starts: readonly number[];
}

/** The same for two trees just if they are alike. */
function shapeOf(root: Node): string {
  const parts: string[] = [];
  forEachNode(root, (node) => {
    if (node !== root) parts.push(`${node.type}${Reflect.get(node, 'operator') ?? ''}`);
  });
  return parts.join();
}

function within(ranges: readonly Range[], { start, end }: Node): Range[] {
  const firstFrom = (offset: number): number =>
    firstIndex(ranges.length, (at) => ranges[at]![0] >= offset);
  return ranges.slice(firstFrom(start), firstFrom(end));
}

/** Without types, comments, indents and empty lines; `undefined` if that is not the same function. */
export function sourceOf({ code, erased, parents }: Module, fn: FunctionNode): Source | undefined {
  const isKept = new Uint8Array(fn.end - fn.start).fill(1);
  const isText = new Uint8Array(isKept.length);
  for (const [start, end] of within(erased, fn)) isKept.fill(0, start - fn.start, end - fn.start);
  forEachNode(fn, ({ type, start, end }) => {
    if (type === 'TemplateElement' || type === 'Literal')
      isText.fill(1, start - fn.start, end - fn.start);
  });

  const isMethod = isMember(parents.get(fn)!);
  let text = isMethod ? `${fn.async ? 'async ' : ''}${fn.generator ? '*' : ''}method` : '';
  const starts = [fn.start];
  let gap = '';
  for (let at = 0; at < isKept.length; at++) {
    const character = code[fn.start + at]!;
    const breaks =
      /[\n\u2028\u2029]/.test(character) ||
      (character === '\r' && code[fn.start + at + 1] !== '\n');
    if (!isText[at] && (!isKept[at] || /\s/.test(character))) {
      // A type's line break might stand before an arrow, where none may.
      if (breaks && isKept[at]) gap = '\n';
      else if (!gap && (isKept[at] || character === '/')) gap = ' ';
      continue;
    }
    if (gap === '\n') starts.push(fn.start + at);
    if (breaks) starts.push(fn.start + at + 1);
    text += (text ? gap : '') + character;
    gap = '';
  }
  const syntax = orDeclined(() => syntaxOf(text, true));
  return !(syntax instanceof Declined) && shapeOf(syntax.root) === shapeOf(fn)
    ? { text, starts }
    : undefined;
}
