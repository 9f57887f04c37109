import { gzipSync } from 'node:zlib';
import { memoryInUse, require } from '../node-support.js';
import { bareOf, creating, poolOf, rotateByIndex, rotateByName } from '../points.js';
import { loadCore, OTHER_DTYPES } from '../support.js';

const XYZ = ['x', 'y', 'z'];

/** One call of each method that stdlib overrides, giving a number. `last` is the last value. */
const METHODS = {
  entries(p) {
    let sum = 0;
    for (const [index, field, value] of p.entries()) sum += index + field.length + value;
    return sum;
  },
  keys(p) {
    let sum = 0;
    for (const [index, field] of p.keys()) sum += index + field.length;
    return sum;
  },
  every: (p) => +p.every((value) => value >= 0),
  some: (p) => +p.some((value) => value < 0),
  forEach(p) {
    let visits = 0;
    p.forEach((value) => {
      if (value > 0) visits++;
    });
    return visits;
  },
  find: (p, last) => p.find((value) => value === last),
  findIndex: (p, last) => p.findIndex((value) => value - last === 0),
  findField: (p, last) => p.findField((value) => value === last).length,
  fieldOf: (p, last) => p.fieldOf(last).length,
  lastFieldOf: (p, _last, values) => p.lastFieldOf(values[0]).length,
  ind2key: (p) => p.ind2key(2).length,
  key2ind: (p) => p.key2ind('f2'),
  reduce: (p) => p.reduce((sum, value) => sum + value, 0),
  reduceRight: (p) => p.reduceRight((sum, value) => sum + value, 0),
  map: (p) => p.map((value) => value * 2)[1],
  filter: (p) => p.filter((value) => value % 2 === 0).length,
  slice: (p) => p.slice(1)[0],
  subtuple: (p) => p.subtuple(1)[0],
  reverse: (p) => p.reverse()[0],
  sort: (p) => p.sort()[1],
  toJSON: (p) => p.toJSON().f1,
  toString: (p) => p.toString().length,
};

function methodSubject(namedtypedtuple, count, options = {}) {
  const fields = Array.from({ length: count }, (_, index) => `f${index}`);
  const values = Float64Array.from(fields, (_, index) => (index * 37 + 2) % count);
  return [namedtypedtuple(fields, options)(values), values.at(-1), values];
}

/** A program has more than one type; a benchmark with just one would flatter shared code. */
function useOtherTypes(namedtypedtuple) {
  // A second copy of this module keeps the measured call sites clean.
  return import(`${import.meta.url}?warm-up`).then(({ warmUp }) => warmUp(namedtypedtuple));
}

export function warmUp(namedtypedtuple) {
  OTHER_DTYPES.forEach((dtype, index) => {
    const Other = namedtypedtuple([...XYZ, `other${index}`], { dtype });
    const buffer = new ArrayBuffer(64);
    for (let i = 0; i < 50; i++) {
      for (const p of [Other.of(1, 2, 3, 4), Other([1, 2, 3, 4]), Other(buffer, 8)]) {
        [p.x, p.y, p.z] = [p.y, p.z, p.x];
      }
    }
    for (const method of Object.values(METHODS)) {
      const args = methodSubject(namedtypedtuple, 3 + index, { dtype });
      for (let i = 0; i < 20; i++) method(...args);
    }
  });
  return namedtypedtuple;
}

const libraries = {
  ours: async () => useOtherTypes((await loadCore()).namedtypedtuple),
  'ours, no codegen': async () => useOtherTypes((await loadCore(false)).namedtypedtuple),
  stdlib: () => useOtherTypes(require('@stdlib/dstructs/named-typed-tuple')),
};

/** The contenders that share the tuple API, each given its `Point`. */
const withPoint = (use) =>
  Object.fromEntries(
    Object.entries(libraries).map(([name, load]) => [name, async () => use((await load())(XYZ))]),
  );

function loadVec3() {
  const { glMatrix, vec3 } = require('gl-matrix');
  glMatrix.setMatrixArrayType(Float64Array);
  return vec3;
}

const rotateByVec3 =
  (vec3, pool = poolOf(vec3.fromValues)) =>
  (count) => {
    let sum = 0;
    for (let i = 0; i < count; i++) {
      const p = pool[i & 63];
      sum += p[0];
      vec3.set(p, p[1], p[2], p[0]);
    }
    return sum;
  };

function weigh(create, count = 100_000) {
  const kept = new Array(count).fill(null);
  const before = memoryInUse();
  for (let i = 0; i < count; i++) kept[i] = create(i + 0.5, 1.5, 2.5);
  return { value: (memoryInUse() - before) / count, check: kept[7][0] ?? kept[7].x };
}

const rows = poolOf((...row) => row);
const { buffer } = Float64Array.from(rows.flat());
const creationTargets = [
  { on: 'current', atMost: 1.5, of: 'bare' },
  { on: 'current', faster: 100, than: 'stdlib' },
];

