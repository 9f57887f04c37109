import { canCompile, warmUp } from '../support/codegen.ts';
import { defineMembers } from '../support/members.ts';
import { closurePaths } from './closure-paths.ts';
import { compiledPaths } from './compiled-paths.ts';
import { constructorOf, type ElementsConstructor, holdsBigInts } from './dtypes.ts';
import { type Shape, type Tuple, type TupleType, TYPE } from './model.ts';
import { orderOf } from './order.ts';
import { sharedPrototype } from './prototype.ts';
import { setConstructor } from './subclass.ts';
import type { DType } from './types.ts';

/** Engines keep larger prototypes as dictionaries, where compiled accessors gain little. */
const MAX_COMPILED_FIELDS = 1000;
/** A `filter` can call for a new type each time; only small ones are worth compiling. */
const MAX_COMPILED_PART_FIELDS = 32;
/** Bounds on the derived types that one type keeps, and on their fields taken together. */
const MAX_CACHED_PARTS = 256;
const MAX_CACHED_PART_FIELDS = 65_536;

export function createShape(name: string, fields: readonly string[]): Shape {
  const declared = orderOf(fields.map((_, slot) => slot));
  return {
    name,
    fields,
    slotOf: new Map(fields.map((field, slot) => [field, slot])),
    declared,
    usage: { moved: false },
    reversed: fields.length > 1 ? orderOf(declared.slots.slice().reverse()) : declared,
  };
}

/** Makes the types of a shape's parts. Parts of parts come back here, so one bound covers all. */
function partMaker(whole: Shape, dtype: DType): TupleType['derive'] {
  const parts = new Map<string, TupleType>();
  let cachedFields = 0;
  return function derive(fields: readonly string[]): TupleType {
    const key = fields.map((field) => whole.slotOf.get(field)).join();
    let part = parts.get(key);
    if (!part) {
      part = createType(createShape(whole.name, fields), dtype, derive);
      cachedFields += fields.length;
      for (const [oldestKey, oldest] of parts) {
        if (parts.size < MAX_CACHED_PARTS && cachedFields <= MAX_CACHED_PART_FIELDS) break;
        parts.delete(oldestKey);
        cachedFields -= oldest.fields.length;
      }
      parts.set(key, part);
    }
    return part;
  };
}

export function createType(shape: Shape, dtype: DType, derive?: TupleType['derive']): TupleType {
  const count = shape.fields.length;
  const compiled =
    count <= (derive ? MAX_COMPILED_PART_FIELDS : MAX_COMPILED_FIELDS) && canCompile();
  const Base = constructorOf(dtype);
  const Class = class extends Base {} as ElementsConstructor<Tuple>;
  const paths = (compiled ? compiledPaths : closurePaths)(shape);
  // Spelled out, so that all types have one hidden class and methods read them quickly.
  const type: TupleType = {
    shape,
    name: shape.name,
    fields: shape.fields,
    slotOf: shape.slotOf,
    declared: shape.declared,
    reversed: shape.reversed,
    usage: shape.usage,
    dtype,
    bigints: holdsBigInts(dtype),
    compiled,
    Base,
    Class,
    derive: derive ?? partMaker(shape, dtype),
    open: paths.open,
    read: paths.read,
    write: paths.write,
    scan: paths.scan,
    fold: paths.fold,
    search: paths.search,
    fieldAt: paths.fieldAt,
    toObject: paths.toObject,
    toText: paths.toText,
  };
  const prototype: object = Object.setPrototypeOf(Class.prototype, sharedPrototype(Base));
  Object.defineProperty(prototype, TYPE, { value: type });
  Object.defineProperties(prototype, paths.accessors);
  defineMembers(prototype, paths.shortcuts);
  // biome-ignore lint/complexity/useArrowFunction: it is called with `new`
  setConstructor(prototype, Base, function (source, byteOffset, length): object {
    if (source === count) return new Class(count);
    const plain = new Base(source, byteOffset, length);
    return plain.length === count ? new Class(plain.buffer, plain.byteOffset, count) : plain;
  });
  if (compiled && !derive) {
    warmUp(shape.fields, () => {
      const tuple = new Class(count);
      return () => tuple;
    });
  }
  return type;
}
