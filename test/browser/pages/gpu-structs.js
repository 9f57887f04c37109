// Asks the browser's GPU APIs where they think the fields of a struct are.
import { namedtypedtuple } from '../../../dist/index.js';
import { bytesOf, struct } from '../../../dist/struct.js';
import { useProgram } from '../../../examples/particles/program.js';
import { itemOf, leavesOf, structOf } from '../../support/struct-shapes.js';

const library = { namedtypedtuple, struct };
export const newDevice = async () => {
  const adapter = await navigator.gpu.requestAdapter();
  return adapter.requestDevice({
    requiredFeatures: adapter.features.has('shader-f16') ? ['shader-f16'] : [],
  });
};

export const hasHalfFloats = async () => (await newDevice()).features.has('shader-f16');

export async function errorsIn(module) {
  const { messages } = await module.getCompilationInfo();
  return messages.filter(({ type }) => type === 'error').map(({ message }) => message);
}

/** Those of some shaders that compile. */
export async function compiling(shaders) {
  const device = await newDevice();
  const errors = await Promise.all(
    shaders.map((code) => errorsIn(device.createShaderModule({ code }))),
  );
  return shaders.filter((_, index) => errors[index].length === 0);
}

export async function compute(device, code, bytes, usage, count) {
  const module = device.createShaderModule({ code });
  const errors = await errorsIn(module);
  if (errors.length > 0) throw new Error(`${errors}\n${code}`);
  const { STORAGE, COPY_SRC, COPY_DST, MAP_READ } = GPUBufferUsage;
  const input = device.createBuffer({ size: bytes.length, usage: usage | COPY_DST });
  const output = device.createBuffer({ size: 4 * count, usage: STORAGE | COPY_SRC });
  const result = device.createBuffer({ size: 4 * count, usage: MAP_READ | COPY_DST });
  device.queue.writeBuffer(input, 0, bytes);
  const pipeline = device.createComputePipeline({ layout: 'auto', compute: { module } });
  const entries = [input, output].map((buffer, binding) => ({ binding, resource: { buffer } }));
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
  pass.dispatchWorkgroups(1);
  pass.end();
  encoder.copyBufferToBuffer(output, 0, result, 0, 4 * count);
  device.queue.submit([encoder.finish()]);
  await result.mapAsync(GPUMapMode.READ);
  return [...new Float32Array(result.getMappedRange())];
}

/** Whether WGSL would put these in an array at other than a multiple of 16 bytes. */
function needsWrapper({ dtype, rows = 1, columns = 1 }) {
  return (
    Boolean(dtype) && ((dtype === 'float16' ? 2 : 4) * (rows === 3 ? 4 : rows) * columns) % 16 !== 0
  );
}

/** Two records hold 1, 2, 3 and so on. Gives, for each shape, what a shader finds in their leaves. */
export async function leavesInShader([shapes, layout]) {
  const device = await newDevice();
  const uniform = layout === 'wgsl-uniform';
  const results = [];
  for (const shape of shapes) {
    const S = structOf(shape, library, { name: 'Outer', layout });
    let count = 0;
    const records = S.array([0, 1].map(() => itemOf(shape, () => ++count)));
    const spell = (index, element) =>
      `[${index}]${uniform && needsWrapper(element) ? '.value' : ''}`;
    const reads = [0, 1].flatMap((record) =>
      leavesOf(shape, spell).map(({ code }) => `input[${record}]${code}`),
    );
    const code = `${S.wgsl().includes('f16') ? 'enable f16;' : ''}${S.wgsl()}
      @group(0) @binding(0) var<${uniform ? 'uniform' : 'storage'}> input: array<Outer, 2>;
      @group(0) @binding(1) var<storage, read_write> output: array<f32>;
      @compute @workgroup_size(1) fn main() {
        ${reads.map((read, index) => `output[${index}] = f32(${read});`).join('\n')}
      }`;
    results.push(
      await compute(
        device,
        code,
        records.bytes,
        GPUBufferUsage[uniform ? 'UNIFORM' : 'STORAGE'],
        count,
      ),
    );
  }
  return results;
}

const VERTEX_SHADER =
  '#version 300 es\nvoid main() { gl_PointSize = 1.0; gl_Position = vec4(0, 0, 0, 1); }';
const fragmentShader = (declarations, value) =>
  `#version 300 es\n${declarations} out highp vec4 color_; void main() { color_ = vec4(${value}); }`;

