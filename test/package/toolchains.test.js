import { copyFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { openBrowser } from '../../scripts/browsers.js';
import { ISOLATED } from '../../scripts/static-server.js';
import { ROOT } from '../support/index.js';
import { install, packTarball, run, scratchBase } from './support.js';

// What the user's tools leave of the library, and of a kernel's source.

const TOOLS = [
  'typescript@5',
  'esbuild',
  'terser',
  '@swc/core',
  'vite@8',
  'vite7@npm:vite@7',
  'webpack@5',
  'bun@1',
  'vitest@4',
  'nyc',
  '@babel/cli@7',
  '@babel/core@7',
  '@babel/preset-env@7',
];
const base = scratchBase();
let project;
// Both Vites install a command of one name.
const SHELL = `PATH=node_modules/.bin:$PATH
  vite() { node node_modules/vite/bin/vite.js "$@"; }
  vite7() { node node_modules/vite7/bin/vite.js "$@"; }`;
const sh = (command) => run(project, 'sh', '-c', `${SHELL}\n${command}`);

beforeAll(() => {
  project = install(base, 'project', packTarball(base), ...TOOLS);
  for (const file of ['kernels.ts', 'threads.js', 'every-path.js'])
    copyFileSync(join(ROOT, 'test/package', file), join(project, file));
  mkdirSync(join(project, 'out'));
  sh('tsc kernels.ts --strict --target es2022 --module nodenext --lib es2022,dom');
  writeFileSync(
    join(project, 'swc.js'),
    `import { transformFileSync } from '@swc/core';
    const jsc = { target: 'es2020', parser: { syntax: 'typescript' }, minify: { compress: true, mangle: true } };
    console.log(transformFileSync('kernels.ts', { jsc, minify: true, isModule: true }).code);`,
  );
  writeFileSync(
    join(project, 'vite.config.js'),
    `export default { build: { outDir: 'out', modulePreload: false, rolldownOptions: { input: 'kernels.ts', output: { entryFileNames: 'main.js' } } } };`,
  );
});
afterAll(() => rmSync(base, { recursive: true }));

describe('a production build prints what its program does', () => {
  let unbuilt;

  beforeAll(() => {
    unbuilt = sh('node every-path.js').split('\n');
    writeFileSync(
      join(project, 'every-path.config.js'),
      `const rollupOptions = { input: 'every-path.js', output: { entryFileNames: 'main.js' } };
      export default { build: { outDir: 'out', modulePreload: false, rollupOptions } };`,
    );
    writeFileSync(
      join(project, 'webpack.js'),
      `import webpack from 'webpack';
      const output = { path: process.cwd() + '/out' };
      webpack({ mode: 'production', entry: './every-path.js', output }, (error, stats) => {
        if (error || stats.hasErrors()) throw error ?? new Error(stats.toString());
      });`,
    );
  });

  test.each([
    ['Vite 7', 'vite7 --version | grep vite/7 && vite7 build --config every-path.config.js'],
    ['Vite 8', 'vite --version | grep vite/8 && vite build --config every-path.config.js'],
    ['webpack', 'node webpack.js'],
    ['esbuild', 'esbuild every-path.js --bundle --minify --format=esm --outfile=out/main.js'],
    ['Bun', 'bun build every-path.js --production --outfile=out/main.js'],
  ])('from %s', (_, command) => {
    sh(`rm -rf out/*; ${command}`);
    expect(unbuilt.length).toBeGreaterThan(100);
    expect(sh('node out/main.js').split('\n')).toEqual(unbuilt);
  });
});

/** For each kernel: whether it did what its function does, and whether it was compiled with no refs. */
function outcomeAfter(command) {
  sh(`rm -f out/*; ${command}`);
  return JSON.parse(sh('node out/main.js'));
}

const ESBUILD = 'esbuild kernels.ts --format=esm --outfile=out/main.js';

test.each([
  'cp kernels.js out/main.js',
  'tsc kernels.ts --target es2015 --module es2020 --moduleResolution bundler --lib es2022,dom --outDir out && mv out/kernels.js out/main.js',
  `${ESBUILD} --bundle --minify`,
  `${ESBUILD} --keep-names`,
  `${ESBUILD} --keep-names --minify`,
  `${ESBUILD} --keep-names --minify --bundle`,
  'terser kernels.js --module --compress passes=2 --mangle -o out/main.js',
  'node swc.js > out/main.js',
  'vite build',
])('kernels compile after %s', (command) => {
  expect(outcomeAfter(command)).toEqual({ different: [], slow: [] });
});

test('kernels compile under vitest', () => {
  const program = `import { expect, test } from 'vitest';
    import { outcome } from './kernels.ts';
    test('kernels', () => expect(outcome).toEqual({ different: [], slow: [] }));`;
  writeFileSync(join(project, 'kernels.test.js'), program);
  expect(sh('NO_COLOR=1 vitest run')).toMatch(/Tests\s+1 passed/);
});

test.each([
  `echo '{ "presets": [["@babel/preset-env", { "modules": false }]] }' > es5.json && babel kernels.js --config-file ./es5.json -o out/main.js`,
  'nyc instrument kernels.js --es-modules > out/main.js',
])('kernels give the same results after %s', (command) => {
  expect(outcomeAfter(command).different).toEqual([]);
});

test("a user's own wrapper is not taken for a bundler's", () => {
  const program = `import { kernel } from 'named-typed-tuple/kernel';
    const twice = (f, label) => (x) => label.length + f(f(x));
    globalThis.kept = twice;
    console.log(kernel((x) => { const next = twice((n) => n + 1, 'next'); return next(x) + next(0); }, { onFallback: 'ignore' })(1));`;
  writeFileSync(join(project, 'wrapper.js'), program);
  expect(
    outcomeAfter('esbuild wrapper.js --format=esm --bundle --minify --outfile=out/main.js'),
  ).toBe(13);
});

test.each(['node', 'bun'])('threads work in %s, also from a minified bundle', (runtime) => {
  writeFileSync(
    join(project, 'pool.js'),
    "import { compare } from './threads.js'; console.log(JSON.stringify(await compare()));",
  );
  sh('esbuild pool.js --bundle --minify --format=esm --outfile=out/pool.js');
  for (const file of ['pool.js', 'out/pool.js'])
    expect(JSON.parse(sh(`${runtime} ${file}`))).toEqual([true, true]);
});

test.each(['Chromium', 'Firefox'])(
  "threads work in %s from Vite's build, with no configuration",
  async (name) => {
    const site = join(project, `site-${name}`);
    mkdirSync(site);
    copyFileSync(join(ROOT, 'scripts/report-outcome.js'), join(site, 'report.js'));
    writeFileSync(
      join(site, 'index.html'),
      `<script type="module">
      import { compare } from '../threads.js';
      import { reportOutcome } from './report.js';
      reportOutcome(compare);
    </script>`,
    );
    sh(`vite build ${site}`);
    const browser = await openBrowser(name, join(site, 'dist'), () => ISOLATED);
    expect(await browser.visit('/').finally(browser.close)).toEqual([true, true]);
  },
);

test.each([
  ['math', 'vectorMath', 'quatMath', 'slerp'],
  ['math', 'vectorMath', 'matrixMath', 'lookAt'],
  ['kernel', 'kernel', 'threads', 'worker_threads'],
  ['struct', 'list', 'fromMessage', 'message.record'],
])('a bundle of /%s with %s leaves out %s', (entry, used, unused, word) => {
  const hasWord = (name) => {
    writeFileSync(join(project, 'one.js'), `export { ${name} } from 'named-typed-tuple/${entry}';`);
    return sh('esbuild one.js --bundle --minify --format=esm').includes(word);
  };
  expect([hasWord(used), hasWord(unused)]).toEqual([false, true]);
});
