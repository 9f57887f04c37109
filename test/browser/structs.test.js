import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SEED } from '../kernel/random.js';
import { gpuPage } from '../support/gpu-page.js';
import { ROOT } from '../support/index.js';
import { HOLDS, structShapes } from '../support/struct-arbitraries.js';
import { leavesOf } from '../support/struct-shapes.js';
import { randomShader } from '../wgsl/random-shaders.js';

const inPage = await gpuPage();

const COUNT = Number(process.env.RUNS ?? 60);

test.each(['wgsl', 'wgsl-uniform'])(
  'a compute shader finds every leaf of random %s structs',
  async (layout) => {
    const dtypes = [
      ...HOLDS[layout].dtypes,
      ...((await inPage('hasHalfFloats')) ? ['float16'] : []),
    ];
    const shapes = fc.sample(structShapes({ ...HOLDS[layout], dtypes }), COUNT);
    const expected = shapes.map((shape) =>
      Array.from({ length: 2 * leavesOf(shape).length }, (_, i) => i + 1),
    );
    expect(await inPage('leavesInShader', [shapes, layout])).toEqual(expected);
  },
);

test.each([false, true])(
  'the GPU agrees on random shader text (uniform: %s)',
  async (isUniform) => {
    const hasHalves = await inPage('hasHalfFloats');
    const shaders = Array.from({ length: COUNT }, (_, seed) => ({
      code: randomShader(SEED + seed, { isUniform, hasHalves }),
      name: 'Outer',
      isUniform,
    }));
    const results = (await inPage('numbersInShaders', shaders, 'gpu-shaders.js')).filter(
      (one) => one !== 'refused',
    );
    expect(results.map(({ found }) => found)).toEqual(results.map(({ written }) => written));
    // An older Chromium takes fewer layouts in a uniform buffer.
    expect(results.length).toBeGreaterThanOrEqual(isUniform ? COUNT / 4 : COUNT);
  },
  600_000,
);

test('WebGL 2 reports our offsets for random std140 structs', async () => {
  const results = await inPage('offsetsInWebGL', fc.sample(structShapes(HOLDS.std140), COUNT));
  expect(results).toHaveLength(COUNT);
  expect(results.map(({ ours }) => ours)).toEqual(results.map(({ theirs }) => theirs));
});

test('a field name is refused just if the shader compiler would refuse it', async () => {
  // Every word of the library's two lists is among the words of its source.
  const words = readFileSync(`${ROOT}lib/struct/identifiers.ts`, 'utf8').match(/\b[A-Za-z]\w+/g);
  const others = `_ _a __a a__b gl_a GL_ES webgl_a _webgl_a größe 点 a-b 1a length name position main f32 vec3 vec3f
    ivec2 uvec4 bvec3 dvec2 hvec3 fvec4 mat3 mat2x4 sampler2D isampler3D sampler2DArrayShadow samplerCubeShadow
    sampler1D sampler2DRect samplerBuffer sampler2DMSArray image2D uimageCube image1DArray buffer packed row_major`;
  const names = [...new Set([...words, ...others.split(/\s+/)])];
  expect(await inPage('disputedNames', names)).toEqual({ wgsl: [], std140: [] });
});

test('two blocks with gaps share a shader', async () => {
  expect(await inPage('offsetsInTwoBlocks')).toEqual([36, 40, 8, 12]);
});

test.each([
  ['main', ['member', 'instance', 'block', 'nested']],
  ['uniform', ['member', 'instance', 'block', 'nested', 'uniform']],
  ['storage', ['storage']],
  ['read_write', ['storage']],
  ['atomic', ['storage', 'uniform']],
  ['length', []],
])('%s as a global name is refused, or else compiles', async (name, refused) => {
  const places = ['member', 'instance', 'block', 'nested', 'storage', 'uniform'];
  expect(await inPage('globalVerdicts', name)).toEqual(
    Object.fromEntries(
      places.map((place) => [place, refused.includes(place) ? 'refused' : 'compiles']),
    ),
  );
});
