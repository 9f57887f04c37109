import type { Properties } from '../../support/validate.ts';
import { isFieldName } from '../../typed/field-names.ts';
import { createFactory } from '../factories.ts';
import type { Lane } from '../lane.ts';
import { isAligned } from '../layout.ts';
import { type ArrayLayout, arrayOver } from '../record-array.ts';
import type { Storage } from '../storage.ts';
import { tupleLayout } from '../tuple-layouts.ts';
import { type GroupPart, groupPart, type Member, tuplePart } from './parts.ts';
import type { NestedLayout } from './struct-array.ts';

type LayoutFinder = (root: GroupPart, lane: Lane, planar: boolean) => ArrayLayout;

/** A scalar or a fixed array, as the one field of a record. */
function alone({ name, part }: Member): GroupPart {
  if (part.kind !== 'scalar') {
    return groupPart(name, [{ name, part, byteOffset: 0 }], part.byteLength);
  }
  const { encoding } = part;
  const usable = isFieldName(name);
  const dtype = encoding.dtype === 'int24' ? 'int32' : encoding.dtype;
  const family = createFactory(name, [usable ? name : 'value'], dtype);
  return tuplePart({
    family,
    factory: family.Factory,
    encoding,
    columns: 1,
    ...(!usable && { alias: name }),
  });
}

const records = new WeakMap<Member, GroupPart>();

function recordOf(member: Member): GroupPart {
  if (member.part.kind === 'group') return member.part;
  if (!records.has(member)) records.set(member, alone(member));
  return records.get(member)!;
}

/** An array for each member of the records, over the same memory. */
export function attributesOf(storage: Storage<NestedLayout>, layoutOver: LayoutFinder): Properties {
  const { root, plan, planar, leaves } = storage.open().layout;
  const entries = root.members.map((member, slot) => {
    const { firstLeaf, endLeaf } = plan.sites[0]!.children[slot]!;
    const shift = planar ? 0 : member.byteOffset;
    const own = planar ? storage.lanes.slice(firstLeaf, endLeaf) : storage.lanes;
    const lanes = own.map((lane) => lane.shifted(shift));
    const [record, lane] = [recordOf(member), lanes[0]!];
    const { tuple } = record;
    const { encoding } = leaves[firstLeaf]!;
    const layout =
      tuple && tuple.alias === undefined && (planar || !tuple.padded)
        ? tupleLayout(tuple.family, encoding, {
            planar,
            aligned: isAligned(encoding, lane.byteOffset, lane.byteStride),
            movable: lane.movable,
          })
        : layoutOver(record, lane, planar);
    return [member.name, arrayOver(storage.part(layout, lanes, tuple?.factory, shift))];
  });
  return Object.freeze(Object.fromEntries(entries));
}
