import type { ArrayLayout } from '../array/array-layout.ts';
import { acceptClones, revived } from '../array/generic-code.ts';
import { tupleRecord, warmUpRefs } from '../array/layouts.ts';
import type { StructList, TupleList } from '../array/list-types.ts';
import { copyRecords } from '../array/moves/copy.ts';
import { arrayOver } from '../array/record-array.ts';
import { checkStructLayout } from '../array/struct-statics.ts';
import type { ChannelsIf, DemandedIf } from '../array/struct-types.ts';
import type { OwnBuffer } from '../array/tuple-types.ts';
import { checkEncoding } from '../layout/encoding.ts';
import { checkShared } from '../memory/allocate.ts';
import { remembered } from '../support/cache.ts';
import { invalid } from '../support/errors.ts';
import { defineMembers } from '../support/members.ts';
import { ofThisCopy } from '../support/protocol.ts';
import type { Properties } from '../support/validate.ts';
import { checkInteger, checkOptions } from '../support/validate.ts';
import type { Family } from '../typed/constructor.ts';
import { familyOf } from '../typed/constructor.ts';
import type { AnyFactory } from '../typed/types.ts';
import { compiledListMembers, listMembers } from './list-members.ts';
import { ListStorage } from './list-storage.ts';
import type { Spacer } from './strides.ts';
import { spacerOf } from './strides.ts';
import { SPACER } from './struct.ts';
import type { ListOptions, Struct, StructFields } from './types.ts';

const tupleSpacer = /* @__PURE__ */ remembered((family: Family) => {
  const encoding = checkEncoding({}, family.own.dtype, 'list');
  return spacerOf(tupleRecord(family, encoding), encoding.size);
});

function spacerFor(type: unknown): Spacer {
  const family = familyOf(type);
  if (family?.own.fields.length) return tupleSpacer(family);
  if (typeof type === 'function' && SPACER in type) return type[SPACER] as Spacer;
  throw invalid(
    'list: type',
    `a struct${ofThisCopy(type, 'struct')}, or a tuple factory with fields`,
    type,
  );
}

function completeLists(layout: ArrayLayout): void {
  defineMembers(layout.prototype, listMembers);
  if (layout.compiled) defineMembers(layout.prototype, compiledListMembers(layout));
  acceptClones(layout.prototype, (clone) => {
    const { factory } = layout.record.tuple ?? {};
    const records = revived(layout, clone, factory);
    const storage = new ListStorage(layout, factory, records.length);
    storage.resize(records.length);
    copyRecords(storage.open(), 0, records, 0, records.length);
    return storage;
  });
  warmUpRefs(layout, () => {
    const storage = new ListStorage(layout, undefined, 1);
    storage.resize(1);
    return arrayOver(storage);
  });
}

export function listLayout(type: unknown, settings: Properties): ArrayLayout {
  const layout = checkStructLayout(spacerFor(type)(settings, 'list'), settings, 'list', true);
  if (!('push' in layout.prototype)) completeLists(layout);
  return layout;
}

/**
 * An array of a struct or a tuple factory that grows and shrinks. Its refs, attributes and
 * subarrays follow it when it moves to larger memory.
 *
 * @example
 * const points = list(Point);
 * points.push([1, 2]);
 * points.at(0).y; // => 2
 */
export function list<
  Fields extends StructFields,
  Planar extends boolean = boolean,
  Shared extends boolean = false,
>(
  type: Struct<Fields>,
  options?: ListOptions<Planar, Shared>,
): StructList<
  Fields,
  ChannelsIf<Planar, Fields, OwnBuffer<Shared>>,
  NoInfer<OwnBuffer<Shared>>,
  NoInfer<DemandedIf<Planar, Fields, OwnBuffer<Shared>>>
>;
export function list<P extends AnyFactory, Shared extends boolean = false>(
  type: P,
  options: ListOptions<boolean, Shared> & { readonly planar: true },
): TupleList<P, NoInfer<OwnBuffer<Shared>>, { readonly '~planar'?: never }>;
export function list<P extends AnyFactory, Shared extends boolean = false>(
  type: P,
  options?: ListOptions<boolean, Shared>,
): TupleList<P, NoInfer<OwnBuffer<Shared>>>;
export function list(type: unknown, options?: unknown): unknown {
  const settings = checkOptions(options, 'list', ['capacity', 'planar', 'byteStride', 'shared']);
  const layout = listLayout(type, settings);
  return arrayOver(
    new ListStorage(
      layout,
      type,
      checkInteger(settings.capacity ?? 0, 'list: capacity'),
      checkShared(settings.shared ?? false, 'list'),
    ),
  );
}
