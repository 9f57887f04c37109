import type { Encoding, StoredDType } from '../layout/encoding.ts';
import { invalid, outOfRange, quote } from '../support/errors.ts';
import { checkOptions, checkRange } from '../support/validate.ts';

export interface PlacedAttribute {
  readonly name: string;
  /** The values in one column. */
  readonly count: number;
  /** 1, unless it is a matrix. */
  readonly columns: number;
  readonly encoding: Encoding;
  readonly byteOffset: number;
}

/** The arguments of `vertexAttribPointer` for one attribute, or one column of a matrix. */
export type WebGLAttribute<Name extends string = string> = {
  name: Name;
  size: number;
  type: number;
  normalized: boolean;
  stride: number;
  offset: number;
  /** Set if `vertexAttribIPointer` can feed it to an `int` or `uint` input. */
  integer?: true;
  /** Set for a matrix: what to add to the location of its name. */
  column?: number;
};

type VertexFormat =
  | `${`${'uint' | 'sint' | 'unorm' | 'snorm'}${8 | 16}` | 'float16'}${'' | 'x2' | 'x4'}`
  | `${'uint' | 'sint' | 'float'}32${'' | 'x2' | 'x3' | 'x4'}`;

export type StepMode = 'vertex' | 'instance';

/** A `GPUVertexBufferLayout`. */
export type WebGPULayout<Step extends StepMode = 'vertex'> = {
  arrayStride: number;
  stepMode: Step;
  attributes: { format: VertexFormat; offset: number; shaderLocation: number }[];
};

/** `gl.BYTE` to `gl.FLOAT`, and WebGL 2's `gl.HALF_FLOAT`. WebGPU has the same element types. */
const GL_TYPES: Partial<Record<StoredDType, number>> = {
  int8: 0x1400,
  uint8: 0x1401,
  uint8c: 0x1401,
  int16: 0x1402,
  uint16: 0x1403,
  int32: 0x1404,
  uint32: 0x1405,
  float32: 0x1406,
  float16: 0x140b,
};
const MAX_COMPONENTS = 4;
const MAX_WEBGL_STRIDE = 255;
/** The default `maxVertexBufferArrayStride`. */
const MAX_WEBGPU_STRIDE = 2048;
/** A location is an unsigned 32-bit integer; each device has a far lower limit of its own. */
const MAX_LOCATION = 2 ** 32 - 1;

function checkMultiple(value: number, subject: string, factor: number): void {
  if (value % factor !== 0) throw outOfRange(subject, `a multiple of ${factor}`, value);
}

/** What both APIs ask. Gives the start of a message about the attribute. */
function checkDrawable(api: string, { name, count, encoding }: PlacedAttribute): string {
  const subject = `${api}: attribute ${quote(name)}`;
  if (!GL_TYPES[encoding.dtype]) {
    throw invalid(
      `${subject}: dtype`,
      'float32, float16 or an integer of 8, 16 or 32 bits',
      encoding.dtype,
    );
  }
  if (encoding.normalized === 'pcm') {
    throw invalid(`${subject}: normalized`, 'true or false, as a GPU has no other rule', 'pcm');
  }
  if (count > MAX_COMPONENTS) {
    throw outOfRange(
      `${subject}: the number of fields`,
      '1 to 4 (split it into several attributes, or give a matrix its columns)',
      count,
    );
  }
  return subject;
}

function columnOffsets({ columns, count, encoding, byteOffset }: PlacedAttribute): number[] {
  return Array.from(
    { length: columns },
    (_, column) => byteOffset + column * count * encoding.size,
  );
}

export function webglAttributes(
  attributes: readonly PlacedAttribute[],
  stride: number,
): WebGLAttribute[] {
  if (stride > MAX_WEBGL_STRIDE) {
    throw outOfRange('webgl: byteStride', `at most ${MAX_WEBGL_STRIDE}`, stride);
  }
  return attributes.flatMap((attribute) => {
    const { name, count, columns, encoding, byteOffset } = attribute;
    const subject = checkDrawable('webgl', attribute);
    checkMultiple(byteOffset, `${subject}: byteOffset`, encoding.size);
    checkMultiple(stride, `${subject}: byteStride`, encoding.size);
    const type = GL_TYPES[encoding.dtype]!;
    const integer = !encoding.normalized && !encoding.dtype.startsWith('float') && columns === 1;
    return columnOffsets(attribute).map((offset, column) => ({
      name,
      size: count,
      type,
      normalized: encoding.normalized === true,
      stride,
      offset,
      ...(integer && { integer }),
      ...(columns > 1 && { column }),
    }));
  });
}

function vertexFormat(subject: string, { count, encoding }: PlacedAttribute): VertexFormat {
  const { dtype, size, normalized } = encoding;
  if (count === 3 && size < 4) {
    throw outOfRange(
      `${subject}: the number of ${dtype} fields`,
      '1, 2 or 4 (add a fourth field)',
      count,
    );
  }
  if (normalized && size === 4) {
    throw invalid(`${subject}: a normalized dtype`, 'an integer of 8 or 16 bits', dtype);
  }
  const sign = dtype.startsWith('u') ? 'u' : 's';
  const kind = dtype.startsWith('float') ? 'float' : sign + (normalized ? 'norm' : 'int');
  return `${kind}${size * 8}${count > 1 ? `x${count}` : ''}` as VertexFormat;
}

export function webgpuLayout(
  attributes: readonly PlacedAttribute[],
  stride: number,
  options: unknown,
): WebGPULayout<StepMode> {
  const { stepMode = 'vertex', firstLocation = 0 } = checkOptions(options, 'webgpu', [
    'stepMode',
    'firstLocation',
  ]);
  if (stepMode !== 'vertex' && stepMode !== 'instance') {
    throw invalid('webgpu: stepMode', '"vertex" or "instance"', stepMode);
  }
  let shaderLocation = checkRange(firstLocation, 'webgpu: firstLocation', 0, MAX_LOCATION);
  if (stride > MAX_WEBGPU_STRIDE) {
    throw outOfRange('webgpu: byteStride', `at most ${MAX_WEBGPU_STRIDE}`, stride);
  }
  checkMultiple(stride, 'webgpu: byteStride', 4);
  return {
    arrayStride: stride,
    stepMode,
    attributes: attributes.flatMap((attribute) => {
      const subject = checkDrawable('webgpu', attribute);
      const format = vertexFormat(subject, attribute);
      const alignment = Math.min(4, attribute.count * attribute.encoding.size);
      return columnOffsets(attribute).map((offset) => {
        checkMultiple(offset, `${subject}: byteOffset`, alignment);
        return { format, offset, shaderLocation: shaderLocation++ };
      });
    }),
  };
}
