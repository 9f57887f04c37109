import type { Ref, RefOrigin } from '../access/refs.ts';
import { originOf, UNLOCKED } from '../access/refs.ts';
import { valueAccess, viewFinder } from '../access/value-closures.ts';
import { store } from '../access/write-closures.ts';
import type { ArrayLayout } from '../array/array-layout.ts';
import { AT, unusedName, VALUES } from '../layout/layout.ts';
import { allocate } from '../memory/allocate.ts';
import { remembered } from '../support/cache.ts';
import { invalid, visible } from '../support/errors.ts';
import { assignerOf } from './assign-code.ts';
import { PartialReader } from './partial-items.ts';
import type { AnyRecord, Patch } from './types.ts';

function checkRecord(record: unknown, method: string): RefOrigin {
  const origin = originOf(record);
  if (origin) return origin;
  const expected = 'a record of a struct or a mesh, a nested field of one, or a ref';
  throw invalid(`${method}: record`, expected, record);
}

function writeSome(record: unknown, partial: unknown, subject: string): void {
  const origin = checkRecord(record, 'assign');
  const { layout, field } = origin;
  const { [layout.valuesKey]: values, [layout.atKey]: at } = record as Record<string, number>;
  if (!assignerOf(origin)(values, at!, partial)) {
    store(layout, field, values, at!, new PartialReader(subject).read(field.part, partial));
  }
}

/**
 * `Object.assign` copies own properties, and a ref's are its place. So a record's place cannot be
 * assigned to, and an own property before it, which every ref of its layout refuses, keeps that
 * place from being given to another.
 */
const lockOf = /* @__PURE__ */ remembered(({ name, fields, own }: ArrayLayout) => {
  const key = unusedName('@@record', fields);
  const refusal = {
    get: () => true,
    set(this: Ref): void {
      // A cloner assigns this first, to an object that has no place yet.
      if (Object.keys(this).length === 0) Object.defineProperty(this, key, property);
      else
        throw new TypeError(
          `Object.assign cannot copy a ${visible(name)}: use assign(target, source)`,
        );
    },
  };
  const property: PropertyDescriptor = { ...refusal, enumerable: true };
  Object.defineProperty(own.Ref.prototype, key, refusal);
  return {
    key,
    property,
    prototype: Object.create(own.Ref.prototype, { [UNLOCKED]: { value: undefined } }),
  };
});

/** One record with its own memory. */
export function createRecord(layout: ArrayLayout, init: unknown): object {
  const { key, property, prototype } = lockOf(layout);
  const record = Object.defineProperty(Object.create(prototype), key, property);
  const place = { enumerable: true, configurable: true };
  Object.defineProperty(record, VALUES, { ...place, value: allocate(layout, 1, undefined).values });
  Object.defineProperty(record, AT, { ...place, value: 0 });
  if (init !== undefined) writeSome(record, init, `${layout.name}: init`);
  return record;
}

/**
 * Writes some fields of a record, at any depth, and gives the record. An unknown key or a bad value
 * is an error, and then nothing is written.
 *
 * @example
 * const Ball = struct({ position: Vec3, mass: 'float32' });
 * assign(Ball(), { position: { y: 2 } }).position.y; // => 2
 */
export function assign<R extends AnyRecord>(record: R, partial: Patch<NoInfer<R>>): R {
  writeSome(record, partial, 'assign: partial');
  return record;
}

/**
 * The bytes of one record, padding included and not copied.
 *
 * @example
 * const Ball = struct({ position: Vec3, mass: 'float32' });
 * bytesOf(Ball()).length; // => 16
 */
export function bytesOf(record: AnyRecord): Uint8Array<ArrayBuffer> {
  const { layout, field } = checkRecord(record, 'bytesOf');
  if (layout.planar) throw invalid('bytesOf: the record', 'from an interleaved array', 'planar');
  const { [layout.valuesKey]: values, [layout.atKey]: at } = record as unknown as Ref;
  const position = (at as number) / field.scale;
  // This throws if the record is gone.
  const { scale } = layout.leaves[field.firstLeaf]!;
  valueAccess(layout)[field.firstLeaf]!.get(values, (at as number) * (scale / field.scale));
  const { buffer, byteOffset } = viewFinder(layout, 0)(values) as ArrayBufferView<ArrayBuffer>;
  const start = byteOffset + position * layout.unit + field.byteOffset;
  // The last vertex of a mesh needs no padding.
  return new Uint8Array(buffer, start, Math.min(field.part.byteLength, buffer.byteLength - start));
}
