import { casesOf, contenderOf, PROGRAMS, runtimes } from '../real-cases.js';

// Programs with outer names, helpers and `this`, beside the same with everything passed in.

export default [
  {
    title: 'Outer names beside arguments',
    unit: 'ms',
    runtimes,
    mean: {},
    cases: casesOf(PROGRAMS, (program) => ({
      contenders: {
        passed: contenderOf(program, 'passed'),
        natural: contenderOf(program, 'natural'),
      },
      targets: [{ who: 'natural', atMost: 1.1, of: 'passed' }],
    })),
  },
];
