import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { launchChromium } from '../support/chromium.js';
import { ROOT } from '../support/index.js';
import { install, packTarball, run, scratchBase } from './support.js';

// A game in several modules, through each tool that the plugin is for.

const TOOLS = [
  'node@24',
  'bun@1',
  'vite@8',
  'vite7@npm:vite@7',
  'rollup@4',
  'rolldown',
  'esbuild',
  'esbuild-loader',
  'webpack@5',
  'terser',
  'typescript@5',
  'vitest@4',
  '@vitest/coverage-v8@4',
  '@types/node@20',
];
const base = scratchBase();
let project;

const sh = (command) => run(project, 'sh', '-c', `PATH=node_modules/.bin:$PATH; ${command}`);
const write = (name, text) => writeFileSync(join(project, name), text);
const PLUGIN = "import { kernels } from 'named-typed-tuple/plugin';\n";

const echoLine =
  readFileSync(join(ROOT, 'test/package/game/echo.js'), 'utf8')
    .split('\n')
    .findIndex((line) => line.includes('for (')) + 1;
const GOOD = { isSame: true, slow: [], echoLoop: `game/echo.js:${echoLine}` };

beforeAll(() => {
  project = install(base, 'project', packTarball(base), ...TOOLS);
  cpSync(join(ROOT, 'test/package/game'), join(project, 'game'), { recursive: true });
  write(
    'main.js',
    "import { check } from './game/check.js';\ncheck().then((outcome) => console.log(JSON.stringify(outcome)));",
  );
});
afterAll(() => rmSync(base, { recursive: true }));

const vite = (name, target) => `import { build } from '${name}';
  const rollupOptions = { input: 'main.js', output: { entryFileNames: 'main.js' } };
  await build({ plugins: [kernels.vite()], build: { outDir: 'out', target: '${target}', modulePreload: false, rollupOptions } });`;

const esbuild = (options) => `import { build } from 'esbuild';
  await build({ entryPoints: ['main.js'], outdir: 'out', bundle: true, splitting: true, format: 'esm', minify: true, plugins: [kernels.esbuild()], ${options} });`;

const BUILDS = {
  'Vite 8': vite('vite', 'es2022'),
  'Vite 7': vite('vite7', 'es2022'),
  'Vite 7, which lowers ** and spread': vite('vite7', 'es2015'),
  'Vite 8, which lowers them': vite('vite', 'es2015'),
  esbuild: esbuild(''),
  'esbuild, which keeps names and lowers': esbuild(
    "keepNames: true, target: 'es2017', supported: { 'exponent-operator': false }",
  ),
  'Rollup and terser': `import { transform } from 'esbuild';
    import { rollup } from 'rollup';
    import { minify } from 'terser';
    const types = { name: 'types', transform: (code, id) => (id.endsWith('.ts') ? transform(code, { loader: 'ts', sourcemap: true }) : null) };
    const terser = { name: 'terser', renderChunk: (code) => minify(code, { module: true, compress: { passes: 2 } }) };
    const bundle = await rollup({ input: 'main.js', external: /^named-typed-tuple/, plugins: [types, kernels.rollup(), terser] });
    await bundle.write({ dir: 'out' });`,
  Rolldown: `import { build } from 'rolldown';
    await build({ input: 'main.js', plugins: [kernels.rolldown()], output: { dir: 'out', minify: true } });`,
  webpack: `import webpack from 'webpack';
    const output = { path: process.cwd() + '/out', module: true, filename: 'main.js' };
    const module = { rules: [{ test: /\\.ts$/, loader: 'esbuild-loader', options: { target: 'es2022' } }] };
    webpack({ mode: 'production', entry: './main.js', output, module, experiments: { outputModule: true }, target: 'node20', plugins: [kernels.webpack()] }, (error, stats) => {
      if (error || stats.hasErrors()) throw error ?? new Error(stats.toString());
    });`,
  Bun: `await Bun.build({ entrypoints: ['main.js'], outdir: 'out', minify: true, splitting: true, plugins: [kernels.bun()] });`,
};

test.each(Object.keys(BUILDS))(
  'kernels have their outer names after %s, and the unused is gone',
  (name) => {
    write('build.js', PLUGIN + BUILDS[name]);
    sh(`rm -rf out; ${name === 'Bun' ? 'bun' : 'node'} build.js`);
    expect(JSON.parse(sh('node out/main.js'))).toEqual(GOOD);
    const files = readdirSync(join(project, 'out'), { recursive: true }).filter((file) =>
      /\.m?js$/.test(file),
    );
    const text = files.map((file) => readFileSync(join(project, 'out', file), 'utf8')).join();
    expect([
      text.includes('never shipped'),
      text.includes('unplugin'),
      text.includes(base),
    ]).toEqual([false, false, false]);
  },
);

