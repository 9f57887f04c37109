import type { Ref, RefOrigin } from '../access/refs.ts';
import { originOf, UNLOCKED } from '../access/refs.ts';
import { valueAccess, viewFinder } from '../access/value-closures.ts';
import { store } from '../access/write-closures.ts';
import type { ArrayLayout } from '../array/array-layout.ts';
import { AT, unusedName, VALUES } from '../layout/layout.ts';
import type { Storage } from '../memory/storage.ts';
import { remembered } from '../support/cache.ts';
import { invalid, visible } from '../support/errors.ts';
import { isObject } from '../support/validate.ts';
import { assignerOf } from './assign-code.ts';
import { PartialReader } from './partial-items.ts';
import type { AnyRecord, Patch } from './types.ts';

/** On a record with a runtime-sized field, whose ref covers only the fields before that. */
export const WHOLE: unique symbol = Symbol('whole record');

export interface Whole {
  readonly identity: object;
  /** Of the runtime-sized field. */
  toJSON(): unknown[];
  assign(partial: unknown, subject: string): void;
  bytes(): Uint8Array<ArrayBuffer>;
}

export const wholeOf = (record: unknown): Whole | undefined =>
  isObject(record) ? (record[WHOLE] as Whole | undefined) : undefined;

function checkRecord(record: unknown, method: string): RefOrigin {
  const origin = originOf(record);
  if (origin) return origin;
  const expected = 'a record of a struct or a mesh, a nested field of one, or a ref';
  throw invalid(`${method}: record`, expected, record);
}

export function writeSome(record: unknown, partial: unknown, subject: string): void {
  const whole = wholeOf(record);
  if (whole) {
    whole.assign(partial, subject);
    return;
  }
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

export const lockedPrototypeOf = (layout: ArrayLayout): object => lockOf(layout).prototype;

/** The first record of a storage, on its own. */
export function recordOver(
  { layout, values }: Storage<ArrayLayout>,
  prototype: object = lockedPrototypeOf(layout),
): object {
  const { key, property } = lockOf(layout);
  const record = Object.defineProperty(Object.create(prototype), key, property);
  const place = { enumerable: true, configurable: true };
  Object.defineProperty(record, VALUES, { ...place, value: values });
  Object.defineProperty(record, AT, { ...place, value: 0 });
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
  const whole = wholeOf(record);
  if (whole) return whole.bytes();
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
  const { ownBytes = field.part.byteLength } = field.part as { ownBytes?: number };
  return new Uint8Array(buffer, start, Math.min(ownBytes, buffer.byteLength - start));
}
