import { describe, expect, test } from 'vitest';
import { arena } from '../../lib/bulk/index.ts';
import { Check } from '../../lib/kernel/call/check.ts';
import { Foresight } from '../../lib/kernel/call/foresee.ts';
import { kernel } from '../../lib/kernel/index.ts';
import { parseFunction } from '../../lib/kernel/parse/parse.ts';
import { Program } from '../../lib/kernel/program.ts';
import { forEachIn, isLoop } from '../../lib/kernel/tree/walk.ts';
import { struct } from '../../lib/struct/index.ts';
import { CODEGEN } from '../support/index.js';
import { loopData } from './loop-data.js';
import { END, loopFunction, ROUND } from './loop-functions.js';
import { runsOf, SEED } from './random.js';
import { traceOf } from './trace.js';

// The analysis alone, which no entry shows. So this file runs the source, and not the build.

/** The facts about a function's first loop, and the values that their expressions have in one call. */
function analyse(source, args) {
  const fn = new Function(`'use strict'; return ${source}`)();
  const variant = new Program(fn, parseFunction(fn), '', false, () => {}).variantFor(args);
  let loop;
  forEachIn(variant.specialised.body, (tree) => {
    if (isLoop(tree)) loop ??= tree;
  });
  const facts = loop && variant.analysis.of(loop);
  const lookUpOf = (wanted) => new Foresight(variant, facts).compile(wanted)(args);
  return { facts, lookUpOf, numberOf: (value) => lookUpOf([value])(value) };
}

function verdictOf({ facts, lookUpOf, numberOf }) {
  if (!facts || facts.obstacle) return 'hindered';
  const check = new Check(facts, facts.memoryWithExits);
  check.take(lookUpOf(check.wanted));
  const rounds = numberOf(facts.rounds);
  return rounds > 0 ? check.verdict(rounds) : 'unknown';
}

const out = new Float32Array(400);
const withBody = (body) => analyse(`(out, from, w, h) => { ${body} }`, [out, out.slice(), 10, 7]);

