import { times } from '../../access/value-code.ts';
import { USUAL_ROUNDS } from '../../simd/costs.ts';
import type { Fold, LoopFacts } from '../analyse/facts.ts';
import { neutralOf } from '../analyse/facts.ts';
import { assignedIn } from '../analyse/flow.ts';
import type { Prelude } from '../analyse/prelude.ts';
import { ONE, ZERO } from '../analyse/prelude.ts';
import type { SimdLoop } from '../call/simd-loop.ts';
import type { Lifted } from '../lift/lift.ts';
import type { Total } from '../lift/running.ts';
import type { Feed } from '../lift/streams.ts';
import { constant, UNDEFINED } from '../tree/build.ts';
import type { Expression, Variable } from '../tree/tree.ts';
import { argument, braced, constantCode, indent } from './code.ts';
import type { Lines, Printer } from './expressions.ts';
import { print } from './expressions.ts';
import { limited } from './limited.ts';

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

/** The lines that give a last value what the latest record has given it, or the record with its extreme. */
function lastValueCode(
  printer: Printer,
  { variable, index, rounds, isBoolean, leader }: Total,
  numbers: string,
): Lines {
  const [lane, round, best, term] = ['lane', 'round', 'best', 'term'].map((like) =>
    printer.names.fresh(like),
  );
  const own = `${numbers}[${rounds} + ${lane}]`;
  const take = [
    `${round} = ${own};`,
    `${printer.nameOf(variable)} = ${isBoolean ? '!!' : ''}${numbers}[${index} + ${lane}];`,
  ];
  const lanes = `for (let ${lane} = 0, ${round} = -1`;
  if (!leader)
    return braced(`${lanes}; ${lane} < 4; ${lane}++)`, braced(`if (${own} > ${round})`, take));
  // Of equal ones, `<` keeps the first and `<=` the last.
  const isSooner = leader.fold.length === 1 ? `${own} < ${round}` : `${own} > ${round}`;
  return braced(`${lanes}, ${best} = ${printer.nameOf(leader.variable)}; ${lane} < 4; ${lane}++)`, [
    `const ${term} = ${numbers}[${leader.index} + ${lane}];`,
    ...braced(
      `if (${own} >= 0 && (${term} ${leader.fold[0]} ${best} || ${term} === ${best} && ${isSooner}))`,
      [`${best} = ${term};`, ...take],
    ),
  ]);
}

/** The lines that put the counters and the totals into the table of numbers, and those that take them out. */
function carriedCode(
  printer: Printer,
  { counters, totals }: Lifted,
  numbers: string,
  done: string,
): [Lines, Lines] {
  const [before, after]: [Lines, Lines] = [[], []];
  const fill = (index: number, value: string, first = value): Lines => [
    `${numbers}[${index}] = ${first};`,
    `${[1, 2, 3].map((lane) => `${numbers}[${index + lane}] = `).join('')}${value};`,
  ];
  for (const counter of counters) {
    const name = printer.nameOf(counter.variable);
    if ('index' in counter) before.push(...fill(counter.index, name));
    after.push(
      'index' in counter
        ? `${name} = ${numbers}[${counter.index}];`
        : `${name} ${counter.step < 0 ? '-' : '+'}= ${times(done, Math.abs(counter.step))};`,
    );
  }
  for (const total of totals) {
    const { fold, index } = total;
    const name = printer.nameOf(total.variable);
    if (fold === '=') {
      before.push(...fill(index, '0'), ...fill(total.rounds!, '-1'));
      after.push(...lastValueCode(printer, total, numbers));
      continue;
    }
    // A sum goes on in the first lane, where its terms may have to stay in order.
    before.push(
      ...fill(index, constantCode(neutralOf(fold)).text, fold === '+' ? name : undefined),
    );
    for (const lane of [0, 1, 2, 3]) {
      const term = `${numbers}[${index + lane}]`;
      after.push(`${name} = ${fold === '+' && lane === 0 ? term : foldCode(fold, name, term)};`);
    }
  }
  return [before, after];
}

