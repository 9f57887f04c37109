import { invalid } from '../support/errors.ts';
import { ofThisCopy } from '../support/protocol.ts';
import { checkOptions } from '../support/validate.ts';
import { familyOf } from '../typed/constructor.ts';
import type { ArrayLayout } from './array-layout.ts';
import { checkOwnedLayout } from './tuple-statics.ts';

/** On a struct: gives the layout that the options of `array` ask for. */
export const OWNED_LAYOUT: unique symbol = Symbol('owned layout');

/** The layout of a new array of a tuple factory or of a struct. */
export function layoutFor(type: unknown, options: unknown, subject: string): ArrayLayout {
  const family = familyOf(type);
  if (family?.own.fields.length) {
    return checkOwnedLayout(
      family,
      checkOptions(options, 'array', ['dtype', 'normalized', 'planar']),
    );
  }
  if (typeof type === 'function' && OWNED_LAYOUT in type) {
    return (type[OWNED_LAYOUT] as (options: unknown) => ArrayLayout)(options);
  }
  throw invalid(
    subject,
    `a tuple factory with fields, or a struct${ofThisCopy(type, 'struct')}`,
    type,
  );
}
