import { checkBoolean, checkOptions } from './validate.ts';

let wanted = true;
let available: boolean | undefined;
let compilations = 0;

/**
 * Changes library-wide settings for types made from now on.
 *
 * With `codegen: false` the library never calls `Function`, not even to learn whether it may, so
 * a Content-Security-Policy files no report. Call it before making the first tuple type.
 *
 * @example
 * configure({ codegen: false });
 */
export function configure(options: { readonly codegen?: boolean | undefined }): void {
  const { codegen = wanted } = checkOptions(options, 'configure', ['codegen']);
  wanted = checkBoolean(codegen, 'configure: codegen');
}

/** Whether to compile a type that is being made now. Probes once. */
export function canCompile(): boolean {
  if (wanted && available === undefined) {
    try {
      available = new Function('return true')();
    } catch {
      available = false;
    }
  }
  return wanted && available === true;
}

/**
 * Runs `body` as a function body that sees `scope`, and returns its result. Users' text may enter
 * `body` only through `literal`.
 */
export function compile<Result>(scope: Record<string, unknown>, body: string): Result {
  // Engines share type feedback between equal sources, so each source is made unique.
  const source = `"use strict";${body}\n//${compilations++}`;
  return new Function(...Object.keys(scope), source)(...Object.values(scope));
}

/** Text as a string literal. */
export function literal(text: string): string {
  return JSON.stringify(text);
}
