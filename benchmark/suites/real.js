import {
  casesOf,
  contenderOf,
  contenderOnThreads,
  KINDS,
  PROGRAMS,
  runtimes,
} from '../real-cases.js';

// Programs as people write them, as kernels on default arrays, beside the same indexed by hand.

/** The programs of which `fastMath` is asked more, as times of hand. */
const FAST_MATH_TARGETS = {
  life: 0.135,
  rgbToHsl: 0.15,
  sobel: 0.3,
  mandelbrot: 0.3,
  skinning: 0.9,
  simplexNoise: 0.9,
  directFilter: 0.15,
};

const timesOfHand = (who, atMost, onBun = atMost) => [
  { who, atMost, of: 'hand', on: ['current', 'machine', 'Chromium', 'Firefox'] },
  { who, atMost: onBun, of: 'hand', on: 'Bun' },
];

const neverMuchSlower = (who) => timesOfHand(who, 1.25, 1.4);

const besideHand = (program, name) => ({
  contenders: {
    hand: contenderOf(program, 'hand'),
    kernel: contenderOf(program, 'natural'),
    fastMath: contenderOf(program, 'natural', { fastMath: true }),
  },
  targets: [
    ...neverMuchSlower('kernel'),
    ...(name in FAST_MATH_TARGETS
      ? timesOfHand('fastMath', FAST_MATH_TARGETS[name])
      : neverMuchSlower('fastMath')),
  ],
});

export default [
  {
    title: 'Twenty programs as people write them',
    unit: 'ms',
    runtimes,
    isCharted: true,
    summary: 'the rest of the twenty',
    mean: { targets: [...timesOfHand('kernel', 0.7, 0.8), ...timesOfHand('fastMath', 0.5, 0.6)] },
    cases: casesOf(PROGRAMS, (program, name) => ({ headline: true, ...besideHand(program, name) })),
  },
  {
    title: 'Other programs of the same kinds',
    unit: 'ms',
    runtimes,
    summary: 'the rest of the other programs',
    cases: casesOf(KINDS, besideHand),
  },
  {
    title: 'The twenty programs on two threads',
    unit: 'ms',
    runtimes,
    mean: {},
    cases: casesOf(PROGRAMS, (program) => ({
      contenders: {
        plain: contenderOf(program, 'passed'),
        threads: contenderOnThreads(program, 2),
      },
    })),
  },
];
