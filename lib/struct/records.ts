import { viewFinder } from '../array/nested/access.ts';
import { readSome } from '../array/nested/items.ts';
import { AT, type NestedRef, VALUES } from '../array/nested/plan.ts';
import { type RefOrigin, SITE } from '../array/nested/refs.ts';
import { firstScalar } from '../array/nested/sites.ts';
import { canCompile } from '../support/codegen.ts';
import { invalid } from '../support/errors.ts';
import { isObject } from '../support/validate.ts';
import { compilePatcher } from './compiled-assign.ts';
import type { AnyRecord, Patch } from './types.ts';

function originOf(record: unknown, method: string): RefOrigin {
  const origin = isObject(record) && (record[SITE] as RefOrigin | undefined);
  if (origin) return origin;
  throw invalid(
    `${method}: record`,
    'a record of a struct or a mesh, or a nested field of one',
    record,
  );
}

export function writeSome(record: unknown, partial: unknown, subject: string): void {
  const origin = originOf(record, 'assign');
  const { plan, site } = origin;
  const { [VALUES]: values, [AT]: at } = record as NestedRef;
  origin.patch ??= plan.layout.compiled && canCompile() ? compilePatcher(plan, site) : () => false;
  if (!origin.patch(values, at, partial)) {
    plan.store(site, values, at, readSome(site.part, partial, subject));
  }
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
  const { plan, site } = originOf(record, 'bytesOf');
  const { layout, scalars } = plan;
  if (layout.planar) throw invalid('bytesOf: the record', 'from an interleaved array', 'planar');
  const { [VALUES]: values, [AT]: at } = record as unknown as NestedRef;
  const first = firstScalar(site);
  // This throws if the record is gone.
  scalars[first.firstLeaf]!.load(values, at * (first.scale / site.scale));
  const { buffer, byteOffset } = viewFinder(layout, 0)(values) as ArrayBufferView<ArrayBuffer>;
  const start = byteOffset + (at * layout.unit) / site.scale + site.byteOffset;
  // The last vertex of a mesh needs no padding.
  return new Uint8Array(buffer, start, Math.min(site.part.byteLength, buffer.byteLength - start));
}
