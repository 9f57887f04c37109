import { literal } from '../support/codegen.ts';
import { isIndexText } from '../support/validate.ts';
import { BUILT_INS } from './parse/meaning.ts';
import type { Expression, Variable } from './tree/tree.ts';

/** What access/value-code.ts calls things. A user's variable of such a name gets another. */
const OURS = /^(GUARD$|load_|save_|fits_)/;

/** The names in one piece of generated code, and the values that it has in scope. */
export class Names {
  readonly scope: Record<string, unknown> = {};
  readonly #taken: Set<string>;
  /** The last number that each name has been given. */
  readonly #numbers = new Map<string, number>();
  readonly #namesOf = new Map<unknown, string>();

  constructor(source: string) {
    this.#taken = new Set(source.match(/[\w$]+/g));
  }

  /** Whether generated code may need this name for something else. */
  static isReserved(name: string): boolean {
    return name === 'this' || name === 'let' || OURS.test(name) || BUILT_INS.has(name);
  }

  /** A name like this that nothing has. */
  fresh(like: string): string {
    const base = like.replace(/[^\w$]+/g, '_').replace(/^(?=\d|$)/, '_');
    // With a $, it is no keyword.
    let name = base.includes('$') ? base : `${base}$`;
    let number = this.#numbers.get(base) ?? 0;
    while (this.#taken.has(name)) name = `${base}$${++number}`;
    this.#numbers.set(base, number);
    this.#taken.add(name);
    return name;
  }

  /** The name under which the code has a value. */
  of(value: unknown, like: string): string {
    let name = this.#namesOf.get(value);
    if (name === undefined) {
      name = this.fresh(like);
      this.#namesOf.set(value, name);
      this.scope[name] = value;
    }
    return name;
  }
}

/** The text that reads a property. */
export function propertyCode(key: string): string {
  if (/^[A-Za-z_$][\w$]*$/.test(key)) return `.${key}`;
  return `[${isIndexText(key) && key.length < 10 ? key : literal(key)}]`;
}

/** The user's words for a variable. Names that the kernel has made up end in a `$` and a number. */
export const titleOf = ({ name, title }: Variable): string => title ?? name.replace(/\$\d*$/, '');

/** A name in a reason. */
export const nameOf = (variable: Variable): string => `\`${titleOf(variable)}\``;

/** What reasons call a typed array. */
export const arrayNameOf = (array: Expression): string =>
  array.op === 'variable' && (array.variable.title || !array.variable.name.includes('$'))
    ? nameOf(array.variable)
    : 'a typed array';
