import { execFileSync, spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { namedtypedtuple } from 'named-typed-tuple';
import { bytesOf, struct } from 'named-typed-tuple/struct';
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
  return printedBy(blocks).map((line) => line.split(' ').map(Number));
}

/** The lines that a C program of these blocks prints. */
function printedBy(blocks) {
  const input = `#include <stddef.h>\n#include <stdint.h>\n#include <stdio.h>\nint main(void) {${blocks.join('\n')}}`;
  const folder = scratchFolder();
  execFileSync(
    'gcc',
    ['-w', '-Wno-packed-bitfield-compat', '-x', 'c', '-o', join(folder, 'offsets'), '-'],
    { input },
  );
  const output = execFileSync(join(folder, 'offsets'), { encoding: 'utf8' });
  rmSync(folder, { recursive: true });
  return output
    .trim()
    .split('\n')
    .map((line) => line.trim());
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

const integers = fc.constantFrom(
  'bool',
  ...[8, 16, 32, 64].flatMap((bits) => [`int${bits}`, `uint${bits}`]),
);
const members = fc
  .record({
    type: integers,
    kind: fc.constantFrom('bits', 'bits', 'bits', 'bits', 'whole', 'aligned'),
    share: fc.nat(63),
    value: fc.bigInt(0n, 2n ** 64n - 1n),
  })
  .map(({ type, kind, share, value }) => {
    const width = type === 'bool' ? 1 : Number(/\d+/.exec(type));
    const bits = kind === 'bits' ? 1 + (share % width) : undefined;
    const wrapped = (type[0] === 'i' ? BigInt.asIntN : BigInt.asUintN)(bits ?? width, value);
    const read = type === 'bool' ? wrapped === 1n : width === 64 ? wrapped : Number(wrapped);
    return {
      spec: { type, bits, align: kind === 'aligned' ? 8 << (share % 2) : undefined },
      wrapped,
      read,
    };
  });

test.runIf(hasGcc).each([
  ['c', ''],
  ['packed', '__attribute__((packed))'],
])("bit fields and flexible members in the layout %s have gcc's bytes", (layout, attribute) => {
  const rests = fc.option(fc.constantFrom('uint8', 'int16', 'uint64'), { freq: 2 });
  const cases = fc.sample(
    fc.tuple(fc.array(members, { minLength: 1, maxLength: 9 }), rests),
    Number(process.env.RUNS ?? 300),
  );
  const blocks = cases.map(([own, rest]) => {
    const declarations = own.map(({ spec: { type, bits, align } }, slot) => {
      const tail = bits ? `: ${bits}` : align ? `__attribute__((aligned(${align})))` : '';
      return `${C_TYPES[type] ?? `${type}_t`} m${slot} ${tail};`;
    });
    return `{
      static struct ${attribute} S { ${declarations.join(' ')} ${rest ? `${rest}_t rest[];` : ''} } s;
      ${own.map(({ wrapped }, slot) => `s.m${slot} = ${BigInt.asUintN(64, wrapped)}ull;`).join(' ')}
      printf("%zu %zu ", _Alignof(struct S), ${rest ? 'offsetof(struct S, rest)' : 'sizeof s'});
      for (size_t at = 0; at < sizeof s; at++) printf("%02x", ((unsigned char *)&s)[at]);
      puts("");
    }`;
  });
  const lines = printedBy(blocks);
  for (const [index, [own, rest]] of cases.entries()) {
    const byName = (part) =>
      Object.fromEntries(own.map((member, slot) => [`m${slot}`, member[part]]));
    const S = struct(
      { ...byName('spec'), ...(rest && { rest: { type: rest, length: 'runtime' } }) },
      { layout },
    );
    const bytes = Buffer.from(bytesOf(S(byName('read')))).toString('hex');
    expect(
      `${S.alignment} ${rest ? S.offsetOf('rest') : S.byteLength} ${bytes}`,
      blocks[index],
    ).toBe(lines[index]);
    const record = S.recordAt(new Uint8Array(Buffer.from(lines[index].split(' ')[2], 'hex')));
    expect(own.map((_, slot) => record[`m${slot}`])).toEqual(own.map(({ read }) => read));
  }
});