test('they have them in Node, with TypeScript as it is', () => {
  expect(JSON.parse(sh('node --import named-typed-tuple/register main.js'))).toEqual(GOOD);
});

test.each([["{ exclude: 'game/echo.js' }"], ['{ include: [/flock|grid|random/] }']])(
  '%s leaves a module closed',
  (options) => {
    write(
      'build.js',
      PLUGIN + esbuild('').replace('kernels.esbuild()', `kernels.esbuild(${options})`),
    );
    sh('rm -rf out; node build.js');
    expect(JSON.parse(sh('node out/main.js')).slow).toEqual([
      expect.stringContaining('outer name "this"'),
    ]);
  },
);

test('a minifier that renames properties makes a kernel run as written', () => {
  write(
    'renamed.js',
    `import { kernel } from 'named-typed-tuple/kernel';
    const state = { _gain: Math.min(3, process.argv.length + 9) };
    console.log(kernel((x) => x * state._gain, { onFallback: 'ignore' })(2));`,
  );
  write('build.js', PLUGIN + esbuild('mangleProps: /^_gain$/').replace('main.js', 'renamed.js'));
  expect(sh('node build.js; node out/renamed.js').trim()).toBe('6');
});

test('the plugins have the types that their tools want', () => {
  write(
    'types.ts',
    `${PLUGIN}
    export const vite: import('vite').UserConfig = { plugins: [kernels.vite({ include: ['src/**', /lib/] })] };
    export const rollup: import('rollup').RollupOptions = { plugins: [kernels.rollup()] };
    export const rolldown: import('rolldown').InputOptions = { plugins: [kernels.rolldown()] };
    export const webpack: import('webpack').Configuration = { plugins: [kernels.webpack()] };
    export const esbuild: import('esbuild').BuildOptions = { plugins: [kernels.esbuild()] };`,
  );
  expect(
    sh('tsc types.ts --strict --noEmit --skipLibCheck --target es2022 --module nodenext'),
  ).toBe('');
});

test('they have them under vitest, whose coverage counts once kernels are off', () => {
  write(
    'vitest.config.js',
    `${PLUGIN}export default { plugins: [kernels.vite()], test: { coverage: { include: ['game/echo.js'], reporter: 'json-summary' } } };`,
  );
  write(
    'game.test.js',
    `import { expect, test } from 'vitest';
    import { check } from './game/check.js';
    test('game', async () => expect(await check()).toEqual(${JSON.stringify(GOOD)}));`,
  );
  expect(sh('NO_COLOR=1 vitest run --coverage')).toMatch(/Tests\s+1 passed/);
  expect(
    JSON.parse(readFileSync(join(project, 'coverage/coverage-summary.json'))).total.lines.pct,
  ).toBe(100);
});

test("they have them on Vite's dev server, and after a module is replaced", async () => {
  const hot = (gain) => `import { kernel } from 'named-typed-tuple/kernel';
    const GAIN = ${gain};
    const amplify = kernel((x) => x * GAIN, { onFallback: 'throw' });
    (window.results ??= []).push(amplify(2));
    import.meta.hot.accept();`;
  write('hot.js', hot(3));
  write(
    'index.html',
    `<script type="module">import './hot.js'; import { check } from './game/check.js'; window.outcome = await check();</script>`,
  );
  write(
    'serve.js',
    `${PLUGIN}import { createServer } from 'vite';
    const server = await createServer({ configFile: false, logLevel: 'silent', plugins: [kernels.vite()], server: { host: '127.0.0.1', port: 0 } });
    await server.listen();
    console.log(server.resolvedUrls.local[0]);`,
  );
  const server = spawn(process.execPath, ['serve.js'], {
    cwd: project,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const browser = await launchChromium();
  try {
    const [[url], page] = await Promise.all([once(server.stdout, 'data'), browser.newPage()]);
    await page.goto(`${url}`.trim());
    const waitFor = async (test) => (await page.waitForFunction(test)).jsonValue();
    expect(await waitFor(() => window.outcome)).toEqual(GOOD);
    write('hot.js', hot(5));
    expect(await waitFor(() => window.results.length > 1 && window.results)).toEqual([6, 10]);
  } finally {
    await browser.close();
    server.kill();
  }
});
