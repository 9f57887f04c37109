import type { GroupPart } from '../layout/parts.ts';
import { MAX_BYTES } from '../memory/allocate.ts';
import { cached } from '../support/cache.ts';
import { invalid, outOfRange } from '../support/errors.ts';
import type { Properties } from '../support/validate.ts';
import { checkRange } from '../support/validate.ts';

/** Gives the record that new memory is made for, by the options `byteStride` and `planar`. */
export type Spacer = (settings: Properties, method: string) => GroupPart;

/** The bytes between records count as their padding. `ownBytes` keeps them out of `bytesOf`. */
export function spacerOf(record: GroupPart, alignment: number): Spacer {
  const ownBytes = record.byteLength;
  const padded = cached((byteLength: number) => ({ ...record, byteLength, ownBytes }));
  return ({ byteStride, planar }, method) => {
    if (byteStride === undefined) return record;
    const subject = `${method}: byteStride`;
    if (planar === true) throw invalid(subject, 'left out for planar records', byteStride);
    const stride = checkRange(byteStride, subject, ownBytes, MAX_BYTES);
    if (stride % alignment !== 0) throw outOfRange(subject, `a multiple of ${alignment}`, stride);
    return stride === ownBytes ? record : padded(stride);
  };
}
