// The plugins are typed by their shapes alone, so that a user needs the types of no bundler but their own.

type Patterns = string | RegExp | readonly (string | RegExp)[];

/**
 * The options of the plugin. A string is a glob, from the working folder.
 *
 * @example
 * const options: KernelsOptions = { include: 'src/**', exclude: /\.test\./ };
 */
export interface KernelsOptions {
  /** The files to look at; by default all of JavaScript and TypeScript. */
  readonly include?: Patterns | undefined;
  /** Those of them to leave alone. */
  readonly exclude?: Patterns | undefined;
}

// Aliases, which a user's declarations can spell out.
type Named = { name: string };

export type Kernels = {
  vite(options?: KernelsOptions): Named;
  rollup(options?: KernelsOptions): Named;
  rolldown(options?: KernelsOptions): Named;
  webpack(options?: KernelsOptions): { apply(compiler: unknown): void };
  esbuild(options?: KernelsOptions): Named & { setup(build: unknown): void };
  bun(options?: KernelsOptions): Named & { setup(build: unknown): void };
};
