import { kernel } from 'named-typed-tuple/kernel';
import { shapes, vectorMath } from 'named-typed-tuple/math';
import { struct } from 'named-typed-tuple/struct';
import * as config from './config.js';
import { SIGHT, WORLD } from './config.js';
import { clamp, Grid } from './grid.js';
import { Random } from './random.ts';

const { Vec2 } = shapes();
const v2 = vectorMath(Vec2);
const Bird = struct({ position: Vec2, velocity: Vec2 });
const gap = Vec2();

export let meetings = 0;

export class Flock {
  constructor(count, options = {}) {
    const { seed } = { seed: 7, ...options };
    this.random = new Random(seed);
    this.grid = new Grid(SIGHT, count);
    this.birds = Bird.array(count);
    for (const { position } of this.birds) {
      position.x = this.random.between(0, WORLD.width);
      position.y = this.random.between(0, WORLD.height);
    }
  }

  steer(bird) {
    let [pushX, pushY] = [0, 0];
    this.grid.forEachNear(bird.position, (id) => {
      v2.subtract(bird.position, this.birds.at(id).position, gap);
      if (gap.x ** 2 + gap.y ** 2 >= SIGHT ** 2) return;
      pushX += gap.x;
      pushY += gap.y;
      meetings++;
    });
    const { velocity } = bird;
    velocity.x = clamp(
      velocity.x + pushX * 0.1 + this.random.between(-1, 1),
      -config.TOP_SPEED,
      config.TOP_SPEED,
    );
    velocity.y = clamp(
      velocity.y + pushY * 0.1 + this.random.between(-1, 1),
      -config.TOP_SPEED,
      config.TOP_SPEED,
    );
  }

  step = kernel((dt) => {
    this.grid.clear();
    this.birds.forEach((bird, id) => void this.grid.insert(id, bird.position));
    for (const bird of this.birds) {
      this.steer(bird);
      if (WORLD.debug) console.log(bird);
    }
    for (const { position, velocity } of this.birds) {
      position.x = clamp(position.x + velocity.x * dt, 0, WORLD.width);
      position.y = clamp(position.y + velocity.y * dt, 0, WORLD.height);
    }
  });
}
