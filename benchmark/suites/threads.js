import { loadLibrary, PROGRAMS } from '../programs/index.js';
import { checksum } from '../warm-bulk.js';

const runtimes = ['current', 'Chromium', 'Firefox', 'Bun'];
const BODIES = 4096;

const loadKernel = () => import('../../dist/kernel.js');

/** The plain call and the pool's, of a kernel on the arguments that `setUp` gives for each. */
function contendersOf(fn, setUp, options) {
  const contender = (onThreads) => async () => {
    const { kernel, threads } = await loadKernel();
    const [step, args] = [kernel(fn, options), setUp(await loadLibrary(), onThreads)];
    const { run } = onThreads ? threads() : { run: (own, ...all) => own(...all) };
    let check;
    return async (count) => {
      for (let pass = 0; pass < count; pass++) await run(step, ...args);
      check ??= checksum(args[0].data ?? args[0]);
      return check;
    };
  };
  return { plain: contender(false), threads: contender(true) };
}

const caseOf = (fn, setUp, options) => ({
  per: 1e6,
  checkRuns: 2,
  contenders: contendersOf(fn, setUp, options),
  targets: [{ who: 'threads', atMost: 0.6, of: 'plain' }],
});

const filled = (records, items) => {
  for (const [index, item] of items.entries()) records.set(index, item);
  return records;
};

/** Outside an arena, the plain call has an ordinary array, and the threads a shared one. */
function bodiesCase(inArena, options) {
  const { named, setUp } = PROGRAMS.bodies;
  return caseOf(
    named,
    (library, shared) => {
      const arrayOf = (type) =>
        inArena
          ? library.arena(BODIES * type.byteLength, { shared: true }).array(type, BODIES)
          : type.array(BODIES, { shared });
      return setUp(library, (type, items) => filled(arrayOf(type), items), BODIES);
    },
    options,
  );
}

const numbersOf = (Typed, length, shared) =>
  new Typed(new (shared ? SharedArrayBuffer : ArrayBuffer)(length * Typed.BYTES_PER_ELEMENT));

/** Its rows are split, and each takes SIMD. */
function edges(out, from, w, h) {
  for (let y = 1; y < h - 1; y++) {
    for (let x = 1; x < w - 1; x++) {
      const i = y * w + x;
      const [dx, dy] = [from[i + 1] - from[i - 1], from[i + w] - from[i - w]];
      out[i] = Math.sqrt(dx * dx + dy * dy) / (1 + from[i]);
    }
  }
}

/** Its inner loop differs from pixel to pixel. */
function escapeTimes(out, w, h) {
  for (let y = 0; y < h; y++) {
    for (let x = 0; x < w; x++) {
      let [re, im, rounds] = [0, 0, 0];
      while (rounds < 100 && re * re + im * im < 4) {
        [re, im] = [re * re - im * im + (3 * x) / w - 2, 2 * re * im + (2 * y) / h - 1];
        rounds++;
      }
      out[y * w + x] = rounds;
    }
  }
}

const [WIDTH, HEIGHT] = [1920, 1080];

/** Much of its time is copying, which is slower from shared memory, so it only has to gain. */
const edgesCase = () => ({
  ...caseOf(edges, (_, shared) => {
    const [out, from] = [0, 1].map(() => numbersOf(Float32Array, WIDTH * HEIGHT, shared));
    for (let i = 0; i < from.length; i++) from[i] = (i * 7919) % 251;
    return [out, from, WIDTH, HEIGHT];
  }),
  targets: [{ who: 'threads', atMost: 1, of: 'plain' }],
});

const escapeCase = () =>
  caseOf(escapeTimes, (_, shared) => [numbersOf(Uint8Array, 640 * 480, shared), 640, 480]);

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
      'n-body of 4,096, shared beside ordinary': bodiesCase(false),
      'n-body of 4,096, in an arena': bodiesCase(true),
      'n-body of 4,096, fastMath': bodiesCase(true, { fastMath: true }),
      'edges, by rows': edgesCase(),
      'escape times': escapeCase(),
      'no work, split': idleCase(1e9),
      'no work, not split': idleCase(1),
    },
  },
];
