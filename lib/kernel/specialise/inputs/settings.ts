/** Each setting that changes costs a compilation. After so many, none is relied on. */
const MAX_CHANGED = 8;

/**
 * The outer values that a kernel's variants take for literals, such as a size or a flag for debugging.
 * A guard tests each at every call. One that has changed is a variable from then on.
 */
export class Settings {
  readonly #values = new Map<string, unknown>();
  readonly #changed = new Set<string>();

  /** Whether to rely on a value. `part` tells apart those of one setting, which change together. */
  holds(setting: string, part: string, value: unknown): boolean {
    if (this.#changed.has(setting) || this.#changed.size >= MAX_CHANGED) return false;
    const key = `${setting} ${part}`;
    if (this.#values.has(key) && !Object.is(this.#values.get(key), value)) {
      this.#changed.add(setting);
      return false;
    }
    this.#values.set(key, value);
    return true;
  }
}
