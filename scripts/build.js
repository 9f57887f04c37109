import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'tsdown';
import { stripTemplates } from './strip-templates.js';

/**
 * Rewrites the few inlined stdlib modules from CommonJS to ES modules. They all have one shape
 * (`var x = require(…)` and one `module.exports`), and without a wrapper each they take a
 * quarter of the space in users' bundles.
 */
const stdlibAsModules = {
  name: 'stdlib-as-modules',
  transform: {
    filter: { id: /node_modules[\\/]@stdlib[\\/].*\.js$/ },
    handler: (source) => ({
      code: source
        .replace(/^\/\*\*\s+\* @license[\s\S]*?\*\//, '')
        .replace(/^var (\w+) = require\( ('[^']+') \);/gm, 'import $1 from $2;')
        .replace(/^module\.exports = /m, 'export default '),
      moduleSideEffects: false,
    }),
  },
};

const ENTRIES = [
  'math',
  'bulk',
  'struct',
  'wgsl',
  'kernel',
  'plugin',
  'arrow',
  'value',
  'match',
  'record',
  'binary',
  'help',
];

const entry = {
  index: 'lib/index.ts',
  register: 'lib/plugin/register.ts',
  loader: 'lib/plugin/loader.ts',
  ...Object.fromEntries(ENTRIES.map((name) => [name, `lib/${name}/index.ts`])),
};

const shared = {
  config: false,
  platform: 'neutral',
  target: 'es2022',
  hash: false,
  logLevel: 'warn',
  plugins: [stdlibAsModules, stripTemplates],
  deps: { onlyBundle: [/^@stdlib\//, 'acorn'], neverBundle: [/^node:/] },
  inputOptions: { checks: { pluginTimings: false }, resolve: { mainFields: ['main'] } },
};

await build({
  ...shared,
  entry: { ...entry, cli: 'lib/help/cli.ts' },
  dts: true,
  outputOptions: { chunkFileNames: 'shared/[name].js' },
});

// For tools with a loader of their own, such as jest. Node, Bun and bundlers take the modules above.
await build({
  ...shared,
  entry,
  format: 'cjs',
  outDir: 'dist/cjs',
  dts: false,
  cjsDefault: false,
  shims: true,
  checks: { legacyCjs: false },
  outputOptions: { chunkFileNames: 'shared/[name].cjs', exports: 'named' },
});

/** `export *` leaves out the default, which to an ES module would be all of a CommonJS file. */
function typesAgain(name) {
  const from = `from './cjs/${name}.cjs';\n`;
  const ownDefault = name === 'index' ? `export { namedtypedtuple as default } ${from}` : '';
  return `export * ${from}${ownDefault}`;
}

// There is one set of declarations, since two would each have their own unique symbols, and a
// struct of one would be no struct to the other. It is the CommonJS set, which both formats can import.
for (const file of readdirSync('dist', { recursive: true }).filter((name) =>
  name.endsWith('.d.ts'),
)) {
  const path = join('dist', file);
  const types = readFileSync(path, 'utf8').replace(/(from "\.[^"]+)\.js"/g, '$1.cjs"');
  const name = file.slice(0, -'.d.ts'.length);
  if (name !== 'cli') writeFileSync(join('dist/cjs', `${name}.d.cts`), types);
  if (name in entry) writeFileSync(path, typesAgain(name));
  else rmSync(path);
}
