import { arrayPart } from '../access/fixed-arrays.ts';
import { inspectMembers } from '../access/printing.ts';
import { originOf } from '../access/refs.ts';
import { store } from '../access/write-closures.ts';
import type { ArrayLayout } from '../array/array-layout.ts';
import { layoutOver } from '../array/layouts.ts';
import { arrayOver, RecordArray } from '../array/record-array.ts';
import { StructArray } from '../array/struct-array.ts';
import { roundUp } from '../layout/alignment.ts';
import type { ArrayPart, GroupPart, Member } from '../layout/parts.ts';
import { groupPart } from '../layout/parts.ts';
import { checkLength, MAX_BYTES } from '../memory/allocate.ts';
import { Region } from '../memory/region.ts';
import { Storage } from '../memory/storage.ts';
import { remembered } from '../support/cache.ts';
import type { Inspect, InspectOptions } from '../support/inspect.ts';
import { INSPECT } from '../support/inspect.ts';
import { defineMembers } from '../support/members.ts';
import { KIND, NAMED } from '../support/protocol.ts';
import type { Properties } from '../support/validate.ts';
import { checkInteger, checkRange, isArrayLike, isObject } from '../support/validate.ts';
import { REF_SHAPE } from '../typed/model.ts';
import { ownFields } from '../typed/sources.ts';
import type { LaidStruct } from './lay-out.ts';
import { PartialReader } from './partial-items.ts';
import type { Whole } from './records.ts';
import { lockedPrototypeOf, recordOver, WHOLE } from './records.ts';

// A struct whose last field has as many elements as each record is given. Its record is one of the
// fields before that, the head, with an array over the rest of the same memory as a property.

export class RuntimeSized {
  readonly #root: GroupPart;
  /** `undefined` if the array is the only field. */
  readonly #head: GroupPart | undefined;
  readonly #last: Member & { readonly part: ArrayPart };
  /** A record whose one field is an element. */
  readonly #element: GroupPart;
  readonly #leastBytes: number;

