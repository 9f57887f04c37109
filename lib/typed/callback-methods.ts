import { invalid } from '../support/errors.ts';
import { type Callback, checkFunction } from '../support/validate.ts';
import type { Scalar } from './dtypes.ts';
import { type Tuple, TYPE, typeOf } from './model.ts';

export function bindCallback(method: string, callback: unknown, thisArg: unknown): Callback {
  // The subject is put together only on failure: this is on the path of every call.
  if (typeof callback !== 'function') checkFunction(callback, `${method}: callback`);
  return thisArg === undefined ? (callback as Callback) : (callback as Callback).bind(thisArg);
}

function scan(
  tuple: Tuple,
  method: string,
  callback: unknown,
  thisArg: unknown,
  step: 1 | -1,
  stopAt: boolean | null,
): number {
  return typeOf(tuple, method).scan(tuple, bindCallback(method, callback, thisArg), step, stopAt);
}

function valueAt(tuple: Tuple, index: number): Scalar | undefined {
  return index < 0 ? undefined : tuple[TYPE].read(tuple, index);
}

function fold(
  tuple: Tuple,
  method: string,
  callback: unknown,
  step: 1 | -1,
  hasInitial: boolean,
  initial: unknown,
): unknown {
  const type = typeOf(tuple, method);
  const count = type.fields.length;
  const reducer = bindCallback(method, callback, undefined);
  const first = step > 0 ? 0 : count - 1;
  if (hasInitial) return type.fold(tuple, reducer, step, first, initial);
  if (count === 0) throw invalid(`${method}: initial`, 'given when there are no fields', initial);
  return type.fold(tuple, reducer, step, first + step, type.read(tuple, first));
}

/** Methods that call back for each value and leave the tuple as it is. */
export const callbackMethods = {
  forEach(this: Tuple, callback: unknown, thisArg?: unknown): void {
    scan(this, 'forEach', callback, thisArg, 1, null);
  },

  every(this: Tuple, callback: unknown, thisArg?: unknown): boolean {
    return scan(this, 'every', callback, thisArg, 1, false) < 0;
  },

  some(this: Tuple, callback: unknown, thisArg?: unknown): boolean {
    return scan(this, 'some', callback, thisArg, 1, true) >= 0;
  },

  find(this: Tuple, callback: unknown, thisArg?: unknown): Scalar | undefined {
    return valueAt(this, scan(this, 'find', callback, thisArg, 1, true));
  },

  findIndex(this: Tuple, callback: unknown, thisArg?: unknown): number {
    return scan(this, 'findIndex', callback, thisArg, 1, true);
  },

  findField(this: Tuple, callback: unknown, thisArg?: unknown): string | undefined {
    const index = scan(this, 'findField', callback, thisArg, 1, true);
    return index < 0 ? undefined : this[TYPE].fieldAt(this, index);
  },

  findLast(this: Tuple, callback: unknown, thisArg?: unknown): Scalar | undefined {
    return valueAt(this, scan(this, 'findLast', callback, thisArg, -1, true));
  },

  findLastIndex(this: Tuple, callback: unknown, thisArg?: unknown): number {
    return scan(this, 'findLastIndex', callback, thisArg, -1, true);
  },

  reduce(this: Tuple, callback: unknown, ...initial: unknown[]): unknown {
    return fold(this, 'reduce', callback, 1, initial.length > 0, initial[0]);
  },

  reduceRight(this: Tuple, callback: unknown, ...initial: unknown[]): unknown {
    return fold(this, 'reduceRight', callback, -1, initial.length > 0, initial[0]);
  },
};
