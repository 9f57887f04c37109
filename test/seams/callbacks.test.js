import { rowCodec, schema } from 'named-typed-tuple/binary';
import { arena } from 'named-typed-tuple/bulk';
import { struct } from 'named-typed-tuple/struct';
import { expect, test } from 'vitest';
import { expectError } from '../support/index.js';

// Each of these once took a single argument, so programs give them to `map`, which passes an index too.

test('a function that has gained options still serves as a callback', () => {
  expect([64, 128].map(arena).map(({ byteLength }) => byteLength)).toEqual([64, 128]);
  expect([{ id: 1 }, { id: 2 }].map(struct({ id: 'uint8' })).map(({ id }) => id)).toEqual([1, 2]);
  const [, rows] = ['A', 'B']
    .map((name) => schema({ name, fields: { id: 'uint8' } }))
    .map(rowCodec);
  expect(rows.decode(rows.encode({ id: 3 }))).toEqual({ id: 3 });
});

test('only an index is ignored', () => {
  expectError(() => arena(64, true), TypeError, 'arena: options must be an object; got true');
});
