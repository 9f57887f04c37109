import { build } from 'tsdown';
import { compileWat } from './compile-wat.js';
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

await build({
  config: false,
  entry: {
    index: 'lib/index.ts',
    math: 'lib/math/index.ts',
    bulk: 'lib/bulk/index.ts',
    struct: 'lib/struct/index.ts',
    value: 'lib/value/index.ts',
    match: 'lib/match/index.ts',
    record: 'lib/record/index.ts',
    binary: 'lib/binary/index.ts',
    help: 'lib/help/index.ts',
    cli: 'lib/help/cli.ts',
  },
  platform: 'neutral',
  target: 'es2022',
  dts: true,
  hash: false,
  logLevel: 'warn',
  plugins: [stdlibAsModules, stripTemplates, compileWat],
  deps: { onlyBundle: [/^@stdlib\//], neverBundle: [/^node:/] },
  inputOptions: { checks: { pluginTimings: false }, resolve: { mainFields: ['main'] } },
  outputOptions: { chunkFileNames: 'shared/[name].js' },
});
