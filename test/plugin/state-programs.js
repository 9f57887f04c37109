import { chooser } from '../kernel/random.js';

// Writes random programs that keep numbers outside their kernel: in outer variables, properties, tuples
// and plain Arrays, which may be one another. A program gives its function, and all that it may change.

const START = `
  const SIZE = 3, DEBUG = false;
  let total = 0.5, count = 0, gain = 2;
  const points = Vec.array(Array.from({ length: n }, (_, i) => [i % 7, 1 - (i % 3), i / 4]), { shared });
  const out = new Float32Array(new (shared ? SharedArrayBuffer : ArrayBuffer)(4 * n));
  const scratch = pick([() => Vec(), () => Vec(), () => Bytes(), () => Vec(out.buffer, 0)])();
  const spare = pick([Vec.of(1, 2, 3), scratch]);
  const weights = pick([[1, 0.5, 2], [1, 0.5, 2], [3, , 1], [1, '2', 3], [1, { valueOf: () => count++ }, 2]]);
  const AROUND = [[-1, 0], [0, 2], [1, 1]];
  class Filter {
    z = 1;
    level = 0.25;
    get double() { return 2 * this.z; }
    set double(value) { this.z = value / 2; }
    feed(x) { return (this.z = this.z * this.level + x); }
    each(visit) { for (let k = 0; k < SIZE; k++) visit(k, this.level); }
    static half(x) { return x / 2; }
  }
  class Loud extends Filter { feed(x) { return x * gain + this.double; } }
  const first = pick([new Filter(), new Filter(), new Loud()]);
  const second = pick([() => new Filter(), () => first, () => Object.create(first), () => Object.freeze(new Filter())])();
  function randomFrom(seed) {
    return { next: () => (seed = (seed * 5 + 3) % 64), peek() { return seed; } };
  }
  const dice = randomFrom(1);
  const { next, peek } = pick([dice, randomFrom(1), { next: dice.next, peek: randomFrom(4).peek }]);
  let ease = (x) => x * gain;
  function bump(by) { total += by; return ++count; }
  const other = new Proxy(() => {
    pick([() => gain++, () => (ease = (x) => x - 1), () => (first.z = 7), () => (scratch.y = 9), () => weights.reverse(), () => AROUND.length < 5 && AROUND.push([2, 2])])();
    return total + first.z + scratch.x;
  }, {});`;

const PLACES = [
  'total',
  'count',
  'first.z',
  'second.z',
  'first.double',
  'scratch.x',
  'scratch.y',
  'spare.x',
  'this.z',
];

export function stateProgram(seed, ballast = '') {
  const { pick, chance, below, times, oneOf } = chooser(seed);
  const wild = pick([0, 0, 0, 1]);
  // Some keep to what rounds can do apart.
  const tangled = pick([0, 1, 1]);
  const value = (depth = 2) =>
    oneOf(
      [
        4,
        () =>
          pick([
            'p.x',
            'p.y',
            'i',
            'gain',
            'SIZE',
            '1.5',
            'first.level',
            'second.level',
            'weights[0]',
          ]),
      ],
      [2 * tangled, () => pick(PLACES)],
      [
        tangled,
        () =>
          pick([
            'next()',
            'peek()',
            'dice.next()',
            'dice.peek()',
            'scratch[i % 3]',
            'v3.dot(scratch, spare)',
          ]),
      ],
      [0.7, () => pick(['weights[i % 4]', 'AROUND[i % 3][1]', 'AROUND.length'])],
      [depth && 4, () => `(${value(depth - 1)} ${pick(['+', '-', '*'])} ${value(depth - 1)})`],
      [depth && 1, () => `${pick(['ease', 'Filter.half', 'given'])}(${value(depth - 1)})`],
      [
        depth && tangled,
        () => `${pick(['first.feed', 'second.feed', 'this.feed', 'bump'])}(${value(depth - 1)})`,
      ],
      [
        depth && 0.5,
        () =>
          `${pick(['Vec', 'Bytes', 'Clamped'])}.of(${value(0)}, ${value(depth - 1)} * 37.5, 2).y`,
      ],
      [wild * 0.5, () => 'other()'],
    );
  const block = (depth) => `{ ${times(1 + below(3), () => statement(depth - 1)).join(' ')} }`;
  const statement = (depth) =>
    oneOf(
      [3, () => `${pick(['out[i]', 'p.z'])} = ${value()};`],
      [3, () => `${pick(PLACES)} ${pick(tangled ? ['=', '+=', '*='] : ['='])} ${value()};`],
      [1, () => `count${pick(['++', ' += 2'])};`],
      [2, () => `v3.scale(p, ${value(0)} || 1, scratch); out[i] = scratch.x + scratch.z;`],
      [
        0.5 * tangled,
        () =>
          pick([
            'points.set(i, scratch);',
            'out.set(scratch, i >> 2);',
            'scratch[i % 3] = i;',
            '[total, first.z] = [first.z, total];',
            'total = out[i + 1];',
          ]),
      ],
      [0.3 * tangled, () => `points.at(i + 2).x = ${value()};`],
      [
        0.5,
        () =>
          `if (i === ${pick([3, 500])}) ${pick(['throw total;', ...(depth === 2 ? ['continue;', 'break;', 'return first.z;'] : [])])}`,
      ],
      [0.3, () => 'if (DEBUG) other();'],
      [
        wild * 0.5,
        () => pick(['other();', 'ease = (x) => x + count;', 'out[i] = [1].map(() => total++)[0];']),
      ],
      [depth && 2, () => `if (${value(1)} > 1) ${block(depth)}`],
      [
        depth && 0.7,
        () => `for (const [dx, dy] of AROUND) { out[i] += dx * dy; ${statement(depth - 1)} }`,
      ],
      [depth && 0.5, () => `for (const w of weights) { out[i] += w; ${statement(depth - 1)} }`],
      [
        depth && 0.5,
        () => `first.each((k, level) => { out[i] += k * level; ${statement(depth - 1)} });`,
      ],
      [depth && 0.2, () => `try ${block(depth)} catch { count--; }`],
    );
  const loop = () =>
    `for (let i = 0; i < points.length; i++) { const p = points.at(i); ${ballast} ${times(1 + below(3), () => statement(2)).join('\n')} }`;
  const between = () =>
    chance(0.3) ? pick(['total += 1;', 'first.z = gain;', 'scratch.x = 3;', 'gain = count;']) : '';
  let body = `${between()} ${loop()} ${between()} ${chance(0.3) ? loop() : ''} return total + count;`;
  // A pool has no `this`.
  if (ballast) body = body.replaceAll('this.', 'second.');
  return `${START}
    function step(given) { ${body} }
    const state = () => [total, count, gain, first.z, second.z, dice.peek(), peek(), ...scratch, ...spare, ...out, ...points.data];
    return { step, state, receiver: pick([first, new Filter()]), given: pick([Math.abs, (x) => x + 1, (x) => x * gain]) };`;
}
