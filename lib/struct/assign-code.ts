import type { RefOrigin } from '../access/refs.ts';
import type { ReadSome } from '../access/write-code.ts';
import {
  atPosition,
  canSpell,
  readAllCode,
  writerCode,
  writerScope,
} from '../access/write-code.ts';
import type { Field } from '../layout/fields.ts';
import type { GroupPart } from '../layout/parts.ts';
import { isText } from '../layout/parts.ts';
import { remembered } from '../support/cache.ts';
import { canCompile, compile, js, literal } from '../support/codegen.ts';

/** Writes the values that an item has, if they are all plainly right, and gives whether it did. */
export type Assigner = (values: unknown, at: number, item: unknown) => boolean;

const someElements = (source: string, names: readonly string[]): string => js`
  if (!(Array.isArray(${source}) || ArrayBuffer.isView(${source})) || !(${source}.length <= ${names.length})) return false;
  ${names.map((name, index) => `${name} = ${source}[${index}];`)}`;

/** A plain object may leave members out. Any other source must be a whole tuple. */
function someMembers(part: GroupPart, source: string, names: readonly string[]): string {
  // What every object inherits would pass for a key.
  if (part.fields.some((field) => field in Object.prototype)) return 'return false;';
  const readAll = (key: (slot: number) => string | number): string[] =>
    names.map((name, slot) => `${name} = ${source}[${key(slot)}] ?? null;`);
  const wholeTuple = js`
    if (${source}[KIND] === 'ref' && ${source}.length !== ${names.length}) return false;
    ${readAllCode(part, source, readAll)}`;
  return js`
    if (${source}.constructor === Object) {
      var unknownKeys = 0;
      for (var key in ${source}) unknownKeys++;
      ${names.map((name, slot) => `if ((${name} = ${source}[${literal(part.fields[slot]!)}]) !== undefined) unknownKeys--;`)}
      if (unknownKeys !== 0) return false;
    } else {
      ${part.tuple ? wholeTuple : 'return false;'}
    }`;
}

const readSomeCode: ReadSome = (part, source, names) => js`
  if (${source} === null) return false;
  ${part.kind === 'array' ? someElements(source, names) : someMembers(part, source, names)}`;

/** Past this, a call would pass more values than it saves time. */
const MAX_ASSIGNED_VALUES = 256;

/** The values that the source of a field's writer spells out. */
function spelledValues(field: Field): number {
  if (isText(field.part)) return 1;
  if (field.part.kind !== 'group') return canSpell(field) ? field.valueCount : 0;
  return field.children.reduce((sum, child) => sum + spelledValues(child), 0);
}

export const assignerOf = /* @__PURE__ */ remembered(({ layout, field }: RefOrigin): Assigner => {
  if (!layout.compiled || !canCompile() || spelledValues(field) > MAX_ASSIGNED_VALUES) {
    return () => false;
  }
  return compile(
    `${layout.name} assign`,
    writerScope(layout),
    js`
      ${writerCode(layout, field, 'assign', atPosition(layout, field), readSomeCode)}
      return assign;`,
  );
});
