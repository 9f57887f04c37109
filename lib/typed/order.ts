import type { Scalar } from './dtypes.ts';
import { ORDER, type Order, type Shape, type Tuple } from './model.ts';

export function orderOf(slots: readonly number[]): Order {
  const indexes = slots.slice();
  for (let index = 0; index < slots.length; index++) indexes[slots[index]!] = index;
  return { slots, indexes };
}

/** The order with these slots; the shape's own object when nothing is out of place. */
export function orderIn(shape: Shape, slots: readonly number[]): Order {
  for (let index = 0; index < slots.length; index++) {
    if (slots[index] !== index) return orderOf(slots);
  }
  return shape.declared;
}

export function reverseOrder(shape: Shape, order: Order): Order {
  if (order === shape.declared) return shape.reversed;
  if (order === shape.reversed) return shape.declared;
  return orderIn(shape, order.slots.slice().reverse());
}

/**
 * The property is enumerable just while fields are out of place. Deep equality and deep cloning
 * then take the order into account, and a tuple that is back in order equals one that never left.
 */
export function setOrder(shape: Shape, tuple: Tuple, order: Order): void {
  const previous = tuple[ORDER];
  if (order === (previous ?? shape.declared)) return;
  tuple[ORDER] = order;
  shape.usage.moved = true;
  if (order === shape.declared || previous === shape.declared) {
    Object.defineProperty(tuple, ORDER, { enumerable: order !== shape.declared });
  }
}

/** The order of a typed array's own sort: -0 before 0, and NaN last. */
export function ascending(a: Scalar, b: Scalar): number {
  if (a < b) return -1;
  if (a > b) return 1;
  if (a === b) return a === 0 ? +Object.is(b, -0) - +Object.is(a, -0) : 0;
  return +Number.isNaN(a) - +Number.isNaN(b);
}

const MAX_INSERTION_SORT = 12;

/** Sorts `keys` stably and in place by the values they index. */
export function sortKeys(
  keys: number[],
  values: readonly Scalar[],
  compare: (a: Scalar, b: Scalar) => unknown,
): number[] {
  if (keys.length > MAX_INSERTION_SORT) {
    return keys.sort((a, b) => Number(compare(values[a]!, values[b]!)));
  }
  // For a handful of keys, setting up the built-in sort costs more than sorting.
  for (let end = 1; end < keys.length; end++) {
    const key = keys[end]!;
    let at = end;
    for (; at > 0 && (compare(values[keys[at - 1]!]!, values[key]!) as number) > 0; at--) {
      keys[at] = keys[at - 1]!;
    }
    keys[at] = key;
  }
  return keys;
}
