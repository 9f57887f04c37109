import { readFileSync } from 'node:fs';
import zlib from 'node:zlib';
import * as flechette from '@uwdata/flechette';
import fc from 'fast-check';
import { fromArrow } from 'named-typed-tuple/arrow';
import { struct } from 'named-typed-tuple/struct';
import { describe, expect, test } from 'vitest';
import { expectError } from '../support/index.js';
import { contentOf, farRepeats, KINDS } from './contents.js';
import { expectItems, expectRefusal, joined, written } from './support.js';

const stored = JSON.parse(readFileSync(new URL('written/frames.json', import.meta.url)));
const FRAMES = stored.frames.map((entry) => ({
  ...entry,
  frame: Buffer.from(entry.frame, 'base64'),
}));
const CODEC_IDS = { lz4: 0, zstd: 1 };
const OWN_ERROR = /^the Arrow data (is cut or damaged|must be)/;

const framesOf = (codec) => FRAMES.filter((entry) => entry.codec === codec);

/** A table of one column of bytes, whose buffer is the length and the frame as they are given. */
function tableWith(frame, length) {
  const values = joined(new Uint8Array(BigInt64Array.of(BigInt(length)).buffer), frame);
  const type = flechette.uint8();
  const validity = new Uint8Array(0);
  const batch = new flechette.Batch({ length, nullCount: 0, type, validity, values });
  return flechette.tableFromColumns({ n: new flechette.Column([batch]) });
}

function arrowOf(codec, frame, length) {
  const table = tableWith(frame, length);
  const { values } = table.getChild('n').data[0];
  // flechette keeps a codec's answer only if it is shorter. The true length is put in afterwards.
  table.getChild('n').data[0].values = new Uint8Array(values.length + 1);
  flechette.setCompressionCodec(CODEC_IDS[codec], { encode: () => frame });
  const bytes = flechette.tableToIPC(table, { codec: CODEC_IDS[codec] });
  flechette.setCompressionCodec(CODEC_IDS[codec], null);
  const padded = Math.ceil(values.length / 8) * 8;
  bytes.set(values, bytes.length - 8 - padded);
  return bytes;
}

const expand = (codec, frame, length) => fromArrow(arrowOf(codec, frame, length)).channels.n;
const expectBytes = (found, wanted) => expect(Buffer.compare(found, wanted)).toBe(0);

