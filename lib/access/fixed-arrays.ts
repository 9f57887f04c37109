import type { Field } from '../layout/fields.ts';
import type { Layout } from '../layout/layout.ts';
import { AT } from '../layout/layout.ts';
import type { ArrayPart, Part } from '../layout/parts.ts';
import { kindOfValue } from '../layout/parts.ts';
import { js, literal } from '../support/codegen.ts';
import { invalid, outOfRange } from '../support/errors.ts';
import type { Inspect, InspectOptions } from '../support/inspect.ts';
import { INSPECT } from '../support/inspect.ts';
import { iterate } from '../support/iterator.ts';
import { defineMembers } from '../support/members.ts';
import { KIND } from '../support/protocol.ts';
import { checkIndex, isIterable, isObject } from '../support/validate.ts';
import { namedSource, readValues } from '../typed/sources.ts';
import { inspectElements } from './printing.ts';
import type { FieldRefs, FixedArrays, Ref } from './refs.ts';
import { subjectOf } from './refs.ts';
import { elementCode } from './value-code.ts';

// All that only fixed arrays need of refs and items. Each array part carries it, so that a program
// without structs does not bundle it.

interface Elements {
  readonly length: number;
  at(index: unknown): unknown;
  set(index: unknown, value: unknown): void;
}

const read: FixedArrays['read'] = (reader, element, length, item) => {
  if (!isObject(item)) throw invalid(reader.here, 'an array', item);
  const count = item.length;
  if (typeof count === 'number' && count !== length) {
    throw outOfRange(`${reader.here}'s length`, `${length}`, count);
  }
  if (count === undefined && (namedSource(item) || !isIterable(item))) {
    throw invalid(reader.here, 'an array', item);
  }
  if (count === undefined) {
    // Each element is read at once: an iterator may change one object and give it again.
    const checked = function* (index = 0): Generator<unknown> {
      for (const value of item as unknown as Iterable<unknown>) {
        yield index < length ? reader.inside(index++, element, value) : value;
      }
    };
    return readValues(checked(), length, reader.here) as unknown[];
  }
  const source = Array.isArray(item) ? item : readValues(item, length, reader.here);
  const values = new Array<unknown>(length);
  const kind = element.kind === 'scalar' && kindOfValue(element);
  for (let index = 0; index < length; index++) {
    const value = source[index];
    values[index] = typeof value === kind ? value : reader.inside(index, element, value);
  }
  return values;
};

const methodsCode: FixedArrays['methodsCode'] = (layout, field, get, set) => {
  const { length } = field.part as ArrayPart;
  const locate = (method: string): string => js`
    var index = Number.isInteger(given) ? given + (given < 0 ? ${length} : 0) : -1;
    if (GUARD[index >= 0 && index < ${length} ? 0 : 1] === undefined) {
      index = checkIndex(given, ${literal(`${subjectOf(layout, field)}: ${method}: index`)}, ${length});
    }
    var at = ${elementCode(field, `this[${literal(AT)}]`, 'index')};`;
  return js`
    {
      value: function at(given) {
        ${locate('at')}
        return ${get};
      },
    },
    {
      value: function set(given, value) {
        ${locate('set')}
        ${set}
      },
    },`;
};

const methods: FixedArrays['methods'] = (layout, field, element) => {
  const { valuesKey, atKey } = layout;
  const { zoom, step } = field;
  const { length } = field.part as ArrayPart;
  const subject = subjectOf(layout, field);
  const [atSubject, setSubject] = [`${subject}: at: index`, `${subject}: set: index`];
  const { at, set } = {
    at(this: Ref, given: unknown): unknown {
      const index = checkIndex(given, atSubject, length);
      return element.get(this[valuesKey], (this[atKey] as number) * zoom + index * step);
    },
    set(this: Ref, given: unknown, value: unknown): void {
      const index = checkIndex(given, setSubject, length);
      element.set(this[valuesKey], (this[atKey] as number) * zoom + index * step, value);
    },
  };
  return [{ value: at }, { value: set }];
};

const copier: FixedArrays['copier'] = ({ part, zoom, step }, copyElement) => {
  const { length } = part as ArrayPart;
  return (values, at) => {
    const list: unknown[] = [];
    for (let i = 0; i < length; i++) list.push(copyElement(values, at * zoom + i * step));
    return list;
  };
};

const isIndex = (key: string | symbol): boolean => typeof key === 'string' && /^-?\d/.test(key);

/** Below the refs to fixed arrays. Without it `ref[2] = 1` would be lost, and a list could not copy one. */
const INDEXES = /* @__PURE__ */ new Proxy(
  {},
  {
    get(target, key, ref: Elements): unknown {
      if (!isIndex(key)) return Reflect.get(target, key, ref);
      const index = Number(key);
      return Number.isInteger(index) && index >= 0 && index < ref.length
        ? ref.at(index)
        : undefined;
    },
    set(target, key, value, ref: Elements): boolean {
      if (!isIndex(key)) return Reflect.set(target, key, value, ref);
      ref.set(Number(key), value);
      return true;
    },
  },
);

function complete(
  { valuesKey, atKey }: Layout,
  { part, children }: Field,
  { Ref: { prototype }, descriptors: [at, set] }: FieldRefs,
): void {
  const { length } = part as ArrayPart;
  // With the last two, a new ref's own properties are stored without asking the proxy.
  defineMembers(prototype, { at: at!.value, set: set!.value, [valuesKey]: undefined, [atKey]: 0 });
  Object.defineProperty(prototype, 'length', { value: length });
  defineMembers(prototype, {
    [KIND]: 'fixed array',
    [Symbol.iterator](this: Elements): IterableIterator<unknown> {
      return iterate(length, (index) => this.at(index));
    },
    toString(this: Elements & Iterable<unknown>): string {
      return `[${[...this].join(', ')}]`;
    },
    [INSPECT](this: Elements, depth: number, options: InspectOptions, inspect: Inspect): string {
      if (depth < 0) return '[Array]';
      return inspectElements(this, children[0]!, { ...options, depth }, inspect);
    },
  });
  Object.setPrototypeOf(prototype, INDEXES);
}

export function arrayPart(element: Part, length: number, byteStride: number): ArrayPart {
  const access: FixedArrays = { read, methodsCode, methods, copier, complete };
  return { kind: 'array', element, length, byteStride, byteLength: length * byteStride, access };
}
