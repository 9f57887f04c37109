import { js, literal } from '../support/codegen.ts';

// What the plugin leaves on a function for the compiler: its text, and a way to its outer names.

/**
 * What an outer name is. A `constant` is the same in every closure, and a `fixed` one never changes in
 * one closure. Other code may change a `variable` or an `import`, and reading a `global` may run any.
 */
export type OuterSort = 'constant' | 'fixed' | 'variable' | 'import' | 'global';

/** The first line of a text, as JSON. The function's source follows it. */
export type Description = readonly [
  file: string,
  /** For each line of the source, that of the file; or just the first, if they follow each other. */
  lines: number | readonly number[],
  /** A name may be a whole expression, such as `config.size` for a namespace. */
  outer: readonly (readonly [name: string, sort: OuterSort])[],
  isStrict: boolean,
  /** What the user calls it, which for a kernel is the name of its variable. */
  name: string,
];

/** Reads the outer name at an index, or with `~index` assigns to it. */
export type Scope = (at: number, value?: unknown) => unknown;

interface Register {
  textOf(fn: object): string | undefined;
  scopeOf(fn: object): Scope;
}

/** Each opened module has its own copy of `openerCode`, and they meet here. */
export const REGISTER = 'named-typed-tuple.opened.1';
const KEY = /* @__PURE__ */ Symbol.for(REGISTER);

let register: Register | undefined;

export function textOf(fn: object): string | undefined {
  register ??= Reflect.get(globalThis, KEY) as Register | undefined;
  return register?.textOf(fn);
}

/** Of a function that has a text. */
export const scopeOf = (fn: object): Scope => register!.scopeOf(fn);

/**
 * Declares the function `name(fn, text, scope)`, which gives `fn`. Private fields are far quicker to
 * add than entries of a WeakMap, and as unseen. `global` is the code of the global object.
 */
export const openerCode = (name: string, global: string): string => js`
  var ${name}Register;
  function ${name}(fn, text, scope) {
    ${name}Register ??= ${global}[${global}.Symbol.for(${literal(REGISTER)})] ??= class extends function (fn) { return fn; } {
      #text;
      #scope;
      constructor(fn, text, scope) {
        super(fn);
        this.#text = text;
        this.#scope = scope;
      }
      static textOf(fn) {
        if (#text in fn) return fn.#text;
      }
      static scopeOf(fn) {
        return fn.#scope;
      }
    };
    return new ${name}Register(fn, text, scope);
  }`;

/** Stands for a name that cannot be read yet. */
export const UNDECLARED: unique symbol = /* @__PURE__ */ Symbol('undeclared');

export function peek(scope: Scope, at: number): unknown {
  try {
    return scope(at);
  } catch {
    return UNDECLARED;
  }
}

/** An outer name as something that any kind of assignment can have on its left. */
export const targetOf = (scope: Scope, at: number): { value: unknown } => ({
  get value(): unknown {
    return scope(at);
  },
  set value(value: unknown) {
    scope(~at, value);
  },
});

/** Whether two names are one variable. The first can be assigned, and is left as it was. */
export function isSameVariable(scope: Scope, at: number, other: Scope, otherAt: number): boolean {
  const value = peek(scope, at);
  if (value === UNDECLARED || !Object.is(value, peek(other, otherAt))) return false;
  const probe = value === 0 ? 1 : 0;
  scope(~at, probe);
  const isSame = peek(other, otherAt) === probe;
  scope(~at, value);
  return isSame;
}
