import { expect, test } from 'vitest';
import { CODEGEN, runModule } from '../support/index.js';

const ENTRIES = [
  '',
  '/math',
  '/bulk',
  '/struct',
  '/value',
  '/match',
  '/record',
  '/binary',
  '/help',
];

test("every entry but Arrow's works without what an AudioWorklet or jsdom lacks", () => {
  const output = runModule(`
    const text = 'é€😀'.repeat(50) + '\\ufeff';
    const expected = Buffer.from(text).toString('hex');
    for (const name of ['TextEncoder', 'TextDecoder', 'FinalizationRegistry', 'WeakRef', 'TransformStream', 'crypto'])
      delete globalThis[name];
    const all = {};
    for (const entry of ${JSON.stringify(ENTRIES)}) Object.assign(all, await import('named-typed-tuple' + entry));
    const rows = all.rowCodec(all.schema({ name: 'Café', fields: { text: 'string' } }));
    const row = rows.encode({ text });
    const results = [Buffer.from(rows.raw(row, 0)).toString('hex') === expected, rows.decode(row).text === text];
    results.push(all.sortBy(all.shapes().Vec2.array([[2, 0], [1, 0]]), 'x').at(0).x, all.tupleSpace({ weak: false })(1).length);
    for (const use of [() => rows.decode(row.fill(0xff, -1)), () => all.intern(1)]) {
      try { use(); } catch (error) { results.push(error.code ?? error.message); }
    }
    console.log(JSON.stringify(results));`);
  expect(JSON.parse(output)).toEqual([
    true,
    true,
    1,
    1,
    'CorruptCell',
    expect.stringContaining('weak: false'),
  ]);
});

test("a host's own error is not called damage", () => {
  const output = runModule(`
    import { rowCodec, schema } from 'named-typed-tuple/binary';
    import { record } from 'named-typed-tuple/record';
    TextDecoder.prototype.decode = () => { throw new RangeError('out of memory'); };
    delete Intl.Segmenter;
    const rows = rowCodec(schema({ name: 'Note', fields: { text: 'string' } }));
    for (const use of [() => rows.decode(rows.encode({ text: 'é' })), () => record({ a: '😀' }).getChar(0)]) {
      try { use(); } catch (error) { console.log(error.name); }
    }`);
  expect(output).toBe('RangeError\nTypeError');
});

test.runIf(CODEGEN)('an engine that compiles only an older language gets closures', () => {
  const output = runModule(`
    import { namedtypedtuple } from 'named-typed-tuple';
    globalThis.Function = new Proxy(Function, {
      construct(Native, args) {
        if (/class|const|\\?\\?/.test(args.at(-1))) throw new SyntaxError('too new');
        return new Native(...args);
      },
    });
    console.log(namedtypedtuple(['x']).array([[7]]).at(0).x);`);
  expect(output).toBe('7');
});
