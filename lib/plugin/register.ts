import module from 'node:module';
import type { Loaded } from './node-hooks.ts';
import { withKernels } from './node-hooks.ts';

// For `node --import named-typed-tuple/register app.js`.

type Load = (
  url: string,
  context: object,
  next: (url: string, context: object) => Loaded,
) => Loaded;

const { registerHooks } = module as { registerHooks?: (hooks: { load: Load }) => void };

if (registerHooks)
  registerHooks({ load: (url, context, next) => withKernels(url, next(url, context)) });
else module.register(import.meta.url.replace(/register(\.c?js)$/, 'loader$1'));
