import type { RefOrigin } from '../../../access/refs.ts';
import { ORIGIN } from '../../../access/refs.ts';
import { STORAGE } from '../../../array/array-layout.ts';
import { RecordArray } from '../../../array/record-array.ts';
import { inlinables } from '../../../math/inlinable.ts';
import type { Storage } from '../../../memory/storage.ts';
import { remembered } from '../../../support/cache.ts';
import { KIND } from '../../../support/protocol.ts';
import { isObject } from '../../../support/validate.ts';
import { familyOf } from '../../../typed/constructor.ts';
import { constructorOf, dtypeOf } from '../../../typed/dtypes.ts';
import type { Tuple } from '../../../typed/model.ts';
import { isTuple, TYPE } from '../../../typed/model.ts';
import { dataOf, descriptorOf, mathName, originalOf, originals } from '../../arguments.ts';
import type { Parsed } from '../../parse/parse.ts';
import { functionKey, parseKey } from '../../parse/parse.ts';
import { nameIn } from '../../parse/scopes.ts';
import { Declined } from '../../reasons.ts';
import type { Input } from '../../tree/tree.ts';

/** What a kernel may be specialised to, if anything. */
export type Sort = Input['is'] | 'built-in' | 'typed' | undefined;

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

const NUMERIC_BUILT_INS =
  /^(Math|Number|BigInt|undefined|NaN|Infinity|is(NaN|Finite)|\w*Error|\w+Array)$/;

/** Nobody has vouched for a plain function that `Map` or `console` is the real one, and little would be gained. */
const usesOtherBuiltIns = /* @__PURE__ */ remembered(({ free, keptNames }: Parsed) =>
  [...free].some(
    ([name, parent]) => !NUMERIC_BUILT_INS.test(nameIn(name)) && !keptNames.has(parent),
  ),
);

function sortOfFunction(fn: object, isWary: boolean): Sort {
  if (mathName(fn)) return 'built-in';
  if (isWary && !originals.has(fn)) return undefined;
  const key = functionKey(originalOf(fn));
  const parsed = parseKey(key);
  if (!(parsed instanceof Declined))
    return parsed.isOpened || originals.has(fn) || !usesOtherBuiltIns(parsed)
      ? 'function'
      : undefined;
  // A class is of use for its static members.
  if (/^.class\b/.test(key)) return 'object';
  // Nothing is asked of a Proxy, whose source is a native function's.
  const family = !key.includes('[native code]') && dataOf(fn, KIND) === 'factory' && familyOf(fn);
  return family && family.Factory === fn && !family.own.bigints ? 'factory' : undefined;
}

/** With `isWary`, no function is looked into but a kernel. */
export function sortOf(value: unknown, isWary: boolean): Sort {
  if (typeof value === 'function') return sortOfFunction(value, isWary);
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

export const isOfSort = (value: unknown, sort: Sort, isWary: boolean): boolean =>
  sortOf(value, isWary) === sort;

/** Whether a value is a function of this text, or a kernel of one. */
export const hasKey = (value: unknown, key: string): boolean =>
  typeof value === 'function' && functionKey(originalOf(value)) === key;
