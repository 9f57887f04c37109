import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as flechette from '@uwdata/flechette';
import * as apache from 'apache-arrow';
import { fromArrow, toArrow } from '../../dist/arrow.js';
import { struct } from '../../dist/struct.js';
import { stepping, warmFactory } from '../particles.js';

const FLIGHTS = join(process.env.SAMPLES ?? 'samples', 'arrow/flights.arrow');

/** The columns of the public file of flights, with numbers of our own. */
function madeUp(length) {
  const columns = {
    delay: Int16Array.from({ length }, (_, i) => ((i * 37) % 239) - 58),
    distance: Int16Array.from({ length }, (_, i) => ((i * 101) % 2191) + 108),
    time: Float32Array.from({ length }, (_, i) => (i % 1440) / 60),
  };
  return flechette.tableToIPC(flechette.tableFromArrays(columns), { format: 'file' });
}

const INPUTS = {
  ...(existsSync(FLIGHTS) && { '231,083 flights': [231_083, () => readFileSync(FLIGHTS)] }),
  '1,000,000 records': [1_000_000, () => madeUp(1_000_000)],
};

async function flightType() {
  await warmFactory(true, ['x', 'y']);
  return struct({ delay: 'int16', distance: 'int16', time: 'float32' }, { name: 'Flight' });
}

/** Repeats `work` on its subject. The check is of the last result. */
function repeating(work, subject, summarize = (result) => result) {
  let result;
  const keep = (given) => {
    // Called so that no engine inlines it, as `stepping` does.
    result = Reflect.apply(work.bind(), undefined, [given].slice());
  };
  return stepping(keep, subject, () => summarize(result));
}

const columnsOf = (bytes) => flechette.tableFromIPC(bytes).toColumns();

const totals = {
  hand({ delay, distance, time }) {
    let total = 0;
    for (let i = 0; i < delay.length; i++) total += delay[i] * time[i] + distance[i];
    return total;
  },
  at(flights) {
    let total = 0;
    for (let i = 0; i < flights.length; i++) {
      const flight = flights.at(i);
      total += flight.delay * flight.time + flight.distance;
    }
    return total;
  },
  reduce: (flights) =>
    flights.reduce((total, flight) => total + (flight.delay * flight.time + flight.distance), 0),
  rows(flights) {
    let total = 0;
    for (const flight of flights) total += flight.delay * flight.time + flight.distance;
    return total;
  },
};

const looping = (load) => {
  const over = (total, open) => async () => {
    const subject = await open(load());
    return repeating(total, subject);
  };
  const ours = async (bytes) => fromArrow(bytes, await flightType());
  return {
    contenders: {
      hand: over(totals.hand, columnsOf),
      'for…of': over(totals.rows, ours),
      reduce: over(totals.reduce, ours),
      at: over(totals.at, ours),
      flechette: over(totals.rows, flechette.tableFromIPC),
      'apache-arrow': over(totals.rows, apache.tableFromIPC),
    },
    targets: ['for…of', 'reduce', 'at'].map((who) => ({ who, atMost: 1.5, of: 'hand' })),
  };
};

const writing = (load) => {
  const by = (write, open) => async () => {
    const subject = await open(load());
    const lastRow = (bytes) => flechette.tableFromIPC(bytes).at(231_082);
    return repeating(write, subject, lastRow);
  };
  const planar = async (bytes) => fromArrow(bytes, await flightType());
  return {
    contenders: {
      flechette: by(
        (columns) => flechette.tableToIPC(flechette.tableFromArrays(columns), { format: 'file' }),
        columnsOf,
      ),
      planar: by(toArrow, planar),
      interleaved: by(toArrow, async (bytes) => (await planar(bytes)).slice()),
      'apache-arrow': by(
        (columns) => apache.tableToIPC(apache.tableFromArrays(columns), 'file'),
        columnsOf,
      ),
    },
    allocates: true,
    targets: [{ who: 'planar', atMost: 1.5, of: 'flechette' }],
  };
};

const casesOf = (caseOf) =>
  Object.fromEntries(
    Object.entries(INPUTS).map(([name, [per, load]]) => [
      name,
      { per, checkRuns: 1, ...caseOf(load) },
    ]),
  );

const opening = (length) => async () => {
  const [bytes, Flight] = [madeUp(length), await flightType()];
  return repeating(() => fromArrow(bytes, Flight).at(99).distance);
};

export default [
  { title: 'A sum over three Arrow columns', unit: 'ns a record', cases: casesOf(looping) },
  { title: 'Writing an Arrow file', unit: 'ns a record', cases: casesOf(writing) },
  {
    title: 'Opening an Arrow file of one batch',
    unit: 'µs',
    cases: {
      '`fromArrow`': {
        per: 1000,
        checkRuns: 1,
        contenders: {
          '100 records': opening(100),
          '231,083': opening(231_083),
          '1,000,000': opening(1_000_000),
        },
        targets: [{ who: '1,000,000', atMost: 1.3, of: '100 records' }],
      },
    },
  },
];
