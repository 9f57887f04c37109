import type { Reader, Token } from './tokens.ts';
import { MAX_DEPTH } from './tokens.ts';

// The syntax of constant expressions and of types, which in WGSL is one.

export type Expression = { readonly token: Token } & (
  | { readonly is: 'number' }
  /** As in `name<parameters>(args)`, where both lists may be left out. */
  | {
      readonly is: 'name';
      readonly parameters: readonly Expression[];
      readonly args?: readonly Expression[];
    }
  | { readonly is: 'unary'; readonly operand: Expression }
  /** Operators from left to right. A member is the operator `.`, and an element `[`. */
  | {
      readonly is: 'chain';
      readonly first: Expression;
      readonly steps: readonly (readonly [string, Expression])[];
    }
);

/** From the loosest to the tightest. */
const LEVELS = [
  ['||'],
  ['&&'],
  ['|'],
  ['^'],
  ['&'],
  ['==', '!=', '<=', '>=', '<', '>'],
  ['<<', '>>'],
  ['+', '-'],
  ['*', '/', '%'],
];
const LONGEST_FIRST = /* @__PURE__ */ LEVELS.flat().sort((a, b) => b.length - a.length);

/** After any other name, `<` is a comparison. */
const TAKES_PARAMETERS = /^(array|atomic|bitcast|vec[2-4]|mat[2-4]x[2-4])$/;

function named(reader: Reader, depth: number, isType: boolean): Expression & { is: 'name' } {
  const token = reader.name();
  const hasParameters = (isType || TAKES_PARAMETERS.test(token.text)) && reader.takes('<');
  const parameters = hasParameters
    ? reader.list('>', () => expression(reader, depth + 1, true))
    : [];
  if (isType || !reader.takes('(')) return { is: 'name', token, parameters };
  return {
    is: 'name',
    token,
    parameters,
    args: reader.list(')', () => expression(reader, depth + 1)),
  };
}

function enclosed(reader: Reader, depth: number, close: string): Expression {
  const inner = expression(reader, depth + 1);
  reader.need(close);
  return inner;
}

function operand(reader: Reader, depth: number): Expression {
  const { token } = reader;
  if (depth > MAX_DEPTH) reader.fail(token, `the nesting must be at most ${MAX_DEPTH} levels`);
  if (/^[-!~]$/.test(token.text))
    return { is: 'unary', token: reader.next(), operand: operand(reader, depth + 1) };
  let first: Expression;
  if (token.kind === 'number') first = { is: 'number', token: reader.next() };
  else if (token.kind === 'name') first = named(reader, depth, false);
  else first = reader.takes('(') ? enclosed(reader, depth, ')') : reader.expected('an expression');
  const steps: [string, Expression][] = [];
  for (;;) {
    if (reader.takes('.')) steps.push(['.', { is: 'name', token: reader.name(), parameters: [] }]);
    else if (reader.takes('[')) steps.push(['[', enclosed(reader, depth, ']')]);
    else return steps.length > 0 ? { is: 'chain', token, first, steps } : first;
  }
}

/** In a list of parameters, a `>` ends it. */
export function expression(reader: Reader, depth = 0, isParameter = false, level = 0): Expression {
  if (level === LEVELS.length) return operand(reader, depth);
  const first = expression(reader, depth, isParameter, level + 1);
  const steps: [string, Expression][] = [];
  for (;;) {
    const operator = LONGEST_FIRST.find((marks) => reader.isAt(marks));
    if (!operator || !LEVELS[level]!.includes(operator) || (isParameter && operator[0] === '>'))
      break;
    reader.takes(operator);
    steps.push([operator, expression(reader, depth, isParameter, level + 1)]);
  }
  return steps.length > 0 ? { is: 'chain', token: first.token, first, steps } : first;
}

export const type = (reader: Reader): Expression => named(reader, 0, true);

/** Adds the names in an expression that may be those of declarations. */
export function addNames(node: Expression, names: Set<string>): void {
  if (node.is === 'unary') addNames(node.operand, names);
  if (node.is === 'name') {
    names.add(node.token.text);
    for (const inner of [...node.parameters, ...(node.args ?? [])]) addNames(inner, names);
  }
  if (node.is === 'chain') {
    addNames(node.first, names);
    for (const [operator, inner] of node.steps) if (operator !== '.') addNames(inner, names);
  }
}
