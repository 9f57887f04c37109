const { deepStrictEqual } = require('node:assert');
const { TextDecoder, TextEncoder } = require('node:util');

/** Uses a little of each entry, as `load` gives it. */
module.exports = (load) => {
  const entry = (name) => load(`named-typed-tuple/${name}`);
  const Point = load('named-typed-tuple').namedtypedtuple(['x', 'y']);
  const { list, struct } = entry('struct');
  const { rowCodec, schema, wireCodec } = entry('binary');
  const { intern, tuple } = entry('value');

  const bodies = list(struct({ at: Point, id: 'int64' }));
  bodies.push({ at: [3, 4], id: -(2n ** 63n) });
  const Note = schema({ name: 'Note', fields: { text: 'string', id: 'int64' } });
  const [rows, wire, note] = [rowCodec(Note), wireCodec(Note), { text: 'café', id: -5n }];
  const row = entry('record').record({ n: '9,007,199,254,740,993', day: '2024-02-29' });
  const results = [
    Point.of(2, 1).sort(),
    Point.array([[1, 2]]).at(0),
    [...Point.array(2)].length,
    entry('math').vectorMath(Point).length(bodies.at(0).at),
    entry('bulk').sum(entry('math').shapes().Vec2.array(1000).fill([1, 2])).y,
    intern(1, 2) === intern.from([1, 2]),
    entry('match').criteriaMatcher([String, tuple])(tuple('a', tuple())),
    row.getLong('n'),
    row.getDate('day').toISOString(),
    rows.decode(rows.encode(note)).id,
    wire.decode(wire.encode(Note, note)).get('text'),
    entry('kernel').kernel((records) => records.at(0).at.y)(bodies),
    entry('wgsl').fromWgsl('struct S { a: vec3f }').structs.S.byteLength,
    entry('help').helpText('key2ind').split('\n')[0],
  ];
  deepStrictEqual(results.map(String), [
    'tuple(x=2, y=1)',
    'tuple(x=1, y=2)',
    '2',
    '5',
    '2000',
    'true',
    'true',
    '9007199254740993',
    '2024-02-29T00:00:00.000Z',
    '-5',
    'café',
    '4',
    '16',
    'tuple.key2ind( field )',
  ]);
  // jsdom has no TextDecoder, and only Arrow needs one.
  Object.assign(globalThis, { TextDecoder, TextEncoder });
  const { fromArrow, toArrow } = entry('arrow');
  deepStrictEqual(fromArrow(toArrow(bodies)).at(0).id, -(2n ** 63n));
  return 'works';
};
