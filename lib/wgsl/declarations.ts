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
  | { readonly is: 'buffer'; readonly attributes: Attributes; readonly type: Expression }
  | { readonly is: 'override' | 'other' }
);

const NEEDED_ATTRIBUTES = ['align', 'size', 'group', 'binding'];
const DIRECTIVES = ['enable', 'requires', 'diagnostic', 'const_assert'];

function attributesAt(reader: Reader): Attributes {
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

function memberAt(reader: Reader): MemberDeclaration {
  const [attributes, token] = [attributesAt(reader), reader.name()];
  reader.need(':');
  return { token, attributes, type: type(reader) };
}

function variableAt(reader: Reader, attributes: Attributes): Declaration {
  const [space] = reader.takes('<') ? reader.list('>', () => reader.name().text) : [];
  const token = reader.name();
  if (space !== 'uniform' && space !== 'storage') {
    reader.skipPast(';');
    return { is: 'other', token };
  }
  reader.need(':');
  const declared = type(reader);
  reader.need(';');
  return { is: 'buffer', token, attributes, type: declared };
}

function declarationAt(reader: Reader): Declaration | undefined {
  const attributes = attributesAt(reader);
  const { text: keyword } = reader.token;
  if (!/^(struct|alias|const|var|override|fn)$/.test(keyword) && !DIRECTIVES.includes(keyword))
    reader.expected('a declaration');
  reader.next();
  if (keyword === 'var') return variableAt(reader, attributes);
  if (DIRECTIVES.includes(keyword)) return void reader.skipPast(';');
  const token = reader.name();
  switch (keyword) {
    case 'struct':
      reader.need('{');
      return { is: 'struct', token, members: reader.list('}', () => memberAt(reader)) };
    case 'alias': {
      reader.need('=');
      const aliased = type(reader);
      reader.need(';');
      return { is: 'alias', token, type: aliased };
    }
    case 'const': {
      const declared = reader.takes(':') ? type(reader) : undefined;
      reader.need('=');
      const { start } = reader.token;
      reader.skipPast(';');
      return { is: 'const', token, type: declared, start };
    }
    case 'fn':
      reader.skipPast('{');
      reader.skipPast('}');
      return { is: 'other', token };
    default:
      reader.skipPast(';');
      return { is: 'override', token };
  }
}

export function declarationsIn(reader: Reader): Map<string, Declaration> {
  const declarations = new Map<string, Declaration>();
  while (reader.token.text) {
    const declaration = reader.takes(';') ? undefined : declarationAt(reader);
    if (!declaration) continue;
    const { token } = declaration;
    if (declarations.has(token.text)) reader.fail(token, `${quote(token.text)} is declared twice`);
    declarations.set(token.text, declaration);
  }
  return declarations;
}
