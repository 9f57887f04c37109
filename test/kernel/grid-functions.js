import { chooser } from './random.js';

// Random loops over rows, columns and tables, with edges, uneven inner loops and blanks. All of them end.

const CONSTANTS = [
  0,
  1,
  2,
  3,
  4,
  255,
  256,
  65536,
  0.5,
  0.1,
  2 ** 32,
  '(-0)',
  '(-1)',
  '(-4)',
  'NaN',
];
const EXACT = ['abs', 'floor', 'ceil', 'trunc', 'round', 'sign', 'fround'];
const ENGINES = ['sin', 'exp', 'log', 'cbrt', 'atan', 'tanh', 'clz32'];
const RELATIONS = ['<', '<', '>', '<=', '>=', '===', '!==', '==', '!='];

/** Each opens a body, and has the counter `x`. */
const headsOf = (end) => [
  ...Array(5).fill(`for (let x = 0; x < ${end}; x++) {`),
  `for (let x = 1; x < ${end} - 1; x++) {`,
  `for (let x = r; x <= ${end} - 1 - r; x++) {`,
  `for (let x = shift; ${end} > x; x += 1) {`,
  `for (let x = ${end} - 1; x >= 0; x--) {`,
  `for (let x = ${end} - 2; x > 0; x -= 2) {`,
  `for (let x = 0; x < ${end}; x += 3) {`,
  `for (let x = 0; x < ${end}; x += 4) {`,
  `for (let x = 0; x < ${end}; x += step) {`,
  `for (let x = ${end} - 1; x >= 0; x -= step) {`,
  `for (let x = 0; x !== ${end}; x++) {`,
  `for (let x = ${end}; x--; ) {`,
  `for (let x = ${end}; x-- > 0; ) {`,
  `for (let x = -1; ++x < ${end}; ) {`,
  `for (at = 0; at < ${end}; at++) { const x = at;`,
  `at = ${end}; while (at--) { const x = at;`,
  'at = -1; for (const cell of cells) { const x = ++at;',
  `at = 0; while (at < ${end}) { const x = at++;`,
];

/**
 * With `isTame`, float32 holds every result for small integers, so that `fastMath` may change nothing.
 * `ballast` is put in each round of the outermost loops.
 */
