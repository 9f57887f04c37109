import { fileURLToPath } from 'node:url';
import { MAY_BE_OPEN, openModule } from './open-module.ts';

// The plugin as a hook of Node's module loader.

export interface Loaded {
  readonly format?: string | null | undefined;
  readonly source?: string | ArrayBuffer | ArrayBufferView | null | undefined;
}

export function withKernels(url: string, loaded: Loaded): Loaded {
  const { format, source } = loaded;
  if (!source || !url.startsWith('file:') || !/^(module|commonjs)/.test(format ?? 'commonjs'))
    return loaded;
  const code = typeof source === 'string' ? source : new TextDecoder().decode(source as Uint8Array);
  const opened =
    MAY_BE_OPEN.test(code) &&
    openModule(code, fileURLToPath(url), { earlierMap: () => undefined, warn: console.warn });
  // It has the lines that it had, so an earlier source map still leads to them.
  return opened ? { ...loaded, source: opened.code } : loaded;
}
