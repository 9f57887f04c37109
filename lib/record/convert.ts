import { type Cell, ConversionError, Refusal } from './conversion-error.ts';
import type { Settings } from './settings.ts';
import { isBuiltIn, type Target } from './targets.ts';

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
  cell?: Cell,
): unknown {
  // An enum's converter is that of its integer, which knows nothing of names.
  const named = target.byName?.(value);
  if (named !== undefined) return named;
  let isUsers = true;
  try {
    const { locale, timeZone, datePattern, converters } = settings;
    const converted = converters?.get(target.name)?.(value, {
      field,
      locale,
      timeZone,
      datePattern,
    });
    isUsers = false;
    if (converted === undefined) {
      if (!target.takesBlank && isBlank(value)) throw new Refusal('it is blank');
      return target.convert(value, settings);
    }
    // What a converter gives must still fit: no 1.5 from getInt, no 300 in an int8 tuple.
    return isBuiltIn(target.name)
      ? (target.fromConverter ?? target.convert)(converted, settings)
      : converted;
  } catch (error) {
    // An error of the host's is no fault of the value.
    if (!isUsers && !(error instanceof Refusal)) throw error;
    throw new ConversionError(
      field,
      value,
      target.expected,
      error instanceof Refusal ? error.message : error,
      cell,
    );
  }
}
