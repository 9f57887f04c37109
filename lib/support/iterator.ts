/** A function where it may shrink on the way. */
type Length = number | (() => number);

/** Iterates `itemAt(0)` to `itemAt(length - 1)`; several times quicker than a generator. */
class IndexIterator<Item> {
  #index = 0;
  readonly #length: Length;
  readonly #itemAt: (index: number) => Item;

  constructor(length: Length, itemAt: (index: number) => Item) {
    this.#length = length;
    this.#itemAt = itemAt;
  }

  next(): IteratorResult<Item, undefined> {
    const length = this.#length;
    const done = this.#index >= (typeof length === 'number' ? length : length());
    // One object literal for both outcomes lets the optimiser remove it.
    return { value: done ? undefined : this.#itemAt(this.#index++), done } as IteratorResult<Item>;
  }

  return(value?: unknown): IteratorResult<Item, unknown> {
    this.#index = Infinity;
    return { value, done: true };
  }
}

/** Makes an iterator iterable, with whatever helpers the runtime has. */
export const ITERATOR_PROTOTYPE: object = Object.getPrototypeOf(Object.getPrototypeOf([].values()));

Object.setPrototypeOf(IndexIterator.prototype, ITERATOR_PROTOTYPE);

export function iterate<Item>(
  length: Length,
  itemAt: (index: number) => Item,
): IterableIterator<Item> {
  return new IndexIterator(length, itemAt) as unknown as IterableIterator<Item>;
}
