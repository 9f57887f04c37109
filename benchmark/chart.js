import { figure } from './report.js';

const WIDTH = 720;
const LABEL_WIDTH = 240;
const LONGEST_BAR = 400;
const TOP = 76;
const ROW_HEIGHT = 32;

function bar([name, value], row, slowest) {
  const length = Math.max(2, Math.round((LONGEST_BAR * value) / slowest));
  const [color, weight] = name.startsWith('ours') ? ['#0b66c3', 'bold'] : ['#b4bcc6', 'normal'];
  return `
  <g transform="translate(${LABEL_WIDTH} ${TOP + row * ROW_HEIGHT})" font-weight="${weight}">
    <text x="-10" y="16" text-anchor="end">${name}</text>
    <rect width="${length}" height="22" rx="2" fill="${color}"/>
    <text x="${length + 8}" y="16">${figure(Number(value.toPrecision(2)))}</text>
  </g>`;
}

/** An SVG with a bar for each contender, the quickest first. */
export function chartOf({ title, unit }, runtime, values) {
  const rows = Object.entries(values).sort(([, a], [, b]) => a - b);
  const height = TOP + rows.length * ROW_HEIGHT + 10;
  const bars = rows.map((entry, row) => bar(entry, row, rows.at(-1)[1]));
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" font-family="Helvetica, Arial, sans-serif" font-size="15" fill="#1f2328">
  <title>${title}</title>
  <rect width="100%" height="100%" rx="6" fill="#fff"/>
  <text x="20" y="32" font-size="19" font-weight="bold">${title}</text>
  <text x="20" y="54" fill="#59636e">${unit} in ${runtime}; shorter is better</text>${bars.join('')}
</svg>
`;
}
