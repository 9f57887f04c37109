import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const PEERS = `
  export { Box3, BufferAttribute, Matrix4 } from 'three';
  export { default as sscal } from '@stdlib/blas/base/sscal/lib/main.js';
  export { default as saxpy } from '@stdlib/blas/base/saxpy/lib/main.js';`;

/** Makes one module of the peers that browsers run too, for `loadPeers`. stdlib is CommonJS. */
export async function bundlePeers() {
  const resolveDir = fileURLToPath(new URL('.', import.meta.url));
  const outfile = `${resolveDir}.peers/index.js`;
  await build({ stdin: { contents: PEERS, resolveDir }, bundle: true, format: 'esm', outfile });
}
