import type { RefOrigin } from '../../access/refs.ts';
import { ORIGIN, originOf } from '../../access/refs.ts';
import { STORAGE } from '../../array/array-layout.ts';
import { RecordArray } from '../../array/record-array.ts';
import { inlinables } from '../../math/inlinable.ts';
import type { Storage } from '../../memory/storage.ts';
import { literal } from '../../support/codegen.ts';
import { isObject } from '../../support/validate.ts';
import { constructorOf, dtypeOf } from '../../typed/dtypes.ts';
import type { Tuple } from '../../typed/model.ts';
import { isTuple, TYPE } from '../../typed/model.ts';
import { dataOf, descriptorOf, findGetter, isOpen, mathName, originals } from '../arguments.ts';
import { type Names, propertyCode } from '../names.ts';
import { parseFunction } from '../parse/parse.ts';
import { Declined } from '../reasons.ts';
import type { Input, Kind, ScalarKind } from '../tree/tree.ts';

// Learns what an argument is, and writes the guard that holds later calls to it. Neither runs any
// code of the user's: a property is looked at only if it is plain data.

const SCALAR_TYPES = ['number', 'boolean', 'bigint'];

/** Whether a tuple's fields are its factory's, and not a subclass's own. */
function hasPlainFields(tuple: Tuple): boolean {
  const { fields, Class } = tuple[TYPE];
  return (
    dataOf(tuple, Symbol.iterator) === dataOf(Class.prototype, Symbol.iterator) &&
    [...fields, 'length'].every(
      (field) => descriptorOf(tuple, field)?.get === descriptorOf(Class.prototype, field)?.get,
    )
  );
}

type Sort =
  'built-in' | 'array' | 'record' | 'tuple' | 'typed' | 'function' | 'math' | 'object' | undefined;

/** What a kernel may be specialised to, if anything. */
function sortOf(value: unknown): Sort {
  if (typeof value === 'function')
    return originals.has(value) ? 'function' : mathName(value) ? 'built-in' : undefined;
  if (!isObject(value)) return undefined;
  if (ArrayBuffer.isView(value)) {
    if (isTuple(value)) return hasPlainFields(value) ? 'tuple' : undefined;
    const dtype = dtypeOf(value);
    return dtype && Object.getPrototypeOf(value) === constructorOf(dtype).prototype
      ? 'typed'
      : undefined;
  }
  const origin = dataOf(value, ORIGIN) as RefOrigin | undefined;
  if (origin) return origin.layout.compiled ? 'record' : undefined;
  const storage = value instanceof RecordArray && (dataOf(value, STORAGE) as Storage);
  if (storage) return storage.layout.compiled ? 'array' : undefined;
  return inlinables.has(value) ? 'math' : 'object';
}

const isOfSort = (value: unknown, sort: Sort): boolean => sortOf(value) === sort;

/** What is known of the arguments of one call. */
export class Inputs {
  readonly guards: string[] = [];
  readonly all: Input[] = [];
  readonly #names: Names;
  readonly #samples = new Map<Input, object>();
  readonly #properties = new Map<string, Kind>();

  constructor(names: Names) {
    this.#names = names;
  }

  /** The kind of a value, which the expression `code` gives. */
  inspect(value: unknown, code: string): Kind {
    const type = typeof value;
    if (!isObject(value) && type !== 'function') {
      this.guards.push(value === null ? `${code} === null` : `typeof ${code} === '${type}'`);
      if (SCALAR_TYPES.includes(type)) return type as ScalarKind;
      return value === null || value === undefined ? 'numeric' : 'primitive';
    }
    const names = this.#names;
    const sort = sortOf(value);
    const prototype: unknown = Object.getPrototypeOf(value);
    const hasPrototype = (): string =>
      `${code} != null && Object.getPrototypeOf(${code}) === ${names.of(prototype, 'prototype')}`;
    const add = (guard: string, input: object): Input => {
      const whole = { is: sort, code, name: names.fresh(code), ...input } as Input;
      this.guards.push(guard);
      this.all.push(whole);
      this.#samples.set(whole, value as object);
      return whole;
    };
    const isOther = (): string =>
      `${names.of(isOfSort, 'isOfSort')}(${code}, ${sort && `'${sort}'`})`;
    switch (sort) {
      case 'array': {
        const { layout, stride } = (value as RecordArray)[STORAGE];
        return add(
          `${hasPrototype()} && ${code}[${names.of(STORAGE, 'STORAGE')}].stride === ${stride}`,
          { layout, stride },
        );
      }
      case 'record': {
        const origin = originOf(value)!;
        return add(hasPrototype(), origin);
      }
      case 'tuple': {
        const { [TYPE]: tupleType } = value as Tuple;
        return add(`${hasPrototype()} && ArrayBuffer.isView(${code})`, { type: tupleType });
      }
      case 'typed':
        this.guards.push(`${hasPrototype()} && ArrayBuffer.isView(${code})`);
        return { is: 'typed', dtype: dtypeOf(value)! };
      case 'built-in':
        this.guards.push(`${code} === Math.${mathName(value)}`);
        return { is: 'built-in', name: mathName(value)! };
      case 'math':
        return add(`${code} === ${names.of(value, 'math')}`, {
          math: inlinables.get(value as object),
        });
      case 'function': {
        const parsed = parseFunction(originals.get(value as object)!);
        const guard = `${code} === ${names.of(value, 'kernel')}`;
        if (!(parsed instanceof Declined)) return add(guard, { parsed });
        this.guards.push(guard);
        return 'unknown';
      }
      case 'object':
        return add(`(${hasPrototype()} || ${isOther()})`, {});
      default:
        this.guards.push(
          type === 'function' ? `typeof ${code} === 'function' && ${isOther()}` : isOther(),
        );
        return 'unknown';
    }
  }

  runtimeSized(record: Input, key: string): Kind | undefined {
    const own = Object.getOwnPropertyDescriptor(this.#samples.get(record)!, key);
    return own?.writable === false && own.value instanceof RecordArray
      ? this.property(record, key)
      : undefined;
  }

  /** The kind of an object's property, if that is plain data; else `undefined`. */
  property(object: Input, key: string): Kind | undefined {
    const code = object.code + propertyCode(key);
    if (!this.#properties.has(code)) {
      const sample = this.#samples.get(object)!;
      let value: unknown;
      if (object.is === 'array') {
        // Its attributes are the library's own getter, which throws if the memory is gone.
        if (!isOpen((sample as RecordArray)[STORAGE])) return undefined;
        value = Reflect.get(sample, key);
        this.guards.push(
          `${this.#names.of(isOpen, 'isOpen')}(${object.code}[${this.#names.of(STORAGE, 'STORAGE')}])`,
        );
      } else {
        const descriptor = descriptorOf(sample, key);
        if (descriptor?.value === undefined) return undefined;
        value = descriptor.value;
        this.guards.push(
          `${this.#names.of(findGetter, 'findGetter')}.call(${object.code}, ${literal(key)}) === undefined`,
        );
      }
      this.#properties.set(code, this.inspect(value, code));
    }
    return this.#properties.get(code);
  }
}
