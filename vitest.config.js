import { defineConfig } from 'vitest/config';

const project = (name, flags, exclude) => ({
  test: {
    name,
    include: ['test/**/*.test.js'],
    exclude: ['test/browser/**', 'test/samples/**', ...exclude],
    execArgv: ['--expose-gc', ...flags],
    setupFiles: ['test/support/setup.js'],
    testTimeout: 60_000,
    // Tests run the built package as Node loads it.
    server: { deps: { external: [/\/dist\//] } },
  },
});

export default defineConfig({
  test: {
    projects: [
      project('compiled', [], []),
      // The type checker's verdict does not depend on the flag.
      project('no-codegen', ['--disallow-code-generation-from-strings'], ['test/types.test.js']),
    ],
  },
});
