import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { kernels } from '../dist/plugin.js';

const MODULES = {
  index: `
    export { Box3, BufferAttribute, InstancedMesh, Matrix4, Quaternion, Vector3 } from 'three';
    export { default as sscal } from '@stdlib/blas/base/sscal/lib/main.js';
    export { default as saxpy } from '@stdlib/blas/base/saxpy/lib/main.js';`,
  jz: `
    export { compile } from 'jz';
    export { instantiate } from 'jz/interop';`,
  structs: `
    export { d, writeToArrayBuffer } from 'typegpu';
    export { makeShaderDataDefinitions, makeStructuredView, setTypedValues } from 'webgpu-utils';
    export * as bitecs from 'bitecs';
    export * as BBO from 'buffer-backed-object';`,
};

/** Makes modules of the peers that browsers run too. stdlib is CommonJS, and our programs need the plugin. */
export async function bundlePeers() {
  const resolveDir = fileURLToPath(new URL('.', import.meta.url));
  for (const [name, contents] of Object.entries(MODULES)) {
    const outfile = `${resolveDir}.peers/${name}.js`;
    await build({ stdin: { contents, resolveDir }, bundle: true, format: 'esm', outfile });
  }
  await build({
    entryPoints: [`${resolveDir}real/index.js`],
    outfile: `${resolveDir}.peers/real.js`,
    bundle: true,
    format: 'esm',
    external: ['../../dist/*'],
    plugins: [kernels.esbuild()],
  });
}

/** The same programs in one module with the library's source, whose costs can then be changed. */
export async function bundleWithCosts() {
  const resolveDir = fileURLToPath(new URL('.', import.meta.url));
  const fromSource = {
    name: 'from-source',
    setup: (bundler) =>
      bundler.onResolve({ filter: /\/dist\/\w+\.js$/ }, ({ path }) => {
        const [, entry] = /(\w+)\.js$/.exec(path);
        return { path: `${resolveDir}../lib/${entry === 'index' ? '' : `${entry}/`}index.ts` };
      }),
  };
  const contents = `
    export * from './real/index.js';
    export { LIGHT } from './costs/light.js';
    export { kernel } from '../lib/kernel/index.ts';
    export { COSTS } from '../lib/simd/costs.ts';
    export { isJavaScriptCore } from '../lib/simd/engine.ts';
    export { Runner } from '../lib/simd/runner.ts';`;
  await build({
    stdin: { contents, resolveDir },
    outfile: `${resolveDir}.peers/with-costs.js`,
    bundle: true,
    format: 'esm',
    target: 'es2022',
    plugins: [fromSource, kernels.esbuild()],
  });
}
