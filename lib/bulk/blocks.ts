import type { Layout } from '../layout/layout.ts';
import type { Storage } from '../memory/storage.ts';
import { type Engine, engineOf, SCRATCH, SCRATCH_BYTES, sharedEngine } from './engine.ts';

// Kernels see float32 values in their own memory. This brings regions there, a block at a time.

/** Kernels take whole groups of records; the JavaScript loops take the few that are left. */
export const GROUP = 16;

/** Wider records would overflow the tables. */
const MAX_FIELDS = 32;

/** By measurement: with fewer values in a region, setting a kernel up takes longer than it saves. */
const MIN_VALUES_IN_PLACE = 192;
const MIN_VALUES_COPIED = 768;

/** Whether values are float32, or 16-bit samples, which float32 holds exactly. */
export function isSingle({ leaves }: Layout): boolean {
  return leaves.every(
    ({ encoding: { dtype, normalized } }) =>
      dtype === 'float32' || (dtype === 'int16' && normalized === 'pcm'),
  );
}

export function isFloat32Triple({ leaves }: Layout): boolean {
  return leaves.length === 3 && leaves.every(({ encoding }) => encoding.dtype === 'float32');
}

/** Whether kernels can take arrays of this layout, if their regions have no gaps. */
export function suitsKernels(layout: Layout): boolean {
  return layout.aligned && layout.leaves.length <= MAX_FIELDS && isSingle(layout);
}

export function isGapless({ layout, regions }: Storage): boolean {
  return layout.planar || regions[0]!.byteStride === layout.widths[0];
}

/** The engine for a storage whose layout suits kernels, if they are worth calling. */
export function engineFor(storage: Storage): Engine | null {
  const values = (storage.length * storage.layout.leaves.length) / storage.regions.length;
  if (values < MIN_VALUES_IN_PLACE || !isGapless(storage)) return null;
  const own = engineOf(storage.regions[0]!.buffer);
  return own ?? (values < MIN_VALUES_COPIED ? null : sharedEngine());
}

/** The records that kernels take. */
export function groupedLength({ length }: Storage): number {
  return length - (length % GROUP);
}

/**
 * The records in a block, if each takes so many bytes of scratch. It is an odd number of groups, so
 * that no block is whole pages. Else every block of a large buffer would be at one distance from the
 * scratch area within its page, and some processors copy several times slower at the usual one.
 */
export function blockLength(recordBytes: number): number {
  return ((Math.floor(SCRATCH_BYTES / recordBytes / GROUP) - 1) | 1) * GROUP;
}

type Access = 'read' | 'write' | 'change';

/** One region, as a kernel is to see it. */
export class Block {
  readonly view: Float32Array | Int16Array;
  /** The values of one record. */
  readonly width: number;
  readonly access: Access;
  /** Whether it must be copied through the scratch area. */
  readonly foreign: boolean;
  /** Whether it holds samples, which a kernel is to see as floats. */
  readonly decoded: boolean;
  readonly byteOffset: number;
  /** Where the kernel finds the current block, and where that ends. */
  start = 0;
  end = 0;
  /** Where the block is in the engine's memory, as it is stored. */
  stored = 0;

  constructor(engine: Engine, storage: Storage, region: number, access: Access, asStored = false) {
    const { buffer, byteOffset, byteStride } = storage.regions[region]!;
    const { size } = storage.layout.views[region]!;
    this.view = storage.views[region] as unknown as Float32Array;
    this.width = byteStride / size;
    this.access = access;
    this.foreign = buffer !== engine.buffer;
    this.decoded = size === 2 && !asStored;
    this.byteOffset = byteOffset;
  }

  get size(): number {
    return this.view.BYTES_PER_ELEMENT;
  }

  /** The bytes of scratch that one record needs. */
  get scratchBytes(): number {
    return this.width * ((this.foreign ? this.size : 0) + (this.decoded ? 4 : 0));
  }

  /** Brings `count` records from `first` on, using the scratch area from `free` on. */
  bring(engine: Engine, first: number, count: number, free: number): void {
    const { width, size, foreign, decoded } = this;
    const values = count * width;
    this.stored = foreign ? free : this.byteOffset + first * width * size;
    this.start = decoded ? free + (foreign ? values * size : 0) : this.stored;
    this.end = this.start + values * (decoded ? 4 : size);
    if (this.access === 'write') return;
    if (foreign) {
      const block = this.view.subarray(first * width, first * width + values);
      (size === 2 ? engine.int16 : engine.float32).set(block, this.stored / size);
    }
    if (decoded) engine.kernels.decodePcm(this.start, this.stored, this.stored + values * size);
  }

  giveBack(engine: Engine, first: number, count: number): void {
    if (this.access === 'read') return;
    const { width, size } = this;
    if (this.decoded) engine.kernels.encodePcm(this.stored, this.start, this.end);
    if (this.foreign) {
      const memory = size === 2 ? engine.int16 : engine.float32;
      const at = this.stored / size;
      this.view.set(memory.subarray(at, at + count * width), first * width);
    }
  }
}

/**
 * Calls `run` for each block of the first `length` records, a multiple of the group. Regions in the
 * engine's own memory go as one block, unless `run` passes over them several times.
 */
export function forEachBlock(
  engine: Engine,
  blocks: readonly Block[],
  length: number,
  run: () => void,
  repassed = false,
): void {
  let recordBytes = 0;
  for (const block of blocks) recordBytes += block.scratchBytes;
  if (recordBytes === 0 && repassed) recordBytes = blocks[0]!.width * 4;
  const most = recordBytes ? blockLength(recordBytes) : length;
  for (let first = 0; first < length; first += most) {
    const count = Math.min(most, length - first);
    let free = SCRATCH;
    for (const block of blocks) {
      block.bring(engine, first, count, free);
      free += count * block.scratchBytes;
    }
    run();
    for (const block of blocks) block.giveBack(engine, first, count);
  }
}
