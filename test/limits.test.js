import { namedtypedtuple } from 'named-typed-tuple';
import { kernel } from 'named-typed-tuple/kernel';
import { expect, test } from 'vitest';
import { CODEGEN, runModule } from './support/index.js';

// Each small input runs in a process with a small heap. Without its limit, it would run out of
// memory or outlast the test.

const PRELUDE = `
  import { inspect } from 'node:util';
  import { rowCodec, schema, wireCodec } from 'named-typed-tuple/binary';
  import { criteriaMatcher, elementTypesOf, isLeaf, optional } from 'named-typed-tuple/match';
  import { record } from 'named-typed-tuple/record';
  import { equals, hash, intern, tuple } from 'named-typed-tuple/value';
  import { fromWgsl } from 'named-typed-tuple/wgsl';

  const repeat = (count, first, next) => Array.from({ length: count }).reduce((value, _, i) => next(value, i), first);
  const doubled = (pair, first = 1) => repeat(40, first, (inner) => pair(inner, inner));
  const fields = (count, spec) => Object.fromEntries(Array.from({ length: count }, (_, i) => ['f' + i, spec]));
  const nested = (pair) => doubled((a) => schema({ name: 'Pair', fields: {} }).addVersion(pair(a)), schema({ name: 'Leaf', fields: {} }));
  const readAsNewer = (count, added, options) => {
    const Empty = schema({ name: 'Item', fields: {} });
    const [Old, New] = [Empty, Empty.addVersion(added)].map((Item) => schema({ name: 'List', fields: { items: [Item] } }));
    const bytes = wireCodec(Old).encode(Old, { items: new Array(count).fill({}) });
    return wireCodec(New, options).decode(bytes).get('items').length;
  };
  const lines = (count, lineOf) => Array.from({ length: count }, (_, i) => lineOf(i)).join('');
  const holders = (type, count) => 'struct B {' + lines(2000, (i) => 'a' + i + ':' + type + ',') + '}' + lines(count, (i) => 'struct S' + i + '{b:B}');
  const maybe = { type: 'int8', optional: true };
  const heap = () => (gc(), process.memoryUsage().heapUsed);`;

function outcomeOf(expression) {
  const run = `try { console.log(${expression}); } catch (error) { console.log(error.name + ': ' + error.message); }`;
  return runModule(`${PRELUDE}\n${run}`, ['--max-old-space-size=512', '--expose-gc']);
}

