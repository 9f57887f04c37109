// Every bulk function on short arrays of several layouts, beside the loop for just that layout.
import { TURN, timing, warmBulk } from '../warm-bulk.js';

const COUNT = 1000;
const XYZ = ['x', 'y', 'z'];

const inArray = (stride) => ({
  step: stride,
  read: (array, field) => `${array}[i + ${field}]`,
  write: (array, field, value) => `${array}[i + ${field}] = ${value};`,
  memoryOf: (array) => array.data,
});

/** How each layout is made, and how a user would read and write its field by hand. */
const LAYOUTS = {
  'packed float32': { ...inArray(3), make: (P) => P.array(COUNT) },
  'float32 at a stride of 32 bytes': {
    ...inArray(8),
    make: (P) => P.view(new Float32Array(COUNT * 8), { byteStride: 32 }),
  },
  'planar float64': {
    step: 1,
    make: (P) => P.array(COUNT, { dtype: 'float64', planar: true }),
    memoryOf: (array) => array.channels,
    setup: 'const { x: ax, y: ay, z: az } = a, { x: bx, y: by, z: bz } = b;',
    read: (array, field) => `${array}${XYZ[field]}[i]`,
    write: (array, field, value) => `${array}${XYZ[field]}[i] = ${value};`,
  },
  'big-endian 16-bit samples': {
    step: 6,
    make: (P) =>
      P.view(new ArrayBuffer(COUNT * 6), {
        dtype: 'int16',
        normalized: 'pcm',
        littleEndian: false,
      }),
    memoryOf: (array) => new DataView(array.buffer),
    read: (array, field) => `(${array}.getInt16(i + ${2 * field}) / 32768)`,
    write: (array, field, value) =>
      `${array}.setInt16(i + ${2 * field}, Math.round(Math.min(Math.max((${value}) * 32768, -32768), 32767)));`,
  },
};

const each = (code) => [0, 1, 2].map(code).join('\n');

/** For each function: our call, and the loop's body with what goes before and after it. */
function operations({ read, write }) {
  const values = each((f) => `const v${f} = ${read('a', f)};`);
  const changing = (value) => ({
    body: each((f) => write('a', f, value(read('a', f), read('b', f)))),
  });
  const folding = (initial, step, result = (total) => total) => ({
    before: each((f) => `let r${f} = ${initial};`),
    body: values + each((f) => step(`r${f}`, `v${f}`)),
    after: `return [${[0, 1, 2].map((f) => result(`r${f}`))}];`,
  });
  return {
    scale: [({ scale }, a, _, k) => void scale(a, k), changing((x) => `${x} * k`)],
    add: [({ add }, a, b) => void add(a, b), changing((x, y) => `${x} + ${y}`)],
    multiply: [({ multiply }, a, b) => void multiply(a, b), changing((x, y) => `${x} * ${y}`)],
    addScaled: [
      ({ addScaled }, a, b, k) => void addScaled(a, b, k),
      changing((x, y) => `${x} + ${y} * k`),
    ],
    clamp: [
      ({ clamp }, a) => void clamp(a, -0.25, 0.25),
      {
        body:
          values +
          each((f) => write('a', f, `v${f} < -0.25 ? -0.25 : v${f} > 0.25 ? 0.25 : v${f}`)),
      },
    ],
    transform: [
      ({ transform }, a) => void transform(a, TURN),
      {
        before: Array.from(TURN, (_, cell) => `const m${cell} = m[${cell}];`).join('\n'),
        body:
          values +
          each((f) => write('a', f, `m${f} * v0 + m${f + 4} * v1 + m${f + 8} * v2 + m${f + 12}`)),
      },
    ],
    normalize: [
      ({ normalize }, a) => void normalize(a),
      {
        body: `${values}
          const squares = v0 * v0 + v1 * v1 + v2 * v2, factor = squares > 0 ? 1 / Math.sqrt(squares) : 0;
          ${each((f) => write('a', f, `v${f} * factor`))}`,
      },
    ],
    convert: [({ convert }, a, b) => void convert(a, b), changing((_, y) => y)],
    bounds: [
      ({ bounds }, a) => bounds(a).max,
      {
        before: each((f) => `let min${f} = Infinity, max${f} = -Infinity;`),
        body:
          values +
          each(
            (f) => `if (v${f} < min${f}) min${f} = v${f}; if (v${f} > max${f}) max${f} = v${f};`,
          ),
        after: 'return min0 + min1 + min2 <= max0 + max1 + max2 && [max0, max1, max2];',
      },
    ],
    peak: [
      ({ peak }, a) => peak(a),
      folding(0, (most, v) => `if (Math.abs(${v}) > ${most}) ${most} = Math.abs(${v});`),
    ],
    sum: [({ sum }, a) => sum(a), folding(0, (total, v) => `${total} += ${v};`)],
    rms: [
      ({ rms }, a) => rms(a),
      folding(
        0,
        (total, v) => `${total} += ${v} * ${v};`,
        (total) => `Math.sqrt(${total} / ${COUNT})`,
      ),
    ],
  };
}

function layoutCase(layout, [call, { before = '', body, after = '' }]) {
  const contender = (prepare) => async () => {
    const bulk = await warmBulk();
    const P = bulk.namedtypedtuple(XYZ, { dtype: 'float32' });
    const [a, b] = [layout.make(P), layout.make(P)];
    for (let i = 0; i < COUNT; i++) {
      a.set(
        i,
        XYZ.map((_, field) => ((((i * 3 + field) * 7919) % 1009) - 500) / 1024),
      );
      b.set(i, [-1, -1, -1]);
    }
    return timing(prepare(bulk, a, b), (result) => [...(result ?? P.array(a).data)]);
  };
  const source = `${layout.setup ?? ''}
    ${before}
    for (let i = 0; i < end; i += ${layout.step}) {
      ${body}
    }
    ${after}`;
  return {
    per: COUNT,
    checkRuns: 1,
    rounds: 2,
    contenders: {
      hand: contender((_, a, b, loop = new Function('a', 'b', 'k', 'm', 'end', source)) => {
        const memories = [a, b].map(layout.memoryOf);
        return (k) => loop(...memories, k, TURN, COUNT * layout.step);
      }),
      ours: contender((bulk, a, b) => (k) => call(bulk, a, b, k)),
    },
    targets: [{ atMost: 1.3, of: 'hand' }],
  };
}

export default Object.entries(LAYOUTS).map(([name, layout]) => ({
  title: `1,000 records of ${name}`,
  unit: 'ns a record',
  runtimes: ['current', 'Chromium'],
  cases: Object.fromEntries(
    Object.entries(operations(layout)).map(([operation, ways]) => [
      `\`${operation}\``,
      layoutCase(layout, ways),
    ]),
  ),
}));
