import { namedtypedtuple } from '../../../dist/index.js';

const Frame = namedtypedtuple(['left', 'right']);

registerProcessor(
  'swap-and-halve',
  class extends AudioWorkletProcessor {
    process([input], [output]) {
      if (input.length === 0) return true;
      const [from, to] = [Frame.planar(input), Frame.planar(output)];
      for (let i = 0; i < from.length; i++) {
        this.source = from.at(i, this.source);
        this.target = to.at(i, this.target);
        this.target.left = this.source.right / 2;
        this.target.right = this.source.left / 2;
      }
      return true;
    }
  },
);
