import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './support/index.js';

// The linter finds cycles among files. This holds the folders to the order of development.md's table.

const ORDER = [
  ...readFileSync(join(ROOT, 'docs/development.md'), 'utf8')
    .split('## Folders')[1]
    .split('\n## ')[0]
    .matchAll(/^\| `(\w+(?:\.ts)?)\/?`/gm),
].map(([, name]) => name);

test('each folder of lib imports only those above it', () => {
  const rankOf = (file) => ORDER.indexOf(file.split(sep)[0]);
  const files = readdirSync(join(ROOT, 'lib'), { recursive: true }).filter((file) =>
    /\.ts$/.test(file),
  );
  expect(files.filter((file) => rankOf(file) < 0)).toEqual([]);
  const upward = files.flatMap((file) =>
    [...readFileSync(join(ROOT, 'lib', file), 'utf8').matchAll(/ from '(\.[^']+\.ts)'/g)]
      .map(([, path]) => join(dirname(file), path))
      .filter((imported) => rankOf(imported) > rankOf(file))
      .map((imported) => `${file} imports ${imported}`),
  );
  expect(upward).toEqual([]);
});
