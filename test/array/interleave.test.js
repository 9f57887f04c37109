import { interleave, namedtypedtuple } from 'named-typed-tuple';
import { shapes } from 'named-typed-tuple/math';
import { expect, test } from 'vitest';
import { expectError } from '../support/index.js';

const vector = (count, dtype) => namedtypedtuple([...'xyzwv'].slice(0, count), { dtype });
const Vec3 = vector(3, 'float32');
const Rgba = namedtypedtuple([...'rgba'], { dtype: 'uint8' });
const Vertex = interleave({ position: Vec3, color: { type: Rgba, normalized: true } });

test('attributes share one buffer', () => {
  const mesh = Vertex.array(2);
  mesh.attributes.color.at(1).g = 1;
  mesh.attributes.position.set(1, [0, 0, 2]);
  expect([Vertex.byteStride, mesh.length, mesh.bytes.buffer === mesh.buffer]).toEqual([
    16,
    2,
    true,
  ]);
  expect([...mesh.bytes.subarray(24)]).toEqual([0, 0, 0, 64, 0, 255, 0, 0]);
  expect(Vertex.view(mesh.bytes, { byteOffset: 16 }).attributes.color.toJSON()).toEqual([
    { r: 0, g: 1, b: 0, a: 0 },
  ]);
  expect([Vertex.array(0).bytes.length, Vertex.array(0).attributes.color.length]).toEqual([0, 0]);
  expect(Vertex.array(1, { shared: true }).buffer).toBeInstanceOf(SharedArrayBuffer);
});

test('offsets are aligned to 4 bytes unless given', () => {
  const offsets = (Layout) => [...Layout.webgl().map(({ offset }) => offset), Layout.byteStride];
  const Rgb = vector(3, 'uint8');
  expect(offsets(interleave({ a: Rgb, b: vector(1, 'int16'), c: Rgb }))).toEqual([0, 4, 8, 12]);
  expect(
    offsets(
      interleave(
        { a: { type: Rgb, byteOffset: 9 }, b: { type: Rgb, byteOffset: 0 }, c: Rgb },
        { byteStride: 13 },
      ),
    ),
  ).toEqual([9, 0, 4, 13]);
});

test('bytes has the last padding just where the source does', () => {
  const Padded = interleave({ a: vector(3, 'uint8') });
  expect([
    Padded.array(2).bytes.length,
    Padded.view(new Uint8Array(16).subarray(0, 7)).bytes.length,
  ]).toEqual([8, 7]);
});

test('a mesh follows a growing memory, all attributes alike', () => {
  const memory = new WebAssembly.Memory({ initial: 1 });
  const mesh = Vertex.view(memory, { byteOffset: 4 });
  memory.grow(1);
  const { position, color } = mesh.attributes;
  expect([mesh.length, position.length, color.length, mesh.bytes.length]).toEqual([
    8191,
    8191,
    8191,
    8191 * 16,
  ]);
});

test('an attribute may be called __proto__', () => {
  expect(Object.keys(interleave({ ['__proto__']: Vec3 }).array(1).attributes)).toEqual([
    '__proto__',
  ]);
});

test('describes itself to WebGL and WebGPU', () => {
  expect(Vertex.webgl()).toEqual([
    { name: 'position', size: 3, type: 5126, normalized: false, stride: 16, offset: 0 },
    { name: 'color', size: 4, type: 5121, normalized: true, stride: 16, offset: 12 },
  ]);
  expect(Vertex.webgpu()).toEqual({
    arrayStride: 16,
    stepMode: 'vertex',
    attributes: [
      { format: 'float32x3', offset: 0, shaderLocation: 0 },
      { format: 'unorm8x4', offset: 12, shaderLocation: 1 },
    ],
  });
});

test.each([
  [2, 'int8', true, 'snorm8x2', 5120],
  [1, 'uint8c', false, 'uint8', 5121],
  [4, 'int16', false, 'sint16x4', 5122],
  [2, 'uint16', true, 'unorm16x2', 5123],
  [3, 'int32', false, 'sint32x3', 5124],
  [1, 'uint32', false, 'uint32', 5125],
])('%i × %s, normalized %s, is %s', (count, dtype, normalized, format, type) => {
  const Layout = interleave({ a: { type: vector(count), dtype, normalized } });
  expect([Layout.webgpu().attributes[0].format, Layout.webgl()[0].type]).toEqual([format, type]);
});

