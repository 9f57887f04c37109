import type { ArrayPart, GroupPart, Part } from '../layout/parts.ts';
import { kindOfValue } from '../layout/parts.ts';
import { invalid, quote } from '../support/errors.ts';
import { isObject } from '../support/validate.ts';
import { isIntegerText } from '../typed/model.ts';
import { namedSource, readFields } from '../typed/sources.ts';
import { fixedArraysOf } from './refs.ts';

// Reading an item gives nested lists of checked values, so that a bad one writes nothing, and a
// good one may be a ref to the very record that it is written to. The lists are an item again.

/** A number is the item's place in a list. */
type Subject = string | number;

/** Reads every value of one item. */
export class ItemReader {
  readonly #subject: Subject;
  readonly #trail: (string | number)[] = [];

  constructor(subject: Subject) {
    this.#subject = subject;
  }

  /** What messages call the part that is being read. */
  get here(): string {
    const [given, trail] = [this.#subject, this.#trail];
    const subject = typeof given === 'number' ? `array: item ${given}` : given;
    return trail.length === 0 ? subject : `${subject}: field ${quote(trail.join('.'))}`;
  }

  read(part: Part, item: unknown): unknown {
    if (part.kind === 'scalar') {
      if (part.names) return part.names.numberOf(item, this.here);
      const kind = kindOfValue(part);
      if (kind === 'bigint' && isIntegerText(item)) return BigInt(item);
      throw invalid(this.here, kind === 'boolean' ? 'true or false' : `a ${kind}`, item);
    }
    if (part.kind === 'array') return this.elements(part, item);
    if (!isObject(item)) {
      const isTuple = part.tuple && this.#trail.length === 0;
      throw invalid(
        this.here,
        isTuple ? 'a tuple, an array or an object' : 'an object or an array',
        item,
      );
    }
    const values = this.members(part, item);
    if (part.tuple?.takesBool && typeof values[0] === 'boolean') return [+values[0]];
    return part.members.map((member, slot) => this.inside(member.name, member.part, values[slot]));
  }

  /** Reads a member or an element. */
  inside(step: string | number, part: Part, item: unknown): unknown {
    if (part.kind === 'scalar' && typeof item === kindOfValue(part)) return item;
    this.#trail.push(step);
    const value = this.read(part, item);
    this.#trail.pop();
    return value;
  }

  /** What an item has for each member, unchecked. */
  protected members({ fields, tuple }: GroupPart, item: object): ArrayLike<unknown> {
    const list = item as ArrayLike<unknown>;
    // GPU libraries keep a fourth number after each column of three.
    const columns = tuple?.padded ? tuple.columns : 1;
    if (columns > 1 && fields.length === 3 * columns && list.length === 4 * columns) {
      if (!namedSource(item)) return fields.map((_, slot) => list[slot + Math.floor(slot / 3)]);
    }
    return readFields(item, fields, () => this.here);
  }

  protected elements(part: ArrayPart, item: unknown): unknown[] {
    return fixedArraysOf(part).read(this, part.element, part.length, item);
  }
}

/** All values of an item. */
export function readWhole(part: GroupPart | ArrayPart, item: unknown, subject: Subject): unknown[] {
  return new ItemReader(subject).read(part, item) as unknown[];
}
