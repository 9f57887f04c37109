// Keeps the last measurements of the chart's table on each runtime, and draws the chart from them.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { chartOf } from './chart.js';

const SAVED = new URL('.measurements.json', import.meta.url);
const CHART = new URL('../docs/speed.svg', import.meta.url);
const PANELS = ['current', 'Chromium', 'Firefox', 'Bun'];

const load = () => (existsSync(SAVED) ? JSON.parse(readFileSync(SAVED, 'utf8')) : {});

export function saveMeasurements(runtimeName, label, rows) {
  const times = Object.fromEntries(rows.map(({ name, values }) => [name, values]));
  const all = { ...load(), [runtimeName]: { label, measuredAt: new Date(), times } };
  writeFileSync(SAVED, `${JSON.stringify(all, null, 2)}\n`);
}

export function drawChart(destination = CHART) {
  const saved = load();
  const missing = PANELS.filter((name) => !saved[name]);
  if (missing.length > 0) {
    const flags = missing.map((name) => `--on ${name}`).join(' ');
    throw new Error(`the chart lacks measurements; run npm run bench -- real --chart ${flags}`);
  }
  const engines = PANELS.map((name) => saved[name]);
  writeFileSync(destination, chartOf(engines));
  // The panels may come from different runs.
  for (const { label, measuredAt } of engines) console.log(`Drew ${label}, measured ${measuredAt}`);
}