test.each([
  ['readAsNewer(1e6, fields(100, maybe))', 'TooManyValues'],
  ['readAsNewer(1e6, fields(2000, maybe))', 'TooManyValues'],
  ['readAsNewer(1e6, {})', '1000000'],
  [
    '[readAsNewer(10, fields(4, maybe), { maxValues: 100 }), readAsNewer(11, fields(4, maybe), { maxValues: 100 })]',
    'over 100 values (maxValues)',
  ],
  ["readAsNewer(1e4, { big: { type: 'bytes', default: new Uint8Array(1e6) } })", 'TooManyValues'],
  ["readAsNewer(1e6, fields(5, { type: 'int8[]', default: [] }))", 'TooManyValues'],
  [
    `((Type) => wireCodec(Type).decode(wireCodec(Type).encode(Type, {})).toObject())(nested((type) => fields(2, { type, default: {} })))`,
    'TooManyValues',
  ],
  [
    `((rows) => rows.decode(rows.encode({ json: new Array(1.5e7).fill({}) })))(rowCodec(schema({ name: '', fields: { json: 'json' } })))`,
    'TooManyValues',
  ],

  ['inspect(doubled(tuple)).length < 1e6', 'true'],
  ['inspect(doubled((a, b) => tuple({ a, b }))).length < 1e8', 'true'],
  ['inspect(doubled((a, b) => record({ a, b }))).length < 1e6', 'true'],
  ['String(doubled(tuple))', "the text's length must be at most"],
  ['doubled(tuple).describe()', "the text's length must be at most"],
  [
    'equals(doubled(tuple), doubled(tuple)) && hash(doubled(tuple)) === hash(doubled(tuple))',
    'true',
  ],
  ['criteriaMatcher(elementTypesOf(doubled(tuple)))(doubled(tuple))', 'true'],
  [
    'criteriaMatcher(repeat(40, 2, (inner) => [optional(Object), inner, optional(Object)]))(doubled(tuple))',
    'false',
  ],
  ['criteriaMatcher([new Set([doubled(tuple)])]).explain([1]).length < 1e6', 'true'],
  ['record({ a: doubled(Array.of.bind(Array), 1n) }).toJSON().a.length', '2'],
  [
    "rowCodec(schema({ name: '', fields: { json: 'json' } })).encode({ json: doubled((a, b) => [a, b]) })",
    'at most 16777216 nested',
  ],
  [
    "schema({ name: '', fields: { json: { type: 'json', default: doubled((a, b) => [a, b]) } } }).versions.length",
    '1',
  ],
  [
    `(([A, B]) => wireCodec(A).decode(wireCodec(A).encode(A, {})).is(B))([0, 1].map(() => nested((type) => fields(2, type))))`,
    'true',
  ],

  ["intern.from('a'.repeat(1e8))", 'at most 65536'],
  ["tuple.from('a'.repeat(1e8))", 'at most 16777216'],
  ...[
    'hash(holes)',
    'equals(holes, holes)',
    'isLeaf([holes])',
    'criteriaMatcher(holes)',
    'String(tuple(holes))',
  ].map((use) => [`((holes) => ${use})(new Array(4e9))`, 'an array with holes']),

  [`record({ a: 1 }).select("?[key matches '" + '.{1000}'.repeat(280) + "']")`, 'over 10000 steps'],
  [
    `record({ a: 1 }).select("?[key matches '(" + 'a'.repeat(1900) + "){1000}']")`,
    'over 10000 steps',
  ],
  [
    `((before) => (repeat(300, 0, (_, i) => record({ a: 1 }).select("?[key matches '" + i + '.{1000}'.repeat(9) + "']")), heap() - before < 3e7))(heap())`,
    'true',
  ],
  ["record({ a: '1'.repeat(150) + 'x' }).getDateWithPattern(0, 'yMd'.repeat(60))", 'does not fit'],
  [
    "record({ a: '2024 1' + ' am'.repeat(60) + 'x' }).getDateWithPattern(0, 'yyyy D' + ' a'.repeat(60) + 'h')",
    'does not fit',
  ],

  [
    "repeat(9999, schema({ name: '', fields: {} }), (Type, i) => Type.addVersion({ ['f' + i]: maybe })).versions.length",
    '10000',
  ],
  [
    "repeat(9000, schema({ name: '', fields: fields(9001, maybe) }), (Type, i) => Type.dropField('f' + i)).fields",
    "[ 'f9000' ]",
  ],

  ["fromWgsl(lines(262000, (i) => 'struct S' + i + '{a:f32}'))", 'at most 65536 structs'],
  [
    "fromWgsl(lines(99000, (i) => '@group(0)@binding(0)var<uniform>v' + i + ':f32;'))",
    'at most 65536 structs',
  ],
  ["fromWgsl(holders('vec2f', 300))", 'at most 1048576 numbers'],
  // These are within the limits of 7153f39.
  ["fromWgsl(lines(20000, (i) => 'struct S' + i + '{a:f32}')).structs.S19999.name", 'S19999'],
  [
    "fromWgsl('struct S { a: array<f32, 1' + '+1'.repeat(3e5) + '> }').structs.S.byteLength",
    '1200004',
  ],
  ["fromWgsl(holders('vec2f', 70)).structs.S69.byteLength", '16000'],
  [
    "fromWgsl(holders('array<'.repeat(14) + 'f32' + ',1>'.repeat(14), 3)).structs.S2.byteLength",
    '8000',
  ],
])('%s', (expression, outcome) => {
  expect(outcomeOf(expression)).toContain(outcome);
});

test.runIf(CODEGEN)('the terms of a sum are limited only at the end of a branch', () => {
  const points = namedtypedtuple(['x'], { dtype: 'float32' }).array(4096, { planar: true });
  const explain = (statement, count) => {
    const body = `let sum = 0; for (const p of points) { ${statement.repeat(count)} } return sum;`;
    return kernel(new Function('points', body), { fastMath: true }).explain(points);
  };
  const branch = 'if (p.x > 0) sum += p.x;';
  expect([explain('sum += p.x;', 257).path, explain(branch, 256).path]).toEqual(['simd', 'simd']);
  expect(explain(branch, 257).reasons[0].message).toMatch('over 256 terms');
});
