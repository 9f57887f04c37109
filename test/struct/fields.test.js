import { inspect } from 'node:util';
import * as apache from 'apache-arrow';
import fc from 'fast-check';
import { fromArrow, readArrow, toArrow, writeArrow } from 'named-typed-tuple/arrow';
import { arena, convert, gather, sortBy } from 'named-typed-tuple/bulk';
import { kernel } from 'named-typed-tuple/kernel';
import { assign, bytesOf, list, struct } from 'named-typed-tuple/struct';
import { describe, expect, test } from 'vitest';
import { AWKWARD_NAMES, CODEGEN, errorOf, expectError } from '../support/index.js';

// Text, enums and bit fields.

const FIELDS = {
  id: 'uint8',
  level: { type: 'int32', bits: 5 },
  alive: { type: 'bool', bits: 1 },
  mood: { type: 'uint8', bits: 2, enum: ['calm', 'wary', 'wild'] },
  seed: { type: 'uint32', bits: 31 },
  ticks: { type: 'int64', bits: 40 },
  name: { type: 'text', length: 6 },
  state: { type: 'int16', enum: { idle: 0, run: 5, dead: -1 } },
  tags: { type: { type: 'text', length: 2 }, length: 2 },
  past: { type: 'uint8', enum: ['a', 'b'], length: 2 },
};
const items = fc.record(
  {
    id: fc.nat(255),
    level: fc.integer({ min: -16, max: 15 }),
    alive: fc.boolean(),
    mood: fc.constantFrom('calm', 'wary', 'wild', 3),
    seed: fc.nat(2 ** 31 - 1),
    ticks: fc.bigInt(-(2n ** 39n), 2n ** 39n - 1n),
    name: fc.constantFrom('', 'bob', 'sixsix', 'größ', '点点', '😀'),
    state: fc.constantFrom('idle', 'run', 'dead', -7),
    tags: fc.array(fc.constantFrom('', 'x', 'é'), { minLength: 2, maxLength: 2 }),
    past: fc.array(fc.constantFrom('a', 'b', 9), { minLength: 2, maxLength: 2 }),
  },
  { noNullPrototype: true },
);
const plain = (array) => Array.from({ length: array.length }, (_, index) => array.get(index));

const listed = (options) => (S, given) => {
  const records = list(S, options);
  for (const item of given) records.push(item);
  return records;
};
const ARRANGEMENTS = {
  interleaved: (S, given) => S.array(given),
  planar: (S, given) => S.array(given, { planar: true }),
  list: listed({}),
  'planar list': listed({ planar: true }),
  unaligned(S, given) {
    const records = S.view(new Uint8Array(1 + given.length * S.byteLength), { byteOffset: 1 });
    return convert(records, S.array(given));
  },
};

