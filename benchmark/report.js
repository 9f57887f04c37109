import { geometricMean } from './mean.js';

export const figure = (number) =>
  number.toLocaleString(
    'en-US',
    number >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 },
  );

function printRows(header, rows) {
  for (const row of [header, header.map(() => '---'), ...rows])
    console.log(`| ${row.join(' | ')} |`);
  console.log();
}

/**
 * Targets: `{ atMost, of }` and `{ faster, than }` compare contenders; `{ below }` is absolute.
 * One is met if its `margin` is 1 or more.
 */
function judge({ who = 'ours', atMost, of, faster, than, below }, values, unit) {
  const subject = who === 'ours' ? '' : `${who}: `;
  if (below !== undefined) {
    const { [who]: value } = values;
    return {
      target: `${subject}at most ${figure(below)} ${unit}`,
      measured: `${figure(value)} ${unit}`,
      margin: value > 0 ? below / value : Infinity,
    };
  }
  // Of several peers, the quickest counts.
  const [peer] = [of ?? than].flat().sort((a, b) => values[a] - values[b]);
  const ratio = of ? values[who] / values[peer] : values[peer] / values[who];
  const bound = of ? `at most ${atMost} ×` : `at least ${faster} × faster than`;
  return {
    target: `${subject}${bound} ${peer}`,
    measured: `${figure(ratio)} ×`,
    margin: of ? atMost / ratio : ratio / faster,
  };
}

const isMet = ({ margin }) => margin >= 1;

/** A long table's targets are told by its misses and its narrowest win. */
function summarised(verdicts, summary) {
  const [narrowest] = verdicts.filter(isMet).sort((a, b) => a.margin - b.margin);
  const wins = narrowest
    ? [{ ...narrowest, name: `${summary} (narrowest: ${narrowest.name})` }]
    : [];
  return [...verdicts.filter((verdict) => !isMet(verdict)), ...wins];
}

function cellsOf({ name, values, absences }, columns) {
  const cell = (column, index) => {
    if (!(column in values)) return absences[column] ?? '';
    const ratio = values[column] / values[columns[0]];
    return figure(values[column]) + (index > 0 && ratio > 0 ? ` (${figure(ratio)} ×)` : '');
  };
  return [name, ...columns.map(cell)];
}

/** The means of the ratios to the first column, over the rows that have every figure. */
function meansOf(rows, columns) {
  const full = rows.filter(({ values }) => columns.every((column) => column in values));
  if (full.length === 0) return undefined;
  const meanOf = (column) =>
    geometricMean(full.map(({ values }) => values[column] / values[columns[0]]));
  const name = `geometric mean of ${full.length}`;
  return {
    name,
    values: Object.fromEntries(columns.map((column) => [column, meanOf(column)])),
    cells: [`**${name}**`, '', ...columns.slice(1).map((one) => `**${figure(meanOf(one))} ×**`)],
  };
}

/**
 * Prints each contender's figure and its ratio to the first column; returns the verdicts. A table
 * with `mean`, which may hold `targets`, ends with the geometric means of those ratios.
 */
export function printTable({ title, unit = 'ns', summary, mean }, runtime, rows, meanTargets) {
  const columns = [
    ...new Set(rows.flatMap((row) => Object.keys({ ...row.values, ...row.absences }))),
  ];
  const means = mean && meansOf(rows, columns);
  console.log(`### ${title} (${runtime})\n`);
  printRows(
    [unit, ...columns],
    [...rows.map((row) => cellsOf(row, columns)), ...(means ? [means.cells] : [])],
  );
  const verdictsOf = ({ name, values, targets }) =>
    targets.map((target) => ({ name, runtime, ...judge(target, values, unit) }));
  const verdicts = rows.flatMap(verdictsOf);
  return [
    ...(means ? verdictsOf({ ...means, targets: meanTargets }) : []),
    ...(summary ? summarised(verdicts, summary) : verdicts),
  ];
}

export function printTargets(verdicts) {
  console.log('### Targets\n');
  printRows(
    ['Case', 'Runtime', 'Target', 'Measured', 'Met'],
    verdicts.map((verdict) => {
      const { name, runtime, target, measured } = verdict;
      return [name, runtime, target, measured, isMet(verdict) ? 'yes' : '**no**'];
    }),
  );
}
