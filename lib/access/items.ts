import type { ArrayPart, GroupPart, Part, ScalarPart } from '../layout/parts.ts';
import { kindOfValue } from '../layout/parts.ts';
import { invalid, outOfRange, quote } from '../support/errors.ts';
import { withNearName } from '../support/near.ts';
import { isIndexText, isIterable, isObject, isPlainObject } from '../support/validate.ts';
import { isIntegerText } from '../typed/model.ts';
import { namedSource, readFields, readValues } from '../typed/sources.ts';

// Reading an item gives nested lists of checked values, so that a bad one writes nothing, and a
// good one may be a ref to the very record that it is written to. The lists are an item again.

/** A number is the item's place in a list. */
type Subject = string | number;

class Reading {
  readonly #subject: Subject;
  readonly #partial: boolean;
  readonly #trail: (string | number)[] = [];

  constructor(subject: Subject, partial: boolean) {
    this.#subject = subject;
    this.#partial = partial;
  }

  get #here(): string {
    const [given, trail] = [this.#subject, this.#trail];
    const subject = typeof given === 'number' ? `array: item ${given}` : given;
    return trail.length === 0 ? subject : `${subject}: field ${quote(trail.join('.'))}`;
  }

  read(part: Part, item: unknown): unknown {
    if (part.kind === 'scalar') return this.#scalar(part, item);
    if (isObject(item)) {
      return part.kind === 'group' ? this.#group(part, item) : this.#array(part, item);
    }
    if (part.kind === 'array') throw invalid(this.#here, 'an array', item);
    const isTuple = part.tuple && this.#trail.length === 0;
    throw invalid(
      this.#here,
      isTuple ? 'a tuple, an array or an object' : 'an object or an array',
      item,
    );
  }

  #inside(step: string | number, part: Part, item: unknown): unknown {
    if (part.kind === 'scalar' && typeof item === kindOfValue(part)) return item;
    if (item === undefined && this.#partial) return undefined;
    this.#trail.push(step);
    const value = this.read(part, item);
    this.#trail.pop();
    return value;
  }

  #scalar(part: ScalarPart, value: unknown): unknown {
    const kind = kindOfValue(part);
    if (typeof value === kind) return value;
    if (kind === 'bigint' && isIntegerText(value)) return BigInt(value);
    throw invalid(this.#here, kind === 'boolean' ? 'true or false' : `a ${kind}`, value);
  }

  #group(part: GroupPart, item: object): unknown[] {
    const values = this.#partial ? this.#someFields(part, item) : this.#allFields(part, item);
    if (part.tuple?.takesBool && typeof values[0] === 'boolean') return [+values[0]];
    return part.members.map((member, slot) => this.#inside(member.name, member.part, values[slot]));
  }

  #allFields({ fields, tuple }: GroupPart, item: object): ArrayLike<unknown> {
    const list = item as ArrayLike<unknown>;
    // GPU libraries keep a fourth number after each column of three.
    if (tuple?.padded && fields.length === 3 * tuple.columns && list.length === 4 * tuple.columns) {
      if (!namedSource(item)) return fields.map((_, slot) => list[slot + Math.floor(slot / 3)]);
    }
    return readFields(item, fields, () => this.#here);
  }

  #someFields(part: GroupPart, item: object): ArrayLike<unknown> {
    const named = namedSource(item);
    if (!named && !isPlainObject(item)) {
      // An instance has other keys of its own, so it must have every field, lest none be found.
      const values = this.#allFields(part, item);
      return part.fields.map((_, slot) => values[slot] ?? null);
    }
    const values: unknown[] = [];
    for (const name of named?.names ?? Object.keys(item)) {
      const slot = part.slotOf.get(name);
      if (slot === undefined) {
        throw withNearName(
          invalid(`${this.#here}: a key`, `one of ${quote(part.fields)}`, name),
          name,
          part.fields,
        );
      }
      values[slot] = named ? named.get(name) : Reflect.get(item, name);
    }
    return values;
  }

  #array({ element, length }: ArrayPart, item: object): unknown[] {
    const source = this.#partial
      ? this.#someElements(length, item)
      : this.#allElements(length, item);
    const values = new Array<unknown>(source.length);
    const kind = element.kind === 'scalar' && kindOfValue(element);
    for (let index = 0; index < values.length; index++) {
      const value = source[index];
      values[index] = typeof value === kind ? value : this.#inside(index, element, value);
    }
    return values;
  }

  #allElements(length: number, item: object): ArrayLike<unknown> {
    const count: unknown = Reflect.get(item, 'length');
    if (typeof count === 'number' && count !== length) {
      throw outOfRange(`${this.#here}'s length`, `${length}`, count);
    }
    if (Array.isArray(item)) return item;
    if (count === undefined && (namedSource(item) || !isIterable(item))) {
      throw invalid(this.#here, 'an array', item);
    }
    return readValues(item, length, this.#here);
  }

  /** The first few as a list, or any under their indexes. */
  #someElements(length: number, item: object): ArrayLike<unknown> {
    if (!isPlainObject(item)) {
      const count: unknown = Reflect.get(item, 'length');
      return this.#allElements(typeof count === 'number' ? Math.min(count, length) : length, item);
    }
    const values: unknown[] = [];
    for (const [key, value] of Object.entries(item)) {
      if (!isIndexText(key) || +key >= length) {
        throw invalid(`${this.#here}: a key`, `an index below ${length}`, key);
      }
      values[+key] = value;
    }
    return values;
  }
}

/** All values of an item. */
export function readWhole(part: Part, item: unknown, subject: Subject): unknown[] {
  return new Reading(subject, false).read(part, item) as unknown[];
}

/** The values that an item has; the others are `undefined`. */
export function readSome(part: Part, item: unknown, subject: string): unknown {
  return new Reading(subject, true).read(part, item);
}
