import { chooser } from './random.js';

// Random loops whose rounds may or may not be independent, with the arguments of loop-data.js. Every
// value is a small integer or half of one, so that neither float32 nor the order of a sum changes any.

/** Where a round of the outermost loop begins, and where that loop has ended. */
export const ROUND = '/* round */';
export const END = '/* end */';

const FIELDS = ['p', 'q', 'u', 'mac[0]', 'mac[4]', 'mac[5]', 'vlan', 'tag'];

/** Each has the code before its body and after it, and the indexes that differ from round to round. */
function headOf({ pick, below }, isPlain) {
  const n = pick(['n', 'n', 'n', 'a.length', 'options.n', 'n - 2', 'n / 2']);
  const step = 1 + below(3);
  const rows = `for (let y = 1; y < h - 1; y++) { ${ROUND}`;
  const inRow = ['i', 'i', 'i', 'i', 'i - w', 'i + w', 'i + 1', 'x * h + y'];
  const inLine = ['i', 'i', 'i', 'i', 'i', 'i', 'i + 1', 'i + k', 'n - 1 - i', '2 * i', 'i >> 1'];
  const line = (head, tail = '}') => ({ head: `${head} { ${ROUND}`, tail, indexes: inLine });
  const grid = (head, tail = '} }') => ({ head, tail, indexes: inRow });
  if (isPlain) {
    const indexes = ['i', 'i', 'i', 'i + 1', 'i + k'];
    const { head, tail } = pick([
      line(`for (let i = 0; i < ${n}; i++)`),
      line('for (let i = k; n - 3 >= i; i = i + 1)'),
      line(`let i = 0; while (i < ${n})`, 'i++; }'),
      grid(`${rows} for (let x = 0; x < w; x++) { const i = y * w + x;`),
    ]);
    return { head, tail, indexes };
  }
  return pick([
    line(`for (let i = 0; i < ${n}; i++)`),
    line(`for (let i = k; i <= n - 3; i += ${step})`),
    line(`for (let i = n - 1; i >= 0; i -= ${step})`),
    line(`for (let i = 1; ${n} > i; i = i + options.step)`),
    line('for (let i = n; i--; )'),
    line('for (let i = 0; i !== n; ++i)'),
    line(`let i = 0; while (i < ${n})`, `i += ${step}; }`),
    line('for (let t = 0, i = 0; t < n / 10; t += 0.1, i++)'),
    line('a.forEach((_, i) => { for (const once of [0])', '} });'),
    grid(`${rows} for (let x = 0; x < w; x++) { const i = y * w + x;`),
    grid(`${rows} for (let x = 1; x < w - 1; x++) { const i = x + w * y;`),
    grid(`${rows} for (let x = 0; x <= w; x++) { const i = (y * w + x) | 0;`),
    grid(`let i = w; ${rows} for (let x = 0; x < w; x++, i++) {`),
    grid(
      `for (let x = 0; x < w; x++) { ${ROUND} for (let y = 1; y < h - 1; y++) { const i = y * w + x;`,
    ),
    grid(`${rows} for (let x = y % 2; x < w; x += 2) { const i = y * w + x;`),
    grid(`${rows} for (let x = 0; x < y; x++) { const i = y * w + x;`),
    grid(
      `for (let top = 1; top < h - 1; top += 4) { ${ROUND}
      for (let y = top; y < Math.min(top + ${pick([4, 4, 5])}, h - 1); y++) for (let x = 0; x < w; x++) { const i = y * w + x;`,
    ),
  ]);
}

