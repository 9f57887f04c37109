import {
  copyFileSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ISOLATED, serve } from '../../scripts/static-server.js';
import { RELEASES } from '../releases/releases.js';
import { launchChromium } from '../support/chromium.js';
import { blocksOf, PLAIN_CHECKS, toJavaScript, writeProgram } from '../support/examples.js';
import { ROOT } from '../support/index.js';
import { install, packTarball, run, scratchBase } from './support.js';

const TOOLS = [
  'node@24',
  'bun@1',
  'vite@8',
  'typescript@7',
  'jest@30',
  'jest-environment-jsdom@30',
  '@babel/cli@7',
  '@babel/core@7',
  '@babel/preset-env@7',
  '@react-native/babel-preset@0',
];
const base = scratchBase();
const tool = (name) => join(base, 'tools/node_modules/.bin', name);
let tarball;

beforeAll(() => {
  tarball = packTarball(base);
  install(base, 'tools', ...TOOLS);
});
afterAll(() => rmSync(base, { recursive: true }));

test('publint and attw pass', () => {
  expect(run(ROOT, 'npx', 'publint', '--strict', tarball)).toContain('All good');
  expect(run(ROOT, 'npx', 'attw', '--profile', 'node16', '--format', 'ascii', tarball)).toContain(
    'named-typed-tuple/binary',
  );
});

test('the whole suite passes on Node 24', () => {
  expect(
    run(ROOT, tool('node'), 'node_modules/vitest/vitest.mjs', 'run', '--project', 'unit*'),
  ).toMatch(/Tests.* passed/);
});

test("a ref's indexes leave the other arrays of a Bun program quick", () => {
  // JavaScriptCore slows every array once a prototype in use gains an accessor at an index.
  const slowsArrays = (code) =>
    run(
      ROOT,
      tool('bun'),
      '--eval',
      `${code}; console.log(require('bun:jsc').describe([1, 2]))`,
    ).includes('SlowPut');
  const control =
    'const base = {}; Object.create(base); Object.defineProperty(base, 0, { get() {} })';
  const use = (codegen) => `const core = require('./dist/index.js');
    core.configure({ codegen: ${codegen} });
    for (const planar of [false, true]) core.namedtypedtuple(['x']).array(1, { planar }).at(0)[0] = 1`;
  expect([control, use(true), use(false)].map(slowsArrays)).toEqual([true, false, false]);
});

