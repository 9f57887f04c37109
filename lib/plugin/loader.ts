import type { Loaded } from './node-hooks.ts';
import { withKernels } from './node-hooks.ts';

// For a Node that runs hooks only on a thread of their own.

export async function load(
  url: string,
  context: object,
  next: (url: string, context: object) => Promise<Loaded>,
): Promise<Loaded> {
  return withKernels(url, await next(url, context));
}
