import fc from 'fast-check';
import { namedtypedtuple } from 'named-typed-tuple';
import { rowCodec, schema, wireCodec } from 'named-typed-tuple/binary';
import { criteriaMatcher } from 'named-typed-tuple/match';
import { equals } from 'named-typed-tuple/value';
import { describe, expect, test } from 'vitest';
import { detach, expectError, runModule } from '../support/index.js';

const Note = schema({ name: 'Note', fields: { text: 'string' } });
const CODECS = {
  row: (options) => rowCodec(Note, options),
  wire(options) {
    const wire = wireCodec(Note, options);
    return {
      encode: (values) => wire.encode(Note, values),
      encodeInto: (target, byteOffset, values) => wire.encodeInto(target, byteOffset, Note, values),
      decode: (bytes) => wire.decode(bytes).toObject(),
    };
  },
};

describe.each(Object.entries(CODECS))('%s', (_, create) => {
  const codec = create();

  test('a result has a buffer of its own, unless it is pooled', () => {
    const [first, second] = ['a', 'b'].map((text) => codec.encode({ text }));
    new ReadableStream({ type: 'bytes', start: (controller) => controller.enqueue(second) });
    expect([first.buffer.byteLength, codec.decode(first)]).toEqual([first.length, { text: 'a' }]);
    const pooled = create({ pooled: true }).encode({ text: 'a' });
    expect([pooled.buffer.byteLength, pooled]).toEqual([8192, first]);
  });

  test('encodeInto writes the same bytes, and only those', () => {
    const texts = fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.string({ unit: 'binary', size: 'xlarge' }),
    );
    fc.assert(
      fc.property(texts, fc.nat(9), (text, byteOffset) => {
        const expected = Buffer.from(codec.encode({ text }));
        const target = Buffer.alloc(byteOffset + expected.length + 2, 0xaa);
        expect(codec.encodeInto(target, byteOffset, { text })).toBe(expected.length);
        const around = (count) => Buffer.alloc(count, 0xaa);
        expect(target.equals(Buffer.concat([around(byteOffset), expected, around(2)]))).toBe(true);
        expect(expected.includes(text)).toBe(true);
      }),
      { numRuns: 100 },
    );
  });

  test('encodeInto writes nothing unless all fits', () => {
    const target = new ArrayBuffer(24);
    expectError(
      () => codec.encodeInto(target, 4, { text: 'too long' }),
      RangeError,
      /at least \d+ after byteOffset 4; got 20/,
    );
    expectError(() => codec.encodeInto(target, -1, { text: '' }), RangeError, 'byteOffset');
    expectError(() => codec.encodeInto(target, 0, { text: 1 }), TypeError, 'field "text"');
    expect(new Uint8Array(target)).toEqual(new Uint8Array(24));
  });
});

test('encodeInto allocates nothing', () => {
  const output = runModule(
    `import { rowCodec, schema, wireCodec } from 'named-typed-tuple/binary';
    const Note = schema({ name: 'Note', fields: { id: 'int32', text: 'string' } });
    const [rows, wire, target, values] = [rowCodec(Note), wireCodec(Note), new Uint8Array(99), { id: 7, text: 'café' }];
    const grown = (encode) => {
      for (let i = 0; i < 50000; i++) encode();
      gc();
      const before = process.memoryUsage().heapUsed;
      for (let i = 0; i < 100000; i++) encode();
      return (process.memoryUsage().heapUsed - before) / 100000;
    };
    const encoders = [() => rows.encodeInto(target, 0, values), () => wire.encodeInto(target, 0, Note, values), () => rows.encode(values)];
    console.log(JSON.stringify(encoders.map(grown)));`,
    ['--expose-gc', '--min-semi-space-size=64'],
  );
  // The smallest object takes 16 bytes.
  expect(JSON.parse(output).map((bytes) => bytes < 8)).toEqual([true, true, false]);
});

test('stream chunks and built frames have buffers of their own', async () => {
  const wire = wireCodec(Note);
  const reader = ReadableStream.from([{ text: 'a' }])
    .pipeThrough(wire.encodeStream(Note))
    .getReader();
  for (const bytes of [(await reader.read()).value, wire.builder(Note).put('text', 'a').build()]) {
    expect(bytes.buffer.byteLength).toBe(bytes.length);
  }
});

describe.each([
  ['detached', (view) => detach(view.buffer)],
  ['shrunk', (view) => view.buffer.resize(0)],
])('%s memory is never empty', (_, lose) => {
  const P = namedtypedtuple(['x'], { dtype: 'uint8' });
  const wire = wireCodec(Note);
  const holder = (type) => schema({ name: 'Holder', fields: { value: type } });
  const fresh = () => new Uint8Array(new ArrayBuffer(64, { maxByteLength: 64 }), 0, 64);

  test.each([
    (bytes) => wire.decode(bytes),
    (bytes) => wire.decodeAll(bytes),
    (bytes) => wire.builder(Note, bytes),
    (bytes) => wire.encodeInto(bytes, 0, Note, { text: '' }),
    (bytes) => rowCodec(Note).decode(bytes),
    (bytes) => rowCodec(Note).reader(0)(bytes),
    (value) => wire.encode(holder('bytes'), { value }),
    (value) => wire.encode(holder('int8[]'), { value }),
    (value) => rowCodec(holder('json')).encode({ value }),
    (bytes) => P.view(bytes),
    (bytes) => P.planar([bytes]),
    (bytes) => equals(bytes, new Uint8Array()),
  ])('%s', (use) => {
    const bytes = fresh();
    lose(bytes);
    expectError(() => use(bytes), TypeError, 'detached');
  });

  test('nor when it is lost on the way', async () => {
    const bytes = fresh();
    const [frames, builder, point] = [
      wire.decodeAll(bytes),
      wire.builder(Note, bytes).put('text', ''),
      P(bytes.buffer),
    ];
    lose(bytes);
    for (const use of [() => [...frames], () => builder.build(), () => criteriaMatcher([])(point)])
      expectError(use, TypeError, 'detached');
    const reader = ReadableStream.from([bytes]).pipeThrough(wire.decodeStream()).getReader();
    await expect(reader.read()).rejects.toThrow('detached');
  });
});
