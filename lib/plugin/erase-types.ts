import type { Node } from '../kernel/parse/syntax.ts';

// Takes TypeScript's own nodes out of a syntax tree, and notes where their text is.

export type Range = readonly [start: number, end: number];

/** Any node of either language. */
interface Loose {
  type: string;
  start: number;
  end: number;
  [key: string]: unknown;
}

const TYPE_KEYS = /^(typeAnnotation|returnType|(superT|t)ype(Parameters|Arguments)|implements)$/;
const ONLY_TYPES = /^TS(Interface|TypeAlias|Declare|IndexSignature|NamespaceExport|ImportEquals)/;
const WRAPPERS = /^TS(As|Satisfies|NonNull|Instantiation)Expression$/;
const CLOSING = /(?:\s|\)|\/\/.*|\/\*[\s\S]*?\*\/)*/y;

const isNode = (value: unknown): value is Loose =>
  typeof (value as Loose | null)?.type === 'string';

const isOnlyType = (node: Loose): boolean =>
  ONLY_TYPES.test(node.type) ||
  [node.importKind, node.exportKind].includes('type') ||
  !!node.declare ||
  (node.type === 'Identifier' && node.name === 'this') ||
  (node.type === 'MethodDefinition' && isOnlyType(node.value as Loose)) ||
  (isNode(node.declaration) && isOnlyType(node.declaration));

export class TypeEraser {
  readonly ranges: Range[] = [];
  /** The names that stand for enums, which are now constants, and the blocks that were namespaces. */
  readonly enums = new Set<Node>();
  readonly namespaces = new Map<Node, string | undefined>();
  readonly #code: string;

  constructor(code: string) {
    this.#code = code;
  }

  #after(at: number, pattern: RegExp): number {
    pattern.lastIndex = at;
    return at + (pattern.exec(this.#code)?.[0].length ?? 0);
  }

  /** What stands in the place of a node, if anything. */
  #plain(node: Loose): Loose | undefined {
    const { type, start, end, loc } = node;
    if (isOnlyType(node)) {
      this.ranges.push([start, type === 'Identifier' ? this.#after(end, /\s*,/y) : end]);
      return undefined;
    }
    const inner = (node.expression ?? node.parameter) as Loose;
    if (WRAPPERS.test(type)) this.ranges.push([this.#after(inner.end, CLOSING), end]);
    else if (type === 'TSTypeAssertion')
      this.ranges.push([start, this.#after((node.typeAnnotation as Loose).end, /\s*>/y)]);
    if (WRAPPERS.test(type) || type === 'TSTypeAssertion' || type === 'TSParameterProperty')
      return this.#plain(inner);
    if (type === 'TSEnumDeclaration') {
      this.enums.add(node.id as Node);
      const declarator = { type: 'VariableDeclarator', id: node.id, init: null, start, end, loc };
      return {
        type: 'VariableDeclaration',
        kind: 'const',
        declarations: [declarator],
        start,
        end,
        loc,
      };
    }
    if (type === 'TSModuleDeclaration') {
      const body = node.body as Loose;
      const block = {
        type: 'StaticBlock',
        body: Array.isArray(body.body) ? body.body : [body],
        start,
        end,
        loc,
      };
      this.namespaces.set(block as unknown as Node, (node.id as Loose).name as string | undefined);
      return this.#within(block);
    }
    // Its end is past any `?`, `!` and type.
    if (type === 'Identifier' && (node.optional || node.typeAnnotation))
      this.ranges.push([this.#after(start, /[^\s?!:/]+/y), end]);
    return this.#within(node);
  }

  #within(node: Loose): Loose {
    for (const [key, value] of Object.entries(node)) {
      if (TYPE_KEYS.test(key)) {
        if (isNode(value)) this.ranges.push([value.start, value.end]);
        Reflect.deleteProperty(node, key);
      } else if (isNode(value)) {
        node[key] = this.#plain(value) ?? null;
      } else if (Array.isArray(value)) {
        node[key] = value.flatMap((item) => (isNode(item) ? (this.#plain(item) ?? []) : [item]));
      }
    }
    return node;
  }

  erase(program: Node): void {
    this.#within(program as unknown as Loose);
  }
}
