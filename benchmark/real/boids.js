'use kernel';

import { struct } from '../../dist/struct.js';
import { bare, call, records } from './support.js';

// In the shape of beneater/boids boids.js animationLoop() (its three neighbour passes are one here).

const Boid = struct({ x: 'float32', y: 'float32', vx: 'float32', vy: 'float32' });
export default {
  flips: 0.01,
  data: (rnd) => ({
    flock: records(Boid, 700, Float32Array, (i) => (i % 4 < 2 ? rnd(0, 1500) : rnd(-5, 5))),
  }),
  outputs: (d) => [bare(Float32Array, d.flock)],
  hand: (d) =>
    call(
      (f, sight, room, top, size) => {
        for (let i = 0; i < f.length; i += 4) {
          const x = f[i],
            y = f[i + 1];
          let cx = 0,
            cy = 0,
            ax = 0,
            ay = 0,
            px = 0,
            py = 0,
            seen = 0;
          for (let j = 0; j < f.length; j += 4) {
            const dx = x - f[j],
              dy = y - f[j + 1],
              apart = Math.sqrt(dx * dx + dy * dy);
            if (apart < sight) {
              cx += f[j];
              cy += f[j + 1];
              ax += f[j + 2];
              ay += f[j + 3];
              seen++;
            }
            if (apart < room) {
              px += dx;
              py += dy;
            }
          }
          f[i + 2] += (cx / seen - x) * 0.004 + (ax / seen - f[i + 2]) * 0.04 + px * 0.04;
          f[i + 3] += (cy / seen - y) * 0.004 + (ay / seen - f[i + 3]) * 0.04 + py * 0.04;
          const speed = Math.sqrt(f[i + 2] * f[i + 2] + f[i + 3] * f[i + 3]);
          if (speed > top) {
            f[i + 2] *= top / speed;
            f[i + 3] *= top / speed;
          }
          if (x < 0) f[i + 2] += 1;
          else if (x > size) f[i + 2] -= 1;
          if (y < 0) f[i + 3] += 1;
          else if (y > size) f[i + 3] -= 1;
          f[i] += f[i + 2];
          f[i + 1] += f[i + 3];
        }
      },
      bare(Float32Array, d.flock),
      60,
      18,
      12,
      1500,
    ),
  natural({ flock }) {
    const SIGHT = 60,
      ROOM = 18,
      TOP = 12,
      SIZE = 1500;
    const gap = (a, b) => Math.sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
    function steer(me) {
      let cx = 0,
        cy = 0,
        ax = 0,
        ay = 0,
        px = 0,
        py = 0,
        seen = 0;
      for (const other of flock) {
        const apart = gap(me, other);
        if (apart < SIGHT) {
          cx += other.x;
          cy += other.y;
          ax += other.vx;
          ay += other.vy;
          seen++;
        }
        if (apart < ROOM) {
          px += me.x - other.x;
          py += me.y - other.y;
        }
      }
      me.vx += (cx / seen - me.x) * 0.004 + (ax / seen - me.vx) * 0.04 + px * 0.04;
      me.vy += (cy / seen - me.y) * 0.004 + (ay / seen - me.vy) * 0.04 + py * 0.04;
    }
    function restrain(me) {
      const speed = Math.sqrt(me.vx * me.vx + me.vy * me.vy);
      if (speed > TOP) {
        me.vx *= TOP / speed;
        me.vy *= TOP / speed;
      }
      if (me.x < 0) me.vx += 1;
      else if (me.x > SIZE) me.vx -= 1;
      if (me.y < 0) me.vy += 1;
      else if (me.y > SIZE) me.vy -= 1;
    }
    return {
      args: [],
      fn: () => {
        for (const me of flock) {
          steer(me);
          restrain(me);
          me.x += me.vx;
          me.y += me.vy;
        }
      },
    };
  },
  passed: ({ flock }) => ({
    args: [flock, { SIGHT: 60, ROOM: 18, TOP: 12, SIZE: 1500 }],
    fn: (flock, { SIGHT, ROOM, TOP, SIZE }) => {
      const gap = (a, b) => Math.sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
      function steer(me) {
        let cx = 0,
          cy = 0,
          ax = 0,
          ay = 0,
          px = 0,
          py = 0,
          seen = 0;
        for (const other of flock) {
          const apart = gap(me, other);
          if (apart < SIGHT) {
            cx += other.x;
            cy += other.y;
            ax += other.vx;
            ay += other.vy;
            seen++;
          }
          if (apart < ROOM) {
            px += me.x - other.x;
            py += me.y - other.y;
          }
        }
        me.vx += (cx / seen - me.x) * 0.004 + (ax / seen - me.vx) * 0.04 + px * 0.04;
        me.vy += (cy / seen - me.y) * 0.004 + (ay / seen - me.vy) * 0.04 + py * 0.04;
      }
      function restrain(me) {
        const speed = Math.sqrt(me.vx * me.vx + me.vy * me.vy);
        if (speed > TOP) {
          me.vx *= TOP / speed;
          me.vy *= TOP / speed;
        }
        if (me.x < 0) me.vx += 1;
        else if (me.x > SIZE) me.vx -= 1;
        if (me.y < 0) me.vy += 1;
        else if (me.y > SIZE) me.vy -= 1;
      }
      for (const me of flock) {
        steer(me);
        restrain(me);
        me.x += me.vx;
        me.y += me.vy;
      }
    },
  }),
};
