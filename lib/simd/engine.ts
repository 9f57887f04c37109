import { roundUp } from '../layout/alignment.ts';
import { ownShared } from '../memory/overlap.ts';
import { wantsCodegen } from '../support/codegen.ts';
import { NATIVE_LITTLE_ENDIAN } from '../typed/dtypes.ts';

/** A loop's function. It gives how many of the `count` records it has done. */
export type Run = (count: number, firstIndex: number, tables: number) => number;

/** A memory that loops run in. It never grows, so its views stay good. */
export interface Engine {
  readonly memory: object;
  readonly buffer: ArrayBufferLike;
  readonly isShared: boolean;
  /** Of a shared one: where there are more tables and scratch areas, which no thread uses now. */
  readonly spareAreas: number[];
  readonly bytes: Uint8Array;
  /** For each stream, its address and its stride. */
  readonly addresses: Int32Array;
  readonly numbers: Float64Array;
  /** Where the room for windows ends. Only the common engine has any, after its scratch area. */
  readonly windowsEnd: number;
  /** Where that room is free. Once it is used up this is replaced, and all windows are lost. */
  windows: { free: number };
}

// Every memory begins with a table of addresses and one of numbers, and a scratch area for blocks.
export const MAX_STREAMS = 64;
export const MAX_NUMBERS = 1024;
export const NUMBERS: number = 8 * MAX_STREAMS;
export const SCRATCH = 12_288;
export const SCRATCH_BYTES = 98_304;
export const SCRATCH_END: number = SCRATCH + SCRATCH_BYTES;
/** An arena begins in the middle of a page, far from where large buffers do: see `blockLength`. */
export const RESERVED_BYTES: number = SCRATCH_END + 2048;
/** The most that is copied for tables and inner loops, which need all their records at once. */
export const MAX_WHOLE_BYTES: number = 2 ** 24;

/** Loads reach past the last record. */
const SPARE_BYTES = 128;
export const PAGE_BYTES = 65_536;
/** So many threads can work in a shared memory at once. Pages that none touches cost nothing. */
const SPARE_AREAS = 64;
const AREA_BYTES = SCRATCH_END + SPARE_BYTES;

/** As much of the platform as is used: the library is compiled without the DOM's types. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (pages: {
    initial: number;
    maximum: number;
    shared: boolean;
  }) => { buffer: ArrayBufferLike };
  Instance: new (module: object, imports: object) => { exports: Record<string, Run> };
};

let isForbidden = false;
let common: Engine | null | undefined;
const engines = new WeakMap<ArrayBufferLike, Engine>();

/** Only compiling a module tells for sure. WebAssembly's memory is little-endian, whatever the machine is. */
export const mayHaveSimd = (): boolean =>
  !isForbidden && wantsCodegen() && NATIVE_LITTLE_ENDIAN && typeof WebAssembly === 'object';

let hasLines: boolean | undefined;
export const isJavaScriptCore = (): boolean => (hasLines ??= 'line' in new Error());

/** Engines take 50,000 variables in a function, and their other limits are further off. */
const BYTES_THAT_ALL_TAKE = 50_000;

/** `null` if it is too large for the engine, or else there is no SIMD, or a policy forbids WebAssembly. */
export function compileModule(bytes: Uint8Array): object | null {
  try {
    return new WebAssembly.Module(bytes);
  } catch {
    if (bytes.length <= BYTES_THAT_ALL_TAKE) isForbidden = true;
    return null;
  }
}

export const instantiate = (module: object, { memory }: Engine): Record<string, Run> =>
  new WebAssembly.Instance(module, { library: { memory }, Math }).exports;

/** Each memory reserves gigabytes of address space, of which a process has only so much. */
function createMemory(pages: number, shared: boolean): { buffer: ArrayBufferLike } | null {
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages, shared });
  } catch {
    return null;
  }
}

function engineWith(byteLength: number, windowsEnd: number, isShared = false): Engine | null {
  const end = roundUp(byteLength + SPARE_BYTES, PAGE_BYTES);
  const spareAreas = Array.from(
    { length: isShared ? SPARE_AREAS : 0 },
    (_, area) => end + area * AREA_BYTES,
  );
  const pages = Math.ceil((end + spareAreas.length * AREA_BYTES) / PAGE_BYTES);
  const memory = mayHaveSimd() && createMemory(pages, isShared);
  if (!memory) return null;
  const { buffer } = memory;
  if (isShared) ownShared.add(buffer);
  return {
    memory,
    buffer,
    isShared,
    spareAreas,
    bytes: new Uint8Array(buffer),
    addresses: new Int32Array(buffer, 0, 2 * MAX_STREAMS),
    numbers: new Float64Array(buffer, NUMBERS, MAX_NUMBERS),
    windowsEnd,
    windows: { free: SCRATCH_END },
  };
}

/** An engine with so many bytes after the reserved ones; `null` where loops cannot run. */
export function createEngine(byteLength: number, isShared: boolean): Engine | null {
  const engine = engineWith(RESERVED_BYTES + byteLength, SCRATCH_END, isShared);
  if (engine) engines.set(engine.buffer, engine);
  return engine;
}

/** The engine of an arena's buffer. */
export function engineOf(buffer: ArrayBufferLike): Engine | undefined {
  return engines.get(buffer);
}

/** The engine through which all other buffers are copied, with room for so many bytes of windows. */
export function commonEngine(windowBytes = 0): Engine | null {
  if (common === null || !mayHaveSimd()) return null;
  const end = SCRATCH_END + windowBytes;
  if (common && common.windowsEnd >= end) return common;
  const larger = Math.max(end, 2 * (common?.windowsEnd ?? 0));
  const engine = engineWith(larger, larger);
  if (engine || !common) common = engine;
  return engine;
}
