import { tsPlugin } from '@sveltejs/acorn-typescript';
import type { Comment } from 'acorn';
import { Parser } from 'acorn';
import type { Scopes } from '../kernel/parse/scopes.ts';
import { resolveScopes } from '../kernel/parse/scopes.ts';
import type { Node, NodeOf } from '../kernel/parse/syntax.ts';
import { childrenOf, forEachNode } from '../kernel/parse/syntax.ts';
import type { Range } from './erase-types.ts';
import { TypeEraser } from './erase-types.ts';

/** The syntax of a file, as if it had no types. Its nodes keep their places in `code`. */
export interface Module extends Scopes {
  readonly code: string;
  readonly program: NodeOf<'Program'>;
  readonly isStrict: boolean;
  readonly parents: ReadonlyMap<Node, Node>;
  /** The types and the comments, in order. */
  readonly erased: readonly Range[];
  readonly types: TypeEraser;
}

/** Whether it is a method, a getter or a setter. */
export const isMember = (node: Node): node is NodeOf<'MethodDefinition' | 'Property'> =>
  node.type === 'MethodDefinition' ||
  (node.type === 'Property' && (node.method || node.kind !== 'init'));

const parsers = new Map<string, typeof Parser>();

function parserFor(file: string, code: string): typeof Parser {
  // In a .ts file, `<` may begin a type. Any other may have JSX.
  const dialect = /\.[cm]?ts$/.test(file)
    ? 'ts'
    : /\.tsx$/.test(file) || /<\/|\/>|^\s*@/m.test(code)
      ? 'tsx'
      : 'js';
  if (!parsers.has(dialect))
    parsers.set(
      dialect,
      dialect === 'js' ? Parser : Parser.extend(tsPlugin(dialect === 'tsx' ? { jsx: true } : {})),
    );
  return parsers.get(dialect)!;
}

/** The parser does not take this modifier on a method of an interface. Only its places are used, not its text. */
const CONST_TYPE_PARAMETER = /(?<=[<,]\s*)const(?=\s+[\w$]+\s*(extends\b|[>,=]))/g;

function programOf(code: string, file: string): [NodeOf<'Program'>, Comment[]] {
  const parser = parserFor(file, code);
  const text = code.replace(CONST_TYPE_PARAMETER, '     ');
  const parse = (sourceType: 'module' | 'script'): [NodeOf<'Program'>, Comment[]] => {
    const comments: Comment[] = [];
    const options = {
      ecmaVersion: 'latest',
      locations: true,
      allowReturnOutsideFunction: true,
    } as const;
    return [parser.parse(text, { ...options, sourceType, onComment: comments }), comments];
  };
  try {
    return parse('module');
  } catch (error) {
    if (/^\s*(import|export)\b/m.test(code)) throw error;
    return parse('script');
  }
}

export function parseModule(code: string, file: string): Module {
  const [program, comments] = programOf(code, file);
  const types = new TypeEraser(code);
  types.erase(program);
  const parents = new Map<Node, Node>();
  forEachNode(program, (node) => {
    for (const child of childrenOf(node)) parents.set(child, node);
  });
  const erased = [...types.ranges, ...comments.map(({ start, end }): Range => [start, end])];
  erased.sort(([a], [b]) => a - b);
  const isStrict =
    /\.m[jt]s$/.test(file) ||
    program.body.some(
      (node) =>
        /^(Import|Export)/.test(node.type) || Reflect.get(node, 'directive') === 'use strict',
    );
  return { ...resolveScopes(program), code, program, isStrict, parents, erased, types };
}
