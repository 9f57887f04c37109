import { defineConfig } from 'vitest/config';

const NO_CODEGEN = '--disallow-code-generation-from-strings';

const project = (
  name,
  { include, exclude = [], codegen = true, timeout = 60_000, alone = false },
) => ({
  test: {
    name,
    include,
    exclude,
    execArgv: codegen ? ['--expose-gc'] : ['--expose-gc', NO_CODEGEN],
    provide: { codegen },
    setupFiles: ['test/support/setup.js'],
    ...(alone && { fileParallelism: false }),
    testTimeout: timeout,
    hookTimeout: timeout,
    // Tests run the built package as Node loads it.
    server: { deps: { external: [/\/dist\//] } },
  },
});

const unit = {
  include: ['test/**/*.test.js'],
  exclude: [
    'test/browser/**',
    'test/samples/**',
    'test/package/**',
    'test/engine/**',
    'test/shaders/**',
  ],
};

export default defineConfig({
  test: {
    // The default leaves one core idle, which is half of a small machine.
    maxWorkers: '100%',
    projects: [
      project('unit', unit),
      // The type checker's verdict does not depend on the flag.
      project('unit-no-codegen', {
        ...unit,
        exclude: [...unit.exclude, 'test/types/**'],
        codegen: false,
      }),
      project('samples', { include: ['test/samples/*.test.js'] }),
      // Each of these files packs the project, which builds it again.
      project('package', { include: ['test/package/*.test.js'], timeout: 900_000, alone: true }),
      project('engine', { include: ['test/engine/*.test.js'], timeout: 600_000 }),
      project('shaders', { include: ['test/shaders/*.test.js'], timeout: 600_000 }),
      project('browser', { include: ['test/browser/*.test.js'] }),
    ],
  },
});