describe.each(
  ['c', 'packed'].flatMap((layout) => Object.keys(ARRANGEMENTS).map((name) => [layout, name])),
)('%s, %s', (layout, arrangement) => {
  const Unit = struct(FIELDS, { layout, name: 'Unit' });
  const check = (property) =>
    fc.assert(
      fc.property(fc.array(items, { minLength: 3, maxLength: 70 }), (given) => {
        property(ARRANGEMENTS[arrangement](Unit, given), given);
      }),
      { numRuns: 12 },
    );

  test('each field is written and read without touching another', () => {
    check((units, given) => {
      expect(plain(units)).toEqual(given);
      for (const field of Unit.fields) {
        units.at(0)[field] = given[1][field];
        given[0] = { ...given[0], [field]: given[1][field] };
        expect(plain(units)).toEqual(given);
      }
      assign(units.at(1), JSON.parse(JSON.stringify(units.at(2))));
      units.set(0, units.at(1));
      expect(plain(units).slice(0, 2)).toEqual([given[2], given[2]]);
    });
  });

  test('records move whole', () => {
    check((units, given) => {
      expect(plain(gather(units, [2, 0]))).toEqual([given[2], given[0]]);
      expect(plain(units.filter(({ alive }) => alive))).toEqual(given.filter(({ alive }) => alive));
      expect(plain(sortBy(units, 'level'))).toEqual(given.sort((a, b) => a.level - b.level));
      expect(plain(sortBy(units, 'ticks'))).toEqual(
        given.sort((a, b) => Number(a.ticks - b.ticks)),
      );
      const byName = (a, b) => (a.name > b.name) - (a.name < b.name);
      expect(plain(units.sort(byName))).toEqual(given.sort(byName));
      expect(plain(units.copyWithin(1, 0))).toEqual(given.copyWithin(1, 0));
      expect(plain(units.swap(0, 2))).toEqual(given.with(0, given[2]).with(2, given[0]));
      expect(plain(units.fill(given[2]))).toEqual(given.map(() => given[2]));
    });
  });

  test("a bit field's attribute moves that field alone", () => {
    check((units, given) => {
      units.attributes.level.swap(0, 1).fill({ level: -3 }, 2);
      const levels = [given[1].level, given[0].level];
      expect(plain(units)).toEqual(given.map((one, i) => ({ ...one, level: levels[i] ?? -3 })));
    });
  });

  test('Arrow gives them back, with the type and without', () => {
    check((units, given) => {
      expect(plain(fromArrow(toArrow(units), Unit))).toEqual(given);
      expect(plain(fromArrow(toArrow(units)))).toEqual(given);
    });
  });

  const fn = (units, state) => {
    const seen = [];
    for (const unit of units) {
      if (unit.state === 'run') unit.state = unit.alive ? 'idle' : 'dead';
      else if (unit.mood !== 'calm') unit.state = state;
      unit.level += unit.id;
      unit.seed = unit.seed * 3 + unit.level;
      unit.ticks *= 3n;
      unit.alive = !unit.alive;
      unit.past[1] = unit.past[0];
      unit.tags.set(0, unit.tags[1]);
      if (unit.name === 'bob') unit.name += 'by';
      unit.mood = 'wild';
      seen.push(unit.mood, unit.name, unit.tags.at(0));
    }
    units.set(0, units.at(1));
    return seen;
  };
  const compiled = kernel(fn, { onFallback: 'throw' });

  test('a kernel does what its function does', () => {
    check((units, given) => {
      const twin = Unit.array(given);
      expect([compiled(units, 'run'), plain(units)]).toEqual([fn(twin, 'run'), plain(twin)]);
    });
  });
});

describe('text', () => {
  const Tag = struct({ name: { type: 'text', length: 4 }, after: 'uint8' }, { name: 'Tag' });

  test('reads up to the first NUL, and a write pads with NULs', () => {
    const bytes = Uint8Array.of(97, 0, 99, 100, 7);
    const tag = Tag.recordAt(bytes);
    expect(tag.name).toBe('a');
    tag.name = 'é';
    expect([...bytes]).toEqual([0xc3, 0xa9, 0, 0, 7]);
    expect([inspect(tag), `${tag}`]).toEqual([
      "Tag { name: 'é', after: 7 }",
      'Tag(name=é, after=7)',
    ]);
  });

  test('that is not UTF-8 reads with U+FFFD, and moves as it is', () => {
    const tags = Tag.view(Uint8Array.of(0xc3, 0xa9, 0xff, 0xe7, 2, 98, 0, 120, 121, 1));
    expect(tags.at(0).name).toBe('é\ufffd\ufffd');
    expect([...sortBy(tags, 'after').bytes]).toEqual([
      98, 0, 120, 121, 1, 0xc3, 0xa9, 0xff, 0xe7, 2,
    ]);
  });

  test.each([
    ['ééa', RangeError, 'at most 4 bytes of UTF-8, not 5; got "ééa"'],
    ['a\0b', TypeError, 'no NUL'],
    ['\ud800', TypeError, 'name'],
    [7, TypeError, 'a string'],
    [[97, 0, 0, 0], TypeError, 'a string'],
  ])('%j is refused, and nothing is written', (name, Class, message) => {
    const tags = list(Tag);
    tags.push({ name: 'old', after: 1 });
    expectError(() => Object.assign(tags.at(0), { name }), Class, message);
    expectError(() => assign(tags.at(0), { after: 2, name }), Class, message);
    expectError(() => tags.set(0, { after: 2, name }), Class, message);
    expectError(() => tags.push({ after: 2, name }), Class, message);
    expect(tags.toJSON()).toEqual([{ name: 'old', after: 1 }]);
  });

  test('is no key to sort by, and the error says so', () => {
    expectError(() => sortBy(Tag.array(2), 'name'), TypeError, 'not of text');
  });
});

