import { namedtypedtuple } from '../../../dist/index.js';

const Frame = namedtypedtuple(['left', 'right'], { dtype: 'float32' });

registerProcessor(
  'swap-and-halve',
  class extends AudioWorkletProcessor {
    output = Frame.array(0, { planar: true });

    process([input], [output]) {
      if (input.length === 0) return true;
      const [from, to] = [Frame.planar(input), this.output.rebind(output)];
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