export function loopFunction(seed) {
  const random = chooser(seed);
  const { pick, chance, below, times, oneOf } = random;
  // A plain loop has only what lanes can do.
  const isPlain = chance(0.4);
  const { head, tail, indexes } = headOf(random, isPlain);
  const own = chance(0.8) ? 'i' : pick(indexes);
  const written = times(1 + below(2), () => pick(FIELDS));
  const unwritten = FIELDS.filter((field) => chance(0.05) || !written.includes(field));
  let names = 0;
  const small = (value) => `((${value}) & 63)`;
  const clamped = (index) => `Math.min(Math.max(${index}, 0), n - 1)`;

  function number(scope, depth = 2) {
    const inner = () => number(scope, depth - 1);
    if (depth <= 0) {
      return oneOf(
        [4, () => `a.at(${own}).${pick(FIELDS)}`],
        [2, () => `${pick(['a', 'b'])}.at(${pick(indexes)} | 0).${pick(unwritten)}`],
        [3, () => `(src[${pick(indexes)}] | 0)`],
        [0.4, () => `(dst[${pick(indexes)}] | 0)`],
        [scope.variables.length && 4, () => pick(scope.variables)],
        [isPlain ? 0 : 1, () => `table[a.at(${own}).${pick(FIELDS)} & 15]`],
        [isPlain ? 0 : 1, () => `b.at(${clamped('i - 2')}).${pick(unwritten)}`],
        [isPlain ? 0 : 0.3, () => `a.at(${own}).mac.at(i % 3 - 1)`],
        [
          2,
          () =>
            pick([
              'k',
              '3',
              'options.gain',
              'src[1]',
              `b.at(0).${pick(unwritten)}`,
              `sun.${pick(unwritten)}`,
            ]),
        ],
        [0.1, () => pick(['count', 'sum', 'most'].map(small))],
      );
    }
    return oneOf(
      [4, () => `(${inner()} ${pick(['+', '-', '^'])} ${inner()})`],
      [2, () => `(${small(inner())} * ${small(inner())})`],
      [2, () => `Math.floor(Math.sqrt(${small(inner())}))`],
      [1, () => `(${test(scope)} ? ${inner()} : ${inner()})`],
      [1, () => `(ease ? ease(${inner()}) : ${inner()})`],
      [2, () => number(scope, 0)],
    );
  }

  const test = (scope) =>
    oneOf(
      [6, () => `${number(scope, 0)} ${pick(['<', '>', '>=', '!=='])} ${number(scope, 0)}`],
      [1, () => pick(['options.isOn', '!ease', "typeof ease === 'function'", 'ease === Math.abs'])],
      [1, () => `a.at(${own}).state === 'run'`],
    );

  function wayOut(scope) {
    const name = `v${names++}`;
    const exit = pick([
      'throw error;',
      'throw options.error;',
      `throw RangeError(\`\${i}: \${count}, \${most}\`);`,
      'throw new TypeError("at " + sum);',
      `const ${name} = options.isOn ? error : i; throw ${name};`,
      'count++; if (options.isOn) continue; throw "no";',
      `throw [count, a.at(${own}).p];`,
      'return [count, sum];',
      'options.seen = count; break;',
    ]);
    // A `continue` would skip the step of a `while`.
    const safe =
      head.includes('while') || scope.isInner ? exit.replace('continue', 'throw count') : exit;
    return `if (i > ${below(300)} && ${small(number(scope, 0))} === 7) { ${safe} }`;
  }

  function innerLoop(scope, depth) {
    const j = `j${names++}`;
    const inner = { ...scope, variables: [...scope.variables, j], isInner: true };
    const body = `${block(inner, depth - 1)} ${chance(0.3) ? `if (${test(inner)}) break;` : ''}`;
    const start = `${number(scope, 0)} & 7`;
    return pick([
      `let ${j} = ${start}; while (${j} > 0) { ${body} ${j} >>= 1; }`,
      `let ${j} = ${start}; do { ${body} } while (--${j} > 0);`,
      `for (let ${j} = links[i & 15]; ${j} >= 0; ${j} = links[${j}]) { ${body} }`,
      `for (let ${j} = -1; ${j} <= 1; ${j}++) { ${body} }`,
      `for (const ${j} of table) { ${body} }`,
    ]);
  }

  function total(scope) {
    const [name, value] = [`v${names++}`, small(number(scope, 1))];
    return oneOf(
      [3, () => pick(['count++;', `if (${test(scope)}) count++;`])],
      [3, () => `sum ${pick(['+=', '-='])} ${value};`],
      [2, () => `most = Math.max(most, ${value});`],
      [2, () => `if (${value} ${pick(['<', '<='])} least) least = ${value};`],
      [
        2,
        () =>
          pick([
            `latest = ${value};`,
            `if (${test(scope)}) latest = ${value};`,
            `latest = ${value}; count += latest > 1;`,
          ]),
      ],
      [0.2, () => `count += latest > 1; latest = ${value};`],
      [0.3, () => `if (${value} < least) least = ${small(number(scope, 1))};`],
      [0.3, () => `const ${name} = sum; sum += ${value}; if (i === 99) throw ${name};`],
      [0.3, () => `sum += ${value} / 2;`],
    );
  }

  function block(outer, depth) {
    const scope = { ...outer, variables: [...outer.variables] };
    const value = () => small(number(scope));
    const declaration = () => {
      const [name, given] = [`v${names++}`, value()];
      scope.variables.push(name);
      return `const ${name} = ${given};`;
    };
    const inner = () => `{ ${block(scope, depth - 1)} }`;
    const statement = () =>
      oneOf(
        [4, () => `a.at(${own}).${pick(written)} = ${value()};`],
        [3, () => `dst[${chance(0.9) ? own : pick(indexes)}] = ${value()};`],
        [0.5, () => `b.at(${own}).${pick(written)} = ${value()};`],
        [
          0.4,
          () =>
            `a.at(${own}).state = ${test(scope)} ? 'run' : ${pick(["'rest'", "'idle'", 'options.name'])};`,
        ],
        [0.1, () => `dst[table[i & 15]] = ${value()};`],
        [2, declaration],
        [2, () => total(scope)],
        [0.8, () => wayOut(scope)],
        [
          depth && 2,
          () => `if (${test(scope)}) ${inner()} ${chance(0.3) ? `else ${inner()}` : ''}`,
        ],
        [depth && !isPlain && 2, () => innerLoop(scope, depth)],
        [
          depth && !isPlain && 0.6,
          () =>
            `switch (a.at(${own}).state) { case 'run': ${inner()} ${pick(['break;', ''])} default: ${inner()} }`,
        ],
      );
    return times(1 + below(depth + 2), statement).join('\n');
  }

  const weight = isPlain ? `count += Math.sqrt(a.at(${own}).q) / Math.sqrt(src[i]) > 1;` : '';
  const body = weight + block({ variables: [] }, 2);
  return `function (a, b, src, dst, table, links, n, w, h, k, options, sun, ease, error) {
    let sum = 0, count = 0, least = 99, most = -1, latest = 7;
    ${head}
    ${body}
    ${tail}
    ${END}
    return [sum, count, least, most, latest];
  }`;
}
