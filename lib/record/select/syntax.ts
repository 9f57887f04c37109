import jsep from 'jsep';
import { quote, visible } from '../../support/errors.ts';

const MAX_DEPTH = 64;

/** `at` counts from the start of the whole selection; a node without it begins with its left side. */
export type Node = { at?: number } & (
  | { type: 'Literal'; value: unknown }
  | { type: 'Identifier'; name: string }
  | { type: 'UnaryExpression'; operator: string; argument: Node }
  | { type: 'BinaryExpression'; operator: string; left: Node; right: Node }
  | {
      type: 'MemberExpression';
      computed: boolean;
      optional?: boolean;
      object: Node;
      property: Node;
    }
  | { type: 'CallExpression'; callee: Node; arguments: Node[] }
  | { type: 'other' }
);

/** The part of jsep's parser class that is used here; its own declarations leave the class out. */
interface JsepParser {
  readonly expr: string;
  index: number;
  gobbleSpaces(): void;
  gobbleExpression(): Node | false;
  gobbleToken(): Node | false;
  gobbleTokenProperty(node: Node): Node;
  gobbleBinaryOp(): string | false;
  gobbleIdentifier(): Node;
  gobbleNumericLiteral(): Node;
  gobbleStringLiteral(): Node;
  throwError(message: string): never;
}

/** jsep has no place for `matches`, so it takes that of an operator that selections lack. */
export const MATCHES = '===';

const WORD_OPERATORS = new Map(
  Object.entries({
    and: '&&',
    or: '||',
    matches: MATCHES,
    eq: '==',
    ne: '!=',
    lt: '<',
    le: '<=',
    gt: '>',
    ge: '>=',
    div: '/',
    mod: '%',
  }),
);

export function positionOf(node: Node): number {
  if (node.at !== undefined) return node.at;
  if (node.type === 'BinaryExpression') return positionOf(node.left);
  if (node.type === 'MemberExpression') return positionOf(node.object);
  return node.type === 'CallExpression' ? positionOf(node.callee) : 0;
}

/** The error for a selection, with the offending place in its message and as `position`. */
export function selectionError(
  Class: ErrorConstructor,
  problem: string,
  source: string,
  position: number,
): Error {
  return Object.assign(
    new Class(`select: ${visible(problem)} at position ${position} of ${quote(source)}`),
    { position },
  );
}

/** Spring's spelling on top of jsep. A subclass, since jsep's own settings are shared by a whole program. */
class Parser extends (jsep as unknown as { Jsep: new (source: string) => JsepParser }).Jsep {
  #depth = 0;

  #take(pattern: RegExp): string | undefined {
    this.gobbleSpaces();
    pattern.lastIndex = this.index;
    const text = pattern.exec(this.expr)?.[0];
    this.index += text?.length ?? 0;
    return text;
  }

  override throwError(message: string): never {
    throw selectionError(
      SyntaxError,
      message[0]!.toLowerCase() + message.slice(1),
      this.expr,
      this.index,
    );
  }

  override gobbleBinaryOp(): string | false {
    const text = this.#take(
      /&&|\|\||[=!<>]=|[-+*/%<>]|(?:and|or|matches|eq|ne|[lg][te]|div|mod)\b/iy,
    );
    return text !== undefined && (WORD_OPERATORS.get(text.toLowerCase()) ?? text);
  }

  override gobbleToken(): Node | false {
    this.gobbleSpaces();
    const at = this.index;
    if (++this.#depth > MAX_DEPTH) this.throwError(`nesting is deeper than ${MAX_DEPTH}`);
    const node: Node | false = this.#take(/not\b/iy)
      ? {
          type: 'UnaryExpression',
          operator: '!',
          argument: this.gobbleToken() || this.throwError('expected a condition'),
        }
      : super.gobbleToken();
    this.#depth--;
    return node && { at, ...node };
  }

  /** jsep puts no position on `this`, `true` or a list; their end is near enough. */
  override gobbleTokenProperty(node: Node): Node {
    const end = this.index;
    const outer = super.gobbleTokenProperty(node);
    if (outer !== node) node.at ??= end - 1;
    return outer;
  }

  override gobbleIdentifier(): Node {
    const at = this.index;
    return { ...super.gobbleIdentifier(), at };
  }

  override gobbleNumericLiteral(): Node {
    const at = this.index;
    const node = super.gobbleNumericLiteral();
    const text = this.expr.slice(at, this.index);
    return /^\d{16,}$/.test(text) ? { type: 'Literal', value: BigInt(text) } : node;
  }

  /** A quote is escaped by doubling it, and a backslash is itself, as patterns need. */
  override gobbleStringLiteral(): Node {
    const at = this.index;
    const text = this.#take(/'(?:[^']|'')*'|"(?:[^"]|"")*"/y) ?? this.throwError('unclosed quote');
    return {
      type: 'Literal',
      value: text.slice(1, -1).replaceAll(text[0]!.repeat(2), text[0]!),
      at,
    };
  }

  /** The condition of `?[…]`, `^[…]` or `$[…]`. */
  gobbleSelection(): [kind: string, condition: Node] {
    const opening = this.#take(/[?^$]\[/y) ?? this.throwError('expected ?[, ^[ or $[');
    const condition = this.gobbleExpression() || this.throwError('expected a condition');
    if (!this.#take(/\]\s*$/y)) this.throwError('expected an operator or the closing ]');
    return [opening[0]!, condition];
  }
}

export function parseSelection(source: string): [kind: string, condition: Node] {
  return new Parser(source).gobbleSelection();
}
