'use kernel';

import { bare, call, records, struct } from '../support.js';

// Guards in a game, who wait, patrol, run home and rest.

const Guard = struct({
  x: 'float32',
  speed: 'float32',
  timer: 'float32',
  state: { type: 'uint8', enum: ['idle', 'patrol', 'retreat', 'rest'] },
});
const [IDLE, PATROL, RETREAT, REST] = [0, 1, 2, 3];

export default {
  flips: 1e-4,
  data(rnd) {
    const next = (i) => [rnd(0, 100), rnd(20, 60), rnd(0, 2), 0][i % 4];
    const guards = records(Guard, 200_000, Float32Array, next);
    const bytes = bare(Uint8Array, guards);
    for (let i = 0; i < guards.length; i++) bytes[i * 16 + 12] = rnd(0, 4);
    return { guards };
  },
  outputs: (d) => [bare(Float32Array, d.guards)],
  // In the float32 view, all states are next to zero.
  alsoCompared: (d) => [bare(Uint8Array, d.guards).filter((_, at) => at % 16 === 12)],
  hand: (d) =>
    call(
      (f, bytes, dt, range) => {
        for (let i = 0, state = 12; i < f.length; i += 4, state += 16) {
          switch (bytes[state]) {
            case IDLE:
              f[i + 2] -= dt;
              if (f[i + 2] <= 0) bytes[state] = PATROL;
              break;
            case PATROL:
              f[i] += f[i + 1] * dt;
              if (f[i] > range) bytes[state] = RETREAT;
              break;
            case RETREAT:
              f[i] -= 2 * f[i + 1] * dt;
              if (f[i] < 0) bytes[state] = REST;
              break;
            case REST:
              f[i + 2] += 2 * dt;
              if (f[i + 2] >= 2) bytes[state] = IDLE;
              break;
          }
        }
      },
      bare(Float32Array, d.guards),
      bare(Uint8Array, d.guards),
      0.016,
      100,
    ),
  natural({ guards }) {
    const RANGE = 100;
    return {
      args: [guards, 0.016],
      fn: (guards, dt) => {
        for (const guard of guards) {
          switch (guard.state) {
            case 'idle':
              guard.timer -= dt;
              if (guard.timer <= 0) guard.state = 'patrol';
              break;
            case 'patrol':
              guard.x += guard.speed * dt;
              if (guard.x > RANGE) guard.state = 'retreat';
              break;
            case 'retreat':
              guard.x -= 2 * guard.speed * dt;
              if (guard.x < 0) guard.state = 'rest';
              break;
            case 'rest':
              guard.timer += 2 * dt;
              if (guard.timer >= 2) guard.state = 'idle';
              break;
          }
        }
      },
    };
  },
};
