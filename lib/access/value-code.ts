import { scalingOf } from '../layout/encoding.ts';
import type { Field, Leaf } from '../layout/fields.ts';
import type { Layout } from '../layout/layout.ts';
import { hasLoneView } from '../layout/layout.ts';
import { kindOfValue } from '../layout/parts.ts';
import { viewName } from '../memory/named-views.ts';
import { js } from '../support/codegen.ts';
import { byteCodecOf } from './codecs.ts';
import { thrower } from './value-closures.ts';

// The source text that reads and writes a value at its address. value-closures.ts is its twin.
// `at` is a position at the leaf's own scale, and `values` is what a ref holds beside it.

/** Turns any test into a guard, as ref-code.ts explains: index 0 passes, and 1 fails. */
export const GUARD = /* @__PURE__ */ new Uint8Array(1);

/** What the text needs in scope. `gone` throws for the first layout. */
export function valueScope(...layouts: readonly Layout[]): Record<string, unknown> {
  const scope: Record<string, unknown> = { GUARD, gone: thrower(layouts[0]!) };
  for (const { leaves, aligned } of layouts) {
    for (const { encoding, bits, names } of leaves) {
      const { dtype } = encoding;
      if (!aligned) [scope[`load_${dtype}`], scope[`save_${dtype}`]] = byteCodecOf(encoding);
      Object.assign(scope, bits?.scope, names?.scope);
    }
  }
  return scope;
}

export const times = (term: string, factor: number): string =>
  factor === 1 ? term : `${term} * ${factor}`;

/** The position of an element of a fixed array. */
export function elementCode({ zoom, step }: Field, at: string, index: string | number): string {
  return `(${times(at, zoom)} + ${times(`${index}`, step)})`;
}

/** Each member or element of a field, with its position. */
export function childrenAt(field: Field, at: string): [child: Field, at: string][] {
  const { part, children } = field;
  if (part.kind !== 'array') return children.map((child) => [child, at]);
  return Array.from({ length: part.length }, (_, i) => [children[0]!, elementCode(field, at, i)]);
}

/** The index of a leaf in its view. */
export function indexCode({ spacing, index }: Leaf, at: string): string {
  return times(at, spacing) + (index === 0 ? '' : ` + ${index}`);
}

/** The view that holds a leaf. */
export function viewCode(layout: Layout, { view }: Leaf, values: string): string {
  if (hasLoneView(layout)) return values;
  return `${layout.movable ? `${values}.current().named` : values}.${viewName(view)}`;
}

/** Declares the views of the storage in a variable, each named after it. */
export function declareViews({ views }: Layout, storage: string): string {
  return `const ${views.map((_, view) => `${storage}${view} = ${storage}.views[${view}]`).join()};`;
}

/** What a ref reads, from what is stored. */
export function decodeCode({ encoding, bits, bool, names }: Leaf, given: string): string {
  const stored = bits?.readCode(given) ?? given;
  if (names) return `load_${names.id}(${stored})`;
  if (bool) return `((${stored}) !== 0)`;
  if (!encoding.normalized) return stored;
  const { scale, zero, minSteps } = scalingOf(encoding);
  // A power of two has an exact inverse.
  if (encoding.normalized === 'pcm') return `(((${stored}) - ${zero}) * ${1 / scale})`;
  return `(${minSteps < 0 ? `Math.max(${stored}, ${minSteps})` : `(${stored})`} / ${scale})`;
}

/** What is stored for a value. A bit field also needs what is `stored` now. */
export function encodeCode(
  { encoding, bits, bool, names }: Leaf,
  value: string,
  stored: string,
): string {
  const number = bool ? `((${value}) ? 1 : 0)` : names ? `save_${names.id}(${value})` : value;
  if (!encoding.normalized) return bits?.writeCode(number, stored) ?? number;
  const { scale, zero, minSteps, maxSteps } = scalingOf(encoding);
  const steps = `Math.round(Math.min(Math.max((${value}) * ${scale}, ${minSteps}), ${maxSteps}))`;
  return zero === 0 ? steps : `(${steps} | 0) + ${zero}`;
}

// Those who use the next four have checked that the record is there.

/** Reads a leaf as it is stored. */
export function loadCode({ aligned }: Layout, leaf: Leaf, view: string, at: string): string {
  const { dtype, littleEndian } = leaf.encoding;
  const index = indexCode(leaf, at);
  return aligned ? `${view}[${index}]` : `load_${dtype}(${view}, ${index}, ${littleEndian})`;
}

