import { quote } from '../../support/errors.ts';
import { INSPECT, type Inspect, type InspectOptions } from '../../support/inspect.ts';
import { KIND, type Kind } from '../../support/protocol.ts';
import { original } from '../../support/test-runners.ts';
import type { Properties } from '../../support/validate.ts';
import { constructorOf, type Elements } from '../../typed/dtypes.ts';
import type { DType } from '../../typed/types.ts';
import { positionToRead, STORAGE } from '../hot-paths.ts';
import { inspectRecords } from '../printing.ts';
import { type ArrayLayout, checkRebindable, interleaved, RecordArray } from '../record-array.ts';
import type { Storage } from '../storage.ts';
import { bindColumns, channelNames, checkLeafPath } from './columns.ts';
import type { GroupPart } from './parts.ts';
import type { NestedPaths, Plan } from './plan.ts';
import { toJson } from './refs.ts';

export interface NestedLayout extends ArrayLayout {
  readonly root: GroupPart;
  readonly plan: Plan;
  readonly paths: NestedPaths;
  attributesOf(storage: Storage<NestedLayout>): Properties;
}

/** The padding after the last record is included where the source has it. */
function bytesWithPadding(storage: Storage<NestedLayout>): Uint8Array {
  const { buffer, byteOffset, byteStride, end } = storage.lanes[0]!;
  const span = storage.length && (storage.length - 1) * byteStride + storage.layout.root.byteLength;
  const limit = Math.min(end, buffer.byteLength);
  const start = Math.min(byteOffset, limit);
  return new Uint8Array(buffer, start, Math.min(span, limit - start));
}

function notTyped(member: string, needs: string, got: string): TypeError {
  return new TypeError(`${member}: the layout must be a typed array's (${needs}); got ${got}`);
}

const UNALIGNED = 'one that is unaligned, in the other byte order or has int24';

/** An array of structs, or a mesh. */
export abstract class StructArray extends RecordArray<NestedLayout> {
  get [KIND](): Kind {
    return 'struct array';
  }

  get fields(): readonly string[] {
    return this[STORAGE].layout.root.fields;
  }

  get attributes(): Properties {
    const storage = this[STORAGE];
    const value = storage.layout.attributesOf(storage);
    // From now on a loop finds them in a plain property.
    Reflect.defineProperty(this, 'attributes', { value, configurable: true });
    return value;
  }

  get buffer(): ArrayBufferLike {
    return interleaved(this[STORAGE], 'buffer').lanes[0]!.buffer;
  }

  get bytes(): Uint8Array {
    return bytesWithPadding(interleaved(this[STORAGE], 'bytes'));
  }

  get layout(): Properties {
    const { lanes, length } = interleaved(this[STORAGE], 'layout');
    const { buffer, byteOffset, byteStride } = lanes[0]!;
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
    const storage = this[STORAGE];
    if (!storage.layout.planar) return undefined;
    const { views, layout } = storage.open();
    return Object.freeze(
      Object.fromEntries(channelNames(layout.plan).map((name, lane) => [name, views[lane]])),
    );
  }

  rebind(channels: unknown): this {
    const storage = checkRebindable(this[STORAGE]);
    bindColumns(storage, storage.layout.plan, channels);
    Reflect.deleteProperty(this, 'attributes');
    return this;
  }

  get(index: unknown): unknown {
    const storage = this[STORAGE];
    const at = positionToRead(storage, index, 'get: index');
    return storage.layout.paths.sites[0]!.plain(storage.values, at);
  }

  column(path: unknown): { data: Elements; offset: number; stride: number; length: number } {
    const { layout, lanes, views, length } = this[STORAGE].open();
    const [leaf, shift] = checkLeafPath(layout.plan, path, 'column: path');
    const { encoding, lane } = layout.leaves[leaf]!;
    if (encoding.normalized) throw notTyped('column', 'not normalized', 'a normalized field');
    if (!layout.aligned) throw notTyped('column', 'aligned and native', UNALIGNED);
    const { view, index } = layout.addresses[leaf]!;
    const [offset, stride] = [
      index + shift / encoding.size,
      lanes[lane]!.byteStride / encoding.size,
    ];
    return { data: views[view] as Elements, offset, stride, length };
  }

  override toJSON(): unknown[] {
    const array = original(this);
    const { layout, length } = array[STORAGE].open();
    const copies = Array.from({ length }, (_, index) => array.get(index));
    return toJson(layout.leaves, copies) as unknown[];
  }

  [INSPECT](depth: number, options: InspectOptions, inspect: Inspect): unknown {
    if (!this[STORAGE]) return this;
    const { name, growing } = this[STORAGE].layout;
    const kind = `${name}${growing ? 'List' : 'Array'}(${this.length})`;
    // One level more than usual, as the array itself would use up what a tuple in a record needs.
    return depth < 0
      ? `[${kind}]`
      : `${kind} ${inspectRecords(this, { ...options, depth: depth + 1 }, inspect)}`;
  }
}
