import { ORDER } from '../../typed/model.ts';
import type { Guard, Specialised } from '../tree/tree.ts';
import { braced } from './code.ts';
import type { Lines } from './expressions.ts';
import type { StatementPrinter } from './statements.ts';

// The last stage: from a tree to the source of a function.

/** The names of what a compiled kernel calls in place of its own body. */
export interface Exits {
  /** For arguments that it was not made for. */
  readonly other: string;
  /** For those whose memory is gone or whose fields have moved. */
  readonly asWritten: string;
}

const unless = (tests: readonly string[], otherwise: string): Lines =>
  tests.length === 0 ? [] : braced(`if (!(${tests.join(' &&\n      ')}))`, [otherwise]);

/** Reads the inputs, each once the tests before it have held. */
export function guardLines(guards: readonly Guard[], otherwise: string): Lines {
  const [lines, tests]: [Lines, string[]] = [[], []];
  for (const guard of guards) {
    if (typeof guard === 'string') tests.push(guard);
    else
      lines.push(
        ...unless(tests.splice(0), otherwise),
        `const ${guard.variable.name} = ${guard.code};`,
      );
  }
  return [...lines, ...unless(tests, otherwise)];
}

/** The source of a function of a variant's parameters, which gives `result` if they fit. */
export function guardedSource({ parameters, guards }: Specialised, result: string): string {
  const lines = [...guardLines(guards, 'return false;'), `return ${result};`];
  return braced(`(${parameters.map(({ name }) => name).join(', ')}) =>`, lines).join('\n');
}

/** With a `*` before its `name`, it is a generator. */
export function rewrite(
  specialised: Specialised,
  printer: StatementPrinter,
  name: string,
  exits: Exits,
): string {
  const { body, guards, inputs, quiet } = specialised;
  const { names } = printer;
  const [lines, tests] = quiet ? printer.quietly(body) : [printer.statement(body), []];
  for (const input of inputs) {
    if (input.is !== 'tuple') continue;
    tests.push(
      `${input.code}[${names.of(ORDER, 'ORDER')}] === null && ${input.code}[${input.type.fields.length - 1}] !== undefined`,
    );
  }
  const parameters = specialised.parameters.map((variable) => variable.name);
  const leave = (exit: string): string =>
    `return ${exit}.call(${['this', ...parameters].join(', ')});`;
  const hoisted = [...printer.hoisted];
  return braced(`function ${name}(${parameters.join(', ')})`, [
    ...guardLines(guards, leave(exits.other)),
    ...[...printer.addresses.declarations].map(
      ([variable, value]) => `const ${variable} = ${value};`,
    ),
    ...unless(tests, leave(exits.asWritten)),
    ...(hoisted.length > 0 ? [`let ${hoisted.join(', ')};`] : []),
    ...lines,
  ]).join('\n');
}
