import { argumentsOf, bare, PROGRAMS, running, twinOf } from '../programs/index.js';

// Whole programs, as long as users write them.

const runtimes = ['current', 'machine', 'Chromium', 'Firefox', 'Bun'];
const ARRANGEMENTS = ['interleaved', 'planar', 'list'];

const loadKernel = async () => (await import('../../dist/kernel.js')).kernel;

function programCase(program, arrangement) {
  const args = () => argumentsOf(program, arrangement);
  const isUsual = arrangement === program.usual;
  return {
    headline: (isUsual && program === PROGRAMS.particles) || undefined,
    per: program.per,
    checkRuns: 2,
    contenders: {
      hand: async () => running(twinOf(program, arrangement), (await args()).map(bare)),
      ...(isUsual && { 'by name': async () => running(program.named, await args()) }),
      async kernel() {
        return running((await loadKernel())(program.named, { onFallback: 'throw' }), await args());
      },
    },
    targets: [{ who: 'kernel', atMost: 1.15, of: 'hand' }],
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
    cases: { 'neighbour search': { contenders: { ours: firstCall }, targets: [{ below: 20 }] } },
  },
];
