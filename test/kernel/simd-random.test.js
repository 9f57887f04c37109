import { minify_sync as minify } from 'terser';
import { test } from 'vitest';
import { CODEGEN } from '../support/index.js';
import { compareRandomLoops } from './simd-compare.js';
import { ENCODINGS } from './simd-data.js';

const minified = (source) =>
  minify(`export default ${source}`, { module: true }).code.replace(/^export default|;$/g, '');

// With fastMath the bits stay the same too, for loops in which float32 loses nothing.
const MODES = {
  'by default': {},
  minified: { form: minified, third: 1 },
  'with fastMath, on small integers': {
    encodings: ENCODINGS.filter(({ normalized }) => !normalized),
    fastMath: true,
    isTame: true,
    third: 2,
  },
};

test.runIf(CODEGEN).each(Object.keys(MODES))(
  'a random loop does in SIMD what its function does, %s',
  (mode) => compareRandomLoops(MODES[mode]),
  600_000,
);
