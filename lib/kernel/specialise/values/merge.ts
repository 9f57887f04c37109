import type { Node } from '../../parse/syntax.ts';
import { after, read, UNDEFINED } from '../../tree/build.ts';
import { isKind } from '../../tree/kinds.ts';
import type { Expression, LocalKind } from '../../tree/tree.ts';
import type { Context } from '../context.ts';
import { localMark } from './locals.ts';
import { assign, localValue } from './values.ts';

/** Whether a node makes a new object, which nothing else has yet and so may be copied. */
function isFresh(node: Node | null | undefined): boolean {
  if (node?.type === 'ConditionalExpression')
    return isFresh(node.consequent) && isFresh(node.alternate);
  if (node?.type === 'SequenceExpression') return isFresh(node.expressions.at(-1));
  return node?.type === 'ObjectExpression' || node?.type === 'ArrayExpression';
}

const shapeOf = ({ form, parts }: LocalKind): string => JSON.stringify([form, ...parts.keys()]);

/** One local for the literals of several branches or `return`s, if they all have the same keys. */
export class Merge {
  readonly #context: Context;
  readonly #site: Node;
  readonly #mark: string | undefined;
  #kind: LocalKind | undefined;
  #hasOthers = false;

  constructor(context: Context, site: Node) {
    this.#context = context;
    this.#site = site;
    this.#mark = localMark(context, site);
  }

  /** What copies one branch's value into the local; `undefined` if it is no such literal. */
  add(value: Expression, node: Node | null | undefined): Expression | undefined {
    const [context, mark, { kind }] = [this.#context, this.#mark, value];
    if (!mark) return undefined;
    const fits =
      isFresh(node) && isKind(kind, 'local') && shapeOf(kind) === shapeOf(this.#kind ?? kind);
    if (fits) {
      this.#kind ??= {
        ...kind,
        mark,
        parts: new Map(
          [...kind.parts.keys()].map((key) => [key, context.temporary(this.#site, 'part')]),
        ),
      };
    } else {
      this.#hasOthers = true;
    }
    if (this.#kind && this.#hasOthers) context.mark(mark);
    if (!fits) return undefined;
    const copies = [...this.#kind!.parts].map(([key, part]) =>
      assign(context, part, read(kind.parts.get(key)!), node!),
    );
    return after([value, ...copies], UNDEFINED);
  }

  /** The local, if any branch has been added. */
  get value(): Expression | undefined {
    return this.#kind && localValue(this.#kind);
  }
}