/** Gives, for each shape, the block's size and each leaf's offset: ours, and by WebGL's report. */
export function offsetsInWebGL(shapes) {
  const gl = new OffscreenCanvas(1, 1).getContext('webgl2');
  return shapes.map((shape) => {
    const S = structOf(shape, library, { name: 'Outer', layout: 'std140' });
    const leaves = leavesOf(shape);
    const program = useProgram(
      gl,
      VERTEX_SHADER,
      fragmentShader(S.glsl('outer'), `outer${leaves[0].code}`),
    );
    const reported = leaves.map(({ keys }) => {
      // WebGL names each struct of an array, but gives strides for an array of anything else.
      let [name, inner, element, slot] = ['Outer', shape, 0, 0];
      for (const key of keys) {
        if (inner.members) {
          name += `.${key}`;
          inner = inner.members[key.slice(1)].shape;
        } else if (inner.element) {
          inner = inner.element;
          name += `[${inner.members ? key : 0}]`;
          element = inner.members ? 0 : key;
        } else {
          slot = Number(key.slice(1));
        }
      }
      const ask = (what) =>
        gl.getActiveUniforms(program, gl.getUniformIndices(program, [name]), gl[what])[0];
      const { rows = 1 } = inner;
      const inElement = Math.floor(slot / rows) * ask('UNIFORM_MATRIX_STRIDE') + (slot % rows) * 4;
      return ask('UNIFORM_OFFSET') + element * ask('UNIFORM_ARRAY_STRIDE') + inElement;
    });
    const size = gl.getActiveUniformBlockParameter(program, 0, gl.UNIFORM_BLOCK_DATA_SIZE);
    return {
      ours: [bytesOf(S()).length, ...leaves.map(({ keys }) => S.offsetOf(keys.join('.')))],
      // A driver may leave out the padding at the end.
      theirs: [Math.ceil(size / 16) * 16, ...reported],
    };
  });
}

function accepts(name, layout) {
  try {
    struct({ [name]: 'float32' }, { layout });
    return true;
  } catch {
    return false;
  }
}

/** The names on which the library and the browser's compilers disagree. */
export async function disputedNames(names) {
  const [device, gl] = [await newDevice(), new OffscreenCanvas(1, 1).getContext('webgl2')];
  const disputed = { wgsl: [], std140: [] };
  for (const name of names) {
    device.pushErrorScope('validation');
    const errors = await errorsIn(device.createShaderModule({ code: `struct S { ${name}: f32 }` }));
    await device.popErrorScope();
    if (accepts(name, 'wgsl') !== (errors.length === 0)) disputed.wgsl.push(name);
    const shader = gl.createShader(gl.FRAGMENT_SHADER);
    gl.shaderSource(
      shader,
      fragmentShader(`layout(std140) uniform S { highp float ${name}; } s;`, `s.${name}`),
    );
    gl.compileShader(shader);
    if (accepts(name, 'std140') !== gl.getShaderParameter(shader, gl.COMPILE_STATUS))
      disputed.std140.push(name);
  }
  return disputed;
}

/** Links two blocks with gaps, whose members are global. Gives the offsets of their fields. */
export function offsetsInTwoBlocks() {
  const gl = new OffscreenCanvas(1, 1).getContext('webgl2');
  const block = (name, fields) => struct(fields, { name, layout: 'std140' }).glsl();
  const at = (byteOffset) => ({ type: 'float32', byteOffset });
  const declarations =
    block('A', { a: at(36), padding0A: 'float32' }) + block('_B', { b: at(8), padding0: at(12) });
  const names = ['a', 'padding0A', 'b', 'padding0'];
  const program = useProgram(gl, VERTEX_SHADER, fragmentShader(declarations, names.join()));
  return gl.getActiveUniforms(program, gl.getUniformIndices(program, names), gl.UNIFORM_OFFSET);
}

/** For each place where a name is global: `refused` by the library, or else the compiler's verdict. */
export async function globalVerdicts(name) {
  const [device, gl] = [await newDevice(), new OffscreenCanvas(1, 1).getContext('webgl2')];
  const fields = { a: 'float32' };
  const block = (members, title = 'S') => struct(members, { name: title, layout: 'std140' });
  const inWebGL = (declarations) => {
    const shader = gl.createShader(gl.FRAGMENT_SHADER);
    gl.shaderSource(shader, fragmentShader(declarations, '1'));
    gl.compileShader(shader);
    return gl.getShaderParameter(shader, gl.COMPILE_STATUS);
  };
  const inWebGPU = (space) => async (declarations) => {
    const code = `${declarations} @group(0) @binding(0) var<${space}> v: ${name};`;
    return (await errorsIn(device.createShaderModule({ code }))).length === 0;
  };
  const places = {
    member: [() => block({ [name]: 'float32' }).glsl(), inWebGL],
    instance: [() => block(fields).glsl(name), inWebGL],
    block: [() => block(fields, name).glsl('s'), inWebGL],
    nested: [() => block({ b: struct(fields, { name }) }).glsl('s'), inWebGL],
    storage: [
      () => struct(fields, { name, layout: 'wgsl' }).wgsl(),
      inWebGPU('storage, read_write'),
    ],
    uniform: [() => struct(fields, { name, layout: 'wgsl-uniform' }).wgsl(), inWebGPU('uniform')],
  };
  const verdicts = {};
  for (const [place, [declare, compiles]] of Object.entries(places)) {
    let text;
    try {
      text = declare();
    } catch {
      verdicts[place] = 'refused';
      continue;
    }
    verdicts[place] = (await compiles(text)) ? 'compiles' : 'fails';
  }
  return verdicts;
}
