import { inspectElements } from '../access/printing.ts';
import type { Layout } from '../layout/layout.ts';
import { channelNames, checkLeafPath } from '../layout/paths.ts';
import { bindChannels } from '../memory/channels.ts';
import { overlapsItself } from '../memory/overlap.ts';
import { Region } from '../memory/region.ts';
import { Storage } from '../memory/storage.ts';
import { quote } from '../support/errors.ts';
import type { Inspect, InspectOptions } from '../support/inspect.ts';
import { INSPECT } from '../support/inspect.ts';
import type { Kind } from '../support/protocol.ts';
import { KIND } from '../support/protocol.ts';
import type { Properties } from '../support/validate.ts';
import type { Elements } from '../typed/dtypes.ts';
import { constructorOf } from '../typed/dtypes.ts';
import type { DType } from '../typed/types.ts';
import { positionOf, STORAGE } from './array-layout.ts';
import { attributesOf } from './attributes.ts';
import { channelsOf, checkRebindable, interleaved, RecordArray } from './record-array.ts';

/** The padding after the last record is included where the source has it. */
function bytesWithPadding(storage: Storage): Uint8Array {
  const { buffer, byteOffset, byteStride, end } = storage.regions[0]!;
  const span =
    storage.length && (storage.length - 1) * byteStride + storage.layout.record.byteLength;
  const limit = Math.min(end, buffer.byteLength);
  const start = Math.min(byteOffset, limit);
  return new Uint8Array(buffer, start, Math.min(span, limit - start));
}

/** A tuple's channels may overlap, as when a mono signal is given twice. A struct's may not. */
function checkApart(layout: Layout, channels: readonly Elements[], length: number): void {
  const regions = channels.map(
    ({ buffer, byteOffset }, slot) => new Region(buffer, byteOffset, layout.strides[slot]!),
  );
  if (overlapsItself(new Storage(layout, regions, length, undefined))) {
    throw new TypeError('rebind: the channels must not overlap; got some that do');
  }
}

function notTyped(member: string, needs: string, got: string): TypeError {
  return new TypeError(`${member}: the layout must be a typed array's (${needs}); got ${got}`);
}

const UNALIGNED = 'one that is unaligned, in the other byte order or has int24';

/** An array of structs, or a mesh. */
export abstract class StructArray extends RecordArray {
  get [KIND](): Kind {
    return 'struct array';
  }

  get fields(): readonly string[] {
    return this[STORAGE].layout.record.fields;
  }

  get attributes(): Properties {
    const value = attributesOf(this[STORAGE], StructArray);
    // From now on a loop finds them in a plain property.
    Reflect.defineProperty(this, 'attributes', { value, configurable: true });
    return value;
  }

  get bytes(): Uint8Array {
    return bytesWithPadding(interleaved(this[STORAGE], 'bytes'));
  }

  get layout(): Properties {
    const { regions, length } = interleaved(this[STORAGE], 'layout');
    const { buffer, byteOffset, byteStride } = regions[0]!;
    return { byteOffset: Math.min(byteOffset, buffer.byteLength), byteStride, length };
  }

  get data(): Elements {
    const storage = interleaved(this[STORAGE], 'data');
    const { leaves, aligned } = storage.layout;
    const dtypes = [...new Set(leaves.map(({ encoding }) => encoding.dtype))];
    if (dtypes.length > 1) throw notTyped('data', 'of one dtype; `bytes` takes any', quote(dtypes));
    if (!aligned) throw notTyped('data', 'aligned and native', UNALIGNED);
    const { buffer, byteOffset, length } = bytesWithPadding(storage);
    const Base = constructorOf(dtypes[0] as DType);
    return new Base(buffer, length && byteOffset, Math.floor(length / Base.BYTES_PER_ELEMENT));
  }

  get channels(): Properties | undefined {
    return channelsOf(this[STORAGE], channelNames(this[STORAGE].layout.leaves));
  }

  rebind(channels: unknown): this {
    const storage = this[STORAGE];
    checkRebindable(storage);
    bindChannels(storage, channels, 'rebind', channelNames(storage.layout.leaves), checkApart);
    Reflect.deleteProperty(this, 'attributes');
    return this;
  }

  get(index: unknown): unknown {
    const storage = this[STORAGE];
    return storage.layout.own.plain(storage.values, positionOf(storage, index, 'get: index'));
  }

  column(path: unknown): { data: Elements; offset: number; stride: number; length: number } {
    const { layout, regions, views, length } = this[STORAGE].open();
    const [leaf, shift] = checkLeafPath(layout.root, path, 'column: path');
    const { encoding, region, view, index } = leaf;
    if (encoding.normalized) throw notTyped('column', 'not normalized', 'a normalized field');
    if (leaf.bits?.alone)
      throw notTyped('column', 'whole bytes; a planar array has those', 'a bit field');
    if (!layout.aligned) throw notTyped('column', 'aligned and native', UNALIGNED);
    const [offset, stride] = [
      index + shift / encoding.size,
      regions[region]!.byteStride / encoding.size,
    ];
    return { data: views[view] as Elements, offset, stride, length };
  }

  [INSPECT](depth: number, options: InspectOptions, inspect: Inspect): unknown {
    if (!this[STORAGE]) return this;
    const { name, growing, root } = this[STORAGE].layout;
    const kind = `${name}${growing ? 'List' : 'Array'}(${this.length})`;
    // One level more than usual, as the array itself would use up what a tuple in a record needs.
    return depth < 0
      ? `[${kind}]`
      : `${kind} ${inspectElements(this, root, { ...options, depth: (depth ?? Infinity) + 1 }, inspect)}`;
  }
}
