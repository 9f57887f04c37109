import type { RefOrigin } from '../access/refs.ts';
import { ORIGIN } from '../access/refs.ts';
import { isLeaf } from '../layout/fields.ts';
import { AT, hasLoneView, VALUES } from '../layout/layout.ts';
import { js, literal } from '../support/codegen.ts';

// A ref whose fields are plain floats, one after another in one view, can be read as a tuple is.

/** Where they are, from the ref's position. */
interface Run {
  /** The same for refs with the same names in the same order, and 0 for a ref of any other sort. */
  readonly shape: number;
  readonly spacing: number;
  readonly index: number;
}

/** On the origin of refs, once it has been looked at. A WeakMap would take longer than the math. */
const RUN: unique symbol = /* @__PURE__ */ Symbol('run');

const NONE: Run = { shape: 0, spacing: 0, index: 0 };

const shapes = /* @__PURE__ */ new Map<string, number>();

function shapeOf(fields: readonly string[]): number {
  const key = JSON.stringify(fields);
  if (!shapes.has(key)) shapes.set(key, shapes.size + 1);
  return shapes.get(key)!;
}

function runIn({ layout, field: { part, children } }: RefOrigin): Run {
  const [first] = children;
  if (!layout.aligned || !layout.compiled || !hasLoneView(layout) || part.kind !== 'group')
    return NONE;
  if (!first || !isLeaf(first)) return NONE;
  const isRun = children.every(
    (cell, slot) =>
      isLeaf(cell) && cell.encoding.dtype.startsWith('float') && cell.index === first.index + slot,
  );
  return isRun ? { shape: shapeOf(part.fields), spacing: first.spacing, index: first.index } : NONE;
}

function runOf(origin: (RefOrigin & { [RUN]?: Run }) | undefined): Run {
  if (!origin) return NONE;
  origin[RUN] = runIn(origin);
  return origin[RUN];
}

export const VIEW_SCOPE = { ORIGIN, RUN, runOf };

/** A test, which unless it holds has set the variables `nameView` and `nameAt`. */
export const lacksViewCode = (name: string, fields: readonly string[]): string => js`
  (${name}Run = ${name}[ORIGIN]?.[RUN] ?? runOf(${name}[ORIGIN])).shape !== ${shapeOf(fields)} ||
  (${name}View = ${name}[${literal(VALUES)}])[
    (${name}At = ${name}[${literal(AT)}] * ${name}Run.spacing + ${name}Run.index) + ${fields.length - 1}
  ] === undefined`;
