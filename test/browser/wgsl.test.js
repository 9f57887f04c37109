import { fromWgsl } from 'named-typed-tuple/wgsl';
import { expect, test } from 'vitest';
import { runsOf, SEED } from '../kernel/random.js';
import { gpuPage } from '../support/gpu-page.js';
import { randomConstant } from '../wgsl/random-constants.js';

const inPage = await gpuPage();

/** The shader, with an assertion that `N` is what `fromWgsl` makes of it. */
function withOurValue(code) {
  try {
    const { bindings } = fromWgsl(`${code} @group(N) @binding(0) var<uniform> u: f32;`);
    return `${code} const_assert N == ${bindings.u.group};`;
  } catch (error) {
    return `${code} ${error.message}`;
  }
}

test('Chromium gives random constants the values that we do', async () => {
  const count = runsOf(1500);
  const shaders = Array.from({ length: count }, (_, seed) => randomConstant(SEED + seed));
  const claims = (await inPage('compiling', shaders)).map(withOurValue);
  const agreed = new Set(await inPage('compiling', claims));
  expect(claims.filter((claim) => !agreed.has(claim))).toEqual([]);
  expect(claims.length).toBeGreaterThan(count / 2);
}, 600_000);
