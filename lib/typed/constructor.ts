import { invalid, outOfRange } from '../support/errors.ts';
import { KIND, libraryKind } from '../support/protocol.ts';
import {
  checkAttached,
  checkInteger,
  checkObject,
  isArrayLike,
  isBuffer,
  type Properties,
} from '../support/validate.ts';
import { bindCallback } from './callback-methods.ts';
import { checkDType } from './dtypes.ts';
import { type Construct, closureEntries, compiledEntries } from './entry-points.ts';
import { isTuple, type Shape, type Tuple, type TupleType, TYPE, toScalar } from './model.ts';
import { fieldFinder, readInOrder, wrongCount } from './sources.ts';
import { instantiate, isInstanceOfSubclass, subclassIn, type TupleClass } from './subclass.ts';
import { createShape, createType } from './tuple-type.ts';
import type { DType } from './types.ts';

/** The types of one factory: its own, and the same shape in any other dtype. */
export interface Family {
  readonly own: TupleType;
  readonly Factory: TupleClass;
  typeIn(dtype: DType): TupleType;
  /** The class that a static method was called on: a subclass, or else the factory. */
  receiver(thisValue: unknown): TupleClass;
}

const FAMILY: unique symbol = Symbol('family');

const adopted = new WeakMap<object, Family>();

/**
 * The family of a factory or of a subclass of one; `undefined` for anything else. A factory of
 * another copy of the package gets a twin here, and counts as a subclass of that.
 */
export function familyOf(value: unknown): Family | undefined {
  if (typeof value !== 'function' || libraryKind(value) !== 'factory') return undefined;
  const {
    [FAMILY]: own,
    name,
    fields,
    dtype,
  } = value as unknown as Shape & TupleType & { [FAMILY]?: Family };
  if (!own && !adopted.has(value)) {
    adopted.set(value, createFamily(createType(createShape(name, fields), dtype)));
  }
  return own ?? adopted.get(value);
}

const factories = new WeakMap<Shape, TupleClass>();

/** The factory that made a tuple; `undefined` for a part, which has none. */
export function factoryOf(tuple: Tuple): TupleClass | undefined {
  return factories.get(tuple[TYPE].shape);
}

/** A tuple of zeros, of the factory or of a subclass. */
export function blankTuple({ own, Factory }: Family, Class: TupleClass): Tuple {
  const count = own.fields.length;
  return Class === Factory ? new own.Class(count) : instantiate(own, Class, count);
}

function fill(type: TupleType, tuple: Tuple, values: ArrayLike<unknown>): Tuple {
  for (let index = 0; index < type.fields.length; index++) {
    type.write(tuple, index, toScalar(type, values[index], type.fields[index]!));
  }
  return tuple;
}

function checkWindow(type: TupleType, buffer: ArrayBufferLike, byteOffset: unknown): void {
  const { name, Base } = type;
  const size = Base.BYTES_PER_ELEMENT;
  const start = checkInteger(byteOffset, `${name}: byteOffset`);
  if (start < 0 || start % size !== 0) {
    throw outOfRange(`${name}: byteOffset`, `0 or a positive multiple of ${size}`, start);
  }
  checkAttached(buffer, `${name}: buffer`);
  const end = start + type.fields.length * size;
  if (end > buffer.byteLength) {
    throw outOfRange(`${name}: the buffer's byteLength`, `at least ${end}`, buffer.byteLength);
  }
}

