import type { ArrayOf, RefOf } from 'named-typed-tuple';
import { kernel } from 'named-typed-tuple/kernel';
import { shapes, vectorMath } from 'named-typed-tuple/math';
import { list, type StructList, struct } from 'named-typed-tuple/struct';

// Kernels as users write them, for toolchains.test.js to put through each tool.

const { Vec3 } = shapes();
const Particle = struct({ position: Vec3, velocity: Vec3, life: 'float32' });
type Particles = StructList<{ position: typeof Vec3; velocity: typeof Vec3; life: 'float32' }>;
const age = kernel(
  (p: RefOf<typeof Particle>, dt: number) => {
    p.life -= dt;
  },
  { onFallback: 'ignore' },
);
const world = { dt: 0.25, v3: vectorMath(Vec3), age };
type World = typeof world;

const FUNCTIONS = {
  step(particles: ArrayOf<typeof Particle>, { dt }: World): void {
    for (const p of particles) {
      p.velocity.y -= 9.8 * dt;
      for (const axis of ['x', 'y', 'z'] as const) p.position[axis] += p.velocity[axis] * dt;
      if (p.position.y < 0) {
        p.position.y = 0;
        p.velocity.y *= -0.8;
      }
    }
  },

  energy: (particles: ArrayOf<typeof Particle>): number => {
    function speedOf(p: RefOf<typeof Particle>): number {
      const { x, y, z } = p.velocity;
      return Math.sqrt(x * x + y ** 2 + z * z);
    }
    const heightOf = (p: RefOf<typeof Particle>): number => Math.max(p.position.y, 0);
    const most = particles.reduce((fastest, p) => Math.max(fastest, speedOf(p) + heightOf(p)), 0);
    if (particles.every((p) => p.life < 0)) return 0;
    return particles.reduce((sum, p) => sum + speedOf(p) / most + heightOf(p), 0);
  },

  renew: (particles: Particles, given: World): void => {
    const { v3, dt, age } = given;
    for (let i = particles.length - 1; i >= 0; i--) {
      const p = particles.at(i);
      age(p, dt);
      v3.addScaled(p.position, v3.normalize(p.velocity), dt, p.position);
      if (p.life > 0) continue;
      particles.swapRemove(i);
      particles.push({ position: [0, i, 0], velocity: { x: 1, y: 2, z: 3 }, life: 4 });
    }
  },
};

function particlesAfter(run: (particles: Particles, given: World) => unknown): string {
  const particles = list(Particle);
  for (let i = 0; i < 9; i++)
    particles.push({ position: [i, 1, 2], velocity: [1, -i, 0], life: i / 8 });
  return JSON.stringify([run(particles, world), particles]);
}

export const outcome = { different: [] as string[], slow: [] as string[] };
for (const [name, fn] of Object.entries(FUNCTIONS)) {
  const compiled = kernel(fn as (particles: Particles, given: World) => unknown, {
    onFallback: 'ignore',
  });
  if (particlesAfter(compiled) !== particlesAfter(fn)) outcome.different.push(name);
  const { path, source } = compiled.explain(list(Particle), world);
  if (path === 'as written' || /new Ref|\.velocity|\.life/.test(source)) outcome.slow.push(name);
}

/** Minifiers respell its head, its `new`, its branches and its maximum. */
const checked = kernel(
  (speeds: Float32Array, drag: Float32Array): number => {
    let [i, most] = [0, 0];
    while (i <= speeds.length - 1) {
      const speed = Math.sqrt(speeds[i]!) / Math.sqrt(drag[i]! + 1);
      if (!(speed >= 0)) throw new RangeError(`speed ${i} is below 0`);
      if (speed > most) most = speed;
      speeds[i] = speed;
      i = i + 1;
    }
    return most;
  },
  { onFallback: 'ignore' },
);
if (checked.explain(new Float32Array(9999), new Float32Array(9999)).path !== 'simd')
  outcome.slow.push('checked');
console.log(JSON.stringify(outcome));