describe.each(['lz4', 'zstd'])('%s', (codec) => {
  const [first, second] = framesOf(codec);
  const content = contentOf(first.kind, first.length);

  test.each(framesOf(codec))('expands $length bytes of $kind', ({ frame, kind, length }) => {
    expectBytes(expand(codec, frame, length), contentOf(kind, length));
  });

  test('no flipped bit changes the values of a frame that has a checksum', () => {
    let caught = 0;
    for (const { frame, kind, length } of framesOf(codec).filter(({ checksum }) => checksum)) {
      for (let at = 0; at < frame.length; at++) {
        const flipped = frame.map((byte, index) => (index === at ? byte ^ (1 << (at % 8)) : byte));
        let found;
        try {
          found = expand(codec, flipped, length);
        } catch (error) {
          expect(error.message).toMatch(OWN_ERROR);
          if (error.message.includes(`${codec.toUpperCase()} checksum`)) caught++;
          continue;
        }
        expectBytes(found, contentOf(kind, length));
      }
    }
    expect(caught).toBeGreaterThan(100);
  });

  test('a changed frame gives bytes or our own error', () => {
    const changes = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });
    fc.assert(
      fc.property(fc.constantFrom(...framesOf(codec)), changes, ({ frame, length }, pairs) => {
        const changed = Uint8Array.from(frame);
        for (const [at, byte] of pairs) changed[at % frame.length] = byte;
        try {
          expand(codec, changed, length);
        } catch (error) {
          expect(error.message).toMatch(OWN_ERROR);
        }
      }),
      { numRuns: 5 * fc.readConfigureGlobal().numRuns },
    );
  });

  test('takes several frames, skippable ones and padding', () => {
    const skippable = Uint8Array.of(0x53, 0x2a, 0x4d, 0x18, 2, 0, 0, 0, 9, 9);
    const frames = joined(skippable, first.frame, second.frame, new Uint8Array(3));
    const wanted = joined(content, contentOf(second.kind, second.length));
    expectBytes(expand(codec, frames, wanted.length), wanted);
  });

  test('refuses a frame that is cut, or of another length than its buffer says', () => {
    const { frame, length } = framesOf(codec).find((entry) => entry.length === 333);
    const broken = `${codec.toUpperCase()} frame is broken`;
    expectError(() => expand(codec, frame.subarray(0, -5), length), RangeError, broken);
    for (const claimed of [length - 1, length + 1]) {
      expectError(() => expand(codec, frame, claimed), RangeError, broken);
    }
    expectError(() => expand(codec, frame, 2 ** 29), RangeError, 'impossible length');
  });

  test('opens an empty buffer that has a length of 0 and no frame', () => {
    const bytes = arrowOf(codec, new Uint8Array(0), 0);
    expect(fromArrow(bytes)).toHaveLength(0);
  });

  test('is found where Arrow 0.17 named it', () => {
    const table = tableWith(first.frame, first.length);
    table.batchMetadata = [new Map([['ARROW:experimental_compression', codec]])];
    expectBytes(fromArrow(flechette.tableToIPC(table)).channels.n, content);
  });

  test("expands only the columns that are read, of Polars' file", async () => {
    const items = [{ x: 1.5 }, { x: 2.5 }, { x: 3.5 }];
    const bytes = written(`polars-${codec}`);
    await expectItems(bytes, [], items);
    expect(fromArrow(bytes, { maxBytes: 24 }).toJSON()).toEqual(items);
  });
});

test("a flipped bit in Polars' numbers is refused", async () => {
  const bytes = written('polars-lz4');
  // The last bytes of 3.5.
  bytes[Buffer.from(bytes).indexOf(Uint8Array.of(0x0c, 0x40))] ^= 16;
  await expectRefusal(bytes, [struct({ x: 'float64' })], 'LZ4 checksum');
});

test('ZSTD fills a column of over 256 MiB, with matches from as far back as its start', () => {
  const wanted = farRepeats();
  expectBytes(expand('zstd', Buffer.from(stored.far, 'base64'), wanted.length), wanted);
});

test('a frame that needs a preset dictionary is refused by name', () => {
  const frame = Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0x21, 7, 1, 9, 0, 0, 5);
  expectError(() => expand('zstd', frame, 1), RangeError, 'got "ZSTD with a dictionary"');
  // The dictionary 0 is none.
  expect([...expand('zstd', frame.with(5, 0), 1)]).toEqual([5]);
});

test.runIf(zlib.zstdCompressSync)("ZSTD agrees with the host's libzstd at every level", () => {
  const { ZSTD_c_compressionLevel, ZSTD_c_windowLog, ZSTD_c_checksumFlag } = zlib.constants;
  const contents = fc.tuple(fc.constantFrom(...KINDS), fc.nat(150_000), fc.integer({ min: 1 }));
  for (let level = -5; level <= 22; level++) {
    fc.assert(
      fc.property(contents, fc.integer({ min: 10, max: 27 }), (recipe, windowLog) => {
        const bytes = contentOf(...recipe);
        const params = {
          [ZSTD_c_compressionLevel]: level,
          [ZSTD_c_windowLog]: windowLog,
          [ZSTD_c_checksumFlag]: 1,
        };
        const frame = zlib.zstdCompressSync(bytes, { params, pledgedSrcSize: bytes.length });
        expectBytes(expand('zstd', frame, bytes.length), bytes);
      }),
      { numRuns: 4, seed: (fc.readConfigureGlobal().seed ?? 0) + level },
    );
  }
});