  constructor({ part: root, rules, alignment }: LaidStruct) {
    const last = root.members.at(-1) as Member & { part: ArrayPart };
    const { element, byteStride } = last.part;
    const members = root.members.slice(0, -1);
    this.#root = root;
    this.#last = last;
    this.#head = members[0] && {
      ...groupPart(root.name, members, last.byteOffset),
      identity: root.identity!,
    };
    this.#element = groupPart(
      last.name,
      [{ name: 'value', part: element, byteOffset: 0 }],
      byteStride,
    );
    // WebGPU binds no buffer that is too small for one element.
    this.#leastBytes = roundUp(last.byteOffset + (rules.language ? byteStride : 0), alignment);
  }

  /** What a record with no elements needs. The container of a bit field may reach in among them. */
  get headBytes(): number {
    const ends =
      this.#head?.members.map(({ byteOffset, part }) => byteOffset + part.byteLength) ?? [];
    return Math.max(this.#last.byteOffset, ...ends);
  }

  #bytesFor(length: number): number {
    return Math.max(this.#last.byteOffset + length * this.#last.part.byteStride, this.#leastBytes);
  }

  /** With no `length`, there are as many elements as `init` has. */
  create(init: unknown, givenLength: unknown): object {
    const subject = `${this.#root.name}: length`;
    const items = isObject(init) && init[this.#last.name];
    const length = checkInteger(givenLength ?? (isArrayLike(items) ? items.length : 0), subject);
    checkLength(length, this.#last.part.byteStride, subject);
    const byteLength = checkRange(
      this.#bytesFor(length),
      `${this.#root.name}: the bytes`,
      0,
      MAX_BYTES,
    );
    return this.#record(new Region(new ArrayBuffer(byteLength), 0, byteLength), length);
  }

  /** Over the memory from the start of a region to its end. */
  over(region: Region): object {
    const end = Math.min(region.end, region.buffer.byteLength);
    const available = end - region.byteOffset - this.#last.byteOffset;
    return this.#record(region, Math.floor(available / this.#last.part.byteStride));
  }

  #record({ source, byteOffset, end }: Region, length: number): object {
    const storageOf = (record: GroupPart, shift: number, count: number): Storage<ArrayLayout> => {
      // The stride of a single record only has to suit its views.
      const stride = record === this.#head ? roundUp(this.headBytes, 8) : record.byteLength;
      const region = new Region(source, byteOffset + shift, stride, end);
      return new Storage(
        layoutOver(record, region, false, StructArray),
        [region],
        count,
        undefined,
      );
    };
    const head = this.#head && storageOf(this.#head, 0, 1);
    const elements = storageOf(this.#element, this.#last.byteOffset, length);
    const prototype = this.#prototypeOver(head ? lockedPrototypeOf(head.layout) : Object.prototype);
    const record = head ? recordOver(head, prototype) : Object.create(prototype);
    const wrapped = arrayOver(elements) as StructArray;
    // The attribute of a bool would read as 0 or 1.
    const { element } = this.#last.part;
    const value = element.kind === 'scalar' && element.bool ? wrapped : wrapped.attributes.value;
    Object.defineProperty(record, this.#last.name, { value, enumerable: true });
    return Object.defineProperty(record, WHOLE, { value: this.#whole(head, elements, byteOffset) });
  }

  #whole(
    head: Storage<ArrayLayout> | undefined,
    elements: Storage<ArrayLayout>,
    start: number,
  ): Whole {
    const { element, byteStride } = this.#last.part;
    const last = { ...this.#last, part: arrayPart(element, elements.length, byteStride) };
    const part = { ...this.#root, members: [...this.#root.members.slice(0, -1), last] };
    return {
      identity: part.identity!,
      toJSON: () =>
        arrayOver(elements)
          .toJSON()
          .map((one) => (one as Properties).value),
      assign(partial, subject) {
        const checked = new RecordReader(subject, last.part).read(part, partial) as unknown[];
        const items = (checked.pop() ?? []) as unknown[];
        const { layout, values, stride } = elements.open();
        if (head) store(head.layout, head.layout.root, head.values, 0, checked);
        for (const [index, item] of items.entries())
          store(layout, layout.root.children[0]!, values, index * stride, item);
      },
      bytes: () => {
        head?.open();
        const { buffer, end } = elements.open().regions[0]!;
        const room = Math.min(end, buffer.byteLength) - start;
        return new Uint8Array(
          buffer as ArrayBuffer,
          start,
          Math.min(this.#bytesFor(elements.length), room),
        );
      },
    };
  }

  readonly #prototypeOver = remembered((inherited: object): object => {
    const { name, fields } = this.#root;
    const last = this.#last.name;
    const prototype = Object.create(inherited);
    defineMembers(prototype, {
      [REF_SHAPE]: this.#root,
      [KIND]: 'ref',
      [NAMED]: ownFields,
      [Symbol.iterator](this: Properties): IterableIterator<unknown> {
        return fields.map((field) => this[field]).values();
      },
      toJSON(this: Properties): unknown {
        const head = originOf(this) ? Reflect.get(inherited, 'toJSON').call(this) : {};
        return { ...head, [last]: (this[WHOLE] as Whole).toJSON() };
      },
      [INSPECT](
        this: Properties,
        depth: number,
        options: InspectOptions,
        inspect: Inspect,
      ): string {
        return depth < 0
          ? `[${name}]`
          : `${name} ${inspectMembers(this, fields, { ...options, depth }, inspect)}`;
      },
    });
    if (!fields.includes('toString')) {
      defineMembers(prototype, {
        toString(this: Properties): string {
          const textOf = (field: string): unknown =>
            field === last ? `[${(this[last] as RecordArray).length} elements]` : this[field];
          return `${name}(${fields.map((field) => `${field}=${textOf(field)}`).join(', ')})`;
        },
      });
    }
    return prototype;
  });
}

/** It also takes an array of records for the elements, such as another record has. */
class RecordReader extends PartialReader {
  readonly #last: ArrayPart;

  constructor(subject: string, last: ArrayPart) {
    super(subject);
    this.#last = last;
  }

  protected override elements(part: ArrayPart, item: unknown): unknown[] {
    if (part !== this.#last || !(item instanceof RecordArray)) return super.elements(part, item);
    const [name, ...others] = item.fields;
    const isWrapped = part.element.kind !== 'group' && others.length === 0;
    const valueIn = (ref: Properties): unknown => (isWrapped ? ref[name!] : ref);
    return super.elements(part, Array.from(item, valueIn));
  }
}
