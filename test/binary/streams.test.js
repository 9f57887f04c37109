import { once } from 'node:events';
import { createReadStream, createWriteStream, mkdtempSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable, Writable } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { schema, wireCodec } from 'named-typed-tuple/binary';
import { expect, test } from 'vitest';

const Note = schema({ name: 'Note', fields: { text: 'string' } });
const Tick = schema({ name: 'Tick', fields: { n: 'uint32' } });
const wire = wireCodec([Note, Tick]);
const MESSAGES = Array.from({ length: 2000 }, (_, n) =>
  n % 5
    ? { schema: Tick, values: { n } }
    : { schema: Note, values: { text: 'é'.repeat(n === 5 ? 100_000 : n) } },
);
const bytesOf = (messages) =>
  Buffer.concat(messages.map((message) => wire.encode(message.schema, message.values)));
const encoded = () => ReadableStream.from(MESSAGES).pipeThrough(wire.encodeStream());

async function decoded(source, messages = []) {
  for await (const frame of source.pipeThrough(wire.decodeStream()))
    messages.push({ schema: frame.schema, values: frame.toObject() });
  return messages;
}

test('both are TransformStreams', () => {
  expect(
    [wire.encodeStream(), wire.decodeStream()].every((stream) => stream instanceof TransformStream),
  ).toBe(true);
});

test('frames go through a file', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'frames-'));
  const path = join(folder, 'frames.bin');
  await encoded().pipeTo(Writable.toWeb(createWriteStream(path)));
  expect(await decoded(Readable.toWeb(createReadStream(path)))).toEqual(MESSAGES);
  rmSync(folder, { recursive: true });
});

test('frames go through a socket', async () => {
  const server = createServer((socket) => Readable.fromWeb(encoded()).pipe(socket)).listen(
    0,
    '127.0.0.1',
  );
  await once(server, 'listening');
  expect(await decoded(Readable.toWeb(connect(server.address().port, '127.0.0.1')))).toEqual(
    MESSAGES,
  );
  server.close();
});

test('chunks may be cut anywhere, and their buffer reused', async () => {
  const messages = MESSAGES.slice(196, 202);
  const bytes = bytesOf(messages);
  await fc.assert(
    fc.asyncProperty(fc.array(fc.nat(bytes.length), { size: 'large' }), async (cuts) => {
      const { readable, writable } = wire.decodeStream();
      const frames = Readable.fromWeb(readable, { objectMode: true }).toArray();
      const [writer, reused] = [writable.getWriter(), Buffer.alloc(bytes.length)];
      let from = 0;
      for (const to of [...cuts.sort((a, b) => a - b), bytes.length]) {
        await writer.write(reused.subarray(0, bytes.copy(reused, 0, from, to)));
        from = to;
      }
      await writer.close();
      expect((await frames).map((frame) => frame.toObject())).toEqual(
        messages.map(({ values }) => values),
      );
    }),
    { numRuns: 50 },
  );
});

test('the encoder takes pairs, or the values of one schema', async () => {
  const first = async (chunk, stream) =>
    (await ReadableStream.from([chunk]).pipeThrough(stream).getReader().read()).value;
  expect([
    await first([Tick, { n: 1 }], wire.encodeStream()),
    await first({ n: 1 }, wire.encodeStream(Tick)),
  ]).toEqual([0, 1].map(() => wire.encode(Tick, { n: 1 })));
  await expect(first({ n: 1 }, wire.encodeStream())).rejects.toThrow('{ schema, values }');
});

test('a slow reader holds the source back', async () => {
  let pulled = 0;
  const source = new ReadableStream({ pull: (controller) => controller.enqueue({ n: pulled++ }) });
  const reader = source
    .pipeThrough(wire.encodeStream(Tick))
    .pipeThrough(wire.decodeStream())
    .getReader();
  await reader.read();
  await setTimeout(20);
  expect(pulled).toBeLessThan(10);
  await reader.cancel();
});

test('a huge chunk is taken in only as its frames are read', async () => {
  const chunk = Buffer.alloc(18 * 500_000, wire.encode(Tick, { n: 1 }));
  const { readable, writable } = wire.decodeStream();
  const used = () => [globalThis.gc(), process.memoryUsage()].at(-1);
  const before = used();
  const written = writable
    .getWriter()
    .write(chunk)
    .then(
      () => 'written',
      () => 'failed',
    );
  const reader = readable.getReader();
  expect((await reader.read()).value.get('n')).toBe(1);
  expect(await Promise.race([written, setTimeout(20, 'waiting')])).toBe('waiting');
  const after = used();
  expect(after.heapUsed + after.arrayBuffers - before.heapUsed - before.arrayBuffers).toBeLessThan(
    2e6,
  );
  await reader.cancel();
  expect(await written).toBe('failed');
});

test.each([
  ['a cut', (bytes) => bytes.subarray(0, -1), 'TruncatedFrame', (bytes) => bytes.length - 1, 1999],
  [
    'a claim of 4 GiB',
    (bytes) => Buffer.concat([bytes, Buffer.from('81feffffff', 'hex')]),
    'FrameTooLarge',
    (bytes) => bytes.length + 1,
    2000,
  ],
])(
  '%s fails the stream after the good frames, with its position',
  async (_, spoil, code, positionIn, count) => {
    const [bytes, messages] = [bytesOf(MESSAGES), []];
    await expect(decoded(ReadableStream.from([spoil(bytes)]), messages)).rejects.toMatchObject({
      code,
      position: positionIn(bytes),
    });
    expect(messages).toHaveLength(count);
  },
);

test('errors cross the stream in both directions', async () => {
  const failing = new ReadableStream({
    pull: (controller) => controller.error(new Error('unplugged')),
  });
  await expect(decoded(failing)).rejects.toThrow('unplugged');
  const reasons = [];
  const noise = new ReadableStream({
    pull: (controller) => controller.enqueue(Uint8Array.of(0)),
    cancel: (reason) => reasons.push(reason.code),
  });
  await expect(decoded(noise)).rejects.toThrow('InvalidFormatVersion');
  await expect.poll(() => reasons).toEqual(['InvalidFormatVersion']);
});

test('an abort reaches a reader that is not reading', async () => {
  const { readable, writable } = wire.decodeStream();
  const { closed } = readable.getReader();
  await writable.abort('stop');
  await expect(closed).rejects.toBe('stop');
});

test('an abort does not wait for a large chunk to be read', async () => {
  const { readable, writable } = wire.decodeStream();
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  const written = writer.write(bytesOf(MESSAGES)).catch((reason) => reason);
  await reader.read();
  // The streams standard lets the abort fail with the write that it stops.
  const aborted = writer.abort('stop').catch((reason) => expect(reason).toBe('stop'));
  expect(await Promise.race([aborted, setTimeout(1000, 'pending')])).toBe(undefined);
  expect(await written).toBe('stop');
  await expect(reader.read()).rejects.toBe('stop');
});

test.each([
  ['TruncatedFrame', (bytes) => bytes.subarray(0, -1)],
  ['UnknownType', (bytes) => bytes.fill(9, bytes.length - 14, bytes.length - 12)],
])('the writing side fails too, with %s', async (code, spoil) => {
  const { readable, writable } = wire.decodeStream();
  const piped = ReadableStream.from([spoil(bytesOf(MESSAGES.slice(1, 4)))]).pipeTo(writable);
  const reader = readable.getReader();
  await Promise.all([expect(piped).rejects.toMatchObject({ code }), reader.read()]);
  expect((await reader.read()).value.get('n')).toBe(2);
  await expect(reader.read()).rejects.toMatchObject({ code });
});
