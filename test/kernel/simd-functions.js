import { chooser } from './random.js';

// Random loops of the sort that SIMD takes, and some that it must refuse.

const CONSTANTS = [
  0,
  1,
  2,
  3,
  7,
  255,
  0.5,
  0.1,
  1e-3,
  16777217,
  4294967295,
  1e300,
  '(-0)',
  '(-1)',
  '(-2.5)',
  'NaN',
  'Infinity',
];
const UNARY = ['sqrt', 'abs', 'floor', 'ceil', 'trunc', 'round', 'sign', 'fround'];
const FIELDS = ['p', 'q', 'r', 's', 'w[0]', 'w[2]'];

/**
 * With `isTame`, float32 holds every result for small integers, so that `fastMath` may change
 * nothing: there is no division or root, and what is stored or summed is made small again.
 */
export function simdFunction(seed, isTame = false) {
  const { pick, chance, below, times, oneOf } = chooser(seed);
  const written = times(1 + below(3), () => pick(FIELDS));
  const unwritten = FIELDS.filter((field) => chance(0.04) || !written.includes(field));
  let names = 0;
  const small = (value) => (isTame ? `Math.max(Math.min(${value}, 64), -64)` : value);

  function number(scope, depth = 2) {
    const inner = () => number(scope, depth - 1);
    if (depth <= 0 || chance(0.15)) {
      return oneOf(
        [6, () => `x.${pick(FIELDS)}`],
        [scope.variables.length && 5, () => pick(scope.variables)],
        [scope.others.length && 6, () => pick(scope.others)()],
        [2, () => `${isTame ? pick([0, 1, 2, '(-3)', 0.5]) : pick(CONSTANTS)}`],
        [2, () => pick(['k', 'options.gain', 'weights[3]', `c.at(0).${pick(unwritten)}`])],
        [1.5, () => pick([`b.at(i).${pick(FIELDS)}`, 'weights[i]', isTame ? '(i & 7)' : 'i'])],
        [0.4, () => pick([`b.at(i + 1).${pick(FIELDS)}`, 'weights[i + options.shift]'])],
        [0.1, () => `a.at(i - 1).${pick(unwritten)}`],
      );
    }
    return oneOf(
      [6, () => `(${inner()} ${pick(['+', '-'])} ${inner()})`],
      [4, () => `(${small(inner())} * ${isTame ? `Math.round(${small(inner())})` : inner()})`],
      [isTame ? 0 : 2, () => `(${inner()} ${pick(['/', '/', '%'])} ${inner()})`],
      [2, () => `(${inner()} ${pick(['&', '|', '^'])} ${inner()})`],
      [
        2,
        () =>
          small(`(${inner()} ${pick(['<<', '>>', '>>>'])} ${chance(0.6) ? below(34) : inner()})`),
      ],
      [1, () => `(${pick(['-', '~', '+'])}${inner()})`],
      [3, () => `Math.${pick(UNARY.slice(+isTame))}(${inner()})`],
      [2, () => `Math.${pick(['min', 'max'])}(${times(2 + below(2), inner)})`],
      [1, () => small(`Math.imul(${inner()}, ${inner()})`)],
      [isTame ? 0 : 0.3, () => `(${inner()} ** 2)`],
      [2, () => `(${test(scope, depth - 1)} ? ${inner()} : ${inner()})`],
      [0.7, () => `(${inner()} ${pick(['&&', '||'])} ${inner()})`],
      [0.5, () => `(${test(scope, depth - 1)} * ${inner()})`],
      [1, () => `${pick(['limit', 'mix'])}(${inner()}, ${inner()})`],
    );
  }

  function test(scope, depth = 1) {
    const relation = pick(['<', '<', '>', '<=', '>=', '===', '!==', '==']);
    return oneOf(
      [6, () => `(${number(scope, depth)} ${relation} ${number(scope, depth - 1)})`],
      [1, () => pick(['x.flag', 'options.isOn', '(x.flag === options.isOn)'])],
      [1, () => `(!${number(scope, depth - 1)})`],
      [
        depth > 0 ? 2 : 0,
        () => `(${test(scope, depth - 1)} ${pick(['&&', '||'])} ${test(scope, depth - 1)})`,
      ],
    );
  }

  function innerLoop(scope, depth) {
    const j = `j${names++}`;
    const [head, ...others] = pick([
      [`for (const ${j} of c)`, () => `${j}.${pick(unwritten)}`],
      [
        `for (let ${j} = 0; ${j} < c.length; ${j}++)`,
        () => `c.at(${j}).${pick(unwritten)}`,
        () => j,
      ],
      [`for (let ${j} = 1; ${j} < 20; ${j}++)`, () => `weights[${j} + 1]`, () => j],
      [`for (let ${j} = 0; ${j} < 3; ${j}++)`, () => `x.w[${j}]`, () => j],
    ]);
    const inner = { ...scope, others: [...scope.others, ...others], isInner: true };
    return `${head} { ${block(inner, depth - 1)} }`;
  }

  function total(scope) {
    const value = () => (isTame ? `Math.round(${small(number(scope))})` : number(scope));
    const name = `v${names++}`;
    return pick([
      () => `sum ${pick(['+=', '-='])} ${value()};`,
      () => `if (${test(scope)}) count++;`,
      () => `least = Math.min(least, ${value()});`,
      () => `const ${name} = ${value()}; if (${name} > most) most = ${name};`,
      () => `const ${name} = ${value()}; low = ${name} <= low ? ${name} : low;`,
    ])();
  }

  function block(outer, depth) {
    const scope = { ...outer, variables: [...outer.variables] };
    const value = () => (isTame ? `Math.round(${small(number(scope))})` : number(scope));
    const change = () => (isTame ? '=' : pick(['=', '+=', '-=', '*=']));
    const statement = () =>
      oneOf(
        [5, () => `x.${pick(written)} ${change()} ${value()};`],
        [1, () => `${pick(['out[i]', `b.at(i).${pick(written)}`])} = ${value()};`],
        [0.3, () => `x.flag = ${test(scope)};`],
        [
          3,
          () =>
            `let ${[`v${names++}`, value()].join(' = ')};${scope.variables.push(`v${names - 1}`) && ''}`,
        ],
        [scope.variables.length && 3, () => `${pick(scope.variables)} ${change()} ${value()};`],
        [depth && 2, () => `if (${test(scope)}) { ${block(scope, depth - 1)} }`],
        [
          depth && 1,
          () =>
            `if (${test(scope)}) { ${block(scope, depth - 1)} } else { ${block(scope, depth - 1)} }`,
        ],
        [0.7, () => `if (${test(scope)}) continue;`],
        [scope.isInner ? 0.7 : 0, () => `if (${test(scope)}) break;`],
        [
          0.1,
          () =>
            `if (x.q === 7) ${pick(['break', 'return [i, sum]', 'throw RangeError("at " + count)'])};`,
        ],
        [depth && 1.2, () => innerLoop(scope, depth)],
        [scope.isInner ? 0.05 : 1.5, () => total(scope)],
        [0.04, () => pick([`x.p = sum;`, `most = ${value()};`, 'weights[3] = x.q;'])],
      );
    return times(2 + below(3), statement).join('\n');
  }

  const body = block({ variables: [], others: [] }, 2);
  const loop = pick([
    `for (let i = ${pick([0, 0, 1])}; i < a.length; i++) { const x = a.at(i);\n${body}\n}`,
    `for (let i = 0; i < b.length; i++) { const x = a.at(i);\n${body}\n}`,
    `a.forEach((x, i) => { for (const once of [0]) {\n${body}\n} });`,
  ]);
  return `function (a, b, c, out, weights, k, options) {
    let sum = ${pick(['0', '0', '-0', 'k'])}, count = ${pick(['0', 'k'])}, least = Infinity, most = -0, low = k;
    const limit = (value, most) => { if (value > most) return most; return value; };
    const mix = (from, to) => from + (to - from) * ${isTame ? 2 : 0.25};
    ${loop}
    return [sum, count, least, most, low];
  }`;
}