/** The lines that run a loop in SIMD as far as they can. They leave its counters at the first round that is left. */
export function simdCode(printer: Printer, simd: SimdLoop, thread?: OnThread): Lines {
  const { names } = printer;
  const { lifted } = simd;
  const { loop, prelude, facts, conditions, weight, most, feeds, parameters } = lifted;
  const [name, numbers, done] = [
    names.of(simd, 'loop'),
    names.fresh('numbers'),
    names.fresh('done'),
  ];
  const check = thread ? undefined : simd.check;
  const declare = declarer(printer, prelude);
  const text = (value: Expression): string => argument(print(printer, value));
  const memoryOf = ({ records }: Feed): Expression => (thread ? UNDEFINED : records.memory);
  const left = thread?.left ? [thread.left] : [];
  const places = feeds.map((feed) => [
    memoryOf(feed),
    feed.start,
    feed.low,
    feed.high,
    feed.stride,
  ]);
  const [before, after] = carriedCode(printer, lifted, numbers, done);

  const firstMemory = memoryOf(feeds.find((_, stream) => loop.streams[stream]!.byteStride !== 0)!);
  const work = prelude.times(facts.aboutRounds!, weight);
  const [forWork, forConditions] = [
    declarer(printer, prelude)(work, firstMemory),
    declare(...conditions),
  ];
  const run = [
    ...declare(
      ...most,
      ...places.flat(),
      ...[...parameters.values()].map(({ value }) => value),
      ...(check?.wanted ?? []),
    ),
    ...places.map((values, stream) => `${name}.place(${stream}, ${values.map(text).join(', ')});`),
    ...(check?.areas ?? []).map(
      ({ memory, length }, area) =>
        `${name}.check.place(${area}, ${text(memory)}, ${text(length)});`,
    ),
    ...[...(check?.inputs ?? [])].map(
      ([at, value]) => `${name}.check.numbers[${at}] = ${text(value)};`,
    ),
    ...(weight === ONE ? [] : [`${name}.weight = ${text(weight)};`]),
    `const ${numbers} = ${name}.numbers;`,
    ...[...parameters].map(([at, { value }]) => `${numbers}[${at}] = ${text(value)};`),
    ...before,
    `const ${done} = ${name}.attempt(Math.min(${[...most.map(text), ...left].join(', ')}));`,
    ...after,
    ...left.map((rounds) => `${rounds} -= ${done};`),
    ...printer.homeStores(facts.loop),
  ];
  return braced('', [
    ...forWork,
    ...braced(`if (${name}.mayPay(${text(work)}, ${text(firstMemory)}))`, [
      ...leadCode(printer, lifted, thread),
      ...braced('', [
        ...forConditions,
        ...braced(`if (${conditions.map(text).join(' && ') || 'true'})`, run),
      ]),
    ]),
  ]);
}

/** The lines that do the rounds at an edge, before lanes can take over. */
function leadCode(printer: Printer, lifted: Lifted, thread: OnThread | undefined): Lines {
  const { leads, prelude, facts } = lifted;
  if (leads.length === 0) return [];
  let lead = prelude.call('ceil', prelude.call('max', ZERO, ...leads));
  // A test such as `i--` must fail only once, so that is left to the loop itself.
  const test = facts.loop.step === 'loop' && facts.loop.test;
  if (test && assignedIn(test).size > 0) lead = prelude.call('min', lead, facts.rounds!);
  const left = printer.names.fresh('lead');
  const count = argument(print(printer, lead));
  return braced('', [
    ...declarer(printer, prelude)(lead),
    `let ${left} = ${thread?.left ? `Math.min(${count}, ${thread.left})` : count};`,
    ...(thread?.left ? [`${thread.left} -= ${left} || 0;`] : []),
    ...printer.plainly(limited(facts.loop, left)),
  ]);
}

/**
 * Puts a loop between the lines that tell the loops in SIMD in its body when it begins and ends. They
 * then keep their copies of what it does not write.
 */
export function aroundSimdCode(
  printer: Printer,
  facts: LoopFacts,
  inner: readonly SimdLoop[],
  lines: Lines,
): Lines {
  const { written, aboutRounds: rounds = constant(USUAL_ROUNDS) } = facts;
  if (!written || inner.length === 0) return lines;
  const names = inner.map((simd) => printer.names.of(simd, 'loop'));
  const memories = written.map(({ memory }) => memory);
  const text = (value: Expression): string => argument(print(printer, value));
  return [
    ...braced('', [
      ...declarer(printer, inner[0]!.lifted.prelude)(rounds, ...memories),
      ...names.flatMap((name) => [
        ...memories.map((memory, at) => `${name}.written[${at}] = ${text(memory)};`),
        `${name}.begin(${text(rounds)});`,
      ]),
    ]),
    'try {',
    ...indent(lines),
    ...braced(
      '} finally',
      names.map((name) => `${name}.end();`),
    ),
  ];
}
