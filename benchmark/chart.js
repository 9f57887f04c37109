import { geometricMean } from './mean.js';

const TITLE = 'Twenty programs as people write them';
const SERIES = [
  { contender: 'kernel', caption: 'as a kernel', color: '#0b66c3' },
  { contender: 'fastMath', caption: 'with fastMath', color: '#12855a' },
];
const [INK, FAINT_INK, STRIPE, MEAN_BAND] = ['#1f2328', '#59636e', '#f6f8fa', '#e7eef6'];

const [WIDTH, MARGIN, LEFT, PANEL_WIDTH] = [880, 16, 140, 182];
const [MEANS_TOP, MEANS_GAP, ROW_HEIGHT, BAR_PITCH] = [96, 10, 30, 13];
/** The length of a bar that takes as long as the loop by hand. */
const UNIT = 100;
/** Longer bars are drawn broken, so that they and their figures stay in the panel. */
const LONGEST = 1.4;

const panelLeft = (panel) => LEFT + panel * PANEL_WIDTH;
const figure = (ratio) => ratio.toFixed(ratio < 10 ? 2 : 0);
/** `Node 24.21.0` is `Node 24`, and `Bun 1.5.0` is `Bun 1.5`. */
const shortLabel = (label) => /^\D+(\d\.\d+|\d+)/.exec(label)[0];

/** A row's `ratios` are by panel, and then by series. The greatest gain of `fastMath` comes first. */
function programRows(engines) {
  const rows = Object.keys(engines[0].times).map((name) => ({
    name,
    ratios: engines.map(({ times: { [name]: time } }) =>
      SERIES.map(({ contender }) => time[contender] / time.hand),
    ),
  }));
  const rank = ({ ratios }) => geometricMean(ratios.map((panel) => panel.at(-1)));
  return rows.sort((a, b) => rank(a) - rank(b));
}

const meansRow = (rows) => ({
  name: 'geometric mean',
  ratios: rows[0].ratios.map((_, panel) =>
    SERIES.map((_, series) => geometricMean(rows.map(({ ratios }) => ratios[panel][series]))),
  ),
});

function bar(ratio, panel, series, background) {
  const [x, y] = [panelLeft(panel), 2 + series * BAR_PITCH];
  const length = Math.max(1, Math.round(UNIT * Math.min(ratio, LONGEST)));
  const gap = `<path d="M${x + length - 16} ${y}h5l-5 12h-5z" fill="${background}"/>`;
  // A figure that would lie across the line at 1 × stands inside its bar.
  const isInside = length > UNIT - 34 && length < UNIT;
  const place = isInside
    ? `x="${x + length - 3}" text-anchor="end" fill="#fff"`
    : `x="${x + length + 4}"`;
  return `
    <rect x="${x}" y="${y}" width="${length}" height="12" fill="${SERIES[series].color}"/>${ratio > LONGEST ? gap : ''}
    <text ${place} y="${y + 10}">${figure(ratio)}</text>`;
}

function row({ name, ratios }, top, background, weight = 'normal') {
  const bars = ratios.flatMap((pair, panel) =>
    pair.map((ratio, series) => bar(ratio, panel, series, background)),
  );
  return `
  <g transform="translate(0 ${top})" font-weight="${weight}">
    <rect x="${MARGIN}" width="${WIDTH - 2 * MARGIN}" height="${ROW_HEIGHT}" fill="${background}"/>
    <text x="${LEFT - 10}" y="20" font-size="13" text-anchor="end">${name}</text>${bars.join('')}
  </g>`;
}

const key = ({ caption, color }, index) => `
  <rect x="${620 + index * 120}" y="22" width="12" height="12" fill="${color}"/>
  <text x="${638 + index * 120}" y="33" font-size="14">${caption}</text>`;

const frame = ({ label }, panel, bottom) => `
  <text x="${panelLeft(panel)}" y="${MEANS_TOP - 10}" font-size="14" font-weight="bold">${shortLabel(label)}</text>
  <path d="M${panelLeft(panel) + UNIT} ${MEANS_TOP}V${bottom + 4}" stroke="${INK}" stroke-dasharray="3 3"/>
  <text x="${panelLeft(panel) + UNIT}" y="${bottom + 18}" text-anchor="middle" fill="${FAINT_INK}">1 × (by hand)</text>`;

/** An SVG with a panel for each `{ label, times }`, where `times` are by program and by contender. */
export function chartOf(engines) {
  const rows = programRows(engines);
  const topOf = (index) => MEANS_TOP + MEANS_GAP + (index + 1) * ROW_HEIGHT;
  const bottom = topOf(rows.length);
  const height = bottom + 32;
  const parts = [
    ...SERIES.map(key),
    row(meansRow(rows), MEANS_TOP, MEAN_BAND, 'bold'),
    ...rows.map((program, index) => row(program, topOf(index), index % 2 ? STRIPE : '#fff')),
    ...engines.map((engine, panel) => frame(engine, panel, bottom)),
  ];
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="${INK}">
  <title>${TITLE}</title>
  <rect width="100%" height="100%" rx="6" fill="#fff"/>
  <text x="${MARGIN}" y="34" font-size="19" font-weight="bold">${TITLE}</text>
  <text x="${MARGIN}" y="56" font-size="14" fill="${FAINT_INK}">Time as a multiple of the same loop indexed by hand on typed arrays; shorter is better</text>${parts.join('')}
</svg>
`;
}
