'use kernel';

import { call, noise } from './support.js';

// In the shape of markert/fili.js src/firFilter.js doStep(), src/utils.js runMultiFilter().

export default {
  data: (rnd) => ({
    input: noise(16_384, rnd),
    output: new Float32Array(16_384),
    taps: noise(48, rnd),
    line: { past: new Float32Array(48), head: 0 },
  }),
  outputs: (d) => [d.output],
  hand: (d) =>
    call(
      (input, output, taps, line) => {
        const { past } = line,
          n = taps.length;
        let head = line.head;
        for (let i = 0; i < input.length; i++) {
          past[head] = input[i];
          if (++head === n) head = 0;
          let sum = 0;
          for (let k = 0, at = head; k < n; k++) {
            sum += taps[k] * past[at];
            if (++at === n) at = 0;
          }
          output[i] = sum;
        }
        line.head = head;
      },
      d.input,
      d.output,
      d.taps,
      d.line,
    ),
  natural({ input, output, taps, line }) {
    function feed(sample, line) {
      line.past[line.head] = sample;
      line.head = (line.head + 1) % taps.length;
      let sum = 0;
      for (let k = 0; k < taps.length; k++)
        sum += taps[k] * line.past[(line.head + k) % taps.length];
      return sum;
    }
    return {
      args: [input, output, line],
      fn: (input, output, line) => {
        for (let i = 0; i < input.length; i++) output[i] = feed(input[i], line);
      },
    };
  },
  passed: ({ input, output, taps, line }) => ({
    args: [input, output, line, taps],
    fn: (input, output, line, taps) => {
      function feed(sample, line) {
        line.past[line.head] = sample;
        line.head = (line.head + 1) % taps.length;
        let sum = 0;
        for (let k = 0; k < taps.length; k++)
          sum += taps[k] * line.past[(line.head + k) % taps.length];
        return sum;
      }
      for (let i = 0; i < input.length; i++) output[i] = feed(input[i], line);
    },
  }),
};
