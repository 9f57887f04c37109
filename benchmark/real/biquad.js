'use kernel';

import { call, noise } from './support.js';

// In the shape of corbanbrook/dsp.js dsp.js Biquad process().

export default {
  data: (rnd) => ({
    input: noise(400_000, rnd),
    output: new Float32Array(400_000),
    filter: {
      b0: 0.02,
      b1: 0.04,
      b2: 0.02,
      a1: -1.56,
      a2: 0.64,
      in1: 0.5,
      in2: 0.5,
      out1: 0.5,
      out2: 0.5,
    },
  }),
  outputs: (d) => [d.output],
  hand: (d) =>
    call(
      (input, output, f) => {
        const { b0, b1, b2, a1, a2 } = f;
        let in1 = +f.in1,
          in2 = +f.in2,
          out1 = +f.out1,
          out2 = +f.out2;
        for (let i = 0; i < input.length; i++) {
          const x = input[i],
            y = b0 * x + b1 * in1 + b2 * in2 - a1 * out1 - a2 * out2;
          in2 = in1;
          in1 = x;
          out2 = out1;
          output[i] = out1 = y;
        }
        f.in1 = in1;
        f.in2 = in2;
        f.out1 = out1;
        f.out2 = out2;
      },
      d.input,
      d.output,
      d.filter,
    ),
  natural: ({ input, output, filter }) => ({
    ...filter,
    args: [input, output],
    fn(input, output) {
      for (let i = 0; i < input.length; i++) {
        const y =
          this.b0 * input[i] +
          this.b1 * this.in1 +
          this.b2 * this.in2 -
          this.a1 * this.out1 -
          this.a2 * this.out2;
        this.in2 = this.in1;
        this.in1 = input[i];
        this.out2 = this.out1;
        output[i] = this.out1 = y;
      }
    },
  }),
  passed: ({ input, output, filter }) => ({
    args: [input, output, filter],
    fn: (input, output, f) => {
      for (let i = 0; i < input.length; i++) {
        const y = f.b0 * input[i] + f.b1 * f.in1 + f.b2 * f.in2 - f.a1 * f.out1 - f.a2 * f.out2;
        f.in2 = f.in1;
        f.in1 = input[i];
        f.out2 = f.out1;
        output[i] = f.out1 = y;
      }
    },
  }),
};
