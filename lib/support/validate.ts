import { classOf, invalid, outOfRange } from './errors.ts';

export type Callback = (this: unknown, ...args: unknown[]) => unknown;
export type Properties = Record<PropertyKey, unknown>;

export function isObject(value: unknown): value is Properties {
  return typeof value === 'object' && value !== null;
}

export function isBuffer(value: unknown): value is ArrayBufferLike {
  return (
    value instanceof ArrayBuffer ||
    (isObject(value) && 'byteLength' in value && classOf(value).endsWith('ArrayBuffer'))
  );
}

export function isDate(value: unknown): value is Date {
  return value instanceof Date || (isObject(value) && classOf(value) === 'Date');
}

export function isArrayLike(value: unknown): value is ArrayLike<unknown> {
  return isObject(value) && Number.isInteger(value.length) && (value.length as number) >= 0;
}

export function isIterable(value: unknown): value is Iterable<unknown> {
  return isObject(value) && typeof value[Symbol.iterator] === 'function';
}

export function checkFunction(value: unknown, subject: string): Callback {
  if (typeof value !== 'function') throw invalid(subject, 'a function', value);
  return value as Callback;
}

export function checkString(value: unknown, subject: string): string {
  if (typeof value !== 'string') throw invalid(subject, 'a string', value);
  return value;
}

export function checkBoolean(value: unknown, subject: string): boolean {
  if (typeof value !== 'boolean') throw invalid(subject, 'true or false', value);
  return value;
}

export function checkObject(value: unknown, subject: string): Properties {
  if (!isObject(value)) throw invalid(subject, 'an object', value);
  return value;
}

export function checkInteger(value: unknown, subject: string): number {
  if (!Number.isInteger(value)) throw invalid(subject, 'an integer', value);
  return value as number;
}

export function checkRange(value: unknown, subject: string, min: number, max: number): number {
  const integer = checkInteger(value, subject);
  if (integer < min || integer > max) throw outOfRange(subject, `from ${min} to ${max}`, value);
  return integer;
}

/** An index that must name an element; a negative one counts from the end. */
export function checkIndex(value: unknown, subject: string, length: number): number {
  const index = checkInteger(value, subject);
  if (index < -length || index >= length) {
    throw outOfRange(subject, `within a length of ${length}`, value);
  }
  return index < 0 ? index + length : index + 0;
}

/** An end of a range, which may be infinite as in native methods. */
export function checkBound(value: unknown, subject: string): number {
  return value === Infinity || value === -Infinity ? value : checkInteger(value, subject);
}

/** A place as `slice` reads it: a negative one counts from the end, and excess is cut. */
export function checkPosition(value: unknown, subject: string, length: number): number {
  const index = checkBound(value, subject);
  return index < 0 ? Math.max(index + length, 0) : Math.min(index + 0, length);
}

/** A `[begin, end)` range of such places, by default all. */
export function checkSpan(
  begin: unknown,
  end: unknown,
  method: string,
  length: number,
): [begin: number, end: number] {
  const first = begin === undefined ? 0 : checkPosition(begin, `${method}: begin`, length);
  const stop = end === undefined ? length : checkPosition(end, `${method}: end`, length);
  return [first, Math.max(first, stop)];
}

/** An optional options object. A misspelt option is an error, not a silent default. */
export function checkOptions(value: unknown, method: string, names: readonly string[]): Properties {
  if (value === undefined) return {};
  if (classOf(value) !== 'Object') {
    throw invalid(`${method}: options`, 'an object', value);
  }
  for (const name of Object.keys(value as Properties)) {
    if (!names.includes(name)) {
      throw invalid(`${method}: an option`, `one of ${names.join(', ')}`, name);
    }
  }
  return value as Properties;
}

// These two probes use their results, since a bundler may drop a call of a built-in that has none.

function isDetached(buffer: ArrayBufferLike): boolean {
  try {
    return buffer.byteLength === 0 && new Uint8Array(buffer).length > 0;
  } catch {
    return true;
  }
}

/** A view is empty once its buffer is detached, or has shrunk past it. That must not pass for no data. */
export function isGone(view: ArrayBufferView): boolean {
  try {
    return (
      view.byteLength === 0 && 'length' in view && !Uint8Array.prototype.keys.call(view).next().done
    );
  } catch {
    return true;
  }
}

export const ATTACHED = 'attached, not transferred or detached';

/** Native constructors report a detached buffer without saying which argument it was. */
export function checkAttached(buffer: ArrayBufferLike, subject: string): void {
  if (isDetached(buffer)) throw invalid(subject, ATTACHED, buffer);
}

export function checkLive(view: ArrayBufferView, subject: string): void {
  if (isGone(view)) throw invalid(subject, ATTACHED, view);
}

const MAX_SPARSE_LENGTH = 1_048_576;

/** `new Array(1e9)` costs nothing to make, and far too much to walk. */
export function checkDense(list: readonly unknown[], subject: string): void {
  if (list.length <= MAX_SPARSE_LENGTH) return;
  for (let index = 0; index < list.length; index++) {
    if (!(index in list)) {
      throw outOfRange(
        `${subject}: the length of an array with holes`,
        `at most ${MAX_SPARSE_LENGTH}`,
        list.length,
      );
    }
  }
}

/** An object literal or the like, from any realm: no array, Date or instance of a class. */
export function isPlainObject(value: unknown): value is Properties {
  if (!isObject(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Text such as `'12'`, which an object lists before its other keys. */
export function isIndexText(text: string): boolean {
  return /^(?:0|[1-9]\d*)$/.test(text);
}

const LONE_SURROGATE = /\p{Cs}/u;

/** Whether UTF-8 can hold the text. */
export function isWellFormed(text: string): boolean {
  return !LONE_SURROGATE.test(text);
}

export function checkWellFormed(value: unknown, subject: string): string {
  const text = checkString(value, subject);
  if (!isWellFormed(text)) throw invalid(subject, 'free of lone surrogates', text);
  return text;
}
