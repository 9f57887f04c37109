import { checkFunction, checkIndex, checkSpan } from '../support/validate.ts';
import { bindCallback } from './callback-methods.ts';
import type { Scalar } from './dtypes.ts';
import { type Order, type Tuple, type TupleType, toScalar, typeOf } from './model.ts';
import { ascending, orderIn, reverseOrder, setOrder, sortKeys } from './order.ts';
import { instantiate, type TupleClass } from './subclass.ts';

/** A tuple of `source`'s own class, subclasses included. */
function sibling(type: TupleType, source: Tuple, order: Order, ...args: unknown[]): Tuple {
  const tuple = instantiate(type, source.constructor as TupleClass, ...args);
  setOrder(type, tuple, order);
  return tuple;
}

function copy(type: TupleType, source: Tuple): Tuple {
  const tuple = sibling(type, source, type.open(source), type.fields.length);
  tuple.set(source);
  return tuple;
}

/** A tuple of the fields in `slots`, in that order; `args` are the native constructor's. */
function select(
  type: TupleType,
  source: Tuple,
  slots: readonly number[],
  ...args: unknown[]
): Tuple | null {
  if (slots.length === 0) return null;
  if (slots.length === type.fields.length) {
    return sibling(type, source, orderIn(type, slots), ...args);
  }
  return new (type.derive(slots.map((slot) => type.fields[slot]!)).Class)(...args);
}

function sort(type: TupleType, tuple: Tuple, method: string, compare: unknown): Tuple {
  const comparator =
    compare === undefined ? ascending : checkFunction(compare, `${method}: compare`);
  const { slots, indexes } = type.open(tuple);
  const valueInSlot = new Array<Scalar>(slots.length);
  for (let slot = 0; slot < slots.length; slot++) {
    valueInSlot[slot] = type.read(tuple, indexes[slot]!);
  }
  // Nothing is written before the last comparison, which may throw.
  const sorted = sortKeys(slots.slice(), valueInSlot, comparator);
  setOrder(type, tuple, orderIn(type, sorted));
  for (let index = 0; index < sorted.length; index++) {
    type.write(tuple, index, valueInSlot[sorted[index]!]!);
  }
  return tuple;
}

function reverse(type: TupleType, tuple: Tuple): Tuple {
  setOrder(type, tuple, reverseOrder(type, type.open(tuple)));
  return type.Base.prototype.reverse.call(tuple) as Tuple;
}

/** Methods that move values or make new tuples; each name goes with its value. */
export const copyMethods = {
  sort(this: Tuple, compare?: unknown): Tuple {
    return sort(typeOf(this, 'sort'), this, 'sort', compare);
  },

  reverse(this: Tuple): Tuple {
    return reverse(typeOf(this, 'reverse'), this);
  },

  toSorted(this: Tuple, compare?: unknown): Tuple {
    const type = typeOf(this, 'toSorted');
    return sort(type, copy(type, this), 'toSorted', compare);
  },

  toReversed(this: Tuple): Tuple {
    const type = typeOf(this, 'toReversed');
    return reverse(type, copy(type, this));
  },

  with(this: Tuple, index: unknown, value: unknown): Tuple {
    const type = typeOf(this, 'with');
    const at = checkIndex(index, 'with: index', type.fields.length);
    const tuple = copy(type, this);
    type.write(tuple, at, toScalar(type, value, type.fields[type.open(tuple).slots[at]!]!));
    return tuple;
  },

  map(this: Tuple, callback: unknown, thisArg?: unknown): Tuple {
    const type = typeOf(this, 'map');
    const map = bindCallback('map', callback, thisArg);
    const order = type.open(this);
    const tuple = sibling(type, this, order, type.fields.length);
    order.slots.forEach((slot, index) => {
      const field = type.fields[slot]!;
      // Read by slot: the callback may have moved the fields.
      const value = type.read(this, type.open(this).indexes[slot]!);
      type.write(tuple, index, toScalar(type, map(value, index, field, this), field));
    });
    return tuple;
  },

  filter(this: Tuple, callback: unknown, thisArg?: unknown): Tuple | null {
    const type = typeOf(this, 'filter');
    const accepts = bindCallback('filter', callback, thisArg);
    const values: Scalar[] = [];
    const slots = type.open(this).slots.filter((slot, index) => {
      const value = type.read(this, type.open(this).indexes[slot]!);
      return accepts(value, index, type.fields[slot], this) && values.push(value);
    });
    const tuple = select(type, this, slots, slots.length);
    tuple?.set(values);
    return tuple;
  },

  slice(this: Tuple, begin?: unknown, end?: unknown): Tuple | null {
    const type = typeOf(this, 'slice');
    if (begin === undefined && end === undefined) return copy(type, this);
    const [first, stop] = checkSpan(begin, end, 'slice', type.fields.length);
    const tuple = select(type, this, type.open(this).slots.slice(first, stop), stop - first);
    for (let i = first; i < stop; i++) tuple![i - first] = type.read(this, i);
    return tuple;
  },

  subtuple(this: Tuple, begin?: unknown, end?: unknown): Tuple | null {
    const type = typeOf(this, 'subtuple');
    const order = type.open(this);
    const [first, stop] = checkSpan(begin, end, 'subtuple', type.fields.length);
    const view = [this.buffer, this.byteOffset + first * this.BYTES_PER_ELEMENT, stop - first];
    return begin === undefined && end === undefined
      ? sibling(type, this, order, ...view)
      : select(type, this, order.slots.slice(first, stop), ...view);
  },
};
