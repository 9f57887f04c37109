// What suites share in every engine; node-support.js has the rest.

export const OTHER_DTYPES = [
  ...['float64', 'float32', 'int32', 'uint32', 'int16', 'uint16', 'int8', 'uint8', 'uint8c'],
  ...['float64', 'float32', 'float64'],
];

/** The core entry, with or without code generation. */
export async function loadCore(codegen = true) {
  const core = await import('../dist/index.js');
  core.configure({ codegen });
  return core;
}

const spun = new Int32Array(1024);

/** The milliseconds of a fixed piece of work, which tell how busy the processor is. */
export function spin() {
  const start = performance.now();
  for (let i = 0; i < 200_000; i++) spun[i & 1023] += i ^ spun[(i + 512) & 1023];
  return performance.now() - start;
}

/** three.js and stdlib's BLAS as bundle-peers.js leaves them, and gl-matrix, which a bundle would slow. */
export async function loadPeers() {
  return {
    ...(await import('./.peers/index.js')),
    vec3: { ...(await import('./node_modules/gl-matrix/esm/vec3.js')) },
  };
}
