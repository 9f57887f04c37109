import type { GroupPart, Part } from '../layout/parts.ts';
import { isText } from '../layout/parts.ts';
import { invalid, quote } from '../support/errors.ts';
import { withNearName } from '../support/near.ts';
import { checkOptions, checkRange, isObject, isPlainObject } from '../support/validate.ts';
import type { Scalar } from '../typed/dtypes.ts';
import { type Target, targetOf } from './targets.ts';

// The arguments of `fromArrow` and `readArrow`, checked.

const DEFAULT_MAX_BYTES = 2 ** 30;
const FILLERS = 'a number, a bigint or a boolean';

/** A string is for text or an enum. */
export type Filler = Scalar | string;

export interface Request {
  readonly method: string;
  /** `undefined` if the table is to tell. */
  readonly target: Target | undefined;
  /** By the path of a field, the name of its column. */
  readonly columns: ReadonlyMap<string, string>;
  /** What to put for a null: in any field, or by the path of a field. */
  readonly nulls: Scalar | undefined;
  readonly nullsByField: ReadonlyMap<string, Filler>;
  readonly maxBytes: number;
}

function checkFiller(value: unknown, subject: string, expected = FILLERS): Scalar {
  if (typeof value === 'number' || typeof value === 'bigint') return value;
  if (typeof value === 'boolean') return +value;
  throw invalid(subject, expected, value);
}

function checkColumnName(value: unknown, subject: string): string {
  if (typeof value === 'string') return value;
  throw invalid(subject, 'the name of a column, as a string', value);
}

/** A Map, so that a key such as `constructor` is text like any other. */
function byField<Value>(
  option: object,
  subject: string,
  check: (value: unknown, subject: string) => Value,
): Map<string, Value> {
  const given = Object.entries(option).filter(([, value]) => value !== undefined);
  return new Map(
    given.map(([path, value]) => [path, check(value, `${subject} of ${quote(path)}`)]),
  );
}

/** The paths of all fields, groups included. One that leads into a fixed array has no index. */
function pathsIn(part: Part, prefix: string, entersArrays: boolean): string[] {
  if (part.kind === 'scalar') return [];
  if (part.kind === 'array') return entersArrays ? pathsIn(part.element, prefix, true) : [];
  return part.members.flatMap(({ name, part: member }) => [
    prefix + name,
    ...pathsIn(member, `${prefix}${name}.`, entersArrays),
  ]);
}

/** A misspelt key is an error, not a silent default. */
export function checkKeys(root: GroupPart, { method, columns, nullsByField }: Request): void {
  const check = (
    keys: ReadonlyMap<string, unknown>,
    option: string,
    entersArrays: boolean,
  ): void => {
    if (keys.size === 0) return;
    const paths = pathsIn(root, '', entersArrays);
    const [subject, known] = [`${method}: a key of ${option}`, new Set<string>()];
    for (const path of paths) {
      if (known.has(path) && keys.has(path))
        throw invalid(subject, 'the path of one field only', path);
      known.add(path);
    }
    for (const key of keys.keys()) {
      if (known.has(key)) continue;
      throw withNearName(invalid(subject, `a field, one of ${quote(paths)}`, key), key, paths);
    }
  };
  // All elements of a fixed array come from one column.
  check(columns, 'columns', false);
  check(nullsByField, 'nulls', true);
}

/** The arguments after the source, of which either may be left out. */
export function checkRequest(method: string, second: unknown, third: unknown): Request {
  const [type, options] =
    isObject(second) && third === undefined ? [undefined, second] : [second, third];
  const names = ['columns', 'nulls', 'maxBytes'];
  const {
    columns = {},
    nulls = {},
    maxBytes = DEFAULT_MAX_BYTES,
    ...encoding
  } = checkOptions(options, method, type === undefined ? names : [...names, 'dtype', 'normalized']);
  if (!isPlainObject(columns)) {
    throw invalid(`${method}: columns`, "an object from fields to columns' names", columns);
  }
  const request: Request = {
    method,
    target: type === undefined ? type : targetOf(type, encoding, `${method}: type`),
    columns: byField(columns, `${method}: columns`, checkColumnName),
    nulls: isPlainObject(nulls)
      ? undefined
      : checkFiller(nulls, `${method}: nulls`, `${FILLERS}, or an object of them by field`),
    nullsByField: byField(
      isPlainObject(nulls) ? nulls : {},
      `${method}: nulls`,
      (value, subject) => (typeof value === 'string' ? value : checkFiller(value, subject)),
    ),
    maxBytes: checkRange(maxBytes, `${method}: maxBytes`, 0, Number.MAX_SAFE_INTEGER),
  };
  if (request.target) checkKeys(request.target.layout.record, request);
  return request;
}

/** Whether a column of text may be read. */
export const readsText = ({ target }: Request): boolean =>
  !!target?.layout.fields.some(({ part }) => (part.kind === 'scalar' ? part.names : isText(part)));
