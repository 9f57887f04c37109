import { quote } from '../support/errors.ts';
import type { Expression } from './expressions.ts';
import { expression, type } from './expressions.ts';
import type { Reader, Token } from './tokens.ts';

// What a shader declares at its top level. Functions and all else are skipped.

export type Attributes = ReadonlyMap<string, Expression>;

export interface MemberDeclaration {
  readonly token: Token;
  readonly attributes: Attributes;
  readonly type: Expression;
}

export type Declaration = { readonly token: Token } & (
  | { readonly is: 'struct'; readonly members: readonly MemberDeclaration[] }
  | { readonly is: 'alias'; readonly type: Expression }
  /** Its value is read only if it is needed, from `start` on. */
  | { readonly is: 'const'; readonly type: Expression | undefined; readonly start: number }
  | {
      readonly is: 'buffer' | 'immediate';
      readonly attributes: Attributes;
      readonly type: Expression;
    }
  | { readonly is: 'override' | 'other' }
);

/** One that the host fills with bytes. */
export type Variable = Declaration & { readonly is: 'buffer' | 'immediate' };

export const isVariable = (declaration: Declaration | undefined): declaration is Variable =>
  declaration?.is === 'buffer' || declaration?.is === 'immediate';

/** Each takes some kilobytes. */
const MAX_STRUCTS = 2 ** 16;

export function checkStructCount(reader: Reader, where: Token, count: number): void {
  if (count > MAX_STRUCTS) reader.fail(where, `a shader must have at most ${MAX_STRUCTS} structs`);
}

const NEEDED_ATTRIBUTES = ['align', 'size', 'group', 'binding'];
const DIRECTIVES = ['enable', 'requires', 'diagnostic', 'const_assert'];
const KEYWORDS = ['struct', 'alias', 'const', 'var', 'override', 'fn', ...DIRECTIVES];
const NO_ATTRIBUTES: Attributes = /* @__PURE__ */ new Map();

function attributesAt(reader: Reader): Attributes {
  if (!reader.isAt('@')) return NO_ATTRIBUTES;
  const attributes = new Map<string, Expression>();
  while (reader.takes('@')) {
    const token = reader.name();
    if (NEEDED_ATTRIBUTES.includes(token.text)) {
      reader.need('(');
      const [value, more] = reader.list(')', () => expression(reader));
      if (!value || more || attributes.has(token.text))
        reader.fail(token, `@${token.text} must have one value`);
      attributes.set(token.text, value!);
    } else if (reader.takes('(')) reader.skipPast(')');
  }
  return attributes;
}

/** Passes the `;` of the declaration that `first` is in. */
function end(reader: Reader, first: Token): void {
  if (!reader.takes(';'))
    reader.expected(`";" to end the declaration on line ${reader.lineOf(first)}`);
}

/** The same, with all before it. It stops where another declaration begins, which would else be lost. */
function skipRest(reader: Reader, first: Token): void {
  reader.skipTo((text) => text === ';' || text === '@' || KEYWORDS.includes(text));
  end(reader, first);
}

function memberAt(reader: Reader): MemberDeclaration {
  const [attributes, token] = [attributesAt(reader), reader.name()];
  reader.need(':');
  return { token, attributes, type: type(reader) };
}

function variableAt(reader: Reader, attributes: Attributes): Declaration {
  const [space] = reader.takes('<') ? reader.list('>', () => reader.name().text) : [];
  const token = reader.name();
  if (space !== 'uniform' && space !== 'storage' && space !== 'immediate') {
    skipRest(reader, token);
    return { is: 'other', token };
  }
  reader.need(':');
  const declared = type(reader);
  end(reader, token);
  return { is: space === 'immediate' ? space : 'buffer', token, attributes, type: declared };
}

function declarationAt(reader: Reader): Declaration | undefined {
  const attributes = attributesAt(reader);
  if (!KEYWORDS.includes(reader.token.text)) reader.expected('a declaration');
  const keyword = reader.next();
  if (keyword.text === 'var') return variableAt(reader, attributes);
  if (DIRECTIVES.includes(keyword.text)) return void skipRest(reader, keyword);
  const token = reader.name();
  switch (keyword.text) {
    case 'struct':
      reader.need('{');
      return { is: 'struct', token, members: reader.list('}', () => memberAt(reader)) };
    case 'alias': {
      reader.need('=');
      const aliased = type(reader);
      end(reader, token);
      return { is: 'alias', token, type: aliased };
    }
    case 'const': {
      const declared = reader.takes(':') ? type(reader) : undefined;
      reader.need('=');
      const { start } = reader.token;
      skipRest(reader, token);
      return { is: 'const', token, type: declared, start };
    }
    case 'fn':
      reader.skipTo((text) => text === '{' || text === ';' || KEYWORDS.includes(text));
      reader.need('{');
      reader.skipPast('}');
      return { is: 'other', token };
    default:
      skipRest(reader, token);
      return { is: 'override', token };
  }
}

export function declarationsIn(reader: Reader): Map<string, Declaration> {
  const declarations = new Map<string, Declaration>();
  let structs = 0;
  while (reader.token.text) {
    const declaration = reader.takes(';') ? undefined : declarationAt(reader);
    if (!declaration) continue;
    const { token } = declaration;
    if (declarations.has(token.text)) reader.fail(token, `${quote(token.text)} is declared twice`);
    if (declaration.is === 'struct') checkStructCount(reader, token, ++structs);
    declarations.set(token.text, declaration);
  }
  return declarations;
}
