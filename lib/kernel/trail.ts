/** A map that can go back to how it was. So a branch costs as much as it changes, and not as much as there is. */
export class Trail<Key, Value> {
  readonly #values = new Map<Key, Value | undefined>();
  readonly #changes: [key: Key, before: Value | undefined][] = [];

  get(key: Key): Value | undefined {
    return this.#values.get(key);
  }

  set(key: Key, value: Value): void {
    this.#changes.push([key, this.#values.get(key)]);
    this.#values.set(key, value);
  }

  /** A point to come back to. */
  get mark(): number {
    return this.#changes.length;
  }

  changesSince(mark: number): Map<Key, Value> {
    const changes = new Map<Key, Value>();
    for (let step = mark; step < this.#changes.length; step++) {
      const [key] = this.#changes[step]!;
      changes.set(key, this.#values.get(key)!);
    }
    return changes;
  }

  undo(mark: number): void {
    while (this.#changes.length > mark) this.#values.set(...this.#changes.pop()!);
  }
}
