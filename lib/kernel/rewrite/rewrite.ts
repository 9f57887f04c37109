import { ORDER } from '../../typed/model.ts';
import type { Specialised } from '../tree/tree.ts';
import { braced } from './code.ts';
import type { StatementPrinter } from './statements.ts';

// The last stage: from a tree to the source of a function.

/** The names of what a compiled kernel calls in place of its own body. */
export interface Exits {
  /** For arguments that it was not made for. */
  readonly other: string;
  /** For those whose memory is gone or whose fields have moved. */
  readonly asWritten: string;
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
  const unless = (conditions: readonly string[], exit: string): string[] =>
    conditions.length === 0
      ? []
      : braced(`if (!(${conditions.join(' &&\n      ')}))`, [
          `return ${exit}.call(${['this', ...parameters].join(', ')});`,
        ]);
  const hoisted = [...printer.hoisted];
  return braced(`function ${name}(${parameters.join(', ')})`, [
    ...unless(guards, exits.other),
    ...[...printer.addresses.declarations].map(
      ([variable, value]) => `const ${variable} = ${value};`,
    ),
    ...unless(tests, exits.asWritten),
    ...(hoisted.length > 0 ? [`let ${hoisted.join(', ')};`] : []),
    ...lines,
  ]).join('\n');
}
