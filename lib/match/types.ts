import type { Tuple } from '../value/types.ts';

declare const OPTIONAL: unique symbol;

/**
 * What `optional` gives.
 *
 * @example
 * const maybeText: Optional<StringConstructor> = optional(String);
 */
export interface Optional<C = unknown> {
  /** For the type checker alone. */
  readonly [OPTIONAL]: C;
}

/** A record, which matches but has no indexes or properties for a guard to promise. */
export interface RecordSubject {
  getFieldNames(): string[];
}

/**
 * What one element must be. A predicate whose parameter has no annotation is typed for the field
 * of a typed tuple; it is called with whatever the subject holds.
 *
 * @example
 * const criteria: Criterion[] = [String, /^a/, (value: unknown) => value !== 0];
 */
export type Criterion =
  | ((value: number) => unknown)
  | Criteria
  | object
  | string
  | number
  | bigint
  | boolean
  | symbol
  | null
  | undefined;

export type Criteria = readonly Criterion[] | { readonly [field: string]: Criterion };

type BuiltIn =
  | [StringConstructor, string]
  | [NumberConstructor, number]
  | [BooleanConstructor, boolean]
  | [BigIntConstructor, bigint]
  | [SymbolConstructor, symbol]
  | [ObjectConstructor, NonNullable<unknown>]
  | [ArrayConstructor, readonly unknown[]]
  | [MapConstructor, Map<unknown, unknown>]
  | [SetConstructor, Set<unknown>];

/** The type of the values that a criterion matches. */
export type Matched<C> = C extends BuiltIn[0]
  ? Extract<BuiltIn, [C, unknown]>[1]
  : C extends (abstract new (...args: never) => unknown) & { readonly prototype: infer Instance }
    ? Instance
    : C extends { [Symbol.hasInstance](value: unknown): value is infer Made }
      ? Made
      : C extends (value: unknown) => value is infer Guarded
        ? Guarded
        : C extends (...args: never) => unknown
          ? unknown
          : C extends RegExp
            ? string
            : C extends
                  | Date
                  | ReadonlyMap<unknown, unknown>
                  | ReadonlySet<unknown>
                  | ArrayBufferView
                  | RecordSubject
              ? C
              : C extends readonly unknown[]
                ? MatchedList<C extends Tuple<infer Elements> ? Elements : C>
                : C extends object
                  ? MatchedFields<C>
                  : C;

/** A union has a member for each way of leaving parts out; past six, only the start is typed. */
type MatchedList<
  C,
  Done extends unknown[] = [],
  Skippable extends unknown[] = [],
> = C extends readonly []
  ? Readonly<Done>
  : C extends readonly [infer First, ...infer Rest]
    ? [First] extends [Optional<infer Inner>]
      ? Skippable['length'] extends 6
        ? readonly [...Done, ...unknown[]]
        : MatchedList<Rest, Done | [...Done, Matched<Inner>], [...Skippable, First]>
      : MatchedList<Rest, [...Done, Matched<First>], Skippable>
    : readonly [...Done, ...unknown[]];

type MatchedFields<C> = {
  readonly [Field in keyof C as C[Field] extends Optional ? never : Field]: string extends Field
    ? unknown
    : Matched<C[Field]>;
} & {
  readonly [Field in keyof C as C[Field] extends Optional
    ? Field
    : never]?: C[Field] extends Optional<infer Inner> ? Matched<Inner> : never;
};

/**
 * A predicate or RegExp can refuse a value of the right type. No value has this mark, so a failed
 * match takes nothing away from the subject's type.
 */
export type OneWay<Match> = Match extends unknown
  ? Match & { readonly '~matched': unknown }
  : never;

/**
 * A compiled type guard.
 *
 * @example
 * const isPair: Matcher<readonly [string, number]> = criteriaMatcher([String, Number]);
 */
export interface Matcher<Match = unknown> {
  (subject: RecordSubject): boolean;
  (subject: unknown): subject is OneWay<Match>;
  /** Which element or field fails, and why; `undefined` if the subject matches. */
  explain(subject: unknown): string | undefined;
}

/**
 * A compiled type guard for a single value.
 *
 * @example
 * const isText: ElementMatcher<string> = elementMatcher(String);
 */
export interface ElementMatcher<Match = unknown> {
  (value: unknown): value is OneWay<Match>;
  /** Why the value fails; `undefined` if it matches. */
  explain(value: unknown): string | undefined;
}

type OfSize<Size, Built extends unknown[] = []> = Built['length'] extends Size
  ? Readonly<Built>
  : OfSize<Size, [...Built, unknown]>;

export interface SizeGuard<Size extends number> {
  (subject: RecordSubject): boolean;
  (subject: unknown): subject is OfSize<Size>;
}
