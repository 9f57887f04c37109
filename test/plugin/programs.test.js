import { expect, test } from 'vitest';
import { CODEGEN, runModule } from '../support/index.js';

test.runIf(CODEGEN)('programs as people write them compile to what their passed forms do', () => {
  const printed = runModule(
    `import { isDeepStrictEqual } from 'node:util';
    import { kernel } from 'named-typed-tuple/kernel';
    import { PROGRAMS, prepare } from './benchmark/real/index.js';
    const outcomes = Object.entries(PROGRAMS).map(([name, program]) => {
      const [passed, natural] = ['passed', 'natural'].map((form) => prepare(program, form, (fn) => kernel(fn, { onFallback: 'throw' })));
      const { path, reasons } = natural.explain();
      const isQuiet = reasons.every(({ message }) => /SIMD/.test(message));
      return isQuiet && path === passed.explain().path && isDeepStrictEqual(natural.results(), passed.results()) || name;
    });
    console.log(JSON.stringify(outcomes));`,
    ['--import', 'named-typed-tuple/register'],
  );
  expect(JSON.parse(printed)).toEqual(Array(20).fill(true));
});
