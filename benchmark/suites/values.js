import { setImmediate, setTimeout } from 'node:timers/promises';
import { criteriaMatcher, int, optional } from '../../dist/match.js';
import { intern, tupleSpace } from '../../dist/value.js';
import { memoryInUse, require } from '../node-support.js';

const LAYERS = ['ground', 'water', 'air', 'space'];

/** Each gives a function from three values to a Map key. */
const KEY_MAKERS = {
  weak: () => intern,
  strong: () => tupleSpace({ weak: false }),
  async keyalesce() {
    const { default: keyalesce } = await import('keyalesce');
    return (a, b, c) => keyalesce([a, b, c]);
  },
  'immutable-tuple': () => require('immutable-tuple').tuple,
  JSON: () => (a, b, c) => JSON.stringify([a, b, c]),
  template: () => (a, b, c) => `${a},${b},${c}`,
};

const withKeys = (use) =>
  Object.fromEntries(
    Object.entries(KEY_MAKERS).map(([name, load]) => [name, async () => use(await load())]),
  );

function fillGrid(key, side, count) {
  const grid = new Map();
  for (let i = 0; i < count; i++)
    grid.set(key(LAYERS[i & 3], (i >> 2) % side, Math.floor(i / 4 / side)), i);
  return grid;
}

function lookUpAll(key, grid) {
  let sum = 0;
  for (let i = 0; i < 10_000; i++)
    sum += grid.get(key(LAYERS[i & 3], (i >> 2) % 50, Math.floor(i / 200)));
  return sum;
}

const lookups = (betweenPasses) => ({
  per: 10_000,
  checkRuns: 1,
  contenders: withKeys((key, grid = fillGrid(key, 50, 10_000)) => async (count) => {
    let sum = 0;
    for (let pass = 0; pass < count; pass++) {
      sum += lookUpAll(key, grid);
      if (betweenPasses) await betweenPasses();
    }
    return sum;
  }),
  targets: [
    { who: 'weak', faster: 3, than: 'keyalesce' },
    { who: 'weak', faster: 3, than: 'JSON' },
    { who: 'strong', faster: 1, than: 'immutable-tuple' },
  ],
});

function createMillion(key) {
  const start = performance.now();
  const { size } = fillGrid(key, 500, 1_000_000);
  return { value: performance.now() - start, check: size };
}

async function heapLeftBehind() {
  const before = memoryInUse();
  const { check } = createMillion(intern);
  for (let turn = 0; turn < 100 && (turn < 2 || intern.size > 0); turn++) {
    await setTimeout(20);
    globalThis.gc();
  }
  return { value: (memoryInUse() - before) / 1e6, check };
}

const MESSAGES = [
  ['move', 3, 4, true],
  ['move', 3, 4],
  ['move', 3, 'up'],
  ['say', 'hello'],
];

const matching = (matches) => (count) => {
  let matched = 0;
  for (let i = 0; i < count; i++) if (matches(MESSAGES[i & 3])) matched++;
  return matched;
};

export default [
  {
    title: 'Three-element keys',
    unit: 'ns a key',
    cases: {
      '10,000 lookups, repeated in one task': lookups(),
      '10,000 lookups, each key once a task': lookups(setImmediate),
      'creating 1,000,000': { rounds: 2, contenders: withKeys(createMillion) },
    },
  },
  {
    title: 'Heap after 1,000,000 weak keys are dropped',
    unit: 'MB',
    cases: {
      'left behind': { rounds: 1, contenders: { ours: heapLeftBehind }, targets: [{ below: 5 }] },
    },
  },
  {
    title: 'Matching',
    cases: {
      'a message with an optional last element': {
        contenders: {
          ours: () => matching(criteriaMatcher(['move', int, int, optional(Boolean)])),
          async 'ts-pattern'() {
            const { isMatching, P } = await import('ts-pattern');
            const start = ['move', P.number.int(), P.number.int()];
            return matching(isMatching(P.union(start, [...start, P.boolean])));
          },
        },
        targets: [{ faster: 1, than: 'ts-pattern' }],
      },
    },
  },
];
