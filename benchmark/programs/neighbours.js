import { randomNumbers, times } from './support.js';

const COUNT = 20_000;
const SIDE = 100;

export default {
  title: 'neighbour search',
  per: COUNT,
  usual: 'interleaved',

  setUp({ struct, Vec2 }, arrayOf) {
    const Boid = struct({ position: Vec2, crowding: 'float32' });
    const random = randomNumbers();
    const items = times(COUNT, () => ({
      position: [1 + random() * (SIDE - 2), 1 + random() * (SIDE - 2)],
      crowding: 0,
    }));
    return [arrayOf(Boid, items), new Int32Array(SIDE * SIDE), new Int32Array(COUNT), SIDE];
  },

  named(boids, heads, next, side) {
    heads.fill(-1);
    for (let i = 0; i < boids.length; i++) {
      const { position } = boids.at(i);
      const cell = Math.floor(position.y) * side + Math.floor(position.x);
      next[i] = heads[cell];
      heads[cell] = i;
    }
    for (const boid of boids) {
      const { x, y } = boid.position;
      const cell = Math.floor(y) * side + Math.floor(x);
      let crowding = 0;
      for (let row = cell - side; row <= cell + side; row += side) {
        for (let near = row - 1; near <= row + 1; near++) {
          for (let j = heads[near]; j >= 0; j = next[j]) {
            const other = boids.at(j);
            const dx = other.position.x - x;
            const dy = other.position.y - y;
            if (dx * dx + dy * dy < 1) crowding++;
          }
        }
      }
      boid.crowding = crowding;
    }
  },

  interleaved(data, heads, next, side) {
    heads.fill(-1);
    for (let i = 0; i < next.length; i++) {
      const cell = Math.floor(data[3 * i + 1]) * side + Math.floor(data[3 * i]);
      next[i] = heads[cell];
      heads[cell] = i;
    }
    for (let at = 0; at < data.length; at += 3) {
      const x = data[at];
      const y = data[at + 1];
      const cell = Math.floor(y) * side + Math.floor(x);
      let crowding = 0;
      for (let row = cell - side; row <= cell + side; row += side) {
        for (let near = row - 1; near <= row + 1; near++) {
          for (let j = heads[near]; j >= 0; j = next[j]) {
            const dx = data[3 * j] - x;
            const dy = data[3 * j + 1] - y;
            if (dx * dx + dy * dy < 1) crowding++;
          }
        }
      }
      data[at + 2] = crowding;
    }
  },

  planar([xs, ys, crowdings], heads, next, side) {
    heads.fill(-1);
    for (let i = 0; i < next.length; i++) {
      const cell = Math.floor(ys[i]) * side + Math.floor(xs[i]);
      next[i] = heads[cell];
      heads[cell] = i;
    }
    for (let i = 0; i < xs.length; i++) {
      const x = xs[i];
      const y = ys[i];
      const cell = Math.floor(y) * side + Math.floor(x);
      let crowding = 0;
      for (let row = cell - side; row <= cell + side; row += side) {
        for (let near = row - 1; near <= row + 1; near++) {
          for (let j = heads[near]; j >= 0; j = next[j]) {
            const dx = xs[j] - x;
            const dy = ys[j] - y;
            if (dx * dx + dy * dy < 1) crowding++;
          }
        }
      }
      crowdings[i] = crowding;
    }
  },
};
