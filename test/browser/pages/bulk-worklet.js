import { add, arena, sum } from '../../../dist/bulk.js';
import { shapes } from '../../../dist/math.js';

registerProcessor(
  'sum-in-arena',
  class extends AudioWorkletProcessor {
    process(_, [[output]]) {
      const points = arena(8000).array(shapes().Vec2, 1000);
      // Only a WebAssembly memory comes in pages.
      output.set([sum(add(points, 0.25)).y, points.buffer.byteLength % 65_536 === 0]);
      return false;
    }
  },
);