describe('an enum', () => {
  const Job = struct(
    { state: { type: 'uint8', enum: { idle: 0, run: 5, go: 5 } } },
    { name: 'Job' },
  );

  test('reads an unknown number as that, and the first of two names', () => {
    expect(
      Job.view(Uint8Array.of(0, 5, 9))
        .toJSON()
        .map(({ state }) => state),
    ).toEqual(['idle', 'run', 9]);
    expect([...bytesOf(Job({ state: 'go' }))]).toEqual([5]);
    expect(
      kernel((job) => [job.state === 'go', job.state === 'run', job.state === 5])(
        Job({ state: 'go' }),
      ),
    ).toEqual([false, true, false]);
  });

  test.each(['walk', 'toString', 256, -1, 0.5, true, null])('refuses %j', (state) => {
    const job = Job({ state: 'run' });
    const write = (record, value) => {
      record.state = value;
    };
    for (const action of [
      write,
      kernel(write),
      (record, value) => assign(record, { state: value }),
    ])
      expect(errorOf(() => action(job, state)).message).toMatch(
        /field "state" must be one of \["idle", "run", "go"\]/,
      );
    expect(job.state).toBe('run');
  });

  test("takes any names, and one of TypeScript's", () => {
    const names = [...AWKWARD_NAMES, '__proto__'];
    const Odd = struct({ state: { type: 'uint8', enum: names } });
    expect(
      Odd.array(names.map((state) => ({ state })))
        .toJSON()
        .map(({ state }) => state),
    ).toEqual(names);
    const Typed = struct({
      state: { type: 'uint8', enum: { 0: 'Idle', 2: 'Run', Idle: 0, Run: 2 } },
    });
    expect(Typed({ state: 2 }).state).toBe('Run');
  });

  test('converts to its numbers, and to another enum only by name', () => {
    const jobs = Job.array([{ state: 'run' }]);
    const Other = struct({ state: { type: 'uint8', enum: ['run'] } });
    expect(convert(struct({ state: 'float32' }).array(1), jobs).at(0).state).toBe(5);
    expectError(() => convert(Other.array(1), jobs), TypeError, 'enum at "state"');
    expect([...Other.array(jobs).bytes]).toEqual([0]);
  });
});

describe('a bit field', () => {
  test('wraps, planar or not', () => {
    const Small = struct({ up: { type: 'uint8', bits: 3 }, signed: { type: 'int8', bits: 3 } });
    for (const planar of [false, true])
      expect(Small.array([{ up: 9, signed: 5 }], { planar }).get(0)).toEqual({ up: 1, signed: -3 });
    expect([...Small.array([{ up: 9, signed: 5 }], { planar: true }).channels.signed]).toEqual([
      -3,
    ]);
    expectError(() => Small.array(1).column('up'), TypeError, 'got a bit field');
  });

  test.runIf(CODEGEN).each([false, true])('takes SIMD, with an enum (planar: %s)', (planar) => {
    const Cell = struct({
      age: { type: 'uint32', bits: 7 },
      charge: { type: 'int32', bits: 6 },
      state: { type: 'uint32', bits: 2, enum: ['dead', 'live', 'old'] },
    });
    const fn = (cells) => {
      for (const cell of cells) {
        if (cell.state === 'dead') continue;
        cell.charge -= cell.age++;
        cell.state = cell.age > 100 ? 'old' : 'live';
      }
    };
    const given = Cell.array(
      Array.from({ length: 4001 }, (_, i) => ({ age: i, charge: 7 * i, state: i % 4 })),
    );
    const cells = convert(arena(2 ** 16).array(Cell, given.length, { planar }), given);
    expect(kernel(fn).explain(cells).path).toBe('simd');
    kernel(fn)(cells);
    fn(given);
    expect(cells.toJSON()).toEqual(given.toJSON());
  });

  test.runIf(CODEGEN)('stays indexed where it shares its bytes with another field in use', () => {
    const Shared = struct({ id: 'uint8', rest: { type: 'uint32', bits: 24 } });
    const records = arena(2 ** 16).array(Shared, 4000);
    const step = kernel((records) => {
      for (const one of records) one.rest += ++one.id;
    });
    step(records);
    expect(records.get(0)).toEqual({ id: 1, rest: 1 });
    expect(step.explain(records).reasons[0].message).toMatch('shares its bytes');
  });
});