export function gridFunction(seed, isTame = false, ballast = '') {
  const { pick, chance, below, times, oneOf } = chooser(seed);
  let names = 0;
  const small = (value) => (isTame ? `Math.max(Math.min(${value}, 64), -64)` : value);
  const kept = (value) => (isTame ? `Math.round(${small(value)})` : value);

  /** Near `x`, where that goes up to `end`. */
  function beside(x, end, scope) {
    const by = pick(['1', '1', '2', 'r', 'shift', ...scope.taps, ...scope.taps]);
    return pick([
      `${x} + ${by}`,
      `${x} - ${by}`,
      `Math.max(${x} - ${by}, 0)`,
      `Math.min(${x} + ${by}, ${end} - 1)`,
      `Math.min(Math.max(${x} + ${by}, 0), ${end} - 1)`,
      `(${x} < ${by} ? 0 : ${x} - ${by})`,
      `(${x} + ${by} >= ${end} ? ${end} - 1 : ${x} + ${by})`,
      `(${x} === 0 ? ${end} - 1 : ${x} - 1)`,
      `(${x} !== ${end} - 1 ? ${x} + 1 : 0)`,
      `(${x} + ${by}) % ${end}`,
      `(${x} - ${by} + ${end}) % ${end}`,
      `(${x} - ${by}) % ${end}`,
      `(${x} + ${by}) & (${end} - 1)`,
      `Math.abs(${x} - ${by})`,
      `${end} - 1 - ${x}`,
    ]);
  }

  function index(scope, depth) {
    const { place, end, hasRows } = scope;
    return oneOf(
      [4, () => place('x', 'y')],
      [5, () => place(`(${beside('x', end, scope)})`, 'y')],
      [hasRows ? 4 : 0, () => place('x', `(${beside('y', 'h', scope)})`)],
      [hasRows ? 1 : 0, () => pick(['x', 'y', 'x * h + y', 'y * w + x'])],
      [1, () => pick(['2 * x', '2 * x + 1', 'x * step', 'x >> 1', 'x * shift', '(x * 0.5) | 0'])],
      [scope.counters.length && 2, () => pick(scope.counters)],
      [scope.taps.length && 2, () => pick(scope.taps)],
      [0.5, () => pick(['keys[0]', 'keys[0] + (x & 1)'])],
      [depth > 0 ? 1 : 0, () => key(scope, depth - 1)],
    );
  }

  const key = (scope, depth) =>
    oneOf(
      [4, () => `${number(scope, depth)} & ${pick([3, 15])}`],
      [3, () => `keys[${scope.place('x', 'y')}]${pick(['', '', ' + 1', ' - 1'])}`],
      [1, () => `Math.floor(Math.abs(${number(scope, depth)})) % 16`],
      [0.5, () => number(scope, depth)],
    );

  function load(scope, depth) {
    const at = index(scope, depth);
    return oneOf(
      [6, () => `${scope.from}[${at}]`],
      [2, () => `other[${at}]`],
      [2, () => `cells.at(${at}).${pick(['p', 'q'])}`],
      [0.3, () => `${scope.to}[${at}]`],
      [1, () => `${scope.to}[${scope.own}]`],
      [2, () => `${pick(['table', 'table', 'list', 'quad'])}[${key(scope, depth - 1)}]`],
      [scope.taps.length && 1, () => `${pick(['table', 'list'])}[${pick(scope.taps)} + r]`],
    );
  }

  function number(scope, depth = 2) {
    const inner = () => number(scope, depth - 1);
    const constant = () => `${pick(isTame ? [0, 1, 2, 4, '(-3)'] : CONSTANTS)}`;
    if (depth < 0) return `${scope.from}[${scope.place('x', 'y')}]`;
    if (depth === 0 || chance(0.2))
      return oneOf(
        [7, () => load(scope, depth)],
        [scope.variables.length && 5, () => pick(scope.variables)],
        [scope.blanks.length && 2, () => pick(scope.blanks)],
        [2, constant],
        [2, () => small(pick(['k', 'r', 'x', ...scope.counters, ...scope.taps]))],
      );
    return oneOf(
      [6, () => `(${inner()} ${pick(['+', '+', '-'])} ${inner()})`],
      [3, () => `(${kept(inner())} * ${chance(0.5) ? constant() : kept(inner())})`],
      [isTame ? 0 : 2, () => `(${inner()} ${pick(['/', '%'])} ${pick([constant, inner])()})`],
      [2, () => `(${inner()} ${pick(['&', '|', '^', '>>'])} ${pick([constant, inner])()})`],
      [0.7, () => `(-${inner()})`],
      [2, () => `Math.${pick(EXACT)}(${inner()})`],
      [
        isTame ? 0 : 1,
        () => `${pick(['', 'Math.floor', 'Math.round', '~~'])}(Math.sqrt(${inner()}))`,
      ],
      [isTame ? 0 : 0.4, () => `Math.${pick(ENGINES)}(${inner()})`],
      [isTame ? 0 : 0.2, () => `Math.${pick(['pow', 'atan2', 'hypot'])}(${inner()}, ${inner()})`],
      [2, () => `Math.${pick(['min', 'max'])}(${inner()}, ${pick([constant, inner])()})`],
      [2, () => `(${test(scope, depth - 1)} ? ${inner()} : ${inner()})`],
      [scope.blanks.length && 2, () => `(${pick(scope.blanks)} ${pick(['??', '||'])} ${inner()})`],
      [0.4, () => `(find(${inner()}) ?? -1)`],
      [0.3, () => `halvings(${inner()})`],
    );
  }

  function test(scope, depth = 1) {
    const blank = () => pick(scope.blanks);
    return oneOf(
      [5, () => `(${number(scope, depth)} ${pick(RELATIONS)} ${number(scope, depth - 1)})`],
      [1, () => `(${number(scope, depth)} ${pick(RELATIONS)} k)`],
      [
        2,
        () =>
          pick(['(x > 0)', '(x >= r)', '(x >= shift)', `(x < ${scope.end} - 1)`, '(x % 3 === 0)']),
      ],
      [0.5, () => `(cells.at(x).kind ${pick(['===', '!=='])} 'sand')`],
      [
        scope.blanks.length && 4,
        () =>
          pick([
            `(${blank()} ${pick(RELATIONS)} ${pick(['null', 'undefined', '0', blank()])})`,
            `(typeof ${blank()} === '${pick(['number', 'undefined', 'object'])}')`,
            `(!${blank()})`,
          ]),
      ],
      [
        depth > 0 ? 1 : 0,
        () => `(${test(scope, depth - 1)} ${pick(['&&', '||'])} ${test(scope, depth - 1)})`,
      ],
    );
  }

  function innerLoop(scope, depth) {
    const j = `j${names++}`;
    const jumps = [...scope.jumps, 'break', 'continue', `break ${j}s`, `continue ${j}s`];
    const body = block({ ...scope, taps: [...scope.taps, j], jumps, isInner: true }, depth - 1);
    const some = `(${number(scope, 0)} & 7)`;
    return pick([
      `${j}s: for (let ${j} = -r; ${j} <= r; ${j}++) { ${body} }`,
      `${j}s: for (let ${j} = -1; ${j} <= 1; ${j}++) { ${body} }`,
      `${j}s: for (let ${j} = r; ${j} > 0; ${j} -= step) { ${body} }`,
      `${j}s: for (let ${j} = 0; ${j} < ${pick([some, 18, 'Math.min(x, 3)'])}; ${j}++) { ${body} }`,
      `${j}s: for (let ${j} = Math.max(-r, -x); ${j} <= r; ${j}++) { ${body} }`,
      `${j}s: for (let ${j} = ${some}; ${j} > 0; ${j} >>= 1) { ${body} }`,
      `let ${j} = ${some}; ${j}s: while (${j}-- > 0) { ${body} }`,
      `let ${j} = 0; ${j}s: while (${j} < 5 && ${test(scope, 0)}) { ${j}++; ${body} }`,
      `let ${j} = 0; ${j}s: do { ${body} } while (++${j} < ${some});`,
      `let ${j} = 0; ${j}s: while (true) { if (++${j} > ${some}) break; ${body} }`,
    ]);
  }

  function choice(scope, depth) {
    const [subject, labels] = pick([
      ['cells.at(x).kind', ["'air'", "'sand'", "'rock'", "'none'"]],
      [`${number(scope, 1)} & 3`, [0, 1, 2, 3, 'r']],
      [pick([number(scope, 0), ...scope.blanks]), [0, 1, 'null', 'undefined', 'k', 'NaN']],
    ]);
    const heads = times(1 + below(3), () => `case ${pick(labels)}:`);
    if (chance(0.7)) heads.splice(below(heads.length + 1), 0, 'default:');
    const caseOf = (head) =>
      `${head} ${chance(0.85) ? `{ ${block(scope, depth - 1)} }` : ''} ${chance(0.6) ? 'break;' : ''}`;
    return `switch (${subject}) { ${heads.map(caseOf).join('\n')} }`;
  }

  function total(scope) {
    const [name, value] = [`v${names++}`, kept(number(scope, 1))];
    const { beats, place } = scope;
    return pick([
      `sum += ${value};`,
      `if (${test(scope)}) { sum += ${value}; count++; }`,
      `const ${name} = ${value}; if (${name} ${beats} best) { best = ${name}; where = ${place('x', 'y')}; }`,
      `const ${name} = ${value}; if (${name} ${beats} best) { best = ${name}; winner = cells.at(x); }`,
      `const ${name} = ${value}; if (${test(scope, 0)} && ${name} ${beats} best) { where = x; best = ${name}; }`,
      `if (${test(scope)}) isFound = ${pick(['true', test(scope, 0)])};`,
      `last = ${pick([value, ...scope.blanks])};`,
    ]);
  }

  function store(scope) {
    const { to, own } = scope;
    const target = oneOf(
      [8, () => `${to}[${own}]`],
      [2, () => `cells.at(${own}).${pick(['s', 's', 'p'])}`],
      [0.7, () => `${to}[${own} + ${pick([1, 2, 'n'])}]`],
    );
    return `${target} ${isTame ? '=' : pick(['=', '=', '+='])} ${kept(number(scope))};`;
  }

  function block(outer, depth, count = 1 + below(2)) {
    const scope = { ...outer, variables: [...outer.variables], blanks: [...outer.blanks] };
    const value = () => kept(number(scope));
    const blank = () => pick(['null', 'undefined']);
    const declare = (list, first) => {
      list.push(`v${names++}`);
      return `let ${list.at(-1)} = ${first};`;
    };
    const statement = () =>
      oneOf(
        [scope.isInner ? 1 : 4, () => store(scope)],
        [2, () => declare(scope.variables, value())],
        [
          1,
          () => declare(scope.blanks, pick([blank(), `${test(scope)} ? ${value()} : ${blank()}`])),
        ],
        [4, () => `${pick(scope.variables)} ${isTame ? '=' : pick(['=', '+=', '+='])} ${value()};`],
        [
          scope.blanks.length && 2,
          () => `${pick(scope.blanks)} ${pick(['=', '??='])} ${pick([value, blank])()};`,
        ],
        [depth && 2, () => `if (${test(scope)}) { ${block(scope, depth - 1)} }`],
        [
          depth && 1,
          () =>
            `if (${test(scope)}) { ${block(scope, depth - 1)} } else { ${block(scope, depth - 1)} }`,
        ],
        [
          0.6,
          () =>
            `if (x > 0) value = ${kept(`value + ${scope.from}[${scope.place('(x - 1)', 'y')}]`)};`,
        ],
        [scope.isInner ? 2 : 0.5, () => `if (${test(scope)}) ${pick(scope.jumps)};`],
        [depth && 2, () => innerLoop(scope, depth)],
        [
          0.2,
          () => {
            const read = `value = ${kept(`value + cells.at(${pick(['keys[0]', 'keys[x & 1]', 'x'])}).q`)};`;
            return `${read} keys[0] = x & 7; ${read}`;
          },
        ],
        [depth && 0.8, () => choice(scope, depth)],
        [scope.isInner ? 0.1 : 2, () => total(scope)],
        [
          0.3,
          () =>
            `if (${pick(['x === r', 'x === 37', 'value === 7'])}) ${pick(['break', 'return [x, sum]', 'throw RangeError("at " + x)'])};`,
        ],
      );
    return times(count, statement).join('\n');
  }

  function line(around, isOutermost) {
    const { end, place } = around;
    const [name, label] = [`c${names++}`, `line${names++}`];
    const [first, next] = pick([
      [0, '++'],
      ['r', ' += 2'],
      [`${end} - 1`, '--'],
      [0, ' += step'],
      ...(isTame
        ? []
        : [
            ['k', ' += 0.1'],
            [0, ' += k'],
          ]),
    ]);
    const counters = chance(0.3) ? [name] : [];
    const own = pick([
      ...times(6, () => place('x', 'y')),
      place(`(${end} - 1 - x)`, 'y'),
      ...counters,
    ]);
    const scope = { ...around, own, counters, variables: ['value'], blanks: [], taps: [] };
    scope.jumps = [`continue ${label}`];
    scope.beats = pick(['<', '<=', '>', '>=']);
    const head = pick(headsOf(end).filter((one) => end === 'n' || !one.includes('cells'))).replace(
      /for|while/,
      `${label}: $&`,
    );
    const count = counters.length > 0 ? `${name}${next};` : '';
    return `let ${name} = ${first};
      ${head} ${isOutermost ? ballast : ''} ${count}
        let value = ${kept(number({ ...scope, variables: [] }, 1))};
        ${block(scope, 2, 1 + below(3))}
        ${chance(0.8) ? `${scope.to}[${own}] = ${isTame ? 'value' : pick(['value', 'value / 3 + Math.sqrt(x) / 7'])};` : total(scope)}
      }
      counted = ${name};`;
  }

  function sweep(from, to, isOutermost) {
    if (chance(0.45)) return line({ from, to, end: 'n', place: (x) => x }, isOutermost);
    const place = pick([
      ...times(4, () => (x, y) => `${y} * w + ${x}`),
      (x, y) => `${x} * h + ${y}`,
    ]);
    const around = { from, to, end: 'w', place, hasRows: true };
    const lines = [line(around, false)];
    if (chance(0.25))
      lines.push(line({ ...around, ...pick([{}, { from: to, to: from }, { to: 'other' }]) }));
    if (chance(0.25))
      lines.push(
        `${pick([from, 'other', 'table', 'list'])}[${pick(['y', '3', '(y + 1) * w + 5'])}] = y;`,
      );
    const head = pick(['y = 0; y < h; y++', 'y = 1; y < h - 1; y++', 'y = h - 1; y >= 0; y--']);
    return `for (let ${head}) { ${isOutermost ? ballast : ''} ${lines.join('\n')} }`;
  }

  const loops = oneOf(
    [8, () => sweep('src', 'dst', true)],
    [
      1,
      () =>
        `for (let pass = 0; pass < 3; pass++) { ${sweep('src', 'dst')} ${sweep('dst', 'src')} }`,
    ],
    [
      1,
      () => `let from = src, to = dst;
        for (let pass = 0; pass < 3; pass++) { ${sweep('from', 'to')} const old = from; from = to; to = old; }`,
    ],
  );
  return `function (src, dst, other, keys, cells, table, list, quad, { w, h, n, r, step, shift, k }) {
    let sum = 0, count = 0, best = ${pick(['Infinity', '-Infinity', 'k', '0'])}, where = -1, winner = null;
    let isFound = false, last = 0, counted = 0, at = 0;
    const find = (wanted) => { for (let j = 0; j < table.length; j++) if (table[j] > wanted) return j; return null; };
    const halvings = (of) => { let steps = 0; for (let left = of & 255; ; left >>= 1) { if (left < 2) return steps; steps++; } };
    ${loops}
    return [sum, count, best, where, winner ? winner.id : -1, isFound, last, counted, at];
  }`;
}