/** Every way to call a factory. `Subclass` is `new.target`, unless that is the factory itself. */
function construct(family: Family, Subclass: TupleClass | undefined, args: unknown[]): object {
  const { name, fields } = family.own;
  const count = fields.length;
  while (args.length > 0 && args.at(-1) === undefined) args.pop();
  const type =
    typeof args.at(-1) === 'string'
      ? family.typeIn(checkDType(args.pop(), `${name}: dtype`))
      : family.own;
  const create = (...native: unknown[]): Tuple =>
    Subclass
      ? Reflect.construct(type.Base, native, subclassIn(type, Subclass) as TupleClass)
      : new type.Class(...native);

  const [source = count, second, third] = args;
  const viewing = isBuffer(source);
  // `rows.map(Point)` also passes an index and the rows.
  const mapping = isArrayLike(third) && third[second as number] === source;
  const extra = mapping ? undefined : args[viewing ? 3 : 1];
  if (extra !== undefined) {
    if (typeof source === 'number') {
      throw invalid(`${name}: source`, `a list (${name}.of takes values one by one)`, source);
    }
    throw invalid(`${name}: dtype`, 'one string, after the other arguments', extra);
  }
  if (!viewing && typeof source !== 'number') {
    const values = readInOrder(source, fields, `${name}: source`);
    return fill(type, create(count), values);
  }

  const length = viewing ? (third === undefined ? count : third) : source;
  if (length !== count) {
    if (typeof length !== 'number') throw invalid(`${name}: the third argument`, 'a dtype', length);
    // A subclass is its tuples' `constructor`, which generic code calls with any length.
    if (Subclass) return new type.Base(...args);
    throw wrongCount(`${name}: length`, count, length);
  }
  if (!viewing) return create(count);
  checkWindow(type, source, second === undefined ? 0 : second);
  return create(source, second, count);
}

/** Makes the callable, extendable factory for a type. */
export function createFamily(own: TupleType): Family {
  const { name, fields, shape } = own;
  const count = fields.length;
  const zero = own.bigints ? 0n : 0;
  const types = new Map([[own.dtype, own]]);
  const blank = (thisValue: unknown): Tuple => blankTuple(family, family.receiver(thisValue));

  const statics = {
    of(this: unknown, ...values: unknown[]): Tuple {
      if (values.length !== count) {
        throw wrongCount(`${name}.of: the number of arguments`, count, values.length);
      }
      return fill(own, blank(this), values);
    },

    from(this: unknown, source: unknown, callback?: unknown, thisArg?: unknown): Tuple {
      const map = callback !== undefined && bindCallback('from', callback, thisArg);
      const values = readInOrder(source, fields, 'from: source');
      return fill(own, blank(this), map ? fields.map((f, i) => map(values[i], i, f)) : values);
    },

    fromObject(this: unknown, source: unknown, callback?: unknown, thisArg?: unknown): Tuple {
      const object = fieldFinder(checkObject(source, 'fromObject: object'), fields);
      if (!object) {
        throw invalid(
          'fromObject: object',
          `one with named fields (${name}(…) takes lists and buffers)`,
          source,
        );
      }
      const map = callback !== undefined && bindCallback('fromObject', callback, thisArg);
      const tuple = blank(this);
      fields.forEach((field, index) => {
        const value = map && object.has(field) ? map(object.get(field), field) : object.get(field);
        own.write(tuple, index, toScalar(own, value === undefined ? zero : value, field));
      });
      return tuple;
    },

    [Symbol.hasInstance](this: TupleClass, value: unknown): boolean {
      if (!isTuple(value) || value[TYPE].shape !== shape) return false;
      return this === Factory || isInstanceOfSubclass(value, this);
    },
  };

  const general: Construct = (Subclass, args) => construct(family, Subclass, args);
  const [Factory, of] = own.compiled
    ? compiledEntries(own, general, statics.of)
    : closureEntries(general, statics.of);
  const family: Family = {
    own,
    Factory,
    typeIn(dtype) {
      if (!types.has(dtype)) types.set(dtype, createType(shape, dtype));
      return types.get(dtype)!;
    },
    receiver: (thisValue) =>
      Object.prototype.isPrototypeOf.call(Factory, thisValue as object)
        ? (thisValue as TupleClass)
        : Factory,
  };
  defineStatics(Factory, {
    ...statics,
    of,
    name,
    prototype: own.Class.prototype,
    fields: Object.freeze(fields.slice()),
    dtype: own.dtype,
    byteLength: count * own.Base.BYTES_PER_ELEMENT,
    BYTES_PER_ELEMENT: own.Base.BYTES_PER_ELEMENT,
    [Symbol.species]: own.Base,
    [FAMILY]: family,
    [KIND]: 'factory',
  });
  factories.set(shape, Factory);
  return family;
}

export function defineStatics(Factory: TupleClass, statics: Properties): void {
  for (const key of Reflect.ownKeys(statics)) {
    Object.defineProperty(Factory, key, { value: statics[key], writable: false });
  }
}
