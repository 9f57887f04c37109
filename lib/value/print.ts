import { outOfRange } from '../support/errors.ts';
import type { Inspect, InspectOptions } from '../support/inspect.ts';
import { isDate } from '../support/validate.ts';
import { SIZE_NAMES } from './sizes.ts';
import { isValueTuple, type Kind, kindOf, namedValuesOf } from './structure.ts';
import { Trail } from './trail.ts';

/** How one way of printing writes tuples, and what holds no other values. */
interface Style {
  tuple(elements: string, size: number): string;
  record(fields: string): string;
  field(name: string, value: string): string;
  leaf(value: unknown): string;
  readonly maxElements: number;
  /** Whether it is for a reader, who is better served by a cut than by an error. */
  readonly abridges: boolean;
}

const MAX_TEXT_LENGTH = 2 ** 27;
const MAX_SHOWN_VALUES = 10_000;

// Shared, because printing comes back here through `toString` methods and through `inspect`.
const trail = new Trail('printing: the value');
let job: { shown: number; readonly texts: Map<Style, Map<unknown, string>> } | undefined;

function printList(values: readonly unknown[], style: Style, printOne = print): string {
  const most = Math.min(values.length, style.maxElements);
  let [text, at] = ['', 0];
  for (; at < most && !(style.abridges && job!.shown++ >= MAX_SHOWN_VALUES); at++) {
    text += (at > 0 ? ', ' : '') + printOne(values[at], style);
    if (text.length > MAX_TEXT_LENGTH) {
      throw outOfRange("printing: the text's length", `at most ${MAX_TEXT_LENGTH}`, text.length);
    }
  }
  return at < values.length ? `${text}${text && ' '}/* ${values.length - at} more */` : text;
}

const printEntry = (entry: unknown, style: Style): string =>
  `[${printList(entry as unknown[], style)}]`;

function printContainer(value: object, kind: Kind, style: Style): string {
  if (isValueTuple(value)) return style.tuple(printList(value, style), value.length);
  if (kind === 'list') return `[${printList(value as unknown[], style)}]`;
  if (kind !== 'record') {
    return `new ${kind}([${printList([...(value as Set<unknown>)], style, kind === 'Map' ? printEntry : print)}])`;
  }
  const { names, values } = namedValuesOf(value);
  const printField = (slot: unknown): string =>
    style.field(names[slot as number]!, print(values[slot as number], style));
  return style.record(
    printList([...names.keys()], { ...style, maxElements: Infinity }, printField),
  );
}

function print(value: unknown, style: Style): string {
  const kind = kindOf(value);
  if (kind !== 'list' && kind !== 'Map' && kind !== 'Set' && kind !== 'record') {
    return style.leaf(value);
  }
  const outer = job;
  job ??= { shown: 0, texts: new Map() };
  try {
    // A container that is met again is not walked again, unless it counts towards a cut.
    const known = job.texts.get(style) ?? new Map<unknown, string>();
    const text =
      known.get(value) ?? trail.inside(value, () => printContainer(value as object, kind, style));
    if (outer && !style.abridges) job.texts.set(style, known.set(value, text));
    return text;
  } finally {
    job = outer;
  }
}

function leafText(value: unknown): string {
  // A Date's own text depends on the machine's time zone.
  if (isDate(value)) return value.toJSON() ?? 'Invalid Date';
  const printable = Object(value) !== value || typeof (value as object).toString === 'function';
  return printable ? String(value) : '[object Object]';
}

const TEXT: Style = {
  tuple: (elements) => `(${elements})`,
  record: (fields) => `record(${fields})`,
  field: (name, value) => `${name}=${value}`,
  leaf: leafText,
  maxElements: Infinity,
  abridges: false,
};

export function toText(value: unknown): string {
  return print(value, TEXT);
}

/** For a message. */
export function toShortText(value: unknown): string {
  return print(value, { ...TEXT, abridges: true });
}

export function toDescription(value: unknown): string {
  const tuple = (elements: string, size: number): string =>
    `${size in SIZE_NAMES ? `TupleType.${SIZE_NAMES[size]}` : `${size}-tuple`} - [${elements}]`;
  return print(value, { ...TEXT, tuple });
}

export function toSource(value: unknown, options: InspectOptions, inspect: Inspect): string {
  const leaf = (element: unknown): string => {
    if (isDate(element)) return `new Date(${inspect(element.toJSON() ?? Number.NaN, options)})`;
    if (typeof element === 'function' && /^[a-z_$][\w$]*$/i.test(element.name)) return element.name;
    if (typeof element !== 'symbol') return inspect(element, options);
    const maker = Symbol.keyFor(element) === undefined ? 'Symbol' : 'Symbol.for';
    return `${maker}(${element.description === undefined ? '' : inspect(element.description, options)})`;
  };
  return print(value, {
    tuple: (elements) => `tuple(${elements})`,
    record: (fields) => `record.of(${fields})`,
    field: (name, value) => `${leaf(name)}, ${value}`,
    leaf,
    maxElements: options.maxArrayLength ?? Infinity,
    abridges: true,
  });
}
