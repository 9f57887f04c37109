import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { blocksOf, scratchFolder, writeProgram } from '../support/examples.js';

// The recipe, as its page has it.
const folder = scratchFolder();
writeProgram(folder, blocksOf('docs/ply.md'), '');
const { viewPly } = await import(join(folder, 'ply.js'));
afterAll(() => rmSync(folder, { recursive: true }));

const HEADER = `ply
format binary_little_endian 1.0
element vertex 2
property uchar a
property short b
end_header
`;
// It begins with the byte of a line feed, which no line end may swallow.
const BODY = [10, 2, 0, 3, 4, 0];
const itemsOf = (a = 'a', b = 'b') => [
  { [a]: 10, [b]: 2 },
  { [a]: 3, [b]: 4 },
];
const fileOf = (header, body = BODY, encoding = 'utf8') =>
  new Uint8Array(Buffer.concat([Buffer.from(header, encoding), Buffer.from(body)]));
const before = (lines) => HEADER.replace('element', `${lines}\nelement`);

test.each([
  ['a byte-order mark', `\ufeff${HEADER}`],
  ['Windows line ends', HEADER.replaceAll('\n', '\r\n')],
  ['carriage returns alone', HEADER.replaceAll('\n', '\r')],
  ['spaces at the ends of lines', HEADER.replace(/.+/g, ' $& \t')],
  ['a long header', before('comment à propos of end_header\n'.repeat(5000))],
  ['an empty element with a list', before('element face 0\nproperty list uchar int v')],
  [
    'faces after the vertices',
    HEADER.replace('end_', 'element face 9\nproperty list uchar int v\nend_'),
  ],
])('a file opens with %s', (_, header) => {
  expect(viewPly(fileOf(header)).toJSON()).toEqual(itemsOf());
});

test.each([
  ['scalar one', 'scalar two', 'utf8'],
  ['voilà1', 'voilà2', 'utf8'],
  ['höhe', 'hühe', 'latin1'],
  ['__proto__', 'constructor', 'utf8'],
])('the names %s and %s stay whole in %s', (a, b, encoding) => {
  const header = HEADER.replace(' a\n', ` ${a}\n`).replace(' b\n', ` ${b}\n`);
  const cloud = viewPly(fileOf(header, BODY, encoding));
  expect([cloud.fields, cloud.at(1)[a], cloud.at(1)[b]]).toEqual([[a, b], 3, 4]);
});

test('elements of one size may come first, in either byte order', () => {
  const header = before('element chunk 3\nproperty ushort n').replace('little', 'big');
  const file = fileOf(header, [0, 7, 0, 8, 0, 9, 10, 0, 2, 3, 0, 4]);
  expect(viewPly(file).toJSON()).toEqual(itemsOf());
  expect(viewPly(file, { element: 'chunk' }).at(2).n).toBe(9);
});

test.each([
  [HEADER.replace(' b\n', ' a\n'), 'the property "a" of "vertex" is declared twice'],
  [HEADER.replace('short', 'list uchar int'), 'the property "b" of "vertex" is a list'],
  [before('element face 1\nproperty list uchar int v'), 'the property "v" of "face" is a list'],
  [HEADER.replace('short', 'bool'), 'the unknown type "bool"'],
  [HEADER.replace('short', 'constructor'), 'the unknown type "constructor"'],
  [HEADER.replace('property short', 'Property short'), 'line 5 is no line of a PLY header'],
  [HEADER.replace('vertex 2', 'vertex -2'), 'line 3 is no line of a PLY header'],
  [HEADER.replace('vertex', 'point'), 'no element "vertex"'],
  [HEADER.replace('binary_little_endian', 'ascii'), 'is ASCII'],
  [HEADER.replace('little', 'middle'), 'the format "binary_middle_endian" is unknown'],
  [HEADER.replace(/format.*\n/, ''), 'has no format'],
  ['solid cube\n', 'must begin with "ply"'],
])('a refusal names its cause: %#', (header, cause) => {
  expect(() => viewPly(fileOf(header))).toThrow(cause);
});

test('UTF-16 is named', () => {
  expect(() => viewPly(fileOf(`\ufeff${HEADER}`, [], 'utf16le'))).toThrow('UTF-16');
});

test('a file that is cut anywhere says so', () => {
  const file = fileOf(HEADER);
  for (let length = 'ply\n'.length; length < file.length; length++)
    expect(() => viewPly(file.subarray(0, length))).toThrow('the file is cut');
});
