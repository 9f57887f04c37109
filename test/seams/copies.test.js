import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { scratchFolder } from '../support/examples.js';
import { expectError, ROOT } from '../support/index.js';

const folder = scratchFolder();
cpSync(join(ROOT, 'dist'), join(folder, 'dist'), { recursive: true });
afterAll(() => rmSync(folder, { recursive: true }));

async function load(root) {
  const entries = ['index', 'math', 'bulk', 'struct', 'value', 'match', 'record', 'binary'];
  return Object.assign(
    {},
    ...(await Promise.all(entries.map((entry) => import(join(root, `dist/${entry}.js`))))),
  );
}
const [ours, theirs] = [await load(ROOT), await load(folder)];
const P = ours.namedtypedtuple(['x', 'y'], { dtype: 'float32' });
const Yx = theirs.namedtypedtuple(['y', 'x'], { dtype: 'float32' });

test('tuples and refs are read by name', () => {
  expect(ours.tuple).not.toBe(theirs.tuple);
  const rows = ours.rowCodec(ours.schema({ name: 'At', fields: { at: P } }));
  for (const source of [Yx.of(2, 1), Yx.of(2, 1).sort(), Yx.array([[2, 1]]).at(0)]) {
    const results = [
      rows.decode(rows.encode({ at: source })).at,
      P.array([source]).get(0),
      ours.record(source).toTuple(P),
    ];
    expect(results.map(String)).toEqual(Array(3).fill('tuple(x=1, y=2)'));
    expect([
      ours.equals(source, P.of(1, 2)),
      ours.equals(source, P.of(2, 1)),
      ours.hash(source),
    ]).toEqual([true, false, ours.hash(P.of(1, 2))]);
    expect(ours.criteriaMatcher({ x: 1, y: 2 })(source)).toBe(true);
  }
  expect([ours.isNamedTypedTuple(Yx()), ours.isNamedTypedTuple(Yx.array(1).at(0))]).toEqual([
    true,
    false,
  ]);
  expectError(() => P.array([theirs.namedtypedtuple(['a', 'b'])()]), TypeError, 'field "x"');
});

test('factories are types, and give their own tuples', () => {
  const rows = ours.rowCodec(ours.schema({ name: 'At', fields: { at: Yx } }));
  const made = [
    rows.decode(rows.encode({ at: { x: 1, y: 2 } })).at,
    ours
      .interleave({ at: Yx })
      .array([{ at: [2, 1] }])
      .attributes.at.get(0),
    ours
      .struct({ at: Yx })
      .array([{ at: [2, 1] }])
      .attributes.at.get(0),
    ours.record({ x: '1', y: '2' }).toTuple(Yx),
    ours.vectorMath(Yx).scale({ x: 0.5, y: 1 }, 2),
  ];
  expect(made.map((tuple) => [tuple instanceof Yx, ...tuple])).toEqual(Array(5).fill([true, 2, 1]));
  expect(ours.struct({ m: theirs.shapes().Mat3 }, { layout: 'wgsl' }).byteLength).toBe(48);
});

test.each([false, true])(
  'bulk functions work on the memory of tuple arrays (planar: %s)',
  (planar) => {
    const array = Yx.array(
      [
        [0.5, 1],
        [0, 0],
      ],
      { planar, dtype: 'uint8', normalized: true },
    );
    ours.sortBy(ours.multiply(array, { x: 0.2, y: 0 }), 'x');
    expect([array.at(1).x, ours.equals(array, P.array(array, { dtype: 'float64' }))]).toEqual([
      0.2,
      true,
    ]);
  },
);

test('value tuples, criteria, records, schemas and frames are known', () => {
  const matches = ours.criteriaMatcher([theirs.tuple, theirs.optional(theirs.int), theirs.record]);
  expect([
    matches([ours.tuple(), ours.record({})]),
    matches([theirs.tuple(), 1.5, theirs.record({})]),
  ]).toEqual([true, false]);
  expect([
    ours.equals(theirs.record({ a: 1 }), ours.record({ a: 1 })),
    String(ours.tuple(theirs.tuple(1))),
  ]).toEqual([true, '((1))']);

  const Note = theirs.schema({ name: 'Note', fields: { id: 'int8', old: 'bool' } });
  const Later = Note.dropField('old').addVersion({ text: { type: 'string', default: 'none' } });
  expect(ours.rowCodec(Later).decode(theirs.rowCodec(Note).encode({ id: 1, old: true }))).toEqual({
    id: 1,
    text: 'none',
  });
  const bytes = ours.wireCodec(Note).encode(Note, { id: 1, old: true });
  const [mine, other] = [ours, theirs].map((copy) => copy.wireCodec(Note).decode(bytes));
  expect([mine.schema === Note, mine.is(Note), ours.equals(mine, other)]).toEqual([
    true,
    true,
    true,
  ]);
});

test('structs are read and compared, and what needs their inside says so', () => {
  const Theirs = theirs.struct({ at: Yx, list: { type: 'int8', length: 1 } });
  const array = Theirs.array([{ at: [2, 1], list: [3] }]);
  const copy = ours.struct({ at: P, list: { type: 'int8', length: 1 } }).array(array);
  expect([copy.get(0), ours.equals(copy, array)]).toEqual([
    { at: { x: 1, y: 2 }, list: [3] },
    true,
  ]);
  const uses = [
    () => ours.list(Theirs),
    () => ours.struct({ inner: Theirs }),
    () => ours.sortBy(array, 'at.x'),
  ];
  for (const use of [...uses, () => ours.wireCodec(new theirs.Registry())])
    expectError(use, TypeError, 'this copy of the package');
});
