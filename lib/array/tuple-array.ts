import { inspectElements } from '../access/printing.ts';
import { bindChannels } from '../memory/channels.ts';
import type { Storage } from '../memory/storage.ts';
import { invalid, quote } from '../support/errors.ts';
import { INSPECT, type Inspect, type InspectOptions } from '../support/inspect.ts';
import { KIND, type Kind } from '../support/protocol.ts';
import type { Properties } from '../support/validate.ts';
import type { Elements } from '../typed/dtypes.ts';
import type { Tuple } from '../typed/model.ts';
import { instantiate, type TupleClass } from '../typed/subclass.ts';
import type { TupleLayout } from './array-layout.ts';
import { locate, positionOf, STORAGE } from './array-layout.ts';
import { channelsOf, checkRebindable, interleaved, RecordArray } from './record-array.ts';

type TupleStorage = Storage<TupleLayout>;

function describe(storage: TupleStorage): Properties {
  const { buffer, byteOffset, byteStride } = storage.regions[0]!;
  const { dtype, normalized, littleEndian } = storage.layout.encoding;
  return {
    byteOffset: Math.min(byteOffset, buffer.byteLength),
    byteStride,
    length: storage.length,
    dtype,
    normalized,
    littleEndian,
  };
}

/** Opens a storage for a member that needs the fields of each record side by side. */
function unpadded(storage: TupleStorage, member: string): TupleStorage {
  const { padded, columns } = interleaved(storage, member).layout.record.tuple!;
  if (!padded) return storage;
  throw invalid(
    `${member}: the ${columns > 1 ? 'matrices' : 'fields, in order,'}`,
    'without padding (slice() gives such a copy)',
    'padded',
  );
}

/** A storage that typed arrays lie over: with the values that refs read, unless `asStored`. */
function native(storage: TupleStorage, member: string, asStored = false): TupleStorage {
  const { aligned, encoding } = storage.open().layout;
  if (aligned && (asStored || !encoding.normalized)) return storage;
  const needs = `aligned, in native byte order, not int24${asStored ? '' : ', not normalized'}`;
  const got = JSON.stringify(describe(storage)).replaceAll('"', '');
  throw new TypeError(`${member}: the layout must be a typed array's (${needs}); got ${got}`);
}

/** `args` are those of the native constructor. */
function newTuple({ layout: { family, type }, factory }: TupleStorage, ...args: unknown[]): Tuple {
  if (factory === family.Factory) return new type.Class(...args);
  const dtype = type === family.own ? [] : [type.dtype];
  return instantiate(type, factory as TupleClass, ...args, ...dtype);
}

export abstract class TupleArray extends RecordArray<TupleLayout> {
  get [KIND](): Kind {
    return 'tuple array';
  }

  get fields(): readonly string[] {
    return Reflect.get(this[STORAGE].factory as TupleClass, 'fields');
  }

  get bytes(): Uint8Array {
    return interleaved(this[STORAGE], 'bytes').bytesOf(0);
  }

  get layout(): Properties {
    return describe(unpadded(this[STORAGE], 'layout'));
  }

  get data(): Elements {
    return native(interleaved(this[STORAGE], 'data'), 'data', true).views[0] as Elements;
  }

  get channels(): Properties | undefined {
    return channelsOf(this[STORAGE], this[STORAGE].layout.record.fields);
  }

  rebind(channels: unknown): this {
    const storage = this[STORAGE];
    checkRebindable(storage);
    if (!storage.layout.bindPlain(storage, channels)) bindChannels(storage, channels, 'rebind');
    return this;
  }

  get(index: unknown): Tuple {
    const storage = this[STORAGE];
    const { own, leaves } = storage.layout;
    const ref = new own.Ref(storage.values, positionOf(storage, index, 'get: index'));
    return own.copyOut(ref, newTuple(storage, leaves.length));
  }

  tuple(index: unknown): Tuple {
    const storage = native(unpadded(this[STORAGE], 'tuple'), 'tuple');
    const { buffer, byteOffset, byteStride } = storage.regions[0]!;
    const start = byteOffset + locate(storage, index, 'tuple: index') * byteStride;
    return newTuple(storage, buffer, start, storage.layout.leaves.length);
  }

  column(field: unknown): { data: Elements; offset: number; stride: number; length: number } {
    const { type, leaves } = this[STORAGE].layout;
    const slot = type.slotOf.get(field as string);
    if (slot === undefined) throw invalid('column: field', `one of ${quote(type.fields)}`, field);
    const { views, stride, length } = native(this[STORAGE], 'column');
    const { view, index } = leaves[slot]!;
    return { data: views[view] as Elements, offset: index, stride, length };
  }

  [INSPECT](_depth: number, options: InspectOptions, inspect: Inspect): unknown {
    if (!this[STORAGE]) return this;
    const { name, encoding, growing, root } = this[STORAGE].layout;
    const { dtype, normalized } = encoding;
    const scaling = normalized === true ? 'normalized ' : normalized ? 'pcm ' : '';
    const kind = `${name}${growing ? 'List' : 'Array'}<${scaling}${dtype}>`;
    return `${kind}(${this.length}) ${inspectElements(this, root, options, inspect)}`;
  }
}
