/** A compiled criterion. */
export interface Rule {
  test(value: unknown): boolean;
  /** Completes "must be …". */
  readonly expected: string;
  /** For a rule with parts: which of them fails on a value that fails, if the parts are why. */
  explain?(value: unknown, path: string): string | undefined;
}

/** A rule in its place in a list or an object of criteria. */
export interface Part {
  readonly rule: Rule;
  readonly optional: boolean;
}
