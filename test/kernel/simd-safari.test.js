import { test } from 'vitest';
import { CODEGEN } from '../support/index.js';
import { compareRandomLoops } from './simd-compare.js';

// JavaScriptCore is known by this property, and gets other loads and stores.
Object.defineProperty(Error.prototype, 'line', { value: 1, writable: true });

test.runIf(CODEGEN)(
  "a random loop does what its function does with JavaScriptCore's instructions",
  () => compareRandomLoops({}),
  600_000,
);
