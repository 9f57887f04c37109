import { randomNumbers, times } from './support.js';

const FRAMES = 128;

export default {
  title: 'biquad on 128 frames',
  per: FRAMES,
  usual: 'planar',

  setUp({ namedtypedtuple }, arrayOf) {
    const Frame = namedtypedtuple(['left', 'right'], { dtype: 'float32' });
    const random = randomNumbers();
    const noise = () => times(FRAMES, () => [random() - 0.5, random() - 0.5]);
    const lowPass = { b0: 0.0675, b1: 0.135, b2: 0.0675, a1: -1.143, a2: 0.4128 };
    return [arrayOf(Frame, noise()), arrayOf(Frame, noise()), lowPass, new Float64Array(4)];
  },

  named(input, output, { b0, b1, b2, a1, a2 }, state) {
    let left1 = state[0];
    let left2 = state[1];
    let right1 = state[2];
    let right2 = state[3];
    for (let i = 0; i < input.length; i++) {
      const x = input.at(i);
      const y = output.at(i);
      const left = b0 * x.left + left1;
      left1 = b1 * x.left - a1 * left + left2;
      left2 = b2 * x.left - a2 * left;
      y.left = left;
      const right = b0 * x.right + right1;
      right1 = b1 * x.right - a1 * right + right2;
      right2 = b2 * x.right - a2 * right;
      y.right = right;
    }
    state[0] = left1;
    state[1] = left2;
    state[2] = right1;
    state[3] = right2;
  },

  interleaved(input, output, { b0, b1, b2, a1, a2 }, state) {
    let left1 = state[0];
    let left2 = state[1];
    let right1 = state[2];
    let right2 = state[3];
    for (let at = 0; at < input.length; at += 2) {
      const left = b0 * input[at] + left1;
      left1 = b1 * input[at] - a1 * left + left2;
      left2 = b2 * input[at] - a2 * left;
      output[at] = left;
      const right = b0 * input[at + 1] + right1;
      right1 = b1 * input[at + 1] - a1 * right + right2;
      right2 = b2 * input[at + 1] - a2 * right;
      output[at + 1] = right;
    }
    state[0] = left1;
    state[1] = left2;
    state[2] = right1;
    state[3] = right2;
  },

  planar(input, output, { b0, b1, b2, a1, a2 }, state) {
    const inLeft = input[0];
    const inRight = input[1];
    const outLeft = output[0];
    const outRight = output[1];
    let left1 = state[0];
    let left2 = state[1];
    let right1 = state[2];
    let right2 = state[3];
    for (let i = 0; i < inLeft.length; i++) {
      const left = b0 * inLeft[i] + left1;
      left1 = b1 * inLeft[i] - a1 * left + left2;
      left2 = b2 * inLeft[i] - a2 * left;
      outLeft[i] = left;
      const right = b0 * inRight[i] + right1;
      right1 = b1 * inRight[i] - a1 * right + right2;
      right2 = b2 * inRight[i] - a2 * right;
      outRight[i] = right;
    }
    state[0] = left1;
    state[1] = left2;
    state[2] = right1;
    state[3] = right2;
  },
};
