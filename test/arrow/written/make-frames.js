// Writes frames.json with the reference compressors. It needs Node 24 and the lz4 command.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { constants, zstdCompressSync } from 'node:zlib';
import { contentOf, farRepeats, KINDS } from '../contents.js';

function zstd(bytes, settings) {
  const params = Object.entries(settings).map(([name, value]) => [
    constants[`ZSTD_c_${name}`],
    value,
  ]);
  const options = { params: Object.fromEntries(params), pledgedSrcSize: bytes.length };
  return zstdCompressSync(bytes, options).toString('base64');
}

const lz4 = (input, ...flags) =>
  execFileSync('lz4', ['-c', ...flags], { input }).toString('base64');

const frames = [];
const add = (codec, kind, length, checksum, compress) =>
  frames.push({ codec, kind, length, checksum, frame: compress(contentOf(kind, length)) });

for (const kind of KINDS) {
  // A small window makes small blocks, which reuse the tables of those before them.
  for (const [compressionLevel, length, windowLog] of [
    [-3, 1200, 0],
    [3, 700, 0],
    [19, 3100, 10],
  ]) {
    add('zstd', kind, length, false, (bytes) => zstd(bytes, { compressionLevel, windowLog }));
  }
  add('lz4', kind, 500, false, (bytes) => lz4(bytes, '--no-frame-crc'));
}
add('zstd', 'sparse', 300_000, false, (bytes) => zstd(bytes, { contentSizeFlag: 0 }));
add('zstd', 'skewed', 17_000, false, (bytes) => zstd(bytes, { compressionLevel: 1 }));
add('lz4', 'sparse', 70_000, false, (bytes) => lz4(bytes, '-B4', '-BD', '--no-frame-crc'));
// The hashes take stripes, then words, then bytes.
for (const length of [1, 4, 15, 16, 31, 32, 45, 333]) {
  add('zstd', 'text', length, true, (bytes) => zstd(bytes, { checksumFlag: 1 }));
  add('lz4', 'text', length, true, (bytes) =>
    lz4(bytes, ...(length % 2 ? [] : ['-BX', '--no-frame-crc'])),
  );
}

const far = zstd(farRepeats(), {
  windowLog: 29,
  enableLongDistanceMatching: 1,
  ldmMinMatch: 32,
  ldmHashRateLog: 3,
  ldmHashLog: 26,
  compressionLevel: 7,
});
writeFileSync(
  new URL('frames.json', import.meta.url),
  `${JSON.stringify({ frames, far }, null, 2)}\n`,
);