export function saveCode(
  { aligned }: Layout,
  leaf: Leaf,
  view: string,
  at: string,
  stored: string,
): string {
  const { dtype, littleEndian } = leaf.encoding;
  const index = indexCode(leaf, at);
  return aligned
    ? `${view}[${index}] = ${stored}`
    : `save_${dtype}(${view}, ${index}, ${stored}, ${littleEndian})`;
}

/** Reads a leaf as a ref does. */
export function readCode(layout: Layout, leaf: Leaf, view: string, at: string): string {
  return decodeCode(leaf, loadCode(layout, leaf, view, at));
}

export function writeCode(
  layout: Layout,
  leaf: Leaf,
  view: string,
  at: string,
  value: string,
): string {
  const stored = encodeCode(leaf, value, loadCode(layout, leaf, view, at));
  return `${saveCode(layout, leaf, view, at, stored)};`;
}

// The rest check for themselves. A DataView throws when its bytes are gone, so it needs no guard.

/** A guard, which gives `undefined` if the position of a field is past the end of its list. */
function listGuard({ scale }: Field, values: string, at: string): string {
  return `GUARD[+(${at} >= ${times(`${values}.end`, scale)})]`;
}

/** Whether the views of these leaves end before the position of a field that holds them. */
export function viewsLackCode(
  layout: Layout,
  { scale }: Field,
  leaves: readonly Leaf[],
  values: string,
  at: string,
): string[] {
  // The first leaf of each view will do.
  const firsts = new Map(leaves.map((leaf) => [leaf.view, leaf] as const).reverse());
  return [...(layout.aligned ? firsts.values() : [])].map((leaf) => {
    const inner = times(at, leaf.scale / scale);
    return `${loadCode(layout, leaf, viewCode(layout, leaf, values), inner)} === undefined`;
  });
}

/** Whether there is no record at the position of a field, as its first so many leaves tell. */
export function lacksCode(
  layout: Layout,
  field: Field,
  values: string,
  at: string,
  leafCount = 1,
): string {
  const leaves = layout.leaves.slice(field.firstLeaf, field.firstLeaf + leafCount);
  const tests = viewsLackCode(layout, field, leaves, values, at);
  // No view tells of a position below 0 then.
  if (layout.growing && !layout.aligned) tests.push(`${at} < 0`);
  if (layout.growing) tests.unshift(`${listGuard(field, values, at)} === undefined`);
  return tests.join(' || ') || 'false';
}

/** The index of a leaf of a list, which is in no view if the record is past the end. */
function liveIndexCode(leaf: Leaf, values: string, at: string): string {
  return `${at} < ${times(`${values}.end`, leaf.scale)} ? ${indexCode(leaf, at)} : -1`;
}

/** Reads a leaf, or calls `gone`. */
export function getCode(
  layout: Layout,
  leaf: Leaf,
  values: string,
  at: string,
  gone = 'gone',
): string {
  const view = viewCode(layout, leaf, values);
  if (layout.aligned) {
    const index = layout.growing ? liveIndexCode(leaf, values, at) : indexCode(leaf, at);
    return decodeCode(leaf, `${view}[${index}] ?? ${gone}()`);
  }
  const value = readCode(layout, leaf, view, at);
  return layout.growing ? `(${listGuard(leaf, values, at)} ?? ${gone}(), ${value})` : value;
}

/** Statements that write the variable `value` to a leaf, or throw. */
export function setCode(layout: Layout, leaf: Leaf, values: string, at: string): string {
  const { aligned, growing, movable } = layout;
  // A `valueOf` may move the memory, so it must run before the view is fetched.
  const conversion = { number: 'value = +value;', bigint: 'value = BigInt.asIntN(64, value);' };
  const convert = ((growing || movable) && Reflect.get(conversion, kindOfValue(leaf))) || '';
  if (!aligned) {
    return js`
      ${convert}
      if (${lacksCode(layout, leaf, values, at)}) gone();
      ${writeCode(layout, leaf, viewCode(layout, leaf, values), at, 'value')}`;
  }
  if (!growing) {
    return js`
      ${convert}
      var view = ${viewCode(layout, leaf, values)}, index = ${indexCode(leaf, at)};
      view[index] ?? gone();
      view[index] = ${encodeCode(leaf, 'value', 'view[index]')};`;
  }
  // Variables are reused, for the fewest bytes of bytecode.
  return js`
    ${convert}
    var view = ${values}, index = ${at};
    index = ${liveIndexCode(leaf, 'view', 'index')};
    view = ${viewCode(layout, leaf, 'view')};
    view[index] ?? gone();
    view[index] = ${encodeCode(leaf, 'value', 'view[index]')};`;
}
