const MAX_QUOTED_LENGTH = 80;
const MAX_QUOTED_ELEMENTS = 8;

/** The built-in class of an object, such as `'ArrayBuffer'`; it holds across realms. */
export function classOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** Escapes what a reader cannot see, or would take for a plain space. */
export function visible(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Cf}\p{DI}]|[^\S ]/gu,
    (character) => `\\u{${character.codePointAt(0)!.toString(16)}}`,
  );
}

/** A short description of any value for a message. It never calls the value's `toString`. */
export function quote(value: unknown, nested = false): string {
  if (typeof value === 'string') {
    return visible(
      JSON.stringify(
        value.length > MAX_QUOTED_LENGTH ? `${value.slice(0, MAX_QUOTED_LENGTH)}…` : value,
      ),
    );
  }
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return `function ${value.name}`.trim();
  if (Array.isArray(value) && !nested) {
    const shown = value.slice(0, MAX_QUOTED_ELEMENTS).map((element) => quote(element, true));
    return `[${shown.join(', ')}${value.length > MAX_QUOTED_ELEMENTS ? ', …' : ''}]`;
  }
  if (typeof value === 'object' && value !== null) return `[object ${classOf(value)}]`;
  return Object.is(value, -0) ? '-0' : String(value);
}

/** The one wording of a complaint: what it is about, what was expected, and what came. */
export function complaint(subject: string, expected: string, value: unknown): string {
  return visible(`${subject} must be ${expected}; got ${quote(value)}`);
}

/** The error for a value of the wrong kind. */
export function invalid(subject: string, expected: string, value: unknown): TypeError {
  return new TypeError(complaint(subject, expected, value));
}

/** The error for a value of the right kind that is too large, too small or too long. */
export function outOfRange(subject: string, expected: string, value: unknown): RangeError {
  return new RangeError(complaint(subject, expected, value));
}
