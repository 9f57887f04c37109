import type { Fold } from '../analyse/facts.ts';
import { neutralOf } from '../analyse/facts.ts';
import type { Prelude } from '../analyse/prelude.ts';
import type { SimdLoop } from '../call/simd-loop.ts';
import { UNDEFINED } from '../tree/build.ts';
import type { Expression, Variable } from '../tree/tree.ts';
import { argument, braced, constantCode } from './code.ts';
import type { Lines, Printer } from './expressions.ts';
import { print } from './expressions.ts';

/** The code of a total once it has taken a term. Both are read more than once. */
export function foldCode(fold: Fold, total: string, term: string): string {
  if (fold === '+') return `${total} + ${term}`;
  if (fold === '=') return `${term} === '' ? ${total} : ${term}`;
  if (fold === 'min' || fold === 'max') return `Math.${fold}(${total}, ${term})`;
  return `${term} ${fold} ${total} ? ${term} : ${total}`;
}

/** Gives the function that declares what some values need of the prelude, each name once. */
export function declarer(printer: Printer, prelude: Prelude): (...values: Expression[]) => Lines {
  const known = new Set<Variable>();
  return (...values) =>
    prelude
      .neededFor(values, known)
      .map(({ variable, value }) => `const ${variable.name} = ${argument(print(printer, value))};`);
}

/** On a thread, the object of a loop knows its memory already, and that has been checked. */
export interface OnThread {
  /** The variable with the rounds that are left of the thread's part, if this is the loop that is split. */
  readonly left: string | undefined;
}

/** The lines that run a loop in SIMD as far as they can. They leave its counter at the first record that is left. */
export function simdCode(printer: Printer, simd: SimdLoop, thread?: OnThread): Lines {
  const { names } = printer;
  const { loop, prelude, counter, conditions, guess, most, feeds, parameters, totals } =
    simd.lifted;
  const [name, count, done] = [names.of(simd, 'loop'), names.fresh('count'), names.fresh('done')];
  const check = thread ? undefined : simd.check;
  const declare = declarer(printer, prelude);
  const text = (value: Expression): string => argument(print(printer, value));
  const memoryOf = (memory: Expression): Expression => (thread ? UNDEFINED : memory);
  const isLanes = (stream: number): boolean => loop.streams[stream]!.use === 'lanes';
  const index = printer.nameOf(counter);
  const left = thread?.left ? [thread.left] : [];
  const numberAt = (at: number): string => `${name}.numbers[${at}]`;

  const firstMemory = memoryOf(feeds.find((_, stream) => isLanes(stream))!.memory);
  const [forGuess, forConditions] = [declare(guess, firstMemory), declare(...conditions)];
  const run = [
    ...declare(
      ...most,
      ...feeds.flatMap(({ memory, length, first }, stream) => [
        memoryOf(memory),
        isLanes(stream) ? first : length,
      ]),
      ...[...parameters.values()].map(({ value }) => value),
      ...(check?.wanted ?? []),
    ),
    `const ${count} = Math.max(Math.min(${[...most.map(text), ...left].join(', ')}), 0) & -4;`,
    ...feeds.map(({ memory, length, first }, stream) => {
      const records = isLanes(stream) ? `${text(first)}, ${count}` : `0, ${text(length)}`;
      return `${name}.place(${stream}, ${text(memoryOf(memory))}, ${records});`;
    }),
    ...(check?.areas ?? []).map(
      ({ memory, length }, area) =>
        `${name}.check.place(${area}, ${text(memory)}, ${text(length)});`,
    ),
    ...[...(check?.inputs ?? [])].map(
      ([at, value]) => `${name}.check.numbers[${at}] = ${text(value)};`,
    ),
    ...[...parameters].map(([at, { value }]) => `${numberAt(at)} = ${text(value)};`),
    // A sum goes on in the first lane, where its terms may have to stay in order.
    ...totals.flatMap(({ variable, fold, index: at }) => [
      fold === '='
        ? `${name}.numbers.fill(-1, ${at}, ${at + 8});`
        : `${name}.numbers.fill(${constantCode(neutralOf(fold)).text}, ${at}, ${at + 4});`,
      ...(fold === '+' ? [`${numberAt(at)} = ${printer.nameOf(variable)};`] : []),
    ]),
    `const ${done} = ${name}.attempt(${count}, ${index});`,
    `${index} += ${done};`,
    ...left.map((rounds) => `${rounds} -= ${done};`),
    ...totals.flatMap(({ variable, fold, index: at }) => {
      const total = printer.nameOf(variable);
      if (fold === '=') return [`${total} = ${name}.lastValue(${at}, ${total});`];
      return [0, 1, 2, 3].map((lane) => {
        const term = numberAt(at + lane);
        return `${total} = ${fold === '+' && lane === 0 ? term : foldCode(fold, total, term)};`;
      });
    }),
    ...printer.homeStores(simd.lifted.facts.loop),
  ];
  return braced('', [
    ...forGuess,
    ...braced(`if (${name}.mayPay(${text(guess)}, ${text(firstMemory)}))`, [
      ...forConditions,
      ...braced(`if (${conditions.map(text).join(' && ')})`, run),
    ]),
  ]);
}
