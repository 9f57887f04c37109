import { createRequire } from 'node:module';

export const require = createRequire(import.meta.url);

/** Bytes of heap and buffers in use, after full collections. */
export function memoryInUse() {
  for (let pass = 0; pass < 3; pass++) globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}