describe.each([
  ['tarball', () => tarball],
  ['git', () => `git+${pathToFileURL(ROOT)}`],
])('an install from %s', (name, source) => {
  const readme = blocksOf('README.md');
  let project;
  const read = (...path) => readFileSync(join(project, ...path), 'utf8');

  beforeAll(() => {
    project = install(base, name, source());
    writeProgram(project, readme, PLAIN_CHECKS, toJavaScript);
    writeFileSync(join(project, 'readme.ts'), readme.map(({ code }) => code).join('\n'));
    for (const file of ['consumer.ts', 'every-entry.cjs'])
      copyFileSync(join(ROOT, 'test/package', file), join(project, file));
    cpSync(join(ROOT, 'test/releases'), join(project, 'releases'), { recursive: true });
    writeFileSync(
      join(project, 'required.cts'),
      "import lib = require('named-typed-tuple');\nconsole.log(lib.namedtypedtuple(['x']).of(7).x.toFixed());",
    );
  });

  test('is under 14 MB, with no install scripts', () => {
    const files = readdirSync(join(project, 'node_modules'), { recursive: true }).map((file) =>
      statSync(join(project, 'node_modules', file)),
    );
    expect(files.reduce((sum, file) => sum + (file.isFile() ? file.size : 0), 0)).toBeLessThan(
      14e6,
    );
    expect(read('package-lock.json')).not.toContain('hasInstallScript');
    expect(read('node_modules/named-typed-tuple/docs/repl.txt')).toContain('tuple.sort(');
  });

  test('has a core that imports nothing of the other entries', () => {
    const files = new Set(['node_modules/named-typed-tuple/dist/index.js']);
    const sources = [];
    for (const file of files) {
      for (const [, path] of read(file).matchAll(/^(?:import|export) (?:.* from )?"(.+)";$/gm))
        files.add(join(dirname(file), path));
      sources.push(...(read(file).match(/(?<=#region )lib\/.+/g) ?? []));
    }
    expect(sources).toContain('lib/factory.ts');
    expect(
      sources.filter(
        (path) =>
          !/^lib\/(?:(?:support|typed|layout|memory|access|array|vertex)\/.+|[^/]+)$/.test(path),
      ),
    ).toEqual([]);
  });

  test.each([
    ['5.9', () => join(ROOT, 'node_modules/.bin/tsc')],
    ['7', () => tool('tsc')],
  ])('compiles with TypeScript %s', (version, tsc) => {
    expect(run(project, tsc(), '--version')).toContain(`Version ${version}.`);
    const strict = [
      '--strict',
      '--skipLibCheck',
      'false',
      '--declaration',
      '--target',
      'es2022',
      '--outDir',
      'out',
      'readme.ts',
      'consumer.ts',
      ...RELEASES.map((release) => `releases/${release}.ts`),
    ];
    expect(
      run(project, tsc(), ...strict, '--module', 'esnext', '--moduleResolution', 'bundler'),
    ).toBe('');
    expect(run(project, tsc(), ...strict, 'required.cts', '--module', 'nodenext')).toBe('');
  });

  test.each([
    ['this Node', () => process.execPath],
    ['Node 24', () => tool('node')],
    ['Bun', () => tool('bun')],
  ])('runs on %s, imported and required', (_, binary) => {
    expect(
      ['main.js', 'out/consumer.js', 'out/required.cjs'].map((file) =>
        run(project, binary(), file),
      ),
    ).toEqual(['', '', '7\n']);
  });

  test.each([
    ['this Node', () => process.execPath],
    ['Node 24', () => tool('node')],
    ['Bun', () => tool('bun')],
  ])('is one copy on %s, imported or required', (_, binary) => {
    const program = `import { createRequire } from 'node:module';
      import { intern } from 'named-typed-tuple/value';
      console.log(createRequire(import.meta.url)('named-typed-tuple/value').intern === intern);`;
    writeFileSync(join(project, 'both.js'), program);
    expect(run(project, binary(), 'both.js')).toBe('true\n');
  });

  test.each(['node', 'jsdom'])("can be required in jest's %s environment", (environment) => {
    const program = `const check = require('./every-entry.cjs');
      test('every entry', () => expect(check(require)).toBe('works'));`;
    writeFileSync(join(project, 'entries.test.cjs'), program);
    const path = join(base, `tools/node_modules/jest-environment-${environment}`);
    run(project, tool('jest'), '--env', path, '--testMatch', '**/*.test.cjs');
  });

  // The second is what Metro compiles packages with.
  test.each([
    ['@babel/preset-env', {}],
    ['@react-native/babel-preset', { enableBabelRuntime: false }],
  ])('works after %s', (preset, options) => {
    const installed = join(project, 'node_modules/named-typed-tuple');
    const [out, config] = [join(project, 'babel'), join(project, 'presets.json')];
    const presets = [[join(base, 'tools/node_modules', preset), options]];
    writeFileSync(config, JSON.stringify({ presets }));
    run(
      installed,
      tool('babel'),
      'dist',
      '--out-dir',
      out,
      '--config-file',
      config,
      '--ignore',
      'dist/cjs',
    );
    writeFileSync(join(out, 'package.json'), '{ "type": "commonjs" }');
    const program = `const load = (name) => require('./babel/' + (name.split('/')[1] ?? 'index'));
      console.log(require('./every-entry.cjs')(load));`;
    expect(run(project, process.execPath, '--input-type=commonjs', '--eval', program)).toBe(
      'works\n',
    );
  });

  test('has every page that its README links to', () => {
    const installed = join(project, 'node_modules/named-typed-tuple');
    const links = [
      ...read('node_modules/named-typed-tuple/README.md').matchAll(/\]\((?!https?:)([^)#]+)/g),
    ];
    expect(links.length).toBeGreaterThan(20);
    expect(
      links.map(([, path]) => path).filter((path) => !existsSync(join(installed, path))),
    ).toEqual([]);
  });

  test('has the command', () => {
    expect(run(project, 'npx', 'named-typed-tuple', 'help', 'fromObject')).toContain(
      'factory.fromObject(',
    );
  });

  test('runs in Chromium from a Vite build', async () => {
    const script = "import './main.js'; import './consumer.ts'; document.title = 'done';";
    writeFileSync(
      join(project, 'index.html'),
      `<meta charset="utf-8"><script type="module">${script}</script>`,
    );
    run(project, tool('vite'), 'build');
    const [server, browser] = [
      await serve(join(project, 'dist'), { headersFor: () => ISOLATED }),
      await launchChromium(),
    ];
    try {
      const page = await browser.newPage();
      const errors = [];
      page.on('pageerror', (error) => errors.push(error.message));
      await page.goto(server.origin);
      await expect
        .poll(async () => errors[0] ?? (await page.title()), { timeout: 10_000 })
        .toBe('done');
    } finally {
      await browser.close();
      server.close();
    }
  });
});
