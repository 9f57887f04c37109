import { js, literal } from '../../support/codegen.ts';
import { isSizeAlone } from '../../typed/sources.ts';
import { viewIn, writeCode } from '../compiled/leaves.ts';
import { viewCode } from '../compiled/refs.ts';
import { kindOfValue, type Layout } from '../layout.ts';
import type { GroupPart, ScalarPart } from './parts.ts';
import type { Plan } from './plan.ts';
import type { Site } from './sites.ts';

// The source that writes an item which is plainly right, under the rules of compiled/refs.ts.

/** A larger part is written the general way, so a long array costs no code. */
export const MAX_SPELLED_VALUES = 64;

/** Numbers that lists, strings, Maps and refs have, and that would pass for a struct's fields. */
const OWN_NUMBERS = ['length', 'byteLength', 'byteOffset', 'BYTES_PER_ELEMENT', 'size', 'at'];

/** The position of an element of the array at a site. */
export function elementCode({ zoom, step }: Site, at: string, index: string): string {
  const times = (term: string, factor: number): string =>
    factor === 1 ? term : `${term} * ${factor}`;
  return `(${times(at, zoom)} + ${times(index, step)})`;
}

/** Declares the views of these leaves as `view0`, `view1` and so on. */
function viewsCode(layout: Layout, leaves: readonly number[]): string {
  const views = leaves.map(
    (leaf) => `${viewIn(layout, leaf, 'view')} = ${viewCode(layout, leaf, 'values')}`,
  );
  return `var ${[...new Set(views)].join()};`;
}

interface Slot {
  readonly site: Site;
  readonly at: string;
}

/** Spells out the reading of one item into variables `value0`, `value1` and so on. */
class Unpacker {
  readonly slots: Slot[] = [];
  readonly statements: string[] = [];
  #sources = 0;

  /** Adds the statements that take apart the variable `source`, which holds the item of a site. */
  unpack(site: Site, at: string, source: string): void {
    const { part, children } = site;
    const count = part.kind === 'array' ? part.length : children.length;
    const inner = Array.from({ length: count }, (_, index): Slot => {
      if (part.kind !== 'array') return { site: children[index]!, at };
      return { site: children[0]!, at: elementCode(site, at, `${index}`) };
    });
    const isScalar = ({ site }: Slot): boolean => site.part.kind === 'scalar';
    const names = inner.map((slot) =>
      isScalar(slot) ? `value${this.slots.push(slot) - 1}` : `source${this.#sources++}`,
    );
    const read = (key: (index: number) => string | number): string[] =>
      inner.map((slot, index) => {
        const fallback = isScalar(slot) ? '' : ' ?? NO_ITEM';
        return `${names[index]} = ${source}[${key(index)}]${fallback};`;
      });
    this.statements.push(`var ${names.join()};`);
    this.statements.push(
      part.kind === 'group' ? groupCode(part, source, read) : listCode(source, count, read(Number)),
    );
    inner.forEach((slot, index) => {
      if (!isScalar(slot)) this.unpack(slot.site, slot.at, names[index]!);
    });
  }
}

const listCode = (source: string, count: number, reads: string[]): string => js`
  if (${source}.length !== ${count}) return false;
  ${reads}`;

/** Reads every member of a group from a source, by the statements that `read` gives for its keys. */
export function groupCode(
  { fields, members, tuple }: GroupPart,
  source: string,
  read: (key: (index: number) => string | number) => string[],
): string {
  const byName = read((slot) => literal(fields[slot]!));
  if (!tuple) {
    const mayMislead = members.some(
      ({ name, part }) => part.kind === 'scalar' && OWN_NUMBERS.includes(name),
    );
    const isOther = mayMislead ? `!isPlain(${source})` : `${source}[KIND] === 'tuple'`;
    return js`
      if (${isOther}) return false;
      ${byName}`;
  }
  // Engines settle these tests once for each class of item.
  return js`
    ${isSizeAlone(fields) ? `if (${source}.has) return false;` : ''}
    if (${source}[${literal(fields[0]!)}] === undefined) {
      if (${source}.length !== ${fields.length} || ${source}[KIND] !== undefined) return false;
      ${read(Number)}
    } else {
      if (${source}[KIND] === 'tuple' && ${source}.length !== ${fields.length}) return false;
      ${byName}
    }`;
}

/**
 * Declares `function name(values, at, item)`, which gives whether it has written the item. Its
 * caller has checked that the record is there.
 */
export function putFunction({ local }: Plan, site: Site, name: string): string {
  if (site.valueCount > MAX_SPELLED_VALUES) return `function ${name}() { return false; }`;
  const unpacker = new Unpacker();
  unpacker.unpack(site, 'at', 'source');
  const { slots, statements } = unpacker;
  const values = slots.map((_, number) => `value${number}`).join();
  const mistyped = slots.map(
    (slot, number) => `typeof value${number} !== '${kindOfValue(slot.site.part as ScalarPart)}'`,
  );
  const writes = slots.map(({ site: { firstLeaf: leaf }, at }, number) => {
    const value = `${local.leaves[leaf]!.bool ? '+' : ''}value${number}`;
    return writeCode(local, leaf, viewIn(local, leaf, 'view'), at, value);
  });
  return js`
    function ${name}Values(values, at, ${values}) {
      if (${mistyped.join(' || ')}) return false;
      ${viewsCode(
        local,
        slots.map((slot) => slot.site.firstLeaf),
      )}
      ${writes}
      return true;
    }

    function ${name}(values, at, item) {
      var source = item ?? NO_ITEM;
      ${statements}
      return ${name}Values(values, at, ${values});
    }`;
}
