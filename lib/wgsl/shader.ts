import { quote } from '../support/errors.ts';
import type { Declaration } from './declarations.ts';
import { declarationsIn } from './declarations.ts';
import type { Expression } from './expressions.ts';
import type { Token } from './tokens.ts';
import { MAX_DEPTH, Reader } from './tokens.ts';

/** A type once its aliases and short spellings are gone. */
export type Named = Expression & { readonly is: 'name' };

const SHORT_SPELLING = /^(vec[2-4]|mat[2-4]x[2-4])([fhiu])$/;
const SCALARS = { f: 'f32', h: 'f16', i: 'i32', u: 'u32' };

/** A shader's declarations, which may use each other in any order. */
export class Shader {
  readonly reader: Reader;
  readonly declarations: ReadonlyMap<string, Declaration>;
  readonly #known = new Map<Declaration, unknown>();
  readonly #open = new Set<Declaration>();
  #depth = 0;

  constructor(code: unknown, method: string) {
    this.reader = new Reader(code, method);
    this.declarations = declarationsIn(this.reader);
  }

  fail({ token }: { readonly token: Token }, message: string): never {
    return this.reader.fail(token, message);
  }

  /** Counts a level of nesting. */
  inside<Result>(where: { readonly token: Token }, work: () => Result): Result {
    if (++this.#depth > 2 * MAX_DEPTH)
      this.fail(
        where,
        `the nesting must be at most ${2 * MAX_DEPTH} levels, through all that it uses`,
      );
    const result = work();
    this.#depth--;
    return result;
  }

  /** Works out a declaration the first time that it is needed. */
  once<Result>(declaration: Declaration, work: () => Result): Result {
    if (!this.#known.has(declaration)) {
      if (this.#open.has(declaration))
        this.fail(declaration, `${quote(declaration.token.text)} is defined by itself`);
      this.#open.add(declaration);
      this.#known.set(declaration, this.inside(declaration, work));
    }
    return this.#known.get(declaration) as Result;
  }

  /** Gives the type, and its declaration if it is not one of the language's. */
  spelledOut(type: Expression): [Named, Declaration | undefined] {
    if (type.is !== 'name')
      return this.fail(type, `expected a type; got ${quote(type.token.text)}`);
    const declaration = this.declarations.get(type.token.text);
    if (declaration?.is === 'alias')
      return this.once(declaration, () => this.spelledOut(declaration.type));
    const [, text, letter] = (!declaration && SHORT_SPELLING.exec(type.token.text)) || [];
    if (!text) return [type, declaration];
    const scalar: Named = {
      is: 'name',
      token: { ...type.token, text: SCALARS[letter as 'f'] },
      parameters: [],
    };
    return [{ is: 'name', token: { ...type.token, text }, parameters: [scalar] }, undefined];
  }
}
