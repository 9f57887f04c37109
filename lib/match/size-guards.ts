import { elementsOf } from './subjects.ts';
import type { SizeGuard } from './types.ts';

function sizeGuard<Size extends number>(size: Size): SizeGuard<Size> {
  return ((subject: unknown) => elementsOf(subject)?.length === size) as SizeGuard<Size>;
}

/**
 * Whether the subject is a tuple of 0 elements.
 * @example isNulluple(tuple()); // => true
 */
export const isNulluple: SizeGuard<0> = /* @__PURE__ */ sizeGuard(0);

/**
 * Whether the subject is a tuple of 1 element.
 * @example isMonuple(tuple(1)); // => true
 */
export const isMonuple: SizeGuard<1> = /* @__PURE__ */ sizeGuard(1);

/**
 * Whether the subject is a tuple of 2 elements.
 * @example isPairple(tuple(1, 2)); // => true
 */
export const isPairple: SizeGuard<2> = /* @__PURE__ */ sizeGuard(2);

/**
 * Whether the subject is a tuple of 3 elements.
 * @example isTriple(tuple(1, 2, 3)); // => true
 */
export const isTriple: SizeGuard<3> = /* @__PURE__ */ sizeGuard(3);

/**
 * Whether the subject is a tuple of 4 elements.
 * @example isQuadruple(tuple(1, 2, 3, 4)); // => true
 */
export const isQuadruple: SizeGuard<4> = /* @__PURE__ */ sizeGuard(4);

/**
 * Whether the subject is a tuple of 5 elements.
 * @example isQuintuple(tuple.from({ length: 5 })); // => true
 */
export const isQuintuple: SizeGuard<5> = /* @__PURE__ */ sizeGuard(5);

/**
 * Whether the subject is a tuple of 6 elements.
 * @example isSextuple(tuple.from({ length: 6 })); // => true
 */
export const isSextuple: SizeGuard<6> = /* @__PURE__ */ sizeGuard(6);

/**
 * Whether the subject is a tuple of 7 elements.
 * @example isSeptuple(tuple.from({ length: 7 })); // => true
 */
export const isSeptuple: SizeGuard<7> = /* @__PURE__ */ sizeGuard(7);

/**
 * Whether the subject is a tuple of 8 elements.
 * @example isOctuple(tuple.from({ length: 8 })); // => true
 */
export const isOctuple: SizeGuard<8> = /* @__PURE__ */ sizeGuard(8);

/**
 * Whether the subject is a tuple of 9 elements.
 * @example isNonuple(tuple.from({ length: 9 })); // => true
 */
export const isNonuple: SizeGuard<9> = /* @__PURE__ */ sizeGuard(9);

/**
 * Whether the subject is a tuple of 10 elements.
 * @example isDecuple(tuple.from({ length: 10 })); // => true
 */
export const isDecuple: SizeGuard<10> = /* @__PURE__ */ sizeGuard(10);

/**
 * Whether the subject is a tuple of 11 elements.
 * @example isHendecuple(tuple.from({ length: 11 })); // => true
 */
export const isHendecuple: SizeGuard<11> = /* @__PURE__ */ sizeGuard(11);

/**
 * Whether the subject is a tuple of 12 elements.
 * @example isDuodecuple(tuple.from({ length: 12 })); // => true
 */
export const isDuodecuple: SizeGuard<12> = /* @__PURE__ */ sizeGuard(12);

/**
 * Whether the subject is a tuple of 13 elements.
 * @example isTredecuple(tuple.from({ length: 13 })); // => true
 */
export const isTredecuple: SizeGuard<13> = /* @__PURE__ */ sizeGuard(13);

/**
 * Whether the subject is a tuple of 14 elements.
 * @example isQuattuordecuple(tuple.from({ length: 14 })); // => true
 */
export const isQuattuordecuple: SizeGuard<14> = /* @__PURE__ */ sizeGuard(14);

/**
 * Whether the subject is a tuple of 15 elements.
 * @example isQuindecuple(tuple.from({ length: 15 })); // => true
 */
export const isQuindecuple: SizeGuard<15> = /* @__PURE__ */ sizeGuard(15);

/**
 * Whether the subject is a tuple of 16 elements.
 * @example isSexdecuple(tuple.from({ length: 16 })); // => true
 */
export const isSexdecuple: SizeGuard<16> = /* @__PURE__ */ sizeGuard(16);
