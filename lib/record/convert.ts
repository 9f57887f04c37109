import { ConversionError, Refusal } from './conversion-error.ts';
import type { Settings } from './settings.ts';
import { TARGETS, type Target } from './targets.ts';

export function isBlank(value: unknown): boolean {
  if (typeof value !== 'string') return false;
  const first = value.charCodeAt(0);
  // Most text begins with a visible ASCII character, and needs no trimming to tell.
  return !(first > 32 && first < 127) && value.trim() === '';
}

/** Converts a value that is not null: by the user's converter if it answers, else by the target. */
export function convert(
  field: string,
  value: unknown,
  target: Target,
  settings: Settings,
): unknown {
  try {
    const { locale, timeZone, datePattern, converters } = settings;
    const converted = converters?.get(target.name)?.(value, {
      field,
      locale,
      timeZone,
      datePattern,
    });
    if (converted === undefined) {
      if (!target.takesBlank && isBlank(value)) throw new Refusal('it is blank');
      return target.convert(value, settings);
    }
    // What a converter gives must still fit: no 1.5 from getInt, no 300 in an int8 tuple.
    const builtIn = typeof target.name === 'string' && Object.hasOwn(TARGETS, target.name);
    return builtIn && target !== TARGETS.string ? target.convert(converted, settings) : converted;
  } catch (error) {
    throw new ConversionError(
      field,
      value,
      target.expected,
      error instanceof Refusal ? error.message : error,
    );
  }
}
