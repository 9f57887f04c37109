import { test } from 'vitest';
import { CODEGEN } from '../support/index.js';
import { compareRandomLoops } from './simd-compare.js';

// JavaScriptCore is known by this property, and gets other loads and stores.
Object.defineProperty(Error.prototype, 'line', { value: 1, writable: true });

// It takes SIMD less readily, so its arrays are longer.
test.runIf(CODEGEN)(
  "a random loop does what its function does with JavaScriptCore's instructions",
  () => compareRandomLoops({ isLong: true }),
  600_000,
);
