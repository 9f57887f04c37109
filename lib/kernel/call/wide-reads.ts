import type { RefOrigin } from '../../access/refs.ts';
import { ORIGIN } from '../../access/refs.ts';
import type { Field } from '../../layout/fields.ts';
import { isLeaf } from '../../layout/fields.ts';
import { isObject } from '../../support/validate.ts';
import { dtypeOf } from '../../typed/dtypes.ts';
import { isWide } from '../analyse/wide.ts';
import { findGetter } from '../arguments.ts';

type Keys = readonly (string | null)[];

function isWideField(field: Field, keys: Keys, from: number): boolean {
  if (isLeaf(field)) return isWide(field.encoding.dtype);
  const slot = field.part.kind === 'group' ? field.part.slotOf.get(keys[from]!) : undefined;
  return slot === undefined
    ? field.children.some((child) => isWideField(child, keys, from + 1))
    : isWideField(field.children[slot]!, keys, from + 1);
}

/**
 * Whether the number that these keys have led to may be a float64 or a 32-bit integer in memory,
 * which `fastMath` must not round. No getter runs a second time.
 */
export function readsWide(object: unknown, keys: Keys): boolean {
  if (keys.at(-1) === 'length') return false;
  let value = object;
  for (let at = 0; at < keys.length && isObject(value); at++) {
    if (ArrayBuffer.isView(value)) return isWide(dtypeOf(value) ?? '');
    const origin = Reflect.get(value, ORIGIN) as RefOrigin | undefined;
    if (origin) return isWideField(origin.field, keys, at);
    const key = keys[at]!;
    if (key === null || findGetter.call(value, key)) return true;
    value = Reflect.get(value, key);
  }
  return false;
}
