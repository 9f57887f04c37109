import biquad from './biquad.js';
import blackScholes from './black-scholes.js';
import boids from './boids.js';
import clothVerlet from './cloth-verlet.js';
import ecsSystem from './ecs-system.js';
import fir from './fir.js';
import forceLink from './force-link.js';
import frustumCull from './frustum-cull.js';
import gammaLut from './gamma-lut.js';
import life from './life.js';
import mandelbrot from './mandelbrot.js';
import matrixMultiply from './matrix-multiply.js';
import raySphere from './ray-sphere.js';
import rgbToHsl from './rgb-to-hsl.js';
import sepia from './sepia.js';
import simplexNoise from './simplex-noise.js';
import skinning from './skinning.js';
import sobel from './sobel.js';
import splatSort from './splat-sort.js';
import { seeded } from './support.js';
import waves from './waves.js';

export { KINDS } from './kinds/index.js';
export { inSharedMemory } from './support.js';

// Hot loops in the shapes that public programs give them. Each has three forms: `hand` is indexed on
// bare typed arrays, `natural` uses outer names, helpers and `this`, and `passed` takes all as arguments.
// `outputs` are the arrays that it writes. compare-results.js tells of `tolerance` and `flips`.

export const PROGRAMS = {
  waves,
  skinning,
  frustumCull,
  raySphere,
  forceLink,
  ecsSystem,
  splatSort,
  boids,
  clothVerlet,
  life,
  mandelbrot,
  simplexNoise,
  sepia,
  sobel,
  gammaLut,
  rgbToHsl,
  fir,
  biquad,
  blackScholes,
  matrixMultiply,
};

/** A form of a program on fresh data: what runs it, and what gives its results. */
export function prepare(program, form, kernel) {
  const data = program.data(seeded(12345));
  const made = program[form](data);
  const step = form !== 'hand' && kernel(made.fn);
  const run = step ? () => step.apply(made, made.args) : made;
  const explain = () => step.explain.apply(made, made.args);
  const outputs = program.outputs(data);
  const resultsOf = (returned) => [
    [returned ?? []].flat(),
    ...outputs,
    ...(program.alsoCompared?.(data) ?? []),
  ];
  return { run, explain, outputs, resultsOf, results: () => resultsOf(run()) };
}
