import type { Encoding } from '../layout/encoding.ts';
import type { GroupPart, Member, ScalarPart } from '../layout/parts.ts';
import { recordOfOne } from '../layout/parts.ts';
import type { Storage } from '../memory/storage.ts';
import { remembered } from '../support/cache.ts';
import type { Properties } from '../support/validate.ts';
import type { Family } from '../typed/constructor.ts';
import { isFieldName } from '../typed/field-names.ts';
import { createFactory } from './factories.ts';
import { layoutOver, tupleRecord } from './layouts.ts';
import { arrayOver, type RecordArray } from './record-array.ts';

/** With more members than this, each attribute is made when it is first used. */
const MAX_EAGER_ATTRIBUTES = 32;

/** A scalar's attribute is a tuple array, whose one field has its name if a tuple's can. */
const scalarFamily = /* @__PURE__ */ remembered(({ name, part }: Member): Family => {
  const { dtype } = (part as ScalarPart).encoding;
  return createFactory(
    name,
    [isFieldName(name) ? name : 'value'],
    dtype === 'int24' ? 'int32' : dtype,
  );
});

const memberAlone = /* @__PURE__ */ remembered(({ name, part }: Member) => recordOfOne(name, part));

/** The record of a member's attribute. `encoding` is that of its first leaf. */
function recordOf(member: Member, encoding: Encoding, planar: boolean): GroupPart {
  const { name, part } = member;
  if (part.kind === 'array' || (part.kind === 'scalar' && (part.bits || part.names)))
    return memberAlone(member);
  if (part.kind === 'scalar') {
    const extras = { takesBool: part.bool, ...(!isFieldName(name) && { alias: name }) };
    return tupleRecord(scalarFamily(member), encoding, extras);
  }
  const { tuple } = part;
  return tuple && (planar || !tuple.padded) ? tupleRecord(tuple.family, encoding) : part;
}

function attributeOf(storage: Storage, slot: number, Class: { prototype: object }): RecordArray {
  const { record, root, leaves, planar } = storage.open().layout;
  const member = record.members[slot]!;
  const { firstLeaf, endLeaf } = root.children[slot]!;
  const shift = planar ? 0 : member.byteOffset;
  const own = planar ? storage.regions.slice(firstLeaf, endLeaf) : storage.regions;
  const regions = own.map((region) => region.shifted(shift));
  const inner = recordOf(member, leaves[firstLeaf]!.encoding, planar);
  const layout = layoutOver(inner, regions[0]!, planar, Class);
  const { factory } = (member.part as GroupPart).tuple ?? inner.tuple ?? {};
  return arrayOver(storage.attribute(layout, regions, factory, shift));
}

/** An array for each member of the records, over the same memory. `Class` is that of struct arrays. */
export function attributesOf(storage: Storage, Class: { prototype: object }): Properties {
  const { fields } = storage.open().layout.record;
  const attributes = {};
  fields.forEach((name, slot) => {
    let array: RecordArray | undefined;
    const get = (): RecordArray => (array ??= attributeOf(storage, slot, Class));
    const property = fields.length > MAX_EAGER_ATTRIBUTES ? { get } : { value: get() };
    Object.defineProperty(attributes, name, { ...property, enumerable: true });
  });
  return Object.freeze(attributes);
}
