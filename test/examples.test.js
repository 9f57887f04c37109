import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { correlationOf } from '../examples/correlation.js';
import { viewWav } from '../examples/wav.js';
import { CODEGEN, expectError, ROOT, runNode } from './support/index.js';

const fixture = (name) => readFileSync(`${ROOT}node_modules/wav/test/fixtures/${name}`);
const folder = mkdtempSync(join(tmpdir(), 'wav-'));
afterAll(() => rmSync(folder, { recursive: true }));

function wavFile({ bits, channels, samples, bigEndian = false, tag = 1 }) {
  const size = bits / 8;
  const file = Buffer.alloc(44 + samples.length * size);
  const write = (at, bytes, value) =>
    file[`write${value < 0 ? '' : 'U'}Int${bigEndian ? 'BE' : 'LE'}`](value, at, bytes);
  file.write(`${bigEndian ? 'RIFX' : 'RIFF'}....WAVEfmt `);
  file.write('data', 36);
  const header = [
    [16, 4, 16],
    [20, 2, tag],
    [22, 2, channels],
    [24, 4, 8000],
    [32, 2, size * channels],
    [34, 2, bits],
    [40, 4, samples.length * size],
  ];
  for (const field of header) write(...field);
  for (const [i, sample] of samples.entries()) write(44 + i * size, size, sample);
  return file;
}

test('npm start prints the figures of its default file', () => {
  const [figures, correlation] = runNode(['examples/wav-stats.js']).stdout.split('stereo ');
  expect(correlation).toBe(
    `correlation: 0.0072 (from a kernel: ${CODEGEN ? 'simd' : 'as written'})\n`,
  );
  expect(figures).toMatchInlineSnapshot(`
    "M1F1-float32-AFsp.wav: 23493 frames of float32 at 8000 Hz
    loudest: frame 495, Frame(left=0.437164306640625, right=-0.000213623046875)
    left: -0.217437744140625 to 0.437164306640625, peak 0.4372 (-7.2 dBFS), RMS 0.0271 (-31.3 dBFS)
    right: -0.195770263671875 to 0.19451904296875, peak 0.1958 (-14.2 dBFS), RMS 0.0248 (-32.1 dBFS)
    "
  `);
});

test.each([
  ['M1F1-float32-AFsp.wav', 'readFloatLE', 4],
  ['M1F1-float64-AFsp.wav', 'readDoubleLE', 8],
  ['gameover.wav', 'readInt16LE', 2],
  ['gameover-rifx.wav', 'readInt16BE', 2],
  ['1up.wav', 'readUInt8', 1],
])('%s is viewed in place, sample for sample', (name, read, size) => {
  const file = fixture(name);
  const { frames } = viewWav(file);
  const start = file.indexOf('data') + 8;
  const samples = frames.toJSON().flatMap(Object.values);
  expect(samples.length * size).toBe(
    file[read.endsWith('BE') ? 'readUInt32BE' : 'readUInt32LE'](start - 4),
  );
  expect(samples.findIndex((sample, i) => sample !== file[read](start + i * size))).toBe(-1);
  expect(frames.buffer).toBe(file.buffer);
});

test('the stereo correlation is that of a plain loop over the file', () => {
  const file = fixture('M1F1-float32-AFsp.wav');
  const start = file.indexOf('data') + 8;
  let [both, lefts, rights] = [0, 0, 0];
  for (let at = start; at < start + file.readUInt32LE(start - 4); at += 8) {
    const [left, right] = [file.readFloatLE(at), file.readFloatLE(at + 4)];
    both += left * right;
    lefts += left * left;
    rights += right * right;
  }
  expect(correlationOf(viewWav(file).levels)).toBeCloseTo(both / Math.sqrt(lefts * rights), 7);
});

