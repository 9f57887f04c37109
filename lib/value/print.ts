import type { Inspect, InspectOptions } from '../support/inspect.ts';
import { isDate } from '../support/validate.ts';
import { SIZE_NAMES } from './sizes.ts';
import { isValueTuple, kindOf, namedValuesOf } from './structure.ts';
import { Trail } from './trail.ts';

/** How one way of printing writes tuples, and what holds no other values. */
interface Style {
  tuple(elements: string, size: number): string;
  record(names: readonly string[], values: readonly string[]): string;
  leaf(value: unknown): string;
  readonly maxElements: number;
}

// Shared, because printing comes back here through `toString` methods and through `inspect`.
const trail = new Trail('printing: the value');

function printList(values: readonly unknown[], style: Style, printOne = print): string {
  const shown = Math.min(values.length, style.maxElements);
  let text = '';
  for (let at = 0; at < shown; at++) text += (at > 0 ? ', ' : '') + printOne(values[at], style);
  return shown < values.length ? `${text} /* ${values.length - shown} more */` : text;
}

const printEntry = (entry: unknown, style: Style): string =>
  `[${printList(entry as unknown[], style)}]`;

function print(value: unknown, style: Style): string {
  const kind = kindOf(value);
  if (kind !== 'list' && kind !== 'Map' && kind !== 'Set' && kind !== 'record')
    return style.leaf(value);
  return trail.inside(value, () => {
    if (isValueTuple(value)) return style.tuple(printList(value, style), value.length);
    if (kind === 'list') return `[${printList(value as unknown[], style)}]`;
    if (kind !== 'record')
      return `new ${kind}([${printList([...(value as Set<unknown>)], style, kind === 'Map' ? printEntry : print)}])`;
    const { names, values } = namedValuesOf(value as object);
    return style.record(
      names,
      values.map((element) => print(element, style)),
    );
  });
}

function leafText(value: unknown): string {
  // A Date's own text depends on the machine's time zone.
  if (isDate(value)) return value.toJSON() ?? 'Invalid Date';
  const printable = Object(value) !== value || typeof (value as object).toString === 'function';
  return printable ? String(value) : '[object Object]';
}

const TEXT: Style = {
  tuple: (elements) => `(${elements})`,
  record: (names, values) =>
    `record(${names.map((name, at) => `${name}=${values[at]}`).join(', ')})`,
  leaf: leafText,
  maxElements: Infinity,
};

export function toText(value: unknown): string {
  return print(value, TEXT);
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
    record: (names, values) =>
      `record.of(${names.map((name, at) => `${leaf(name)}, ${values[at]}`).join(', ')})`,
    leaf,
    maxElements: options.maxArrayLength ?? Infinity,
  });
}
