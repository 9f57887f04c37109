import { rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { namedtypedtuple } from 'named-typed-tuple';
import { ConversionError } from 'named-typed-tuple/record';
import { struct } from 'named-typed-tuple/struct';
import Papa from 'papaparse';
import { afterAll, expect, test } from 'vitest';
import { blocksOf, scratchFolder, writeProgram } from '../support/examples.js';
import { expectError } from '../support/index.js';

// The recipe, as its page has it.
const folder = scratchFolder();
writeProgram(folder, blocksOf('docs/csv.md'), '');
const { loadCsv } = await import(join(folder, 'load-csv.js'));
afterAll(() => rmSync(folder, { recursive: true }));

const [X, Point] = [namedtypedtuple(['x']), namedtypedtuple(['x', 'y'])];
const GERMAN = { locale: 'de-DE' };
const load = (text, type = Point, options = undefined) => [
  ...loadCsv(Buffer.from(text), type, options).data,
];

test.each([
  'Survey\nx,y\n1,2\n3,4',
  'Survey; of x, in May; 2024\n\n,,\nx,y\n1,2\n3,4\n',
  'The 5" pipes\nname,x,y\n"a",1,2\nb,3,4',
  '"Survey" of May\nx;y\n1;2\n3;4',
  '# made by a logger\n# x,y\n1,2\n3,4',
  '#"x","y"\n1,2\n3,4',
  '#,x,y\n1,1,2\n2,3,4',
  '"y", "x"\n2, 1\n"4", "3"',
  'x, "note, long", y\n1, "a, ""b"", c", 2\n3, "d,\n ""e""", 4',
  '"Long\nnote",x,y\na,1,2\nb,3,4',
  'Name, Vorname, Titel;x;y\nA, B, C;1;2\nD;3;4',
  'note,x,Note,y,note\na,1,b,2,c\nd,3,e,4,f',
  'sep=:\nx:y\n1:2\n3:4',
  'x|y\n1|2\n\n|\n3|4\n\n',
  'x\ty\tnote\n1\t2\t\n3\t4\t\n',
  'x,y,\n1,2,\n3,4',
  'total,x,y\n5,1,2\nTotal Recall,3,4',
  'name,x,y\nx,1,2\ny,3,4',
])('%j opens', (text) => {
  expect(load(text)).toEqual([1, 2, 3, 4]);
});

test.each([
  ['x\n1,5\n1.234,5\n', GERMAN],
  ['Messung, Mai\nx\r\n1,5\r\n1234,5\r\n\r\n \r\n', GERMAN],
  ['Name, Vorname;x\nA, B;1,5\nC, D;1234,5', GERMAN],
  ['x\n1.5\n"1,234.5"'],
])('%j gives its one field', (text, options) => {
  expect(load(text, X, options)).toEqual([1.5, 1234.5]);
});

test('nested fields, and those that begin with #, find their header', () => {
  expect(load('Title\nat.y;at.x\n2;1', struct({ at: Point }))).toEqual([1, 2]);
  expect(load('#id,x\n1,2', namedtypedtuple(['#id', 'x']))).toEqual([1, 2]);
});

test.each([
  ['name,x,y\na,1,2\nTotal,1,2', Point, SyntaxError, 'row 2: "Total" marks a row of totals'],
  ['x,y,name\n1,2,a\n1,2, GRAND TOTAL: ', Point, SyntaxError, 'row of totals'],
  ['name;x;y\nSumme;1;2\na;1;2', Point, SyntaxError, 'row 1: "Summe"'],
  ['x,y\n1,2\nTotal,2', Point, ConversionError, 'row 2, column 1'],
  ['x\n1\n\n3\n', X, ConversionError, /^row 2, .*it is blank/],
  ['x\n1\n""\n', X, ConversionError, /^row 2, .*it is blank/],
  ['x;\n1;\n;\n3;', X, ConversionError, /^row 2, .*it is blank/],
  ['x,y,note\n1,234,5,\n', Point, SyntaxError, 'row 1: 4 cells under 3 names'],
  ['name,x,y,note\n1,2,3', Point, RangeError, 'row 1: the number of cells must be 4'],
  ['x,y,X\n1,2,3', Point, TypeError, 'in columns 1 and 3'],
  ['Title\nx;yy\n1;2', Point, RangeError, 'one of ["x", "yy"]; got "y"'],
  ['\n\na;b\n1;2', Point, RangeError, 'one of ["a", "b"]; got "x"'],
  ['', Point, RangeError, 'one of []'],
  ['x,y\n1,2\n\n"3,4', Point, SyntaxError, 'row 2: Quoted field unterminated'],
])('%j is refused', (text, type, Class, message) => {
  expectError(() => load(text, type), Class, message);
});

test('the labels of totals can be replaced', () => {
  const text = 'name,x,y\nTotal,1,2\nYhteensä,3,4';
  expect(load(text, Point, { totals: null })).toEqual([1, 2, 3, 4]);
  expectError(() => load(text, Point, { totals: /^Yht/ }), SyntaxError, 'row 2');
});

test('no title, separator or text in other columns changes a number', () => {
  const text = fc.string({ unit: fc.constantFrom(...'ab ,;|\t"\n#') });
  const rows = fc.array(fc.tuple(text, fc.integer(), text, fc.integer()));
  fc.assert(
    fc.property(text, rows, fc.constantFrom(...',;|\t'), (title, rows, delimiter) => {
      const table = Papa.unparse([['note', 'x', 'note', 'y'], ...rows], { delimiter });
      expect(load(`${title}\n${table}`)).toEqual(rows.flatMap(([, x, , y]) => [x, y]));
    }),
  );
});

test('text and enums are read, and a row of totals is refused there too', () => {
  const Firm = struct({
    name: { type: 'text', length: 8 },
    size: { type: 'uint8', enum: ['S', 'L'] },
  });
  const firms = (text) => loadCsv(Buffer.from(text), Firm).toJSON();
  expect(firms('name, size\n"A, B", L\n')).toEqual([{ name: 'A, B', size: 'L' }]);
  expectError(() => firms('name,size\nA,0\nTotal,1\n'), SyntaxError, 'row 2: "Total" marks');
});
