import { readdirSync } from 'node:fs';

/** The released commits. Each has a program here, which compiled and ran against its own build. */
export const RELEASES = readdirSync(new URL('.', import.meta.url))
  .filter((file) => file.endsWith('.ts'))
  .map((file) => file.slice(0, -'.ts'.length));
