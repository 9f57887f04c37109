import { rowCodec, schema, wireCodec } from '../../../dist/binary.js';
import { addScaled, arena, bounds, transform } from '../../../dist/bulk.js';
import { interleave, namedtypedtuple } from '../../../dist/index.js';
import { useProgram } from '../../../examples/particles/program.js';

const Vec2 = namedtypedtuple(['x', 'y'], { dtype: 'float32' });
const Rgba = namedtypedtuple(['r', 'g', 'b', 'a'], { dtype: 'uint8' });

/** Binds a new buffer and points the program's attributes into it, by name. */
function useLayout(gl, program, Vertex) {
  gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
  for (const { name, size, type, normalized, stride, offset } of Vertex.webgl()) {
    const location = gl.getAttribLocation(program, name);
    if (location < 0) continue;
    gl.enableVertexAttribArray(location);
    gl.vertexAttribPointer(location, size, type, normalized, stride, offset);
  }
}

/** Every layout of one attribute that `describe` does not refuse. */
function acceptedLayouts(describe) {
  const dtypes =
    'float64 float32 float16 int64 int32 uint32 int24 int16 uint16 int8 uint8 uint8c'.split(' ');
  const layouts = [];
  for (const dtype of dtypes) {
    for (const fields of ['a', 'ab', 'abc', 'abcd', 'abcde']) {
      const type = namedtypedtuple([...fields]);
      for (const normalized of [false, true]) {
        for (const byteOffset of [0, 1, 2]) {
          try {
            layouts.push(describe(interleave({ value: { type, dtype, normalized, byteOffset } })));
          } catch (error) {
            if (!error.message.includes(' must be ')) throw error;
          }
        }
      }
    }
  }
  return layouts;
}

export function tuples() {
  const point = namedtypedtuple(['x', 'y', 'w'], { name: 'P' })
    .fromObject(new DOMPoint(3, 2))
    .sort();
  return [String(point), [...point.slice(1)], Vec2([0.1, 0], 'float16').x];
}

export function drawMesh() {
  const Vertex = interleave({ position: Vec2, color: { type: Rgba, normalized: true } });
  const mesh = Vertex.array(6);
  const { position, color } = mesh.attributes;
  const corners = [
    [0, -3],
    [0, 3],
    [-3, 0],
    [0, -3],
    [0, 3],
    [3, 0],
  ];
  for (const [i, corner] of corners.entries()) position.set(i, corner);
  color.fill({ r: 1.2, g: 0, b: 0.2, a: 1 }, 0, 3).fill([0, 0.5, 1, 1], 3);

  const gl = new OffscreenCanvas(2, 1).getContext('webgl2', { antialias: false });
  const program = useProgram(
    gl,
    `attribute vec2 position; attribute vec4 color; varying vec4 tint;
     void main() { gl_Position = vec4(position, 0, 1); tint = color; }`,
    'precision highp float; varying vec4 tint; void main() { gl_FragColor = tint; }',
  );
  useLayout(gl, program, Vertex);
  gl.bufferData(gl.ARRAY_BUFFER, mesh.bytes, gl.STATIC_DRAW);
  gl.drawArrays(gl.TRIANGLES, 0, mesh.length);
  const pixels = Rgba.array(2);
  gl.readPixels(0, 0, 2, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixels.bytes);
  return pixels.toJSON();
}

export function webglLayouts() {
  const gl = new OffscreenCanvas(1, 1).getContext('webgl2');
  gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
  const passes = ({ size, type, normalized, stride, offset, integer }) => {
    gl.vertexAttribPointer(0, size, type, normalized, stride, offset);
    if (integer) gl.vertexAttribIPointer(0, size, type, stride, offset);
    return gl.getError() === gl.NO_ERROR;
  };
  const layouts = acceptedLayouts((Layout) => Layout.webgl()[0]);
  return {
    count: layouts.length,
    refused: layouts.filter((layout) => !passes(layout)),
    takesMisaligned: passes({ ...layouts[0], offset: 1 }),
  };
}

export async function webgpuLayouts() {
  const device = await (await navigator.gpu.requestAdapter()).requestDevice();
  const passes = async (layout) => {
    const { format } = layout.attributes[0];
    const scalar = { ui: 'u32', si: 'i32' }[format.slice(0, 2)] ?? 'f32';
    const code = `@vertex fn main(@location(0) value: ${scalar}) -> @builtin(position) vec4f { return vec4f(); }`;
    device.pushErrorScope('validation');
    device.createRenderPipeline({
      layout: 'auto',
      vertex: { module: device.createShaderModule({ code }), buffers: [layout] },
      depthStencil: { format: 'depth24plus', depthWriteEnabled: true, depthCompare: 'less' },
    });
    return (await device.popErrorScope()) === null;
  };
  const layouts = acceptedLayouts((Layout) => Layout.webgpu());
  const refused = [];
  for (const layout of layouts) if (!(await passes(layout))) refused.push(layout);
  return {
    count: layouts.length,
    refused,
    takesMisaligned: await passes({ ...layouts[0], arrayStride: 6 }),
  };
}

export async function renderAudio() {
  const context = new OfflineAudioContext(2, 512, 44_100);
  const Frame = namedtypedtuple(['left', 'right']);
  const framesOf = (buffer) => Frame.planar([buffer.getChannelData(0), buffer.getChannelData(1)]);
  const buffer = context.createBuffer(2, 512, 44_100);
  framesOf(buffer).forEach((frame, i) => {
    frame.left = i / 512;
    frame.right = -0.5;
  });
  await context.audioWorklet.addModule('worklet.js');
  const source = new AudioBufferSourceNode(context, { buffer });
  source
    .connect(new AudioWorkletNode(context, 'swap-and-halve', { outputChannelCount: [2] }))
    .connect(context.destination);
  source.start();
  return framesOf(await context.startRendering()).toJSON();
}

