import { wantsCodegen } from '../support/codegen.ts';
import { quote } from '../support/errors.ts';
import { lineText } from './lines.ts';
import type { Declined } from './reasons.ts';

// Telling the user that a kernel runs as written.

export const FALLBACKS = ['warn', 'throw', 'ignore'] as const;

export type Fallback = (typeof FALLBACKS)[number];

/** Such as `kernel "step", line 3`. */
export const subjectOf = (name: string, line: number): string =>
  `kernel${name ? ` ${quote(name)}` : ''}, ${lineText(line)}`;

/** Gives the function that does so as they have asked. */
export function reporter(name: string, onFallback: Fallback): (declined: Declined) => void {
  let warned = onFallback === 'ignore';
  return ({ line, message }) => {
    if (warned) return;
    const subject = subjectOf(name, line);
    if (onFallback === 'throw') throw new TypeError(`${subject}, cannot be compiled. ${message}`);
    warned = true;
    console.warn(`named-typed-tuple: ${subject}, runs as written. ${message}`);
  };
}

let warnedOfPolicy = false;

export function warnOfPolicy(): void {
  if (warnedOfPolicy || !wantsCodegen()) return;
  warnedOfPolicy = true;
  console.warn(
    "named-typed-tuple: code generation is forbidden here, so kernels run as written, and many times slower. Allow 'unsafe-eval' in the Content-Security-Policy, or accept this with configure({ codegen: false }).",
  );
}
