import { multiply } from '../arithmetic.ts';
import type { Numbers } from '../lanes.ts';
import { constant } from '../lanes.ts';
import type { Width } from './width.ts';

// Constants to more digits than a number holds.

export const HALF_PI = '1.57079632679489661923132169163975144209858469968755';
export const LN_2 = '0.69314718055994530941723212145817656807550013436025';
export const LOG10_2 = '0.30102999566398119521373889472449302676818988146211';

const FIXED_POINT_BITS = 160;

/**
 * Positive numbers that add up to a constant. All but the last have only so many bits, so that their
 * products with a small integer are exact.
 */
export function partsOf(digits: string, count: number, bits: number): number[] {
  const [whole, decimals] = digits.split('.') as [string, string];
  let rest =
    (BigInt(whole + decimals) << BigInt(FIXED_POINT_BITS)) / 10n ** BigInt(decimals.length);
  return Array.from({ length: count }, (_, index) => {
    const dropped = BigInt(index < count - 1 ? rest.toString(2).length - bits : 0);
    const part = (rest >> dropped) << dropped;
    rest -= part;
    return Number(part) / 2 ** FIXED_POINT_BITS;
  });
}

/** An exponent times a constant, as an exact product and a small one. */
export function timesInParts(width: Width, exponent: Numbers, digits: string): [Numbers, Numbers] {
  const parts = partsOf(digits, 2, width.fractionBits + 1 - width.exponentBits);
  return parts.map((part) => multiply(exponent, constant(part))) as [Numbers, Numbers];
}
