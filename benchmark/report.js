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

/** Targets: `{ atMost, of }` and `{ faster, than }` compare contenders; `{ below }` is absolute. */
function judge({ who = 'ours', atMost, of, faster, than, below }, values, unit) {
  const subject = who === 'ours' ? '' : `${who}: `;
  if (below !== undefined) {
    const { [who]: value } = values;
    return [
      `${subject}at most ${figure(below)} ${unit}`,
      `${figure(value)} ${unit}`,
      value <= below,
    ];
  }
  // Of several peers, the quickest counts.
  const [peer] = [of ?? than].flat().sort((a, b) => values[a] - values[b]);
  const ratio = of ? values[who] / values[peer] : values[peer] / values[who];
  return of
    ? [`${subject}at most ${atMost} × ${peer}`, `${figure(ratio)} ×`, ratio <= atMost]
    : [`${subject}at least ${faster} × faster than ${peer}`, `${figure(ratio)} ×`, ratio >= faster];
}

/** Prints each contender's figure and its ratio to the first column; returns the verdicts. */
export function printTable({ title, unit = 'ns', summary }, runtime, rows) {
  const names = [...new Set(rows.flatMap(({ values }) => Object.keys(values)))];
  console.log(`### ${title} (${runtime})\n`);
  printRows(
    [unit, ...names],
    rows.map(({ name, values }) => [
      name,
      ...names.map((column, index) => {
        if (!(column in values)) return '';
        const ratio = values[column] / values[names[0]];
        return figure(values[column]) + (index > 0 && ratio > 0 ? ` (${figure(ratio)} ×)` : '');
      }),
    ]),
  );
  const verdicts = rows.flatMap(({ name, values, targets }) =>
    targets.map((target) => [name, runtime, ...judge(target, values, unit)]),
  );
  if (!summary) return verdicts;
  // A long table of one target is told by its misses and its narrowest win.
  const margin = (verdict) => Number(verdict[3].replace(/[^\d.]/g, ''));
  const [narrowest] = verdicts
    .filter((verdict) => verdict[4])
    .sort((a, b) => margin(a) - margin(b));
  const wins = narrowest
    ? [[`${summary} (narrowest: ${narrowest[0]})`, ...narrowest.slice(1)]]
    : [];
  return [...verdicts.filter((verdict) => !verdict[4]), ...wins];
}

export function printTargets(verdicts) {
  console.log('### Targets\n');
  printRows(
    ['Case', 'Runtime', 'Target', 'Measured', 'Met'],
    verdicts.map((verdict) => [...verdict.slice(0, 4), verdict[4] ? 'yes' : '**no**']),
  );
}
