'use kernel';

import { call, filled, records, Vec3 } from './support.js';

// In the shape of noctjs/ecs-benchmark src/cases/bitecs/simple_iter.js (its shape; here a move system).

export default {
  data(rnd) {
    const n = 400_000,
      vectors = () => records(Vec3, n, Float32Array, () => rnd(-1, 1));
    return {
      Position: vectors(),
      Velocity: vectors(),
      moving: filled(new Uint32Array(n), (i) => i).filter(() => rnd() < 0.75),
    };
  },
  outputs: (d) => [d.Position.data],
  hand: (d) =>
    call(
      (p, v, ids, dt) => {
        for (let i = 0; i < ids.length; i++) {
          const at = ids[i] * 3;
          p[at] += v[at] * dt;
          p[at + 1] += v[at + 1] * dt;
          p[at + 2] += v[at + 2] * dt;
        }
      },
      d.Position.data,
      d.Velocity.data,
      d.moving,
      0.016,
    ),
  natural({ Position, Velocity, moving }) {
    const query = (world) => world.moving;
    return {
      args: [{ moving, dt: 0.016 }],
      fn: (world) => {
        const ids = query(world);
        for (let i = 0; i < ids.length; i++) {
          const p = Position.at(ids[i]),
            v = Velocity.at(ids[i]);
          p.x += v.x * world.dt;
          p.y += v.y * world.dt;
          p.z += v.z * world.dt;
        }
      },
    };
  },
  passed: ({ Position, Velocity, moving }) => ({
    args: [{ dt: 0.016 }, moving, Position, Velocity],
    fn: (world, ids, Position, Velocity) => {
      for (let i = 0; i < ids.length; i++) {
        const p = Position.at(ids[i]),
          v = Velocity.at(ids[i]);
        p.x += v.x * world.dt;
        p.y += v.y * world.dt;
        p.z += v.z * world.dt;
      }
    },
  }),
};
