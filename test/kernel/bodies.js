import { kernel } from 'named-typed-tuple/kernel';
import { shapes, vectorMath } from 'named-typed-tuple/math';
import { list, struct } from 'named-typed-tuple/struct';
import { minify_sync as minify } from 'terser';
import { expect } from 'vitest';
import { snapshot } from './random-data.js';

const { Vec2, Vec3 } = shapes();
const v3 = vectorMath(Vec3);
const Body = struct({
  position: Vec3,
  velocity: Vec3,
  id: 'int32',
  alive: 'bool',
  trail: { type: 'int16', length: 3 },
  path: { type: Vec2, length: 2 },
});

function bodiesOf(count, planar) {
  const bodies = list(Body, { planar });
  for (let id = 0; id < count; id++) {
    bodies.push({
      position: [id, 1, -2],
      velocity: [0.5, id, 3],
      id,
      alive: id % 2 === 0,
      trail: [id, 2, 3],
      path: [Vec2.of(1, 2), Vec2.of(3, id)],
    });
  }
  return bodies;
}

/** Four bodies, whose ids are their indexes, and the world around them. */
export const bodiesAndWorld = (planar) => [
  bodiesOf(4, planar),
  {
    others: bodiesOf(3, !planar),
    dt: 0.5,
    up: Vec3.of(0, 1, 0),
    v3,
    indices: new Uint16Array([0, 1, 2, 1, 2, 3]),
    samples: new Float32Array([1, 2, 3, 4]),
    grid: new Int32Array(16),
    state: { input: 0, output: 0, on: false },
  },
];

export const fromSource = (source) => new Function(`'use strict'; return ${source}`)();

export const minified = (fn) =>
  fromSource(
    minify(`export default ${fn}`, { module: true }).code.replace(/^export default|;$/g, ''),
  );

function outcomeOf(run, args) {
  try {
    return snapshot([run(...args), args]);
  } catch (error) {
    // The engine's own messages quote the source.
    return snapshot([
      error.name,
      / must be | has left /.test(error.message) && error.message,
      args,
    ]);
  }
}

/** Holds a kernel to its function in both layouts, and gives the kernel. */
export function expectSame(fn) {
  const compiled = kernel(fn, { onFallback: 'throw' });
  for (const planar of [false, true]) {
    expect(outcomeOf(compiled, bodiesAndWorld(planar))).toEqual(
      outcomeOf(fn, bodiesAndWorld(planar)),
    );
  }
  return compiled;
}
