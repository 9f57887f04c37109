import { mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const root = fileURLToPath(new URL('../..', import.meta.url));

export const PAGES = [
  'README.md',
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

/** The code blocks of a page: `js` or `ts`, then perhaps `browser`, `engine`, `codegen` or `plugin`, and `file=NAME`. */
export function blocksOf(page) {
  const fences = readFileSync(join(root, page), 'utf8').matchAll(
    /^```(js|ts)(.*)\n([\s\S]*?)^```/gm,
  );
  return Array.from(fences, ([, language, info, code]) => ({
    language,
    browser: info.includes('browser'),
    codegen: info.includes('codegen'),
    plugin: info.includes('plugin'),
    engine: info.includes('engine'),
    file: /file=(\S+)/.exec(info)?.[1],
    code,
  }));
}

/** Declares the two checks. `show` is the source of a function from a value to its text. */
export const checks = (show) => `
const shows = (value, text) => {
  const shown = (${show})(value);
  if (shown !== text) throw new Error('expected ' + text + '; got ' + shown);
};
const throws = (action, text) => {
  let outcome = 'no error';
  try { action(); } catch (error) { outcome = String(error); }
  if (!outcome.startsWith(text)) throw new Error('expected ' + text + '; got ' + outcome);
};`;

export const NODE_CHECKS = `import { inspect } from 'node:util';${checks('(value) => inspect(value, { breakLength: Infinity, compact: 9 })')}`;
/** For results that are strings, numbers or booleans, anywhere. */
export const PLAIN_CHECKS = checks(
  `(value) => (typeof value === 'string' ? "'" + value + "'" : String(value))`,
);

/** Turns `code; // => text` and `code; // throws text` into calls of the checks. */
export function withChecks(code) {
  const checked = code
    .replace(
      /^(.+); \/\/ => (.+)$/gm,
      (_, value, text) => `shows(${value}, ${JSON.stringify(text)});`,
    )
    .replace(
      /^(.+); \/\/ throws (.+)$/gm,
      (_, action, text) => `throws(() => ${action}, ${JSON.stringify(text)});`,
    );
  if (/\/\/ (?:=>|throws)/.test(checked))
    throw new Error(`a result is not on its statement's line:\n${checked}`);
  return checked;
}

export const toJavaScript = (code) =>
  ts.transpile(code, { target: 'es2022', module: 'esnext', verbatimModuleSyntax: true });

/** A new folder inside the project, where the package can be imported by its name. */
export function scratchFolder() {
  const parent = join(root, 'test/.scratch');
  mkdirSync(parent, { recursive: true });
  return mkdtempSync(join(parent, 'run-'));
}

/** Writes the named blocks as files, and the others together as main.js. `adapt` gets each block, and `rewrite` each whole file. */
export function writeProgram(
  folder,
  blocks,
  prelude,
  adapt = (code) => code,
  rewrite = (code) => code,
) {
  for (const { file, code } of blocks)
    if (file) writeFileSync(join(folder, file), rewrite(adapt(code)));
  const main = blocks.filter(({ file }) => !file).map(({ code }) => withChecks(adapt(code)));
  writeFileSync(join(folder, 'main.js'), `${prelude}\n${rewrite(main.join('\n'))}`);
  return join(folder, 'main.js');
}
