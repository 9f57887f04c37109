import { argumentsOf, bare, PROGRAMS, running, twinOf } from '../programs/index.js';
import { compiledByJz } from '../programs/jz.js';

// Whole programs, as long as users write them.

const runtimes = ['current', 'machine', 'Chromium', 'Firefox', 'Bun'];
const ARRANGEMENTS = ['interleaved', 'planar', 'list'];

const loadKernel = async () => (await import('../../dist/kernel.js')).kernel;

function programCase(program, arrangement) {
  const args = () => argumentsOf(program, arrangement);
  const isUsual = arrangement === program.usual;
  return {
    per: program.per,
    checkRuns: 2,
    contenders: {
      hand: async () => running(twinOf(program, arrangement), (await args()).map(bare)),
      ...(isUsual && { 'by name': async () => running(program.named, await args()) }),
      async kernel() {
        return running((await loadKernel())(program.named, { onFallback: 'throw' }), await args());
      },
    },
    targets: [{ who: 'kernel', atMost: program.atMost ?? 1.15, of: 'hand' }],
  };
}

/** With `fastMath`, the last digits differ. */
const DIGITS = 4;

function simdCase(program, arrangement, inArena, [exact, fast]) {
  const twin = twinOf(program, arrangement);
  const bareArguments = async () => (await argumentsOf(program, arrangement)).map(bare);
  const asKernel = (fastMath) => async () => {
    const step = (await loadKernel())(program.named, { onFallback: 'throw', fastMath });
    return running(step, await argumentsOf(program, arrangement, inArena), DIGITS);
  };
  return {
    per: program.per,
    checkRuns: 2,
    contenders: {
      hand: async () => running(twin, await bareArguments(), DIGITS),
      kernel: asKernel(false),
      fastMath: asKernel(true),
      jz: async () => running(...(await compiledByJz(twin, await bareArguments())), DIGITS),
    },
    targets: [
      { who: 'kernel', atMost: exact, of: 'hand' },
      { who: 'fastMath', atMost: fast, of: 'hand' },
      { who: 'kernel', faster: 1, than: 'jz' },
    ],
  };
}

/** A kernel of two arrays and a number, called on arrays of one record. */
async function smallCall() {
  const { named, setUp } = PROGRAMS.movement;
  const [positions, velocities] = (await argumentsOf({ setUp }, 'interleaved'))
    .slice(0, 2)
    .map((array) => array.slice(0, 1));
  const kernel = await loadKernel();
  // Other kernels go through the same wrapper.
  for (const program of [
    PROGRAMS.biquad,
    PROGRAMS.neighbours,
    PROGRAMS.instances,
    PROGRAMS.bodies,
  ]) {
    kernel(program.named)(...(await argumentsOf(program, program.usual)));
  }
  const step = kernel(named);
  return (count) => {
    for (let call = 0; call < count; call++) step(positions, velocities, 0.5);
    return positions.length;
  };
}

async function callGarbage() {
  const run = await smallCall();
  const calls = 100_000;
  for (let round = 0; round < 50; round++) run(calls);
  const grown = () => {
    const before = process.memoryUsage().heapUsed;
    run(calls);
    return (process.memoryUsage().heapUsed - before) / calls;
  };
  return { value: [grown(), grown(), grown()].sort((a, b) => a - b)[1], check: true };
}

/** The first call of the process, on a few records, so that the parser is cold too. */
async function firstCall() {
  const [boids, ...rest] = await argumentsOf(PROGRAMS.neighbours, 'interleaved');
  const step = (await loadKernel())(PROGRAMS.neighbours.named);
  const [few, start] = [boids.subarray(0, 10), performance.now()];
  step(few, ...rest);
  return { value: performance.now() - start, check: few.at(0).crowding };
}

/** The same for a loop that takes SIMD, on enough records to take it. */
async function firstSimdCall() {
  const [particles, dt] = await argumentsOf(PROGRAMS.particles, 'planar', true);
  const step = (await loadKernel())(PROGRAMS.particles.named, { fastMath: true });
  const [few, start] = [particles.subarray(0, 1024), performance.now()];
  step(few, dt);
  return { value: performance.now() - start, check: step.explain(few, dt).path };
}

const { particles, bodies, sepia } = PROGRAMS;

export default [
  {
    title: 'Whole programs',
    unit: 'ns a record',
    runtimes,
    cases: Object.fromEntries(
      Object.values(PROGRAMS).flatMap((program) =>
        ARRANGEMENTS.map((arrangement) => [
          `${program.title}, ${arrangement}`,
          programCase(program, arrangement),
        ]),
      ),
    ),
  },
  {
    title: 'Kernels in SIMD',
    unit: 'ns a record',
    runtimes: runtimes.filter((name) => name !== 'machine'),
    cases: {
      'particle step, planar, arena': simdCase(particles, 'planar', true, [0.75, 0.2]),
      'particle step, planar': simdCase(particles, 'planar', false, [1.15, 0.35]),
      'particle step, interleaved, arena': simdCase(particles, 'interleaved', true, [1.15, 0.5]),
      'particle step, interleaved': simdCase(particles, 'interleaved', false, [1.15, 0.65]),
      'n-body, interleaved': simdCase(bodies, 'interleaved', false, [0.6, 0.25]),
      'sepia, interleaved': simdCase(sepia, 'interleaved', false, [1.15, 0.45]),
    },
  },
  {
    title: "A kernel's own cost",
    runtimes,
    cases: { 'a warm call': { contenders: { ours: smallCall }, targets: [{ below: 60 }] } },
  },
  {
    title: "A kernel's garbage",
    unit: 'bytes',
    cases: { 'a warm call': { contenders: { ours: callGarbage }, targets: [{ below: 0.1 }] } },
  },
  {
    title: "A kernel's first call",
    unit: 'ms',
    runtimes,
    cases: {
      'neighbour search': { contenders: { ours: firstCall }, targets: [{ below: 20 }] },
      'particle step in SIMD': { contenders: { ours: firstSimdCall }, targets: [{ below: 40 }] },
    },
  },
];
