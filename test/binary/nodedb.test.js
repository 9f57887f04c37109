import { readFileSync } from 'node:fs';
import { namedtypedtuple } from 'named-typed-tuple';
import { rowCodec, schema } from 'named-typed-tuple/binary';
import { expect, test } from 'vitest';
import { fromHex, toHex } from './support.js';

// NodeDB's own encoder wrote these rows, and its decoder read them. The file tells its notation.
const { vectors } = JSON.parse(readFileSync(new URL('row-vectors.json', import.meta.url)));

const vectorTypes = new Map(
  [1, 2, 3].map((size) => [
    `vec${size}`,
    namedtypedtuple([...'xyz'].slice(0, size), { dtype: 'float32' }),
  ]),
);
const isBig = (type) => type === 'int64' || type === 'duration';

function fromTagged(tagged, type) {
  if (tagged === null) return null;
  const [[tag, value]] = Object.entries(tagged);
  const inner = (part) => fromTagged(part, 'json');
  if (tag === 'int' || tag === 'dur')
    return isBig(type) || !Number.isSafeInteger(Number(value)) ? BigInt(value) : Number(value);
  if (tag === 'utc' || tag === 'naive')
    return type === 'timestamp_ns'
      ? BigInt(value) * 1000n
      : new Date(Number(BigInt(value) / 1000n));
  if (tag === 'f64') return Buffer.from(value, 'hex').readDoubleBE();
  if (tag === 'bytes') return fromHex(value);
  if (tag === 'arr') return vectorTypes.get(type)?.(value.map(inner)) ?? value.map(inner);
  if (tag === 'obj')
    return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, inner(part)]));
  return value;
}

function fromSql(literal, type) {
  if (type === 'string') return literal.slice(1, -1).replaceAll("''", "'");
  if (type === 'bool') return literal === 'TRUE';
  return isBig(type) ? BigInt(literal) : Number(literal);
}

const specsOf = (fields) =>
  Object.fromEntries(
    fields.map(({ name, type, optional, sqlDefault }) => [
      name,
      {
        type: vectorTypes.get(type) ?? type,
        optional,
        default: sqlDefault && fromSql(sqlDefault, type),
      },
    ]),
  );

function schemaAt({ bitemporal, fields, changes }, version) {
  return changes
    .slice(0, version - 1)
    .reduce(
      (before, { add, drop }) => (add ? before.addVersion(specsOf([add])) : before.dropField(drop)),
      schema({ name: 'Row', bitemporal, fields: specsOf(fields) }),
    );
}

function valuesIn(Type, tagged) {
  const types = new Map(
    Type.versions.flatMap(({ added }) =>
      added.map(({ name, type }) => [name, type.fields ? `vec${type.fields.length}` : type]),
    ),
  );
  return Object.fromEntries(
    Object.entries(tagged).map(([name, value]) => [name, fromTagged(value, types.get(name))]),
  );
}

test('all the rows are here', () => {
  expect(vectors).toHaveLength(24);
});

test.each(vectors)(
  '$name',
  ({ schema: description, writtenAtVersion, times, values, hex, readAtNewestVersion }) => {
    const [Writer, Reader] = [writtenAtVersion, Infinity].map((version) =>
      schemaAt(description, version),
    );
    const [rows, given] = [rowCodec(Writer), valuesIn(Writer, values)];
    expect(
      toHex(times ? rows.encodeBitemporal(...times.map(BigInt), given) : rows.encode(given)),
    ).toBe(hex);
    expect(rowCodec(Reader).decode(fromHex(hex))).toStrictEqual(
      valuesIn(Reader, readAtNewestVersion),
    );
  },
);