describe.runIf(CODEGEN)('the analysis', () => {
  test.each([
    'y * w + x',
    'x + w * y',
    '(y * w + x) | 0',
    '~~(w * y) + +x',
    'Math.imul(y, w) - -x',
    '(y + 1) * w - (w - x)',
    '((y * w + x) << 2) / 4',
    '(8 * x + 8 * y * w + 3) >> 3',
    'h > 0 ? y * w + x : x',
    'next++',
    'row + x',
  ])('reads the index %s as rows and columns', (index) => {
    const { facts, numberOf } = withBody(`
      let next = w + 2, row = w;
      for (let y = 1; y < h; y++, row += w, next += 2) for (let x = 2; x < w; x++) out[${index}] = 1;`);
    const [{ start, offset, steps }] = facts.indexes.values();
    const byLine = [...steps].sort(([a], [b]) => (b === facts.loop) - (a === facts.loop));
    expect([numberOf(start) + offset, ...byLine.map(([, step]) => numberOf(step))]).toEqual([
      12, 10, 1,
    ]);
  });

  test.each(['i * i', 'i % w', 'from[i]', 'Math.min(i, w)', 'i & 3'])(
    'does not know %s',
    (index) => {
      const { facts } = withBody(`for (let i = 0; i < h; i++) out[${index}] = 1;`);
      expect(facts.obstacle.message).toMatch('by an index that it has computed');
    },
  );

  test.each([
    ['let i = 0; i < w; i++', 10],
    ['let i = 1; i <= w; i += 3', 4],
    ['let i = w; i > 2.5; i -= 2', 4],
    ['let i = w; i--; ', 10],
    ['let i = w; --i >= 0; ', 10],
    ['let i = 2; i !== w; i += 2', 4],
    ['let i = 0, j = w; i < j; i++, j--', 5],
    ['let i = 0; i < w && i < h; i++', 7],
    ['let i = w; i < h; i++', 0],
  ])('counts the rounds of for (%s)', (head, rounds) => {
    const { facts, numberOf } = withBody(`for (${head}) out[i] = 1;`);
    expect(numberOf(facts.rounds)).toBe(rounds);
  });

  test('tells what goes from round to round, and what is live at each way out', () => {
    const { facts } = withBody(`
      let sum = 0, low = 9, high = 0, level = 0, last = 0, spare = 0, seen = 0;
      for (let i = 0; i < w; i++) {
        spare = from[i] * 2;
        if (spare > 99) throw seen;
        if (spare < 0) return [spare, low];
        seen++;
        sum -= spare;
        if (!(h > 9) && spare <= low) low = spare;
        high = Math.max(spare, high);
        level = level / 2 + spare;
        last = spare;
      }
      return sum + high + last;`);
    const names = (variables) =>
      variables
        .map(({ name }) => name)
        .sort()
        .join(' ');
    expect(
      Object.fromEntries(
        facts.carried.map(({ variable, as, fold }) => [variable.name, fold ?? as]),
      ),
    ).toEqual({
      i: 'counter',
      seen: '+',
      sum: '+',
      low: '<=',
      high: 'max',
      level: 'other',
      last: '=',
    });
    expect(facts.exits.map(({ way, live }) => `${way}: ${names(live)}`)).toEqual([
      'end: high last sum',
      'throw: seen',
      'jump: low spare',
    ]);
  });

  test.each([
    ['for (let i = 0; i < w; i++) out[i] = out[i + w];', 'apart'],
    ['for (let i = 0; i <= w; i++) out[i] = out[i + w];', 'dependent'],
    ['for (let i = 0; i < w; i++) out[2 * i] = out[2 * i + h];', 'apart'],
    ['for (let i = 0; i < w; i++) out[i] = out[i + w - 10];', 'within rounds'],
    ['for (let x = 0; x < w; x++) for (let y = 0; y < h; y++) out[y * w + x]++;', 'apart'],
    ['for (let x = 0; x < w; x++) for (let y = 0; y < h; y++) out[y * h + x]++;', 'dependent'],
    ['for (let i = 1; i < w; i++) out[i] = out[0];', 'apart'],
    ['for (let i = 0; i < w; i++) if ((out[i] = 1) > w) throw out[w - 1];', 'dependent'],
    ['for (let i = 0; i < w; i++) out[(i * (h / 14)) | 0] = i;', 'unknown'],
    ['for (let i = 0; i < w; i++) out[(i * 2 ** 32) | 0] = i;', 'unknown'],
    [
      'for (let y = 0; y < h; y++) for (let x = 0; (out[y * w + x] = 1) && x < w; x++);',
      'hindered',
    ],
  ])('finds that the rounds of %s are %s', (body, verdict) => {
    expect(verdictOf(withBody(body))).toBe(verdict);
  });

  test('calls no random loop independent whose rounds meet when it runs', {
    timeout: 3_600_000,
  }, () => {
    const dataOf = loopData({ struct, arena, kernel });
    const tally = { runs: runsOf(250), independent: 0, met: 0 };
    for (let seed = SEED; seed < SEED + tally.runs; seed++) {
      const [source, { args }] = [loopFunction(seed), dataOf(seed, 0)];
      const analysed = analyse(source, args);
      const isIndependent = /apart|within/.test(verdictOf(analysed));
      const { conflict, rounds, hasEnded } = traceOf(
        source.replace(ROUND, 'round();').replace(END, 'end();'),
        args,
      );
      tally.met += +!!conflict;
      if (!isIndependent) continue;
      tally.independent++;
      expect(conflict, `seed ${seed}\n${source}`).toBeUndefined();
      if (hasEnded && !analysed.facts.exits.some(({ way }) => way === 'jump'))
        expect(analysed.numberOf(analysed.facts.rounds), `seed ${seed}\n${source}`).toBe(rounds);
    }
    expect(tally.independent / tally.runs).toBeGreaterThan(0.25);
    expect(tally.met / tally.runs).toBeGreaterThan(0.05);
  });
});
