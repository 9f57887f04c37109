import { wantsCodegen } from '../support/codegen.ts';
import { NATIVE_LITTLE_ENDIAN } from '../typed/dtypes.ts';
import moduleBytes from './kernels/module.wat';

type KernelName =
  | 'scale'
  | 'addScaled'
  | 'addProduct'
  | 'multiply'
  | 'clamp'
  | 'extremes'
  | 'sums'
  | 'transformRecords'
  | 'transformChannels'
  | 'normalize'
  | 'decodePcm'
  | 'encodePcm'
  | 'decodeStereo'
  | 'interleaveStereo';

/** The functions of kernels/, where their parameters are described. */
export type Kernels = Readonly<Record<KernelName, (...args: number[]) => void>>;

/** The kernels over one memory. It never grows, so its views stay good. */
export interface Engine {
  readonly kernels: Kernels;
  readonly buffer: ArrayBuffer;
  readonly float32: Float32Array;
  readonly float64: Float64Array;
  readonly int16: Int16Array;
  readonly bytes: Uint8Array;
}

// Every memory begins with two small tables, for operands and results, and a scratch area for blocks.
const TABLE_BYTES = 4096;
export const FIRST_TABLE = 0;
export const SECOND_TABLE: number = TABLE_BYTES;
export const SCRATCH: number = 2 * TABLE_BYTES;
/** A block of this size stays in the processor's first cache. */
export const SCRATCH_BYTES = 24_576;
/** An arena begins in the middle of a page, far from where large buffers do: see `blockLength`. */
export const RESERVED_BYTES: number = SCRATCH + SCRATCH_BYTES + 2048;

const PAGE_BYTES = 65_536;

/** As much of the platform as is used: the library is compiled without the DOM's types. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (pages: { initial: number; maximum: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: Kernels };
};

/** `null` once it has failed to compile. */
let compiled: object | null | undefined;
let shared: Engine | null | undefined;
const engines = new WeakMap<ArrayBufferLike, Engine>();

function kernelModule(): object | null {
  // Kernels read memory as little-endian, whatever the machine is.
  if (!wantsCodegen() || !NATIVE_LITTLE_ENDIAN) return null;
  if (compiled === undefined) {
    try {
      compiled = new WebAssembly.Module(Uint8Array.from(moduleBytes));
    } catch {
      // There is no WebAssembly or no SIMD, or a Content-Security-Policy forbids it.
      compiled = null;
    }
  }
  return compiled;
}

/** Each memory reserves gigabytes of address space, of which a process has only so much. */
function createMemory(pages: number): { buffer: ArrayBuffer } | null {
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch {
    return null;
  }
}

/** An engine with so many bytes after the reserved ones; `null` where kernels cannot run. */
export function createEngine(byteLength: number): Engine | null {
  const module = kernelModule();
  if (!module) return null;
  const pages = Math.ceil((RESERVED_BYTES + byteLength) / PAGE_BYTES);
  const memory = createMemory(pages);
  if (!memory) return null;
  const { buffer } = memory;
  const engine = {
    kernels: new WebAssembly.Instance(module, { library: { memory } }).exports,
    buffer,
    float32: new Float32Array(buffer),
    float64: new Float64Array(buffer),
    int16: new Int16Array(buffer),
    bytes: new Uint8Array(buffer),
  };
  engines.set(buffer, engine);
  return engine;
}

/** The engine of an arena's buffer. */
export function engineOf(buffer: ArrayBufferLike): Engine | undefined {
  return engines.get(buffer);
}

/** The engine through which all other buffers are copied. */
export function sharedEngine(): Engine | null {
  if (!wantsCodegen()) return null;
  if (shared === undefined) shared = createEngine(0);
  return shared;
}