test.each([
  [() => interleave({}), RangeError, 'at least 1'],
  [() => interleave({ a: Float32Array }), TypeError, 'attribute "a": type must be a tuple factory'],
  [() => interleave({ a: { type: Vec3, offset: 4 } }), TypeError, 'got "offset"'],
  [() => interleave({ a: { type: Vec3, normalized: true } }), TypeError, 'got "float32"'],
  [
    () => interleave({ a: Vec3, b: { type: Vec3, byteOffset: 8 } }),
    RangeError,
    /"b": byteOffset must be at least 12/,
  ],
  [() => interleave({ a: Vec3 }, { byteStride: 8 }), RangeError, 'got 8'],
  [() => Vertex.view(new ArrayBuffer(20)), RangeError, 'multiple of 16'],
  [
    () => interleave({ a: vector(3, 'uint8') }).view(new ArrayBuffer(6)),
    RangeError,
    'multiple of 4',
  ],
  [() => interleave({ a: vector(3) }).view(new Float32Array(6)), TypeError, 'Float32Array'],
  [() => Vertex.array(-1), RangeError, 'got -1'],
  [() => interleave({ a: vector(3) }).webgl(), TypeError, /must be float32.*got "float64"/],
  [() => interleave({ a: vector(3) }).webgpu(), TypeError, /must be float32.*got "float64"/],
  [() => interleave({ a: vector(5, 'float32') }).webgl(), RangeError, 'split it'],
  [() => interleave({ a: Vec3 }, { byteStride: 256 }).webgl(), RangeError, 'at most 255'],
  [
    () => interleave({ a: { type: Vec3, byteOffset: 2 } }).webgl(),
    RangeError,
    'multiple of 4; got 2',
  ],
  [() => interleave({ a: vector(3, 'uint8') }).webgpu(), RangeError, 'add a fourth field'],
  [
    () => interleave({ a: { type: vector(2, 'int32'), normalized: true } }).webgpu(),
    TypeError,
    '8 or 16 bits',
  ],
  [
    () => interleave({ a: { type: Rgba, byteOffset: 2 } }).webgpu(),
    RangeError,
    'multiple of 4; got 2',
  ],
  [() => interleave({ a: Rgba }, { byteStride: 6 }).webgpu(), RangeError, 'multiple of 4; got 6'],
])('%s', expectError);

test('a mesh moves whole vertices, and can still be spread', () => {
  const Tagged = interleave({
    position: Vec3,
    id: 'uint16',
    shade: { type: 'uint8', normalized: true },
  });
  const vertex = (id) => ({ position: { x: id, y: 0, z: 0 }, id, shade: 1 });
  const mesh = Tagged.array([3, 1, 2].map(vertex));
  mesh.sort((a, b) => a.id - b.id).swap(0, 1);
  expect(Tagged.view(mesh.buffer, mesh.subarray(1).layout).toJSON()).toEqual([1, 3].map(vertex));
  expect([mesh.attributes.id.at(0).id, mesh.bytes[16], mesh.slice(1).bytes.length]).toEqual([
    2, 255, 40,
  ]);
  const { attributes, length, buffer, bytes } = { ...mesh };
  expect([attributes.id.length, length, buffer.byteLength, bytes.length]).toEqual([3, 3, 60, 60]);
  expect(interleave({ a: Vec3 }, { byteStride: 16 }).array(2).data).toHaveLength(8);
});

test('matrices split into columns, and integers are marked', () => {
  const Instance = interleave({
    id: 'uint8',
    turn: { type: vector(4, 'float32'), columns: 2 },
    model: shapes().Mat3,
  });
  expect(
    Instance.webgl().map(({ name, size, offset, column, integer }) => [
      name,
      size,
      offset,
      column,
      integer,
    ]),
  ).toEqual([
    ['id', 1, 0, undefined, true],
    ['turn', 2, 4, 0, undefined],
    ['turn', 2, 12, 1, undefined],
    ...[0, 1, 2].map((column) => ['model', 3, 20 + 12 * column, column, undefined]),
  ]);
  const { stepMode, attributes } = Instance.webgpu({ stepMode: 'instance', firstLocation: 2 });
  expect([stepMode, attributes.length, attributes[5]]).toEqual([
    'instance',
    6,
    { format: 'float32x3', offset: 44, shaderLocation: 7 },
  ]);
  expectError(
    () => Instance.webgpu({ stepMode: 'instanced' }),
    TypeError,
    '"vertex" or "instance"',
  );
  expectError(() => Instance.webgpu({ firstLocation: -1 }), RangeError, 'firstLocation');
});
