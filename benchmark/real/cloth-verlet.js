'use kernel';

import { struct } from '../../dist/struct.js';
import { arrayOf, bare, call } from './support.js';

// In the shape of dissimulate/Tearable-Cloth Cloth.js Point.update() (its constraints are like forceLink).

const Knot = struct({
  x: 'float32',
  y: 'float32',
  lastX: 'float32',
  lastY: 'float32',
  pinned: 'bool',
});
export default {
  flips: 1e-4,
  data(rnd) {
    const knots = arrayOf(Knot, 200_000),
      f = bare(Float32Array, knots),
      bytes = bare(Uint8Array, knots);
    for (let i = 0; i < knots.length; i++) {
      f[i * 5 + 2] = (f[i * 5] = rnd(0, 800)) + rnd(-1, 1);
      f[i * 5 + 3] = (f[i * 5 + 1] = rnd(0, 600)) + rnd(-1, 1);
      bytes[i * 20 + 16] = i < 500 ? 1 : 0;
    }
    return { knots };
  },
  outputs: (d) => [bare(Float32Array, d.knots)],
  hand: (d) =>
    call(
      (f, bytes, dt, gravity, drag, bounce, width, height) => {
        for (let i = 0; i < f.length; i += 5) {
          if (bytes[i * 4 + 16]) continue;
          let lastX = f[i],
            lastY = f[i + 1];
          let x = lastX + (lastX - f[i + 2]) * drag,
            y = lastY + (lastY - f[i + 3]) * drag + gravity * dt * dt;
          if (x > width) {
            lastX = width + (width - lastX) * bounce;
            x = width;
          } else if (x < 0) {
            lastX *= -bounce;
            x = 0;
          }
          if (y > height) {
            lastY = height + (height - lastY) * bounce;
            y = height;
          } else if (y < 0) {
            lastY *= -bounce;
            y = 0;
          }
          f[i] = x;
          f[i + 1] = y;
          f[i + 2] = lastX;
          f[i + 3] = lastY;
        }
      },
      bare(Float32Array, d.knots),
      bare(Uint8Array, d.knots),
      0.016,
      4,
      0.98,
      0.4,
      800,
      600,
    ),
  natural({ knots }) {
    const GRAVITY = 4,
      DRAG = 0.98,
      BOUNCE = 0.4,
      stage = { width: 800, height: 600 };
    function advance(k, dt) {
      if (k.pinned) return;
      let x = k.x + (k.x - k.lastX) * DRAG,
        y = k.y + (k.y - k.lastY) * DRAG + GRAVITY * dt * dt;
      k.lastX = k.x;
      k.lastY = k.y;
      if (x > stage.width) {
        k.lastX = stage.width + (stage.width - k.lastX) * BOUNCE;
        x = stage.width;
      } else if (x < 0) {
        k.lastX *= -BOUNCE;
        x = 0;
      }
      if (y > stage.height) {
        k.lastY = stage.height + (stage.height - k.lastY) * BOUNCE;
        y = stage.height;
      } else if (y < 0) {
        k.lastY *= -BOUNCE;
        y = 0;
      }
      k.x = x;
      k.y = y;
    }
    return {
      knots,
      args: [0.016],
      fn(dt) {
        this.knots.forEach((k) => advance(k, dt));
      },
    };
  },
  passed: ({ knots }) => ({
    args: [
      knots,
      0.016,
      { GRAVITY: 4, DRAG: 0.98, BOUNCE: 0.4, stage: { width: 800, height: 600 } },
    ],
    fn: (knots, dt, { GRAVITY, DRAG, BOUNCE, stage }) => {
      function advance(k, dt) {
        if (k.pinned) return;
        let x = k.x + (k.x - k.lastX) * DRAG,
          y = k.y + (k.y - k.lastY) * DRAG + GRAVITY * dt * dt;
        k.lastX = k.x;
        k.lastY = k.y;
        if (x > stage.width) {
          k.lastX = stage.width + (stage.width - k.lastX) * BOUNCE;
          x = stage.width;
        } else if (x < 0) {
          k.lastX *= -BOUNCE;
          x = 0;
        }
        if (y > stage.height) {
          k.lastY = stage.height + (stage.height - k.lastY) * BOUNCE;
          y = stage.height;
        } else if (y < 0) {
          k.lastY *= -BOUNCE;
          y = 0;
        }
        k.x = x;
        k.y = y;
      }
      knots.forEach((k) => advance(k, dt));
    },
  }),
};