// apache-arrow's builders generate code.
describe.runIf(CODEGEN)("others' Arrow", () => {
  const Row = struct({
    name: { type: 'text', length: 20 },
    state: { type: 'uint8', enum: ['idle', 'run'] },
  });
  const names = ['größe', 'longer than twelve', ''];
  const tableOf = (type, own = names, states = ['run', 'idle', 'run']) =>
    new apache.Table({
      name: apache.vectorFromArray(own, type()),
      state: apache.vectorFromArray(states, type()),
    });
  const rows = names.map((name, i) => ({ name, state: i === 1 ? 'idle' : 'run' }));

  test.each([
    ['text', () => new apache.Utf8()],
    ['large text', () => new apache.LargeUtf8()],
    ['views of text', () => new apache.Utf8View()],
    ['a dictionary', () => new apache.Dictionary(new apache.Utf8(), new apache.Int8())],
  ])('%s is read into text and enums', async (_, type) => {
    const bytes = apache.tableToIPC(tableOf(type));
    expect(fromArrow(bytes, Row).toJSON()).toEqual(rows);
    expect(fromArrow(tableOf(type).slice(1), Row).toJSON()).toEqual(rows.slice(1));
    expect((await readArrow([bytes], Row).getReader().read()).value.toJSON()).toEqual(rows);
  });

  test('what does not fit is refused with its row, and a null takes the option', () => {
    const text = () => new apache.Utf8();
    expectError(
      () => fromArrow(tableOf(text, ['', '', 'x'.repeat(21)]), Row),
      RangeError,
      'column "name", row 2',
    );
    expectError(
      () => fromArrow(tableOf(text, names, ['run', 'walk', 'run']), Row),
      RangeError,
      'column "state", row 1',
    );
    const holed = tableOf(text, [null], [null]);
    expectError(() => fromArrow(holed, Row, { nulls: 0 }), TypeError, 'column "name", row 0');
    expect(fromArrow(holed, Row, { nulls: { name: '?', state: 'run' } }).toJSON()).toEqual([
      { name: '?', state: 'run' },
    ]);
    const Narrow = struct({ n: { type: 'uint8', bits: 3 } });
    expectError(
      () => fromArrow(apache.tableFromArrays({ n: Uint8Array.of(7, 8) }), Narrow),
      RangeError,
      /row 1.*3 bits/,
    );
  });

  test('they read our text as text', async () => {
    const stream = writeArrow([Row.array(rows), Row.array(rows, { planar: true })]);
    const table = apache.tableFromIPC(await new Response(stream).arrayBuffer());
    expect([...table.getChild('name')]).toEqual([...names, ...names]);
    expect([...table.getChild('state')]).toEqual([1, 0, 1, 1, 0, 1]);
  });
});

test.each([
  [{ type: 'text' }, {}, 'the bytes of the text'],
  [{ type: 'text', length: 'runtime' }, {}, 'the bytes of the text'],
  [{ type: 'text', length: 4 }, { layout: 'wgsl' }, 'shaders have no bytes'],
  [{ type: 'float32', enum: ['a'] }, {}, "an enum's type"],
  [{ type: 'uint8', enum: [] }, {}, 'the number of names'],
  [{ type: 'uint8', enum: ['a', 'a'] }, {}, 'distinct'],
  [{ type: 'uint8', bits: 1, enum: ['a', 'b', 'c'] }, {}, 'the number of "c"'],
  [{ type: 'uint8', bits: 9 }, {}, 'bits must be'],
  [{ type: 'bool', bits: 2 }, {}, 'bits must be'],
  [{ type: 'float32', bits: 2 }, {}, "a bit field's type"],
  [{ type: 'uint8', bits: 2, length: 2 }, {}, 'left out for a bit field'],
  [{ type: 'uint32', bits: 2 }, { layout: 'wgsl' }, 'shaders have no bit fields'],
  [{ type: 'uint32', bits: 2 }, { layout: 'packed', littleEndian: false }, 'little-endian'],
  [{ type: 'float32', atomic: true }, {}, "an atomic's type"],
  [{ type: 'uint32', atomic: true }, { layout: 'wgsl-uniform' }, 'only storage buffers'],
  [{ type: 'uint32', align: 12 }, {}, 'a power of 2'],
  [{ type: 'uint32', align: 2 }, {}, 'at least 4'],
  [{ type: 'uint32', size: 2 }, {}, 'at least 4'],
  [{ type: 'uint32', size: 8 }, { layout: 'std140' }, 'use byteOffset'],
  [{ type: 'uint32', length: 'runtime' }, { layout: 'wgsl-uniform' }, 'only storage buffers'],
])('the field %j is refused with %j', (field, options, message) => {
  expect(errorOf(() => struct({ field }, options)).message).toMatch(
    new RegExp(`field "field".*${message}`),
  );
});
