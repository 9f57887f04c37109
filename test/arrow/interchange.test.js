import * as flechette from '@uwdata/flechette';
import * as apache from 'apache-arrow';
import fc from 'fast-check';
import { namedtypedtuple } from 'named-typed-tuple';
import { fromArrow, readArrow, toArrow } from 'named-typed-tuple/arrow';
import { list, struct } from 'named-typed-tuple/struct';
import { expect, test } from 'vitest';
import { HOLDS, structShapes } from '../support/struct-arbitraries.js';
import { childrenOf, itemOf, structOf } from '../support/struct-shapes.js';
import { collect, inPieces, itemsOf, plain, vectorOf } from './support.js';

const integer = (bits, signed) => {
  const [min, max] = signed
    ? [-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n]
    : [0n, 2n ** bits - 1n];
  return fc.bigInt({ min, max }).map((value) => (bits === 64n ? value : Number(value)));
};

const SCALARS = {
  float64: [fc.double(), new apache.Float64()],
  float32: [fc.float(), new apache.Float32()],
  bool: [fc.boolean(), new apache.Bool()],
};
for (const bits of [8, 16, 32, 64]) {
  SCALARS[`int${bits}`] = [integer(BigInt(bits), true), new apache.Int(true, bits)];
  SCALARS[`uint${bits}`] = [integer(BigInt(bits), false), new apache.Int(false, bits)];
}

function apacheTypeOf(shape) {
  if (shape.element)
    return new apache.FixedSizeList(
      shape.length,
      new apache.Field('item', apacheTypeOf(shape.element)),
    );
  if (shape.dtype && !shape.rows) return SCALARS[shape.dtype][1];
  return new apache.Struct(
    childrenOf(shape).map(([name, child]) => new apache.Field(name, apacheTypeOf(child))),
  );
}

/** A random struct with up to 20 random records. */
const tables = (layout) =>
  fc.tuple(structShapes(HOLDS[layout], 40), fc.nat(20), fc.gen()).map(([shape, length, draw]) => ({
    shape,
    type: structOf(shape, { namedtypedtuple, struct }, { name: 'Random', layout }),
    items: Array.from({ length }, () => itemOf(shape, (dtype) => draw(() => SCALARS[dtype][0]))),
  }));

const formats = fc.constantFrom('file', 'stream');

test.each(['c', 'packed', 'wgsl', 'std140'])(
  'apache-arrow, flechette and fromArrow read what toArrow writes of the layout %s',
  (layout) => {
    const makers = fc.constantFrom(
      (type, items) => type.array(items),
      (type, items) => type.array(items, { planar: true }),
      (type, items) => type.array([...items.slice(-1), ...items], { planar: true }).subarray(1),
      (type, items) => {
        const grown = list(type);
        for (const item of items) grown.push(item);
        return grown;
      },
    );
    fc.assert(
      fc.property(tables(layout), makers, formats, ({ type, items }, make, format) => {
        const bytes = toArrow(make(type, items), { format });
        expect(plain(apache.tableFromIPC(bytes))).toEqual(items);
        const options = { useBigInt: true };
        for (const source of [bytes, flechette.tableFromIPC(bytes, options)]) {
          expect(itemsOf(fromArrow(source, type))).toEqual(items);
        }
        // The same bytes again show that names, dtypes and nesting all came back.
        expect(toArrow(fromArrow(bytes), { format })).toEqual(bytes);
      }),
      { numRuns: 40 },
    );
  },
);

test('fromArrow and readArrow read what apache-arrow writes, in any batches', async () => {
  await fc.assert(
    fc.asyncProperty(
      tables('c').filter(({ items }) => items.length > 0),
      formats,
      fc.nat(20),
      fc.nat(20),
      fc.integer({ min: 1, max: 500 }),
      async ({ shape, type, items }, format, split, begin, pieceSize) => {
        const tableOf = (rows) => {
          const columns = childrenOf(shape).map(([name, child]) => {
            const values = rows.map((row) => row[name]);
            return [name, vectorOf(values, apacheTypeOf(child))];
          });
          const note = vectorOf(
            rows.map((_, row) => `note ${row % 3}`),
            new apache.Dictionary(new apache.Utf8(), new apache.Int32()),
          );
          return new apache.Table({ note, ...Object.fromEntries(columns.reverse()) });
        };
        const whole = tableOf(items);
        const batched = whole.slice(0, split).concat(whole.slice(split));
        const skipped = begin % items.length;
        const [table, wanted] = [batched.slice(skipped), items.slice(skipped)];
        const bytes = apache.tableToIPC(table, format);
        expect(itemsOf(fromArrow(table, type))).toEqual(wanted);
        expect(itemsOf(fromArrow(bytes, type))).toEqual(wanted);
        expect(itemsOf(fromArrow(bytes))).toEqual(wanted);
        const arrays = await collect(readArrow(inPieces(bytes, pieceSize), type));
        expect(arrays.flatMap(itemsOf)).toEqual(wanted);
      },
    ),
    { numRuns: 60 },
  );
});

test('a column of any dtype is read into any other exactly, or refused', () => {
  const dtypes = fc.constantFrom(...Object.keys(SCALARS));
  const edges = [0n, 1n, -1n, 255n, 2n ** 24n + 1n, 2n ** 32n, 2n ** 53n, -(2n ** 53n) - 1n];
  const one = (dtype, value) => struct({ v: dtype }).array([{ v: value }]);
  const asValueOf = (dtype, whole) => {
    if (dtype === 'bool') return whole === 1n;
    return one(dtype, dtype.endsWith('int64') ? whole : Number(whole)).at(0).v;
  };
  fc.assert(
    fc.property(dtypes, dtypes, fc.constantFrom(...edges), (from, to, edge) => {
      const value = asValueOf(from, edge);
      const read = () => fromArrow(toArrow(one(from, value)), struct({ v: to })).at(0).v;
      if (BigInt(asValueOf(to, BigInt(value))) === BigInt(value))
        expect(BigInt(read())).toBe(BigInt(value));
      else expect(read).toThrow('column "v", row 0');
    }),
    { numRuns: 600 },
  );
});
