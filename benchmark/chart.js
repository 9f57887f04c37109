const [WIDTH, LEFT, TOP] = [720, 110, 100];
const [BAR_HEIGHT, GROUP_GAP] = [20, 16];
/** The length of a bar that takes as long as the first contender. */
const UNIT = 260;
/** Longer bars are drawn broken, so that the short ones can be told apart. */
const LONGEST = 2;
const COLORS = ['#9aa4b1', '#0b66c3', '#1a9c6b'];

const times = (ratio) => `${ratio >= 10 ? ratio.toFixed(0) : ratio.toPrecision(2)} ×`;

function bar(ratio, row) {
  const length = Math.round(UNIT * Math.min(ratio, LONGEST));
  const gap = `<path d="M${length - 30} 0h7l-7 18h-7z" fill="#fff"/>`;
  return `
    <g transform="translate(0 ${row * BAR_HEIGHT})">
      <rect width="${length}" height="18" rx="2" fill="${COLORS[row]}"/>${ratio > LONGEST ? gap : ''}
      <text x="${length + 8}" y="14" stroke="#fff" stroke-width="5" paint-order="stroke">${times(ratio)}</text>
    </g>`;
}

const key = (name, index) => `
  <rect x="${LEFT + index * 150}" y="68" width="14" height="14" rx="2" fill="${COLORS[index]}"/>
  <text x="${LEFT + index * 150 + 20}" y="80">${name}</text>`;

/** An SVG of `[runtime, values]` pairs, with each contender's time as a ratio to the first one's. */
export function chartOf({ title }, results) {
  const [first, ...names] = Object.keys(results[0][1]);
  const groupHeight = names.length * BAR_HEIGHT + GROUP_GAP;
  const bottom = TOP + results.length * groupHeight - GROUP_GAP;
  const height = bottom + 34;
  const groups = results.map(
    ([runtime, values], index) => `
  <g transform="translate(${LEFT} ${TOP + index * groupHeight})">
    <text x="-12" y="34" text-anchor="end" font-weight="bold">${runtime.replace(/(Node \d+|^\w+).*/, '$1')}</text>${names.map((name, row) => bar(values[name] / values[first], row)).join('')}
  </g>`,
  );
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" font-family="Helvetica, Arial, sans-serif" font-size="15" fill="#1f2328">
  <title>${title}</title>
  <rect width="100%" height="100%" rx="6" fill="#fff"/>
  <text x="20" y="32" font-size="19" font-weight="bold">${title}</text>
  <text x="20" y="54" fill="#59636e">Time beside the same loop indexed by hand; shorter is better</text>${names.map(key).join('')}
  <path d="M${LEFT + UNIT} ${TOP - 6}V${bottom + 6}" stroke="#1f2328" stroke-dasharray="3 3"/>
  <text x="${LEFT + UNIT}" y="${bottom + 22}" text-anchor="middle" fill="#59636e">by hand</text>${groups.join('')}
</svg>
`;
}
