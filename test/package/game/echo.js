import { kernel } from 'named-typed-tuple/kernel';
import { clamp } from './grid.js';

/** A delay line whose repeats grow duller. */
export class Echo {
  line = new Float32Array(4410);
  head = 0;
  low = 0;
  feedback = 0.6;
  dullness = 0.3;

  get delayed() {
    return this.line[this.head];
  }

  tick(sample) {
    this.low += (this.delayed - this.low) * this.dullness;
    this.line[this.head] = sample + this.low * this.feedback;
    if (++this.head === this.line.length) this.head = 0;
    return clamp(sample + this.low, -1, 1);
  }

  process = kernel((input, output) => {
    for (let i = 0; i < input.length; i++) output[i] = this.tick(input[i]);
  });
}
