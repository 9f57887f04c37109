import type { Field, Leaf } from '../layout/fields.ts';
import { isLeaf } from '../layout/fields.ts';
import type { Layout } from '../layout/layout.ts';
import type { ArrayPart, GroupPart } from '../layout/parts.ts';
import { kindOfValue } from '../layout/parts.ts';
import { js, literal } from '../support/codegen.ts';
import { KIND } from '../support/protocol.ts';
import { isPlainObject } from '../support/validate.ts';
import { isSizeAlone } from '../typed/sources.ts';
import { childrenAt, lacksCode, valueScope, viewCode, writeCode } from './value-code.ts';

// The source that writes an item which is plainly right, under the rules at the top of ref-code.ts.
// Every value is read and checked before the record is looked for, since a getter may move that.

/** A fixed array of more values is left to closures, so that it costs no code. */
const MAX_SPELLED_VALUES = 64;

/** Numbers that lists, strings and Maps have, and that would pass for a struct's fields. */
const OWN_NUMBERS = ['length', 'byteLength', 'byteOffset', 'BYTES_PER_ELEMENT', 'size'];

/** An item with none of the fields. */
const NO_ITEM = {};

const isPlain = (item: object): boolean => item.constructor === Object || isPlainObject(item);

/** Whether generated code may have a statement for each value of a field. */
export function canSpell({ valueCount, firstLeaf, endLeaf }: Field): boolean {
  return valueCount <= Math.max(MAX_SPELLED_VALUES, endLeaf - firstLeaf);
}

export function writerScope(layout: Layout): Record<string, unknown> {
  return { ...valueScope(layout), KIND, NO_ITEM, isPlain };
}

/** Statements that read a source into variables, given how each is spelled from its key. */
type Reads = (key: (index: number) => string | number) => string[];

/** Reads every member or element of a part from a source, or returns false. */
export function readAllCode(part: GroupPart | ArrayPart, source: string, reads: Reads): string {
  if (part.kind === 'array') {
    return js`
      if (${source}.length !== ${part.length}) return false;
      ${reads(Number)}`;
  }
  const { fields, members, tuple } = part;
  const byName = reads((slot) => literal(fields[slot]!));
  if (!tuple) {
    const mayMislead = members.some(
      ({ name, part }) => part.kind === 'scalar' && OWN_NUMBERS.includes(name),
    );
    return js`
      if (${mayMislead ? `!isPlain(${source})` : `${source}[KIND] === 'tuple'`}) return false;
      ${byName}`;
  }
  // Engines settle these tests once for each class of item, which they do not for isArray.
  return js`
    ${isSizeAlone(fields) ? `if (${source}.has) return false;` : ''}
    if (
      typeof ${source}.length !== 'number' ||
      ${source}[KIND] === 'ref' ||
      (${source}[KIND] === 'tuple' && ${source}.length === ${fields.length})
    ) {
      ${byName}
    } else {
      if (${source}.length !== ${fields.length} || ${source}[KIND] !== undefined) return false;
      if (${source}[${literal(fields[0]!)}] !== undefined) return false;
      ${reads(Number)}
    }`;
}

/** The same for an item that may leave values out, which are `undefined` in `names` after it. */
export type ReadSome = (part: GroupPart | ArrayPart, source: string, names: string[]) => string;

/** One value of an item: the variable that holds it, and where it goes. */
interface Slot {
  readonly name: string;
  readonly leaf: Leaf;
  readonly at: string;
}

/** Spells out the reading of an item into variables `value0`, `value1` and so on. */
function unpack(root: Field, readSome: ReadSome | undefined): { code: string; slots: Slot[] } {
  const slots: Slot[] = [];
  let sources = 0;
  const take = (field: Field, at: string, source: string): string => {
    if (!canSpell(field) && field.part.kind === 'array') return 'return false;';
    const part = field.part as GroupPart | ArrayPart;
    const inner = childrenAt(field, at).map(([child, position]) => {
      const name = isLeaf(child) ? `value${slots.length}` : `source${sources++}`;
      if (isLeaf(child)) slots.push({ name, leaf: child, at: position });
      return { child, position, name };
    });
    const names = inner.map(({ name }) => name);
    const reads: Reads = (key) =>
      inner.map(
        ({ child, name }, index) =>
          `${name} = ${source}[${key(index)}]${isLeaf(child) ? '' : ' ?? NO_ITEM'};`,
      );
    const nested = inner
      .filter(({ child }) => !isLeaf(child))
      .map(({ child, position, name }) => {
        const code = take(child, position, name);
        return readSome ? `if (${name} !== undefined) {${code}}` : code;
      });
    return js`
      var ${names.join()};
      ${readSome?.(part, source, names) ?? readAllCode(part, source, reads)}
      ${nested}`;
  };
  return { code: take(root, 'at', 'source'), slots };
}

/** Where a writer writes. */
export interface Destination {
  /** Those of its function, before the item. */
  readonly parameters: string;
  /** Statements that leave the record's `values` and `at` in those variables, or throw. */
  readonly find: string;
  /** Statements for when it has been written. */
  readonly finish?: string;
}

/** A field that a ref has the position of. */
export function atPosition(layout: Layout, field: Field): Destination {
  const lacks = lacksCode(layout, field, 'values', 'at', field.endLeaf - field.firstLeaf);
  return { parameters: 'values, at', find: `if (${lacks}) gone();` };
}

/** Declares `function name(…, item)`, which gives whether it has written the item. */
export function writerCode(
  layout: Layout,
  field: Field,
  name: string,
  { parameters, find, finish = '' }: Destination,
  readSome?: ReadSome,
): string {
  if (!readSome && !canSpell(field)) return `function ${name}() { return false; }`;
  const { code, slots } = unpack(field, readSome);
  const names = slots.map((slot) => slot.name).join();
  const ifGiven = (slot: Slot): string => (readSome ? `${slot.name} !== undefined && ` : '');
  const mistyped = slots.map(
    (slot) => `${ifGiven(slot)}typeof ${slot.name} !== '${kindOfValue(slot.leaf)}'`,
  );
  const views = slots.map(
    ({ leaf }) => `var view${leaf.view} = ${viewCode(layout, leaf, 'values')};`,
  );
  const writes = slots.map(({ name, leaf, at }) => {
    const write = writeCode(layout, leaf, `view${leaf.view}`, at, name);
    return readSome ? `if (${name} !== undefined) ${write}` : write;
  });
  return js`
    function ${name}Values(${parameters}, ${names}) {
      if (${mistyped.join(' || ') || 'false'}) return false;
      ${find}
      ${[...new Set(views)]}
      ${writes}
      ${finish}
      return true;
    }

    function ${name}(${parameters}, item) {
      var source = item ?? ${readSome ? 'null' : 'NO_ITEM'};
      ${code}
      return ${name}Values(${parameters}, ${names});
    }`;
}
