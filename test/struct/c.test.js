import { execFileSync, spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { namedtypedtuple } from 'named-typed-tuple';
import { struct } from 'named-typed-tuple/struct';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/examples.js';
import { HOLDS, structShapes } from '../support/struct-arbitraries.js';
import { leavesOf, memberName, structOf } from '../support/struct-shapes.js';

const C_TYPES = { float64: 'double', float32: 'float', bool: '_Bool' };

function declare(shape, name, attribute) {
  if (shape.element) return declare(shape.element, `${name}[${shape.length}]`, attribute);
  if (shape.members) {
    const members = shape.members.map(
      (member, slot) => `${declare(member.shape, memberName(slot), attribute)};`,
    );
    return `struct ${attribute} { ${members.join(' ')} } ${name}`;
  }
  const { dtype, rows = 1, columns = 1 } = shape;
  return `${C_TYPES[dtype] ?? `${dtype}_t`} ${name}${columns > 1 ? `[${columns}]` : ''}${rows > 1 ? `[${rows}]` : ''}`;
}

function numbersFromGcc(shapes, attribute) {
  const blocks = shapes.map((shape) => {
    const numbers = [
      'sizeof(S)',
      '_Alignof(S)',
      ...leavesOf(shape).map(({ code }) => `offsetof(S, ${code.slice(1)})`),
    ];
    const prints = numbers.map((number) => `printf("%zu ", ${number});`).join('\n');
    return `{ typedef ${declare(shape, 'S', attribute)};\n${prints} puts(""); }`;
  });
  const input = `#include <stddef.h>\n#include <stdint.h>\n#include <stdio.h>\nint main(void) {${blocks.join('\n')}}`;
  const folder = scratchFolder();
  execFileSync('gcc', ['-x', 'c', '-o', join(folder, 'offsets'), '-'], { input });
  const output = execFileSync(join(folder, 'offsets'), { encoding: 'utf8' });
  rmSync(folder, { recursive: true });
  return output
    .trim()
    .split('\n')
    .map((line) => line.trim().split(' ').map(Number));
}

// .ci/run installs gcc.
const hasGcc = spawnSync('gcc', ['--version']).status === 0;

test.runIf(hasGcc).each([
  ['c', ''],
  ['packed', '__attribute__((packed))'],
])("the layout %s is gcc's, on random structs", (layout, attribute) => {
  const shapes = fc.sample(structShapes(HOLDS[layout]), 200);
  const ours = shapes.map((shape) => {
    const S = structOf(shape, { namedtypedtuple, struct }, { layout });
    return [
      S.byteLength,
      S.alignment,
      ...leavesOf(shape).map(({ keys }) => S.offsetOf(keys.join('.'))),
    ];
  });
  expect(ours).toEqual(numbersFromGcc(shapes, attribute));
});