export function resizedMemory() {
  const memory = new WebAssembly.Memory({ initial: 1, maximum: 4 });
  const [early, part] = [Vec2.view(memory), Vec2.view(memory, { length: 2 })];
  const ref = part.at(1);
  memory.toResizableBuffer();
  const mesh = interleave({ position: Vec2 }).view(memory);
  const before = early.length;
  memory.grow(1);
  ref.x = 5;
  early.at(-1).y = 7;
  const floats = new Float32Array(memory.buffer);
  return [before, early.length, mesh.length, early.data.length, floats[2], floats.at(-1)];
}

export function invertImage() {
  const image = new ImageData(Uint8ClampedArray.of(10, 200, 30, 255), 1);
  const pixels = Rgba.view(image.data);
  for (const pixel of pixels) [pixel.r, pixel.g] = [255 - pixel.r, 2 * pixel.g];
  return [...new ImageData(pixels.data, 1).data];
}

/** Engines differ in what they do to a NaN that passes through a variable. */
export function moveNaNs() {
  const words = Uint32Array.of(0x7fa00001, 1, 2, 0xffc12345);
  const pairs = Vec2.view(words.buffer);
  for (let pass = 0; pass < 20_001; pass++) pairs.swap(0, 1);
  return [...new Uint32Array(pairs.slice().buffer)];
}

export async function runExample(query) {
  await import(query.get('module'));
  return 'ran';
}

export function bulk() {
  const Vec3 = namedtypedtuple(['x', 'y', 'z'], { dtype: 'float32' });
  const matrix = new DOMMatrix().translate(1, 2, 3).scale(2, 2, 2);
  const steps = Vec3.view(Float32Array.from({ length: 3003 }, (_, i) => i));
  return [Vec3.array(1001), arena(12_012).array(Vec3, 1001)].map((points) => [
    ...bounds(transform(addScaled(points, steps, 0.5), matrix)).max,
  ]);
}

/** Gives the sum that a worklet finds over an arena, and whether WebAssembly ran there. */
export async function bulkInWorklet() {
  const context = new OfflineAudioContext(1, 128, 44_100);
  await context.audioWorklet.addModule('bulk-worklet.js');
  new AudioWorkletNode(context, 'sum-in-arena').connect(context.destination);
  return [...(await context.startRendering()).getChannelData(0).subarray(0, 2)];
}

/** TextDecoder refuses a view of resizable memory. */
export function textInResizableMemory() {
  const Note = schema({ name: 'Note', fields: { text: 'string' } });
  const [rows, wire] = [rowCodec(Note), wireCodec(Note)];
  const buffer = new ArrayBuffer(1000, { maxByteLength: 2000 });
  const first = (length) => new Uint8Array(buffer, 0, length);
  return ['café', 'café'.repeat(50)].flatMap((text) => [
    rows.decode(first(rows.encodeInto(buffer, 0, { text }))).text === text,
    wire.decode(first(wire.encodeInto(buffer, 0, Note, { text }))).get('text') === text,
  ]);
}

/** Gives the text that a worklet has encoded and decoded. */
export async function textInWorklet() {
  const context = new OfflineAudioContext(1, 128, 44_100);
  await context.audioWorklet.addModule('binary-worklet.js');
  new AudioWorkletNode(context, 'text-as-samples').connect(context.destination);
  const samples = (await context.startRendering()).getChannelData(0);
  return String.fromCharCode(...samples.subarray(0, 6));
}

/** Gives what `get` reads from a record of each text in its locale, or the error's message. */
async function readAll(cases, get) {
  const { record } = await import('../../../dist/record.js');
  return cases.map(([text, locale]) => {
    try {
      return get(record({ text }, { locale }));
    } catch (error) {
      return error.message;
    }
  });
}

export function readInLocales(query) {
  const cases = query
    .get('locales')
    .split(',')
    .map((locale) => ['1,234', locale]);
  return readAll(cases, (row) => row.getDouble(0));
}

export function readYears() {
  const cases = [
    ['2024', 'th'],
    ['2567', 'th'],
    ['۲۰۲۴', 'fa'],
    ['۱۴۰۳', 'fa'],
  ];
  return readAll(cases, (row) => row.getDateWithPattern(0, 'y').getUTCFullYear());
}

/** Whether a loop in SIMD has the bits of its function, and the path that it has taken. */
export async function unitPoints() {
  const { kernel } = await import('../../../dist/kernel.js');
  const fn = (points) => {
    for (const p of points) {
      const length = Math.sqrt(p.x * p.x + p.y * p.y);
      if (length > 0) [p.x, p.y] = [p.x / length, p.y / length];
    }
  };
  const [ours, plain] = [0, 1].map(() =>
    Vec2.array(Array.from({ length: 5003 }, (_, i) => [i, i % 7])),
  );
  const unit = kernel(fn);
  unit(ours);
  fn(plain);
  return [`${ours.data}` === `${plain.data}`, unit.explain(ours).path];
}

export { endOfThreads, pullOnThreads } from './threads.js';

export async function liftPoints() {
  const { kernel } = await import('../../../dist/kernel.js');
  const lift = kernel(
    (points, dy) => {
      for (const p of points) p.y += dy;
    },
    {
      onFallback: 'throw',
    },
  );
  const points = Vec2.array(3);
  lift(points, 2);
  return [points.at(2).y, lift.explain(points, 2).path];
}
