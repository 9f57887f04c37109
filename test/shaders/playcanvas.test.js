import { readdirSync } from 'node:fs';
import { fromWgsl } from 'named-typed-tuple/wgsl';
import { expect, test } from 'vitest';
import { gpuPage } from '../support/gpu-page.js';

// The WGSL that PlayCanvas ships. Most of it is written for its own preprocessor.

const folder = new URL(
  'node_modules/playcanvas/build/playcanvas/src/scene/shader-lib/wgsl/chunks/',
  import.meta.url,
);
const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.js'));
const modules = await Promise.all(files.map((file) => import(new URL(file, folder).href)));
const chunks = modules.flatMap(Object.values).filter((value) => typeof value === 'string');
const inPage = await gpuPage();

function refusalOf(code) {
  try {
    fromWgsl(code);
    return undefined;
  } catch (error) {
    return error.message;
  }
}

test('each chunk is read, or refused with its line as Chromium refuses it', async () => {
  const refused = chunks.filter(refusalOf);
  expect(
    refused.map(refusalOf).filter((message) => !/^fromWgsl: line \d+: /.test(message)),
  ).toEqual([]);
  expect(await inPage('compiling', refused)).toEqual([]);
  expect(chunks.length - refused.length).toBeGreaterThan(50);
});

test('the GPU finds the fields of its structs where we put them', async () => {
  const shaders = chunks.flatMap((chunk) => {
    const structs = [...chunk.matchAll(/^\s*struct (\w+)\s*{[^#}]*}/gm)];
    const constants = chunk.match(/^const \w+[^;{]*;/gm) ?? [];
    const code = [...constants, ...structs.map(([text]) => text)].join('\n');
    return structs.map(([, name]) => ({ code, name }));
  });
  const results = (await inPage('numbersInShaders', shaders, 'gpu-shaders.js')).filter(
    (one) => one !== 'refused',
  );
  expect(results.map(({ found }) => found)).toEqual(results.map(({ written }) => written));
  expect(results.length).toBeGreaterThan(30);
  console.log(`${results.length} of ${shaders.length} structs stand alone and suit a buffer`);
});
