// How two installed copies of the package know each other's objects. All else goes through public
// members. What these keys mean must never change: a new meaning takes a new version in their names.

/** On prototypes and constructors: which `Kind` of thing it is. */
export const KIND: unique symbol = Symbol.for('named-typed-tuple.v1.kind');

export type Kind =
  | 'factory'
  | 'tuple'
  | 'ref'
  | 'tuple array'
  | 'struct'
  | 'struct array'
  | 'fixed array'
  | 'value tuple'
  | 'optional'
  | 'record'
  | 'schema'
  | 'registry'
  | 'frame';

/** The method by which tuples, refs, records and frames give their `NamedSource`. */
export const NAMED: unique symbol = Symbol.for('named-typed-tuple.v1.named');

export interface NamedSource {
  /** In declared order. */
  readonly names: readonly string[];
  /** `undefined` for any other name. */
  get(name: string): unknown;
}

/** On the prototype of the matrix shapes' tuples, whose declared order is column-major. */
export const IS_MATRIX: unique symbol = Symbol.for('named-typed-tuple.v1.matrix');

export function libraryKind(value: unknown): Kind | undefined {
  return (value as { [KIND]?: Kind } | undefined)?.[KIND];
}

/** Ends "must be …" where only this copy's own objects will do. */
export function ofThisCopy(value: unknown, ...kinds: Kind[]): string {
  return kinds.includes(libraryKind(value)!) ? ' made by this copy of the package' : '';
}
