import fc from 'fast-check';
import { leavesOf } from './struct-shapes.js';

export const C_DTYPES = [
  'float64',
  'float32',
  'int64',
  'uint64',
  'int32',
  'uint32',
  'int16',
  'uint16',
  'int8',
  'uint8',
  'bool',
];

/** What each layout can hold. */
export const HOLDS = {
  c: { dtypes: C_DTYPES, nestedArrays: true },
  packed: { dtypes: C_DTYPES, nestedArrays: true },
  wgsl: { dtypes: ['float32', 'int32', 'uint32'], nestedArrays: true, gaps: true },
  'wgsl-uniform': { dtypes: ['float32', 'int32', 'uint32'], nestedArrays: true, gaps: true },
  std140: { dtypes: ['float32', 'int32', 'uint32', 'bool'], gaps: true },
};

/** Random shapes of structs, as struct-shapes.js has them. */
export function structShapes({ dtypes, nestedArrays, gaps }, maxValues = 150) {
  const plain = (model) => fc.record(model, { noNullPrototype: true });
  const among = (accepts) => fc.constantFrom(...dtypes.filter(accepts));
  const size = (min) => fc.integer({ min, max: 4 });
  const flat = fc.oneof(
    plain({ dtype: among(() => true) }),
    plain({ dtype: among((dtype) => dtype !== 'bool'), rows: size(1), columns: fc.constant(1) }),
    plain({ dtype: among((dtype) => dtype.startsWith('float')), rows: size(2), columns: size(2) }),
  );
  const arrayOf = (element) => plain({ element, length: fc.integer({ min: 1, max: 3 }) });
  const structAt = (depth) => {
    const single = depth > 0 ? fc.oneof(flat, flat, structAt(depth - 1)) : flat;
    const shape = fc.oneof(
      single,
      single,
      arrayOf(single),
      ...(nestedArrays ? [arrayOf(arrayOf(flat))] : []),
    );
    const gap = gaps ? fc.constantFrom(0, 0, 0, 0, 0, 0, 1, 5) : fc.constant(0);
    return plain({ members: fc.array(plain({ shape, gap }), { minLength: 1, maxLength: 4 }) });
  };
  return structAt(2).filter((shape) => leavesOf(shape).length <= maxValues);
}
