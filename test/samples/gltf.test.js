import { readFileSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { namedtypedtuple } from 'named-typed-tuple';
import { bounds, transform } from 'named-typed-tuple/bulk';
import { Box3, BufferAttribute, Euler, Matrix3, Matrix4, PerspectiveCamera } from 'three';
import { describe, expect, test } from 'vitest';
import { blocksOf, scratchFolder, writeProgram } from '../support/examples.js';
import { ROOT } from '../support/index.js';

// These public files are not part of the project: SAMPLES names the folder that holds them.
// get_elements.gltf is from KhronosGroup/glTF-Validator, and InterpolationTest.gltf from javagl/JglTF.
const read = (name) => readFileSync(resolve(ROOT, process.env.SAMPLES ?? 'samples', name));

// The manual's own recipe reads them.
const folder = scratchFolder();
writeProgram(
  folder,
  blocksOf('docs/webgl.md').filter(({ file }) => file),
  '',
);
const { readAccessor } = await import(resolve(folder, 'accessor.js'));
rmSync(folder, { recursive: true });

const COMPONENTS = {
  5120: ['int8', 'readInt8', 1],
  5121: ['uint8', 'readUInt8', 1],
  5122: ['int16', 'readInt16LE', 2],
  5123: ['uint16', 'readUInt16LE', 2],
  5125: ['uint32', 'readUInt32LE', 4],
  5126: ['float32', 'readFloatLE', 4],
};
const COUNTS = { SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT2: 4, MAT3: 9, MAT4: 16 };

function accessorsOf(name) {
  const gltf = JSON.parse(read(name));
  const buffers = gltf.buffers.map(({ uri }) =>
    uri.startsWith('data:') ? Buffer.from(uri.split(',')[1], 'base64') : read(uri),
  );
  return gltf.accessors.map((accessor, index) => {
    const {
      buffer,
      byteOffset = 0,
      byteLength,
      byteStride,
    } = gltf.bufferViews[accessor.bufferView];
    const bytes = buffers[buffer].subarray(byteOffset, byteOffset + byteLength);
    const [dtype, reader, size] = COMPONENTS[accessor.componentType];
    const Element = namedtypedtuple(
      Array.from({ length: COUNTS[accessor.type] }, (_, i) => `c${i}`),
      { dtype },
    );
    const array = readAccessor(Element, gltf, buffers, index);
    const byHand = (i, c) =>
      bytes[reader]((accessor.byteOffset ?? 0) + i * (byteStride ?? Element.byteLength) + c * size);
    return { accessor, array, byHand, rows: array.toJSON().map(Object.values) };
  });
}

test('get_elements.gltf gives the values that Khronos lists', () => {
  const over = (divisor, rows) => rows.map((row) => row.map((value) => value / divisor));
  expect(accessorsOf('get_elements.gltf').map(({ rows }) => rows)).toEqual([
    [
      [0, -5, 27],
      [-0, 10.5, 0.5],
    ],
    [[1000], [0.25]],
    over(65_535, [
      [50, 45],
      [12_345, 0],
    ]),
    over(127, [
      [1, 126, -127],
      [0, 50, -125],
    ]),
    over(32_767, [
      [50, 45, 12_345, 0],
      [-1, 45, 12_345, 0],
    ]),
  ]);
});

test.each(accessorsOf('InterpolationTest.gltf'))(
  'InterpolationTest.gltf accessor %#',
  ({ accessor, byHand, rows }) => {
    expect(rows).toHaveLength(accessor.count);
    expect(rows).toEqual(rows.map((row, i) => row.map((_, c) => byHand(i, c))));
    for (const bound of ['min', 'max']) {
      for (const [c, declared] of (accessor[bound] ?? []).entries()) {
        expect(Math[bound](...rows.map((row) => row[c]))).toBeCloseTo(declared, 6);
      }
    }
  },
);

describe.each([
  ['an affine', new Matrix4().makeRotationFromEuler(new Euler(0.3, 1, -2)).setPosition(5, -6, 7)],
  [
    'a projective',
    new PerspectiveCamera(50, 1.5).projectionMatrix.multiply(
      new Matrix4().makeTranslation(1, 2, -60),
    ),
  ],
])('%s matrix', (_, matrix) => {
  const vectors = ['InterpolationTest.gltf', 'get_elements.gltf']
    .flatMap((name) => accessorsOf(name))
    .filter(({ accessor }) => accessor.type === 'VEC3' && accessor.componentType === 5126);

  test.each(vectors)(
    'moves accessor %# in place as three.js does, to the same bounds',
    ({ array, rows }) => {
      const attribute = new BufferAttribute(Float32Array.from(rows.flat()), 3);
      const boxOf = ({ min, max }) => [...min, ...max].map((value) => value + 0);
      const theirBox = () => boxOf(new Box3().setFromBufferAttribute(attribute));
      expect(boxOf(bounds(array))).toEqual(theirBox());

      attribute.applyMatrix4(matrix);
      const ours = [...transform(array, matrix).slice().data, ...boxOf(bounds(array))];
      const theirs = [...attribute.array, ...theirBox()];
      // Float32 arithmetic is off by a few units in the last place of the largest term.
      const tolerance = 4 * 2 ** -23 * Math.max(...theirs.map(Math.abs));
      expect(Math.max(...ours.map((value, i) => Math.abs(value - theirs[i])))).toBeLessThan(
        tolerance,
      );
    },
  );
});

test('normals go under an uneven scale as in three.js', () => {
  const matrix = new Matrix4()
    .makeRotationFromEuler(new Euler(0.3, 1, -2))
    .multiply(new Matrix4().makeScale(1, -5, 0.25));
  const { meshes } = JSON.parse(read('InterpolationTest.gltf'));
  const indexes = new Set(
    meshes.flatMap(({ primitives }) =>
      primitives.flatMap(({ attributes }) => attributes.NORMAL ?? []),
    ),
  );
  const accessors = accessorsOf('InterpolationTest.gltf').filter((_, index) => indexes.has(index));
  expect(accessors.length).toBeGreaterThan(0);
  for (const { array, rows } of accessors) {
    const attribute = new BufferAttribute(Float32Array.from(rows.flat()), 3);
    const theirs = attribute.applyNormalMatrix(new Matrix3().getNormalMatrix(matrix)).array;
    const ours = transform(array.slice(), matrix, { normal: true }).data;
    expect(Math.max(...ours.map((value, at) => Math.abs(value - theirs[at])))).toBeLessThan(
      2 ** -23,
    );
  }
});
