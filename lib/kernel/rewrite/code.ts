import { literal } from '../../support/codegen.ts';

/** The text of an expression, and how tightly it binds. */
export interface Code {
  readonly text: string;
  readonly level: number;
}

export const COMMA = 0;
export const ASSIGNMENT = 1;
export const PRODUCT = 12;
export const UNARY = 14;
export const MEMBER = 16;

const BINARY_LEVELS = [
  '??',
  '||',
  '&&',
  '|',
  '^',
  '&',
  '== != === !==',
  '< > <= >= instanceof',
  '<< >> >>>',
  '+ -',
  '* / %',
  '**',
];

export const code = (text: string, level: number = MEMBER): Code => ({ text, level });

/** The text, in parentheses unless it binds at least so tightly. */
export const atLevel = ({ text, level }: Code, least: number): string =>
  level < least ? `(${text})` : text;

export const argument = (value: Code): string => atLevel(value, ASSIGNMENT);

export function binaryCode(operator: string, left: Code, right: Code): Code {
  const level = 2 + BINARY_LEVELS.findIndex((operators) => operators.split(' ').includes(operator));
  // These may not stand beside some others without parentheses, nor `in` in the head of a loop.
  const isTouchy = operator === '??' || operator === '**' || operator === 'in';
  const [first, second] = isTouchy ? [MEMBER, MEMBER] : [level, level + 1];
  return code(
    `${atLevel(left, first)} ${operator} ${atLevel(right, second)}`,
    operator === 'in' ? COMMA : level,
  );
}

export function conditionalCode(test: Code, yes: Code, no: Code): Code {
  return code(`${atLevel(test, ASSIGNMENT + 1)} ? ${argument(yes)} : ${argument(no)}`, ASSIGNMENT);
}

/** Some expressions for what they do, and then a value. */
export function sequenceCode(before: readonly string[], value: Code): Code {
  return before.length === 0 ? value : code([...before, argument(value)].join(', '), COMMA);
}

export function constantCode(value: unknown): Code {
  if (typeof value === 'string') return code(literal(value));
  if (typeof value === 'bigint') return code(`${value}n`, UNARY);
  return typeof value === 'number'
    ? code(Object.is(value, -0) ? '-0' : `${value}`, UNARY)
    : code(`${value}`);
}

export const indent = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

export const braced = (head: string, lines: readonly string[]): string[] => [
  `${head} {`.trimStart(),
  ...indent(lines),
  '}',
];