test.each([16, 24, 32])('%i-bit PCM reads in both byte orders', (bits) => {
  const samples = [-(2 ** (bits - 1)), 2 ** (bits - 1) - 1, -2, 258];
  for (const bigEndian of [false, true]) {
    for (const channels of [1, 2]) {
      expect(
        viewWav(wavFile({ bits, channels, samples, bigEndian }))
          .frames.toJSON()
          .flatMap(Object.values),
      ).toEqual(samples);
    }
  }
});

test('8-bit loudness is measured from 128', () => {
  const path = join(folder, 'quiet.wav');
  writeFileSync(path, wavFile({ bits: 8, channels: 1, samples: [200, 3, 128] }));
  expect(runNode(['examples/wav-stats.js', path]).stdout).toContain(
    'loudest: frame 1, Frame(mono=3)\nmono: 3 to 200',
  );
});

test('any number of channels is read, each with its own peak and RMS', () => {
  const path = join(folder, 'three.wav');
  writeFileSync(path, wavFile({ bits: 8, channels: 3, samples: [128, 192, 0, 128, 64, 128] }));
  expect(runNode(['examples/wav-stats.js', path]).stdout).toContain(
    `channel1: 128 to 128, peak 0.0000 (-Infinity dBFS), RMS 0.0000 (-Infinity dBFS)
channel2: 64 to 192, peak 0.5000 (-6.0 dBFS), RMS 0.5000 (-6.0 dBFS)
channel3: 0 to 128, peak 1.0000 (0.0 dBFS), RMS 0.7071 (-3.0 dBFS)`,
  );
});

test('an unfinished recording is read to its last whole frame', () => {
  const file = wavFile({ bits: 16, channels: 2, samples: [1, 2, 3, 4, 5] }).fill(0, 40, 44);
  expect([...viewWav(file).frames.data]).toEqual([1, 2, 3, 4]);
});

test.each([
  ['a list of tags', 'LIST\x0e\0\0\0INFOINAM\x02\0\0\0a\0'],
  ['two chunks, one of odd size', 'id3 \x03\0\0\0abc\0JUNK\0\0\0\0'],
  ['an ID3v1 tag', 'TAGA title'.padEnd(128, '\0')],
  ['an ID3v2 tag', 'ID3\x04\0\0\0\0\0\0'],
])('%s after empty data is no sound', (_, tags) => {
  const empty = wavFile({ bits: 16, channels: 1, samples: [] });
  expect(viewWav(Buffer.concat([empty, Buffer.from(tags, 'latin1')])).frames.length).toBe(0);
});

test('an unfinished recording is sound, even if it begins like a chunk or is silent', () => {
  for (const samples of [[0x4141, 0x4141, 0, 0, 1, 2, 3, 4], Array(8).fill(0)]) {
    const file = wavFile({ bits: 16, channels: 1, samples }).fill(0, 40, 44);
    expect([...viewWav(file).frames.data]).toEqual(samples);
  }
});

test.each([
  ['as sox writes it', [0, 1, 0, 0]],
  ['as one number', [0, 0, 0, 1]],
])('a big-endian extensible file is read with its format %s', (_, format) => {
  const plain = wavFile({
    bits: 24,
    channels: 1,
    samples: [-(2 ** 22)],
    bigEndian: true,
    tag: 0xfffe,
  });
  plain.writeUInt32BE(40, 16);
  const extension = Buffer.alloc(24).fill(Buffer.from(format), 8, 12);
  const file = Buffer.concat([plain.subarray(0, 36), extension, plain.subarray(36)]);
  expect(viewWav(file).levels.toJSON()).toEqual([{ mono: -0.5 }]);
});

test('other files are refused with the reason', () => {
  expectError(
    () => viewWav(wavFile({ bits: 8, channels: 0, samples: [] })),
    RangeError,
    'at least one channel',
  );
  expectError(
    () => viewWav(wavFile({ bits: 8, channels: 1, samples: [], tag: 7 })),
    TypeError,
    'format 7',
  );
  expectError(() => viewWav(fixture('1up.wav').subarray(0, 30)), TypeError, '"fmt " chunk');
  expect(runNode(['examples/wav-stats.js', 'package.json'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('RIFF'),
  });
});
