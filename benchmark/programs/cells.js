import { randomNumbers, times } from './support.js';

const COUNT = 100_000;
const STATES = ['idle', 'run', 'rest'];

export default {
  title: 'enums and bit fields',
  per: COUNT,
  usual: 'interleaved',
  atMost: 1.5,

  setUp({ struct }, arrayOf) {
    const Cell = struct({
      state: { type: 'uint32', enum: STATES },
      energy: { type: 'uint32', bits: 7 },
      heading: { type: 'uint32', bits: 3 },
    });
    const random = randomNumbers();
    const items = times(COUNT, (i) => ({
      state: STATES[(i >> 6) % 3],
      energy: (i >> 4) % 128,
      heading: random() * 8,
    }));
    return [arrayOf(Cell, items)];
  },

  named(cells) {
    for (const cell of cells) {
      if (cell.state === 'run') {
        cell.heading += 3;
        if (--cell.energy < 8) cell.state = 'rest';
      } else if (++cell.energy > 100) cell.state = 'run';
    }
  },

  interleaved(data) {
    for (let at = 0; at < data.length; at += 2) {
      const word = data[at + 1];
      let heading = (word >> 7) & 7;
      let energy = word & 127;
      if (data[at] === 1) {
        heading += 3;
        if (--energy < 8) data[at] = 2;
      } else if (++energy > 100) data[at] = 1;
      data[at + 1] = (energy & 127) | ((heading & 7) << 7);
    }
  },

  planar([states, energies, headings]) {
    for (let i = 0; i < states.length; i++) {
      let energy = energies[i];
      if (states[i] === 1) {
        headings[i] = (headings[i] + 3) & 7;
        if (--energy < 8) states[i] = 2;
      } else if (++energy > 100) states[i] = 1;
      energies[i] = energy & 127;
    }
  },
};