/** The kilobytes of a bundle of these exports, which `use` must be able to use. */
async function bundleSize(entry, names, use) {
  const { outputFiles } = await require('esbuild').build({
    stdin: {
      contents: `export { ${names} } from '../../dist/${entry}.js';`,
      resolveDir: import.meta.dirname,
    },
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  });
  const check = use(
    await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`),
  );
  return { value: gzipSync(outputFiles[0].contents, { level: 9 }).length / 1000, check };
}

const sizeCase = (below, ...bundle) => ({
  headline: true,
  rounds: 1,
  contenders: { ours: () => bundleSize(...bundle) },
  targets: [{ below }],
});

function repeating(method, [p, last, values]) {
  return (count) => {
    let sum = 0;
    for (let i = 0; i < count; i++) sum += method(p, last, values);
    return sum;
  };
}

/** Sorts each of many new tuples once: stdlib's second sort of a tuple gives a wrong result. */
function sortingFresh(namedtypedtuple, fieldCount) {
  const [{ fields }, , values] = methodSubject(namedtypedtuple, fieldCount);
  const Subject = namedtypedtuple(fields);
  const result = { value: Infinity };
  for (let sample = 0; sample < 40; sample++) {
    const tuples = Array.from({ length: 3000 / fieldCount }, () => Subject(values));
    const start = performance.now();
    result.check = tuples.reduce((sum, p) => sum + METHODS.sort(p), 0);
    result.value = Math.min(result.value, ((performance.now() - start) * 1e6) / tuples.length);
  }
  return result;
}

const methodCase = (name, fieldCount) => ({
  targets: [{ faster: 1, than: 'stdlib' }],
  contenders: Object.fromEntries(
    ['ours', 'stdlib'].map((library) => [
      library,
      async () =>
        name === 'sort'
          ? sortingFresh(await libraries[library](), fieldCount)
          : repeating(METHODS[name], methodSubject(await libraries[library](), fieldCount)),
    ]),
  ),
  checkRuns: 11,
});

export default [
  {
    title: 'Three float64 fields',
    runtimes: ['current', 'machine'],
    cases: {
      'three reads and three writes': {
        headline: ['bare', 'ours', 'stdlib'],
        contenders: {
          bare: () => rotateByIndex(poolOf(bareOf)),
          ...withPoint((Point) => rotateByName(poolOf((...row) => Point(row)))),
          object: () => rotateByName(poolOf((x, y, z) => ({ x, y, z }))),
          'gl-matrix': () => rotateByVec3(loadVec3()),
        },
        targets: [
          { on: 'current', atMost: 1.25, of: 'bare' },
          { on: 'current', faster: 40, than: 'stdlib' },
          { on: 'machine', faster: 2, than: 'stdlib' },
          { who: 'ours, no codegen', faster: 2, than: 'stdlib' },
        ],
      },
      '`P.of(x, y, z)`': {
        headline: ['bare', 'ours', 'stdlib'],
        contenders: {
          bare: () => creating((i) => bareOf(0.5, i, 2.5)),
          ...withPoint((Point) => creating((i) => Point.of(0.5, i, 2.5))),
          object: () => creating((i) => ({ x: 0.5, y: i, z: 2.5 })),
          'gl-matrix': (vec3 = loadVec3()) => creating((i) => vec3.fromValues(0.5, i, 2.5)),
        },
        targets: creationTargets,
      },
      '`P(array)`': {
        contenders: {
          // Three stores are quicker than `new Float64Array(array)`.
          bare: () => creating((i, row = rows[i & 63]) => bareOf(row[0], row[1], row[2])),
          ...withPoint((Point) => creating((i) => Point(rows[i & 63]))),
          object: () => creating((i, row = rows[i & 63]) => ({ x: row[0], y: row[1], z: row[2] })),
          'gl-matrix': (vec3 = loadVec3()) => creating((i) => vec3.clone(rows[i & 63])),
        },
        targets: creationTargets,
      },
      '`P(buffer, offset)`': {
        contenders: {
          bare: () => creating((i) => new Float64Array(buffer, (i & 63) * 24, 3)),
          ...withPoint((Point) => creating((i) => Point(buffer, (i & 63) * 24))),
        },
        targets: creationTargets,
      },
    },
  },
  {
    title: 'Memory',
    unit: 'bytes',
    cases: {
      'one tuple': {
        rounds: 1,
        contenders: {
          bare: () => weigh(bareOf),
          ...withPoint((Point) => weigh((x, y, z) => Point.of(x, y, z))),
          object: () => weigh((x, y, z) => ({ x, y, z })),
          'gl-matrix': () => weigh(loadVec3().fromValues),
        },
        targets: [{ atMost: 1.1, of: 'bare' }],
      },
    },
  },
  {
    title: 'Bundle size, minified and gzipped',
    unit: 'KB',
    cases: {
      '`namedtypedtuple`': sizeCase(24, 'index', 'namedtypedtuple', ({ namedtypedtuple }) =>
        String(namedtypedtuple(XYZ).of(1, 2, 3)),
      ),
      '`struct` and `list`': sizeCase(38, 'struct', 'struct, list', ({ struct, list }) =>
        list(struct({ id: 'int8' })).push([1]),
      ),
      '`kernel`': {
        ...sizeCase(0, 'kernel', 'kernel', ({ kernel }) => kernel((a) => a + 1)(1)),
        targets: [],
      },
    },
  },
  ...[3, 100].map((fieldCount) => ({
    title: `Methods at ${fieldCount} fields`,
    summary: `methods at ${fieldCount} fields`,
    cases: Object.fromEntries(
      Object.keys(METHODS).map((name) => [
        `\`${name}\` of ${fieldCount}`,
        methodCase(name, fieldCount),
      ]),
    ),
  })),
];
