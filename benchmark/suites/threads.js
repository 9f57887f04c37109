import { loadLibrary, PROGRAMS } from '../programs/index.js';
import { checksum } from '../warm-bulk.js';

const runtimes = ['current', 'Chromium', 'Firefox', 'Bun'];
const BODIES = 4096;

const loadKernel = () => import('../../dist/kernel.js');

/** The plain call and the pool's, of a kernel on the arguments that `setUp` gives. */
function contendersOf(fn, setUp, options) {
  const contender = (onThreads) => async () => {
    const { kernel, threads } = await loadKernel();
    const [step, args] = [kernel(fn, options), setUp(await loadLibrary())];
    const { run } = onThreads ? threads() : { run: (own, ...all) => own(...all) };
    let check;
    return async (count) => {
      for (let pass = 0; pass < count; pass++) await run(step, ...args);
      check ??= checksum(args[0].data);
      return check;
    };
  };
  return { plain: contender(false), threads: contender(true) };
}

/** Outside an arena, SIMD leaves shared interleaved records to JavaScript. */
function bodiesCase(inArena, options) {
  const { named, setUp } = PROGRAMS.bodies;
  const arrayOf =
    ({ arena }) =>
    (type, items) => {
      const bodies = inArena
        ? arena(BODIES * type.byteLength, { shared: true }).array(type, BODIES)
        : type.array(BODIES, { shared: true });
      for (const [index, item] of items.entries()) bodies.set(index, item);
      return bodies;
    };
  return {
    per: 1e6,
    checkRuns: 2,
    contenders: contendersOf(named, (library) => setUp(library, arrayOf(library), BODIES), options),
    targets: [{ who: 'threads', faster: 1.6, than: 'plain' }],
  };
}

/** Its inner loop ends at once, but its bound decides whether it is split. So a run is all overhead. */
function idleCase(rounds) {
  const idle = (points, most) => {
    for (const p of points) {
      for (let round = 0; round < most; round++) if (round >= p.y) break;
      p.x += 1;
    }
  };
  return {
    per: 1e6,
    checkRuns: 2,
    contenders: contendersOf(idle, ({ Vec2, arena }) => [
      arena(512, { shared: true }).array(Vec2, 64),
      rounds,
    ]),
    targets: [{ who: 'threads', below: 0.3 }],
  };
}

export default [
  {
    title: 'Kernels on threads',
    unit: 'ms',
    runtimes,
    cases: {
      'n-body of 4,096, indexed': bodiesCase(false),
      'n-body of 4,096, SIMD': bodiesCase(true),
      'n-body of 4,096, fastMath': bodiesCase(true, { fastMath: true }),
      'no work, split': idleCase(1e9),
      'no work, not split': idleCase(1),
    },
  },
];
