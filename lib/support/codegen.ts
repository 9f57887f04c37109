import { checkBoolean, checkOptions } from './validate.ts';

let wanted = true;
let kernelsWanted = true;
let available: boolean | undefined;
let compilations = 0;

/**
 * Changes library-wide settings.
 *
 * With `codegen: false` the library never calls `Function` or compiles WebAssembly, not even to
 * learn whether it may, so a Content-Security-Policy files no report. Call it before making the
 * first tuple type.
 *
 * With `kernels: false` every kernel runs as written, and a pool's runs in the calling thread, so that
 * breakpoints hit and coverage counts.
 *
 * @example
 * configure({ codegen: false });
 */
export function configure(options: {
  readonly codegen?: boolean | undefined;
  readonly kernels?: boolean | undefined;
}): void {
  const { codegen = wanted, kernels = kernelsWanted } = checkOptions(options, 'configure', [
    'codegen',
    'kernels',
  ]);
  [wanted, kernelsWanted] = [
    checkBoolean(codegen, 'configure: codegen'),
    checkBoolean(kernels, 'configure: kernels'),
  ];
}

export function wantsKernels(): boolean {
  return kernelsWanted;
}

/** Whether the program lets the library try to compile anything, JavaScript or WebAssembly. */
export function wantsCodegen(): boolean {
  return wanted;
}

/** Whether to compile a type that is being made now. Probes once. */
export function canCompile(): boolean {
  if (wanted && available === undefined) {
    try {
      // Some engines compile text, but only of an older language than the one that we write.
      available = new Function(
        'return class{static is(a,...b){return a?.[0]??!new.target}}.is()',
      )();
    } catch {
      available = false;
    }
  }
  return wanted && available === true;
}

const MAX_UNIT_NAME_LENGTH = 60;

/**
 * Runs `body` as a function body that sees `scope`, and returns its result. Profiles and stack
 * traces call the code by `unit`. Users' text may enter `body` only through `literal`.
 */
export function compile<Result>(
  unit: string,
  scope: Record<string, unknown>,
  body: string,
  strict = true,
): Result {
  const name = unit.slice(-MAX_UNIT_NAME_LENGTH).replace(/\W+/g, '-');
  // The number also makes each source unique: engines share type feedback between equal ones.
  const url = `named-typed-tuple/${name}-${compilations++}.js`;
  const source = `${strict ? "'use strict';" : ''}${body}\n//# sourceURL=${url}`;
  return new Function(...Object.keys(scope), source)(...Object.values(scope));
}

/** Enough for Firefox to have compiled a function, and to have chosen what to inline into it. */
const WARM_UP_CALLS = 600;
const MAX_WARMED_FIELDS = 32;

/**
 * When a page loads again, Firefox optimises the functions that were hot last time at once. It
 * keeps no such memory of generated code, which is then too cold to inline, and a loop stays four
 * times slower. So there, new accessors are run first, on a record from `prepare`'s function.
 */
export function warmUp(fields: readonly string[], prepare: () => () => object): void {
  if (!('InternalError' in globalThis) || fields.length > MAX_WARMED_FIELDS) return;
  const sample = prepare();
  for (let round = 0; round < WARM_UP_CALLS; round++) {
    const record = sample() as Record<string, unknown>;
    for (const field of fields) Reflect.set(record, field, record[field]);
  }
}

/** The same function, in a form that no engine inlines. */
export function apart<Callable extends object>(callable: Callable): Callable {
  return new Proxy(callable, {});
}

type Fragment = string | number | boolean | readonly string[];

/**
 * Tags a template of generated code, in which a list becomes lines. The build strips its
 * spaces and its comment lines, so those must have no substitution.
 */
export function js(texts: TemplateStringsArray, ...fragments: Fragment[]): string {
  return texts.reduce((code, text, index) => {
    const fragment = fragments[index - 1];
    return code + (Array.isArray(fragment) ? fragment.join('\n') : fragment) + text;
  });
}

/** Text as a string literal. */
export function literal(text: string): string {
  return JSON.stringify(text);
}

/** Text as a key in an object literal, where only a computed `__proto__` is an ordinary one. */
export function literalKey(text: string): string {
  return text === '__proto__' ? `[${literal(text)}]` : literal(text);
}
