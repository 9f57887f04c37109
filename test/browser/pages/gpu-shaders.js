// Asks the GPU where it finds the fields of a struct that was read from a shader's text.
import { bytesOf } from '../../../dist/struct.js';
import { fromWgsl } from '../../../dist/wgsl.js';
import { compute, errorsIn, newDevice } from './gpu-structs.js';

/** The elements of a long array that are looked at, besides its last. */
const FIRST_ELEMENTS = 3;

/** Writes `next()` to each number, and gives the WGSL that reads them in the same order. */
function fill(owner, key, code, next) {
  const value = owner[key];
  if (typeof value === 'number') {
    owner[key] = next();
    return [code];
  }
  if (value.at) {
    const indexes = [...Array(value.length).keys()].filter(
      (i) => i < FIRST_ELEMENTS || i === value.length - 1,
    );
    // The elements of a runtime-sized array that are no structs or tuples are each a `value`.
    const isWrapped = `${value.fields}` === 'value';
    return indexes.flatMap((i) => {
      const [holder, name] = isWrapped
        ? [value.at(i), 'value']
        : value.fields
          ? [[value.at(i)], 0]
          : [value, i];
      return fill(holder, name, `${code}[${i}]`, next);
    });
  }
  const isMatrix = /^Mat\d/.test(`${value}`);
  return Object.keys(value.toJSON()).flatMap((name) =>
    fill(
      value,
      name,
      isMatrix ? `${code}[${name[1] - 1}][${name[2] - 1}]` : `${code}.${name}`,
      next,
    ),
  );
}

/** For each shader, `'refused'` if Chromium does so; else the numbers that were written, and those found. */
export async function numbersInShaders(shaders) {
  const device = await newDevice();
  const results = [];
  for (const { code: declarations, name, isUniform } of shaders) {
    const space = isUniform ? 'uniform' : 'storage, read_write';
    const shaderOf = (type, lines) => `${declarations}
      @group(0) @binding(0) var<${space}> given: ${type};
      @group(0) @binding(1) var<storage, read_write> found: array<f32>;
      @compute @workgroup_size(1) fn main() { ${lines.join('\n')} }`;
    const problemsOf = (type, lines) =>
      errorsIn(device.createShaderModule({ code: shaderOf(type, lines) }));
    if ((await problemsOf(name, [])).length > 0) {
      results.push('refused');
      continue;
    }
    const S = fromWgsl(declarations).structs[name];
    const isSingle = (await problemsOf(`array<${name}, 2>`, [])).length > 0;
    const records = isSingle ? S({}, { length: 4 }) : S.array(2);
    const written = [];
    const next = () => written[written.push((written.length % 2000) + 1) - 1];
    const paths = isSingle
      ? fill([records], 0, 'given', next)
      : [0, 1].flatMap((i) => fill([records.at(i)], 0, `given[${i}]`, next));
    // Only the compiler can tell which are atomics without trusting the reader.
    const type = isSingle ? name : `array<${name}, 2>`;
    const reads = [];
    for (const path of paths) {
      const isAtomic =
        declarations.includes('atomic') &&
        (await problemsOf(type, [`_ = atomicLoad(&${path});`])).length === 0;
      reads.push(`found[${reads.length}] = f32(${isAtomic ? `atomicLoad(&${path})` : path});`);
    }
    const bytes = isSingle ? bytesOf(records) : records.bytes;
    const padded = new Uint8Array(4 * Math.ceil(bytes.length / 4));
    padded.set(bytes);
    const usage = GPUBufferUsage[isUniform ? 'UNIFORM' : 'STORAGE'];
    results.push({
      written,
      found: await compute(device, shaderOf(type, reads), padded, usage, reads.length),
    });
  }
  return results;
}
