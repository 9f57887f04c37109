import { checksum } from '../warm-bulk.js';

// Programs with outer names, helpers and `this`, beside the same with everything passed in.

const NAMES = `waves skinning frustumCull raySphere forceLink ecsSystem splatSort boids clothVerlet life
  mandelbrot simplexNoise sepia sobel gammaLut rgbToHsl fir biquad blackScholes matrixMultiply`;

/** The twins round less often than a float32 vector does. */
const DIGITS = 4;

const contender = (name, form) => async () => {
  const [{ PROGRAMS, prepare }, { kernel }] = await Promise.all([
    import('../.peers/real.js'),
    import('../../dist/kernel.js'),
  ]);
  const { run, results, outputs } = prepare(PROGRAMS[name], form, (fn) =>
    kernel(fn, { onFallback: 'throw' }),
  );
  const check = results().map((values) => checksum(values).toPrecision(DIGITS));
  const apart = new Proxy(run, {});
  // Some of these simulations run away to NaN, and then take other branches.
  const starts = outputs.map((values) => values.slice());
  return (count) => {
    for (const [at, values] of outputs.entries()) values.set(starts[at]);
    for (let pass = 0; pass < count; pass++) apart();
    return check;
  };
};

const caseOf = (name) => ({
  per: 1e6,
  checkRuns: 0,
  contenders: Object.fromEntries(
    ['hand', 'passed', 'natural'].map((form) => [form, contender(name, form)]),
  ),
  targets: [{ who: 'natural', atMost: 1.1, of: 'passed' }],
});

export default [
  {
    title: 'Programs as people write them',
    unit: 'ms',
    runtimes: ['current', 'Chromium', 'Firefox', 'Bun'],
    cases: Object.fromEntries(NAMES.split(/\s+/).map((name) => [name, caseOf(name)])),
  },
];
