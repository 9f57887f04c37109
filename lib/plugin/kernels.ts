import type { UnpluginBuildContext, UnpluginOptions } from 'unplugin';
import { createUnplugin } from 'unplugin';
import { invalid } from '../support/errors.ts';
import { checkOptions } from '../support/validate.ts';
import { MAY_BE_OPEN, openModule, SCRIPTS } from './open-module.ts';
import type { Kernels, KernelsOptions } from './types.ts';

type Bundler = keyof Kernels;

/**
 * Vite's plugins see a file best before its types are taken out. webpack's loaders may check those, and
 * must see the file as it was written.
 */
const ORDER: Partial<Record<string, 'pre' | 'post'>> = { vite: 'pre', webpack: 'post' };

function checkPatterns(given: unknown, subject: string): (string | RegExp)[] {
  const patterns: unknown[] = [given].flat();
  if (patterns.every((one) => typeof one === 'string' || one instanceof RegExp)) return patterns;
  throw invalid(subject, 'a glob, a RegExp or a list of those', given);
}

/** That of what other plugins or loaders have done to the file. */
function earlierMap(context: UnpluginBuildContext & { getCombinedSourcemap?(): unknown }): unknown {
  const native = context.getNativeBuildContext?.();
  return native && 'inputSourceMap' in native
    ? native.inputSourceMap
    : context.getCombinedSourcemap?.();
}

function hooksFor(options: KernelsOptions | undefined, bundler: string): UnpluginOptions {
  const subject = `kernels.${bundler}`;
  const { include = SCRIPTS, exclude = [] } = checkOptions(options, subject, [
    'include',
    'exclude',
  ]);
  const id = {
    include: checkPatterns(include, `${subject}: include`),
    exclude: checkPatterns(exclude, `${subject}: exclude`),
  };
  return {
    name: 'named-typed-tuple:kernels',
    enforce: ORDER[bundler],
    transform: {
      filter: { id, code: MAY_BE_OPEN },
      handler(code, file) {
        return openModule(code, file, {
          earlierMap: () => earlierMap(this),
          warn: (message) => this.warn(message),
        });
      },
    },
  };
}

const pluginFor =
  <Name extends Bundler>(bundler: Name) =>
  (options?: KernelsOptions): ReturnType<Kernels[Name]> =>
    createUnplugin(() => hooksFor(options, bundler))[bundler](undefined) as ReturnType<
      Kernels[Name]
    >;

/**
 * The plugin for each bundler. In a module that imports `named-typed-tuple/kernel`, or begins with
 * `'use kernel'`, it lets the functions of a kernel use their outer names.
 *
 * @example
 * const config = { plugins: [kernels.vite()] };
 */
export const kernels: Kernels = /* @__PURE__ */ Object.freeze({
  vite: /* @__PURE__ */ pluginFor('vite'),
  rollup: /* @__PURE__ */ pluginFor('rollup'),
  rolldown: /* @__PURE__ */ pluginFor('rolldown'),
  webpack: /* @__PURE__ */ pluginFor('webpack'),
  esbuild: /* @__PURE__ */ pluginFor('esbuild'),
  bun: /* @__PURE__ */ pluginFor('bun'),
});
