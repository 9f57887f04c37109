import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { kernels } from 'named-typed-tuple/plugin';
import { ROOT, runNode } from '../support/index.js';

/** What Rollup's plugin makes of a file. */
export function transformed(code, id = 'program.js', context = {}) {
  const { handler } = kernels.rollup().transform;
  return handler.call(context, code, join(process.cwd(), id))?.code ?? code;
}

/** Runs the body of a function as the plugin leaves it, with these names. */
export function opened(body, names = {}) {
  const code = transformed(`'use strict'; 'use kernel'; ${body}`);
  return new Function(...Object.keys(names), code)(...Object.values(names));
}

/** Runs the first of some files in Node, and gives what it prints. */
export function runFiles(files, flags = ['--import', 'named-typed-tuple/register']) {
  mkdirSync(join(ROOT, 'test/.scratch'), { recursive: true });
  const folder = mkdtempSync(join(ROOT, 'test/.scratch/plugin-'));
  try {
    for (const [name, code] of Object.entries(files)) writeFileSync(join(folder, name), code);
    const { stdout, stderr } = runNode([...flags, Object.keys(files)[0]], { cwd: folder });
    return (stdout + stderr).trim();
  } finally {
    rmSync(folder, { recursive: true });
  }
}
