import { namedtypedtuple } from '../../dist/index.js';
import { record } from '../../dist/record.js';

const NAMES = ['x', 'y', 'z'];
const Point = namedtypedtuple(NAMES);

function rowsOf(count, locale, useGrouping) {
  const { format } = new Intl.NumberFormat(locale, { useGrouping });
  const texts = Array.from({ length: 3001 }, (_, i) => format(i * 1234.567 - 1e6));
  // Cut from a line, as a CSV reader's cells are.
  return Array.from({ length: count }, (_, i) =>
    [0, 1, 2]
      .map((k) => texts[(i * 3 + k) % 3001])
      .join(';')
      .split(';'),
  );
}

const converting = (rows, toPoint) => (count) => {
  let sum = 0;
  for (let pass = 0; pass < count; pass++) {
    for (const row of rows) {
      const { 0: x, 1: y, 2: z } = toPoint(row);
      sum += x + y + z;
    }
  }
  return sum;
};

const byRecord = (options) => (row) => record.ofNamesAndValues(NAMES, row, options).toTuple(Point);

const rowCase = (locale, useGrouping, toNumber) => ({
  per: 100_000,
  checkRuns: 1,
  contenders: {
    'Number()': () =>
      converting(rowsOf(100_000, locale, useGrouping), (row) =>
        Point.of(toNumber(row[0]), toNumber(row[1]), toNumber(row[2])),
      ),
    ours: () => converting(rowsOf(100_000, locale, useGrouping), byRecord({ locale })),
  },
  targets: [{ atMost: 5, of: 'Number()' }],
});

const filling = (rows, toColumns) => (count) => {
  let data;
  for (let pass = 0; pass < count; pass++) data = toColumns(rows);
  return [...data.subarray(-6)];
};

const tableCase = (locale, useGrouping, toNumber) => ({
  per: 100_000,
  checkRuns: 1,
  contenders: {
    'Number()': () =>
      filling(rowsOf(100_000, locale, useGrouping), (rows) => {
        const data = new Float64Array(3 * rows.length);
        for (let i = 0; i < rows.length; i++) {
          const row = rows[i];
          data[3 * i] = toNumber(row[0]);
          data[3 * i + 1] = toNumber(row[1]);
          data[3 * i + 2] = toNumber(row[2]);
        }
        return data;
      }),
    ours: () =>
      filling(
        rowsOf(100_000, locale, useGrouping),
        (rows) => record.reader(NAMES, { locale }).toArray(Point, rows).data,
      ),
  },
  targets: [{ atMost: 2, of: 'Number()' }],
});

const inTwoLocales = (caseOf) => ({
  'en-US, such as 1234.567': caseOf('en-US', false, Number),
  'de-DE, such as 1.234,567': caseOf('de-DE', true, (text) =>
    Number(text.replaceAll('.', '').replace(',', '.')),
  ),
});

/** Converts the same 100,000 rows as the last of so many, so that the results can be compared. */
function ofMany(count) {
  const rows = rowsOf(100_000, 'en-US', false);
  const [earlier, last] = [
    converting(rowsOf(count - rows.length, 'en-US', false), byRecord()),
    converting(rows, byRecord()),
  ];
  return (passes) => {
    earlier(passes);
    return last(passes);
  };
}

export default [
  {
    title: '100,000 text rows to tuples',
    unit: 'ns a row',
    cases: inTwoLocales(rowCase),
  },
  { title: '100,000 text rows to an array', unit: 'ns a row', cases: inTwoLocales(tableCase) },
  {
    title: 'Ten times the rows',
    unit: 'ns a row',
    cases: {
      'en-US rows': {
        per: { '100,000': 100_000, '1,000,000': 1_000_000 },
        checkRuns: 1,
        contenders: { '100,000': () => ofMany(100_000), '1,000,000': () => ofMany(1_000_000) },
        targets: [{ who: '1,000,000', atMost: 1.5, of: '100,000' }],
      },
    },
  },
];
