import { argumentsOf, bare, PROGRAMS, running, twinOf } from '../programs/index.js';

// Whole programs, as long as users write them.

function programCase(program, arrangement) {
  const args = () => argumentsOf(program, arrangement);
  return {
    headline: program === PROGRAMS.particles || undefined,
    per: program.per,
    checkRuns: 2,
    contenders: {
      hand: async () => running(twinOf(program, arrangement), (await args()).map(bare)),
      'by name': async () => running(program.named, await args()),
    },
  };
}

export default [
  {
    title: 'Whole programs',
    unit: 'ns a record',
    runtimes: ['current', 'Chromium', 'Firefox', 'Bun'],
    cases: Object.fromEntries(
      Object.values(PROGRAMS).map((program) => [
        program.title,
        programCase(program, program.usual),
      ]),
    ),
  },
];
