import { type Encoding, scalingOf } from '../layout/encoding.ts';
import type { Bits, Enum, Reading, Text } from '../layout/parts.ts';
import { quote } from '../support/errors.ts';
import { withNearName } from '../support/near.ts';
import { utf8Length } from '../support/utf8.ts';
import { isWellFormed } from '../support/validate.ts';
import { holdsBigInts } from '../typed/dtypes.ts';
import { Refusal } from './conversion-error.ts';
import type { Settings } from './settings.ts';
import { DTYPE_TARGETS, INT24_TARGET, TARGETS, type Target, whole } from './targets.ts';

// What a cell is converted to for each kind of field. A target lets through only what its field keeps.

function fractionTarget(encoding: Encoding): Target {
  const least = scalingOf(encoding).minSteps < 0 ? -1 : 0;
  const convert: Target['convert'] = (value, context) => {
    const fraction = TARGETS.double.convert(value, context) as number;
    if (fraction >= least && fraction <= 1) return fraction;
    throw new Refusal(`it is outside ${least} to 1`);
  };
  return { ...TARGETS.double, convert };
}

function bitsTarget({ dtype, width }: Bits): Target {
  const expected = `an integer of ${width} ${width === 1 ? 'bit' : 'bits'}`;
  return whole(DTYPE_TARGETS[dtype].name, expected, width, dtype[0] === 'i', holdsBigInts(dtype));
}

const isNumeral = (name: string): boolean => /^[+-]?\d+(\.\d+)?$/.test(name);

function enumTarget({ numbers, nameOf }: Enum, integer: Target): Target {
  // A spreadsheet gives a name such as 2 or true as a number or a boolean.
  const byName = (value: unknown): number | undefined => {
    if (typeof value === 'string') return numbers.get(value) ?? numbers.get(value.trim());
    return Object(value) === value ? undefined : numbers.get(String(value));
  };
  const names = [...numbers.keys()];
  const convert: Target['convert'] = (value, context) => {
    const named = byName(value);
    if (named !== undefined) return named;
    let number: number;
    try {
      number = integer.convert(value, context) as number;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const refusal = new Refusal(`it is no such name, and as a number ${error.message}`);
      throw withNearName(refusal, value, names);
    }
    const name = nameOf(number);
    const isMisleading = typeof name === 'string' && isNumeral(name) && Number(name) !== number;
    // The cell may be a name spelled otherwise, as 2.0 is.
    const meant = byName(number) ?? (isMisleading ? undefined : number);
    if (meant !== undefined) return meant;
    throw new Refusal(`it is no such name, and as a number it would read as ${quote(name)}`);
  };
  return { ...integer, expected: `one of ${quote(names)}, or its number`, byName, convert };
}

export function textTarget(text: Text, length: number): Target {
  const fitted = (value: unknown): string => {
    const given = value as string;
    if (text.fits(given)) return given;
    if (!isWellFormed(given)) throw new Refusal('it has a lone surrogate');
    if (given.includes('\0')) throw new Refusal('it has a NUL, which would end it');
    throw new Refusal(`it has ${utf8Length(given)} bytes`);
  };
  return {
    ...TARGETS.string,
    expected: `text of at most ${length} bytes of UTF-8`,
    convert: (value, context) => fitted(TARGETS.string.convert(value, context)),
    fromConverter: (value, context) => fitted(TARGETS.rawString.convert(value, context)),
  };
}

export function scalarTarget(
  { bool, encoding, bits, names }: Reading,
  { booleans }: Settings,
): Target {
  if (bool) return { ...TARGETS.boolean, takesBlank: booleans?.has('') ?? false };
  if (encoding.normalized) return fractionTarget(encoding);
  const { dtype } = encoding;
  const plain = dtype === 'int24' ? INT24_TARGET : DTYPE_TARGETS[dtype];
  const number = bits ? bitsTarget(bits) : plain;
  return names ? enumTarget(names, number) : number;
}
