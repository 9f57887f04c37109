import type { Field, Leaf } from '../layout/fields.ts';
import { isLeaf, isOneValue } from '../layout/fields.ts';
import type { Layout } from '../layout/layout.ts';
import type { ArrayPart, GroupPart } from '../layout/parts.ts';
import { isText, kindOfValue } from '../layout/parts.ts';
import { js, literal } from '../support/codegen.ts';
import { KIND } from '../support/protocol.ts';
import { isPlainObject } from '../support/validate.ts';
import { isSizeAlone } from '../typed/sources.ts';
import {
  childrenAt,
  elementCode,
  indexCode,
  lacksCode,
  valueScope,
  viewCode,
  writeCode,
} from './value-code.ts';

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
export function canSpell(field: Field): boolean {
  return spelledCount(field) <= Math.max(MAX_SPELLED_VALUES, field.endLeaf - field.firstLeaf);
}

function spelledCount(field: Field): number {
  if (isOneValue(field)) return 1;
  const inside = field.children.reduce((sum, child) => sum + spelledCount(child), 0);
  return field.part.kind === 'array' ? field.part.length * inside : inside;
}

export function writerScope(layout: Layout): Record<string, unknown> {
  return { ...valueScope(layout), KIND, NO_ITEM, isPlain, fields: layout.fields };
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
  // A 2D DOMMatrix has the names of a 3 × 3, but keeps its translation under others.
  if (fields.at(-1) === 'm33') byName.unshift(`if (${source}.is2D) return false;`);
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
  /** A leaf, or text. */
  readonly field: Field;
  readonly at: string;
}

const leafOf = ({ field }: Slot): Leaf => (field.children[0] ?? field) as Leaf;
const textCode = ({ number }: Field): string => `fields[${number}].part.text`;

function misfitCode({ name, field }: Slot): string {
  if (!isLeaf(field)) return `!${textCode(field)}.fits(${name})`;
  return field.names
    ? `!fits_${field.names.id}(${name})`
    : `typeof ${name} !== '${kindOfValue(field)}'`;
}

function slotCode(layout: Layout, slot: Slot): string {
  const { name, field, at } = slot;
  const leaf = leafOf(slot);
  if (leaf === field) return writeCode(layout, leaf, `view${leaf.view}`, at, name);
  return `${textCode(field)}.write(view${leaf.view}, ${indexCode(leaf, elementCode(field, at, 0))}, ${name});`;
}

/** Spells out the reading of an item into variables `value0`, `value1` and so on. */
function unpack(root: Field, readSome: ReadSome | undefined): { code: string; slots: Slot[] } {
  const slots: Slot[] = [];
  let sources = 0;
  const take = (field: Field, at: string, source: string): string => {
    if (!canSpell(field) && field.part.kind === 'array') return 'return false;';
    const part = field.part as GroupPart | ArrayPart;
    const inner = childrenAt(field, at).map(([child, position]) => {
      const name = isOneValue(child) ? `value${slots.length}` : `source${sources++}`;
      if (isOneValue(child)) slots.push({ name, field: child, at: position });
      return { child, position, name };
    });
    const names = inner.map(({ name }) => name);
    const reads: Reads = (key) =>
      inner.map(
        ({ child, name }, index) =>
          `${name} = ${source}[${key(index)}]${isOneValue(child) ? '' : ' ?? NO_ITEM'};`,
      );
    const nested = inner
      .filter(({ child }) => !isOneValue(child))
      .map(({ child, position, name }) => {
        const code = take(child, position, name);
        return readSome ? `if (${name} !== undefined) {${code}}` : code;
      });
    return js`
      var ${names.join()};
      ${readSome?.(part, source, names) ?? readAllCode(part, source, reads)}
      ${nested}`;
  };
  if (!isText(root.part)) return { code: take(root, 'at', 'source'), slots };
  return { code: 'var value0 = source;', slots: [{ name: 'value0', field: root, at: 'at' }] };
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
  const mistyped = slots.map((slot) => ifGiven(slot) + misfitCode(slot));
  const views = slots
    .map(leafOf)
    .map((leaf) => `var view${leaf.view} = ${viewCode(layout, leaf, 'values')};`);
  const writes = slots.map(
    (slot) => (readSome ? `if (${slot.name} !== undefined) ` : '') + slotCode(layout, slot),
  );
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
