import { ItemReader } from '../access/items.ts';
import type { ArrayPart, GroupPart, Part } from '../layout/parts.ts';
import { invalid, quote } from '../support/errors.ts';
import { withNearName } from '../support/near.ts';
import { isIndexText, isObject, isPlainObject } from '../support/validate.ts';
import { cellsOf } from '../typed/matrices.ts';
import { namedSource } from '../typed/sources.ts';

/** Reads the values that an item has. The others are `undefined`. */
export class PartialReader extends ItemReader {
  override inside(step: string | number, part: Part, item: unknown): unknown {
    return item === undefined ? undefined : super.inside(step, part, item);
  }

  protected override members(part: GroupPart, item: object): ArrayLike<unknown> {
    const named = namedSource(item);
    if (!named && (!isPlainObject(item) || cellsOf(item, part.fields))) {
      // An instance has other keys of its own, so it must have every field, lest none be found.
      const values = super.members(part, item);
      return part.fields.map((_, slot) => values[slot] ?? null);
    }
    const values: unknown[] = [];
    for (const name of named?.names ?? Object.keys(item)) {
      const slot = part.slotOf.get(name);
      if (slot === undefined) {
        const error = invalid(`${this.here}: a key`, `one of ${quote(part.fields)}`, name);
        throw withNearName(error, name, part.fields);
      }
      values[slot] = named ? named.get(name) : Reflect.get(item, name);
    }
    return values;
  }

  /** The first few as a list, or any under their indexes. */
  protected override elements(part: ArrayPart, item: unknown): unknown[] {
    const { length } = part;
    if (part.text) return super.elements(part, item);
    if (!isPlainObject(item)) {
      const count = isObject(item) && item.length;
      return super.elements(
        typeof count === 'number' && count < length ? { ...part, length: count } : part,
        item,
      );
    }
    const values: unknown[] = [];
    for (const [key, value] of Object.entries(item)) {
      if (!isIndexText(key) || +key >= length) {
        throw invalid(`${this.here}: a key`, `an index below ${length}`, key);
      }
      values[+key] = value;
    }
    return super.elements({ ...part, length: values.length }, values);
  }
}
