import { struct } from '../../dist/struct.js';
import { filled, noise, records, Vec3 } from '../real/support.js';

// Loops so light or so short that SIMD only just pays, or does not. They show the costs of copying and calling.

const LENGTH = 200_000;
const Unit = struct({ position: Vec3, velocity: Vec3, health: 'float32', armour: 'float32' });
const units = (rnd) => records(Unit, LENGTH / 4, Float32Array, () => rnd());
const pair = (rnd, length = LENGTH) => [noise(length, rnd), noise(length, rnd)];

/** `calls` makes a short loop long enough to time. */
const programOf = (argumentsOf, fn, calls = 1) => ({
  calls,
  data: argumentsOf,
  outputs: () => [],
  natural: (args) => ({ args, fn }),
});

function mix(to, from) {
  for (let i = 0; i < to.length; i++) to[i] = 0.5 * to[i] + 0.25 * from[i];
}

function rows(to, from, width) {
  for (let y = 0; y < to.length / width; y++)
    for (let x = 1; x < width; x++)
      to[y * width + x] = from[y * width + x] - from[y * width + x - 1];
}

export const LIGHT = {
  mix: programOf(pair, mix),
  mixOf512: programOf((rnd) => pair(rnd, 512), mix, 200),
  mixOf128: programOf((rnd) => pair(rnd, 128), mix, 500),
  rowsOf256: programOf((rnd) => [...pair(rnd, 2 ** 17), 256], rows),
  rowsOf32: programOf((rnd) => [...pair(rnd, 2 ** 17), 32], rows),
  copy: programOf(pair, (to, from) => {
    for (let i = 0; i < to.length; i++) to[i] = from[i];
  }),
  dot: programOf(pair, (a, b) => {
    let sum = 0;
    for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
    return sum;
  }),
  move: programOf(
    (rnd) => [units(rnd)],
    (all) => {
      for (const { position, velocity } of all) {
        position.x += velocity.x * 0.01;
        position.y += velocity.y * 0.01;
        position.z += velocity.z * 0.01;
      }
    },
  ),
  oneField: programOf(
    (rnd) => [units(rnd)],
    (all) => {
      for (const unit of all) unit.health += 0.01;
    },
  ),
  rareBranch: programOf(
    (rnd) => [units(rnd)],
    (all) => {
      for (const unit of all) {
        if (unit.armour > 0.005) continue;
        const { x, y } = unit.velocity;
        unit.health = Math.sqrt(x * x + y * y) / (1 + unit.armour);
      }
    },
  ),
  palette: programOf(
    (rnd) => [
      new Float32Array(LENGTH),
      filled(new Uint8Array(LENGTH), () => rnd(0, 256)),
      noise(256, rnd),
    ],
    (to, codes, table) => {
      for (let i = 0; i < to.length; i++) to[i] = table[codes[i]];
    },
  ),
  transpose: programOf(
    (rnd) => [...pair(rnd, 400 * 400), 400],
    (to, from, side) => {
      for (let y = 0; y < side; y++)
        for (let x = 0; x < side; x++) to[x * side + y] = from[y * side + x];
    },
  ),
};
