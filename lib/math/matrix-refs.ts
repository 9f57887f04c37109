import type { RefOrigin } from '../access/refs.ts';
import { ORIGIN } from '../access/refs.ts';
import { isLeaf } from '../layout/fields.ts';
import { AT, hasLoneView, VALUES } from '../layout/layout.ts';
import { js, literal } from '../support/codegen.ts';
import { matrixFields } from '../typed/matrices.ts';

// A ref to a matrix whose cells are plain floats, one after another in one view.

/** Where they are, from the ref's position. Any other ref has the length 0. */
interface Run {
  readonly length: number;
  readonly spacing: number;
  readonly index: number;
}

/** On the origin of refs, once it has been looked at. A WeakMap would take longer than the math. */
const RUN: unique symbol = /* @__PURE__ */ Symbol('run');

const NONE: Run = { length: 0, spacing: 0, index: 0 };

function runIn({ layout, field: { part, children } }: RefOrigin): Run {
  const [first] = children;
  const size = Math.sqrt(children.length);
  if (!layout.aligned || !layout.compiled || !hasLoneView(layout) || part.kind !== 'group')
    return NONE;
  if (
    ![2, 3, 4].includes(size) ||
    JSON.stringify(part.fields) !== JSON.stringify(matrixFields(size))
  )
    return NONE;
  if (!isLeaf(first!)) return NONE;
  const isRun = children.every(
    (cell, slot) =>
      isLeaf(cell) && cell.encoding.dtype.startsWith('float') && cell.index === first.index + slot,
  );
  return isRun ? { length: children.length, spacing: first.spacing, index: first.index } : NONE;
}

function runOf(origin: (RefOrigin & { [RUN]?: Run }) | undefined): Run {
  if (!origin) return NONE;
  origin[RUN] = runIn(origin);
  return origin[RUN];
}

export const VIEW_SCOPE = { ORIGIN, RUN, runOf };

/** A test, which unless it holds has set the variables `nameView` and `nameAt`. */
export const lacksViewCode = (name: string, length: number): string => js`
  (${name}Run = ${name}[ORIGIN]?.[RUN] ?? runOf(${name}[ORIGIN])).length !== ${length} ||
  (${name}View = ${name}[${literal(VALUES)}])[
    (${name}At = ${name}[${literal(AT)}] * ${name}Run.spacing + ${name}Run.index) + ${length - 1}
  ] === undefined`;
