// A shape is plain data that describes a struct, so that a browser can be given one too:
// { dtype }, { dtype, rows, columns }, { element, length }, or { members: [{ shape, gap }] }.

export const memberName = (slot) => `m${slot}`;
export const componentName = (slot) => `c${slot}`;

const range = (length) => Array.from({ length }, (_, index) => index);

/** The keys below a shape that is no scalar, each with its own shape. */
export function childrenOf(shape) {
  if (shape.members) return shape.members.map((member, slot) => [memberName(slot), member.shape]);
  if (shape.element) return range(shape.length).map((index) => [index, shape.element]);
  const { dtype, rows, columns } = shape;
  return range(rows * columns).map((slot) => [componentName(slot), { dtype }]);
}

const isScalar = (shape) => shape.dtype && !shape.rows;

/** Every number of a shape: its keys, its dtype, and how C and shaders spell the way to it. */
export function leavesOf(shape, spellElement = (index) => `[${index}]`) {
  if (isScalar(shape)) return [{ keys: [], dtype: shape.dtype, code: '' }];
  return childrenOf(shape).flatMap(([key, child], slot) => {
    const { rows, columns } = shape;
    let step = `.${key}`;
    if (shape.element) step = spellElement(key, child);
    if (rows) step = columns > 1 ? `[${Math.floor(slot / rows)}][${slot % rows}]` : `[${slot}]`;
    if (rows === 1) step = '';
    return leavesOf(child, spellElement).map((leaf) => ({
      ...leaf,
      keys: [key, ...leaf.keys],
      code: step + leaf.code,
    }));
  });
}

/** A plain nested value, with what `next` gives for each dtype. */
export function itemOf(shape, next) {
  if (isScalar(shape)) return next(shape.dtype);
  const entries = childrenOf(shape).map(([key, child]) => [key, itemOf(child, next)]);
  return shape.element ? entries.map(([, value]) => value) : Object.fromEntries(entries);
}

/** The struct of a shape. A member's `gap` moves it on by so many values, or 16 bytes for each. */
export function structOf(shape, { namedtypedtuple, struct }, options) {
  const specOf = (inner) => {
    if (inner.members) return { type: build(inner, {}) };
    if (inner.element) {
      const element = specOf(inner.element);
      return inner.element.element
        ? { type: element, length: inner.length }
        : { ...element, length: inner.length };
    }
    const { dtype, rows, columns } = inner;
    if (!rows) return { type: dtype };
    return { type: namedtypedtuple(range(rows * columns).map(componentName)), dtype, columns };
  };
  const build = ({ members }, own) => {
    const fields = {};
    members.forEach(({ shape: inner, gap }, slot) => {
      const name = memberName(slot);
      fields[name] = specOf(inner);
      if (!gap) return;
      const step = isScalar(inner) ? (inner.dtype === 'float16' ? 2 : 4) : 16;
      fields[name].byteOffset = struct(fields, options).offsetOf(name) + gap * step;
    });
    return struct(fields, own);
  };
  return build(shape, options);
}
