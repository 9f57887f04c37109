import type { Lifted } from '../lift/lift.ts';
import type { Feed } from '../lift/memory.ts';
import type { SimdLoop } from '../simd-loop.ts';
import type { Expression, LoopStatement } from '../tree/tree.ts';
import { ASSIGNMENT, argument, atLevel, braced, MEMBER } from './code.ts';
import type { Lines, Printer } from './expressions.ts';
import { print } from './expressions.ts';

/** The names that the code around a lifted loop has: of its object, its counter and the number of records. */
export interface LoopNames {
  readonly name: string;
  readonly index: string;
  readonly count: string;
}

/** The lines that tell a lifted loop where its memory is, and have `use` if its conditions hold. */
export function placingCode(
  printer: Printer,
  statement: LoopStatement,
  runner: { readonly lifted: Lifted },
  use: (names: LoopNames, text: (value: Expression) => string) => Lines,
): Lines {
  const { addresses, names } = printer;
  const { loop, prelude, conditions, bound, boundLength, ends, feeds } = runner.lifted;
  const [name, count] = [names.of(runner, 'loop'), names.fresh('count')];
  const index = printer.nameOf(statement.counter!.variable);
  const text = (value: Expression): string => argument(print(printer, value));
  const tight = (value: Expression): string => atLevel(print(printer, value), MEMBER);
  const memoryOf = ({ source }: Feed): string => {
    if ('view' in source) return tight(source.view);
    if ('leaf' in source) return addresses.view(source.input, source.leaf);
    return `${addresses.held(source.input, 'storage')}.regions[${source.region}]`;
  };

  const declarations = prelude.map(
    ({ variable, value }) => `const ${variable.name} = ${text(value)};`,
  );
  const places = feeds.map((feed, stream) => {
    const { use } = loop.streams[stream]!;
    const { shift, length } = feed;
    const first =
      shift.op === 'constant' && shift.value === 0 ? index : `${index} + ${tight(shift)}`;
    const records =
      use === 'lanes'
        ? `${first}, ${count}`
        : `0, ${length ? text(length) : `${memoryOf(feed)}.byteLength`}`;
    return `${name}.place(${stream}, ${memoryOf(feed)}, ${records});`;
  });
  const run = [
    `const ${count} = ${name}.countOf(${index}, Math.min(${[...new Set([bound, ...ends].map(text))].join(', ')}));`,
    ...places,
    ...use({ name, index, count }, text),
  ];
  const test = conditions
    .map((condition) => atLevel(print(printer, condition), ASSIGNMENT + 4))
    .join(' && ');

  // The first test needs the bound, and the memory of an array.
  const lanes = feeds[loop.streams.findIndex(({ use }) => use === 'lanes')]!;
  const { source } = lanes;
  const needed =
    'view' in source
      ? prelude.findIndex(({ variable }) => variable.name === text(source.view)) + 1
      : 0;
  const early = Math.max(boundLength, needed);
  return braced('', [
    ...declarations.slice(0, early),
    ...braced(`if (${name}.mayPay(${tight(bound)} - ${index}, ${memoryOf(lanes)}))`, [
      ...declarations.slice(early),
      ...(test ? braced(`if (${test})`, run) : run),
    ]),
  ]);
}

export const parametersCode = (
  { lifted }: SimdLoop,
  name: string,
  text: (value: Expression) => string,
): Lines =>
  [...lifted.parameters].map(([at, { value }]) => `${name}.numbers[${at}] = ${text(value)};`);

/** The lines that run a loop in SIMD as far as they can. They leave its counter at the first record that is left. */
export function simdCode(printer: Printer, statement: LoopStatement, simd: SimdLoop): Lines {
  const variables = simd.lifted.totals.map(({ variable }) => printer.nameOf(variable));
  return placingCode(printer, statement, simd, ({ name, index, count }, text) => [
    ...parametersCode(simd, name, text),
    ...variables.map((variable, total) => `${name}.begin(${total}, ${variable});`),
    `${index} += ${name}.attempt(${count}, ${index});`,
    ...variables.map((variable, total) => `${variable} = ${name}.finish(${total}, ${variable});`),
  ]);
}
