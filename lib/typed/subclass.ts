import { invalid } from '../support/errors.ts';
import { isBuffer } from '../support/validate.ts';
import type { Elements, ElementsConstructor } from './dtypes.ts';
import { isAnyTuple, isTuple, type Tuple, type TupleType, TYPE } from './model.ts';

/** A factory, or a user's class that extends one. */
export interface TupleClass {
  new (...args: unknown[]): Tuple;
  readonly name: string;
  readonly prototype: Tuple;
}

/** On the prototype of a mirror: the user's class that it stands for. */
const MIRRORED: unique symbol = Symbol('mirrored');

const mirrors = new WeakMap<TupleClass, Map<TupleType, ElementsConstructor>>();

/** Gives `prototype` a `constructor` that generic code can use like the native one. */
export function setConstructor(
  prototype: object,
  Base: ElementsConstructor,
  create: (...args: unknown[]) => object,
): void {
  Object.setPrototypeOf(create, Base);
  Object.defineProperties(create, {
    // Libraries look a dtype up by this name.
    name: { value: Base.name },
    prototype: { value: prototype },
    [Symbol.species]: { value: Base },
  });
  Object.defineProperty(prototype, 'constructor', { value: create });
}

/**
 * The class whose instances are a `Subclass` in `type`'s dtype. A prototype chain ends in one
 * typed array class, so for any other dtype the user's members are copied onto a mirror class.
 */
export function subclassIn(type: TupleType, Subclass: TupleClass): object {
  if (Subclass.prototype[TYPE] === type) return Subclass;
  const known = mirrors.get(Subclass) ?? new Map<TupleType, ElementsConstructor>();
  let Mirror = known.get(type);
  if (!Mirror) {
    Mirror = class extends type.Base {};
    const { prototype } = Mirror;
    let members: PropertyDescriptorMap = { [MIRRORED]: { value: Subclass } };
    let level: object = Subclass.prototype;
    for (; !Object.hasOwn(level, TYPE); level = Object.getPrototypeOf(level)) {
      members = { ...Object.getOwnPropertyDescriptors(level), ...members };
    }
    Object.defineProperties(Object.setPrototypeOf(prototype, type.Class.prototype), members);
    // biome-ignore lint/complexity/useArrowFunction: it is called with `new`
    setConstructor(prototype, type.Base, function (...args: unknown[]): Tuple {
      return new Subclass(...args, type.dtype);
    });
    mirrors.set(Subclass, known.set(type, Mirror));
  }
  return Mirror;
}

export function isInstanceOfSubclass(
  tuple: Tuple & { [MIRRORED]?: TupleClass },
  Subclass: TupleClass,
): boolean {
  const prototype = tuple[MIRRORED]?.prototype ?? Object.getPrototypeOf(tuple);
  return (
    prototype === Subclass.prototype ||
    Object.prototype.isPrototypeOf.call(Subclass.prototype, prototype)
  );
}

/** Calls a constructor that may be a user's, and checks that it passed its arguments on. */
export function instantiate(type: TupleType, Class: TupleClass, ...args: unknown[]): Tuple {
  const tuple: unknown = new Class(...args);
  const [buffer, byteOffset] = args;
  if (
    !isAnyTuple(tuple) ||
    // One of another copy of the package has no type that is known here.
    (isTuple(tuple) && tuple[TYPE] !== type) ||
    (isBuffer(buffer) && (tuple.buffer !== buffer || tuple.byteOffset !== byteOffset))
  ) {
    throw invalid(
      `${Class.name}: the constructor`,
      'one that passes its arguments to super',
      Class,
    );
  }
  return tuple as Elements as Tuple;
}
