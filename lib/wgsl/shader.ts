import { quote } from '../support/errors.ts';
import { SUFFIXES } from './arithmetic.ts';
import type { Declaration } from './declarations.ts';
import { declarationsIn, isVariable } from './declarations.ts';
import type { Expression } from './expressions.ts';
import { addNames, expression } from './expressions.ts';
import type { Token } from './tokens.ts';
import { Reader } from './tokens.ts';

/** A type once its aliases and short spellings are gone. */
export type Named = Expression & { readonly is: 'name' };

/** Of constants and aliases, each of which is defined by the next, and none yet worked out. */
const MAX_LEVELS = 256;

const SHORT_SPELLING = /^(vec[2-4]|mat[2-4]x[2-4])([fhiu])$/;

/** A shader's declarations, which may use each other in any order. */
export class Shader {
  readonly reader: Reader;
  readonly declarations: ReadonlyMap<string, Declaration>;
  readonly #outcomes = new Map<
    Declaration,
    { readonly value?: unknown; readonly error?: unknown }
  >();
  readonly #aliases = new Map<Declaration, [Named, Declaration | undefined]>();
  readonly #initializers = new Map<Declaration, Expression>();
  readonly #ordered = new Set<Declaration>();

  constructor(code: unknown, method: string) {
    this.reader = new Reader(code, method);
    this.declarations = declarationsIn(this.reader);
  }

  fail({ token }: { readonly token: Token }, message: string): never {
    return this.reader.fail(token, message);
  }

  #checkLevels(where: Declaration, levels: number): number {
    if (levels <= MAX_LEVELS) return levels;
    const chain = 'a chain of constants and aliases, each defined by the next,';
    return this.fail(where, `${chain} must have at most ${MAX_LEVELS} levels`);
  }

  /** What follows a constant's `=`. */
  initializerOf(declaration: Declaration & { is: 'const' }): Expression {
    if (!this.#initializers.has(declaration)) {
      this.reader.moveTo(declaration.start);
      this.#initializers.set(declaration, expression(this.reader));
      this.reader.need(';');
    }
    return this.#initializers.get(declaration)!;
  }

  #usedBy(declaration: Declaration): Declaration[] {
    const names = new Set<string>();
    if (declaration.is === 'const') addNames(this.initializerOf(declaration), names);
    for (const part of declaration.is === 'struct' ? declaration.members : [declaration]) {
      if ('type' in part && part.type) addNames(part.type, names);
      if ('attributes' in part)
        for (const value of part.attributes.values()) addNames(value, names);
    }
    return [...names]
      .map((name) => this.declarations.get(name))
      .filter((used): used is Declaration => used !== undefined && !isVariable(used));
  }

  /**
   * A declaration and all that it uses, each after what it uses itself, but for those that were given
   * before. Working them out in this order keeps the stack shallow.
   */
  *inOrder(root: Declaration): Generator<Declaration> {
    if (this.#ordered.has(root)) return;
    const enter = (declaration: Declaration, outer: number) => {
      const isLevel = declaration.is === 'const' || declaration.is === 'alias';
      const levels = this.#checkLevels(declaration, outer + +isLevel);
      return { declaration, levels, left: this.#usedBy(declaration).reverse() };
    };
    const [path, open] = [[enter(root, 0)], new Set([root])];
    while (path.length > 0) {
      const { declaration, levels, left } = path.at(-1)!;
      const used = left.pop();
      if (!used) {
        this.#ordered.add(declaration);
        path.pop();
        yield declaration;
      } else if (!this.#ordered.has(used)) {
        if (open.has(used)) this.fail(used, `${quote(used.token.text)} is defined by itself`);
        open.add(used);
        path.push(enter(used, levels));
      }
    }
  }

  /** Keeps what comes of a declaration. An error waits too, since nothing may ever need it. */
  settle(declaration: Declaration, work: () => unknown): void {
    try {
      this.#outcomes.set(declaration, { value: work() });
    } catch (error) {
      this.#outcomes.set(declaration, { error });
    }
  }

  /** Gives or throws what came of a settled declaration. */
  outcomeOf<Result>(declaration: Declaration): Result {
    const { value, error } = this.#outcomes.get(declaration)!;
    if (error) throw error;
    return value as Result;
  }

  /** Gives the type, and its declaration if it is not one of the language's. */
  spelledOut(given: Expression, levels = 0): [Named, Declaration | undefined] {
    if (given.is !== 'name')
      return this.fail(given, `expected a type; got ${quote(given.token.text)}`);
    const declaration = this.declarations.get(given.token.text);
    if (declaration?.is === 'alias') {
      const level = this.#checkLevels(declaration, levels + 1);
      const meaning = this.#aliases.get(declaration) ?? this.spelledOut(declaration.type, level);
      this.#aliases.set(declaration, meaning);
      return meaning;
    }
    const [, text, letter] = (!declaration && SHORT_SPELLING.exec(given.token.text)) || [];
    if (!text) return [given, declaration];
    const scalar: Named = {
      is: 'name',
      token: { ...given.token, text: SUFFIXES[letter!]! },
      parameters: [],
    };
    return [{ is: 'name', token: { ...given.token, text }, parameters: [scalar] }, undefined];
  }
}
