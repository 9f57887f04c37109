import type { Variable } from '../tree/tree.ts';
import type { Value } from './values.ts';

/** A variable, or a value that may throw and has been computed on the way here. */
export type Key = Variable | Value;
export type Changes = Map<Key, Value>;

/** What variables hold on the way through a round. A branch costs only as much as it changes. */
export class Variables {
  readonly #values = new Map<Key, Value | undefined>();
  readonly #trail: [key: Key, before: Value | undefined][] = [];

  get(key: Key): Value | undefined {
    return this.#values.get(key);
  }

  set(key: Key, value: Value): void {
    this.#trail.push([key, this.#values.get(key)]);
    this.#values.set(key, value);
  }

  /** A point to come back to. */
  get mark(): number {
    return this.#trail.length;
  }

  changesSince(mark: number): Changes {
    const changes: Changes = new Map();
    for (let step = mark; step < this.#trail.length; step++) {
      const [key] = this.#trail[step]!;
      changes.set(key, this.#values.get(key)!);
    }
    return changes;
  }

  undo(mark: number): void {
    while (this.#trail.length > mark) this.#values.set(...this.#trail.pop()!);
  }

  /** Where several ways from here meet again. A variable that one of them lacks is not read any more. */
  meet(ways: readonly Changes[], choose: (values: Value[]) => Value): void {
    for (const key of new Set(ways.flatMap((way) => [...way.keys()]))) {
      const values = ways.map((way) => way.get(key) ?? this.get(key));
      if (!values.includes(undefined)) this.set(key, choose(values as Value[]));
    }
  }
}
