import { namedtypedtuple } from 'named-typed-tuple';

const Mono = namedtypedtuple(['mono'], { name: 'Frame' });
const Stereo = namedtypedtuple(['left', 'right'], { name: 'Frame' });

const EXTENSIBLE = 0xfffe;
/** By format tag (1 is PCM, 3 is IEEE float) and bytes a sample. */
const DTYPES = {
  1: { 1: 'uint8', 2: 'int16', 3: 'int24', 4: 'int32' },
  3: { 4: 'float32', 8: 'float64' },
};

const tagAt = (bytes, at) => String.fromCharCode(...bytes.subarray(at, at + 4));

function findChunks(bytes, littleEndian) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const chunks = new Map();
  for (let at = 12; at + 8 <= bytes.length && !(chunks.has('fmt ') && chunks.has('data')); ) {
    const size = view.getUint32(at + 4, littleEndian);
    // A streamed file declares more than it has; `subarray` stops at the end.
    chunks.set(tagAt(bytes, at), bytes.subarray(at + 8, at + 8 + size));
    at += 8 + size + (size % 2);
  }
  return chunks;
}

/** Views the samples of a WAV file as frames, in place. `silence` is the level of no sound. */
export function viewWav(bytes) {
  const container = tagAt(bytes, 0);
  if (!['RIFF', 'RIFX'].includes(container) || tagAt(bytes, 8) !== 'WAVE') {
    throw new TypeError(
      `the file must be RIFF or RIFX WAVE; it begins ${JSON.stringify(container)}`,
    );
  }
  const littleEndian = container === 'RIFF';
  const chunks = findChunks(bytes, littleEndian);
  const [format, data] = [chunks.get('fmt '), chunks.get('data')];
  if (!(format?.length >= 16) || !data) {
    throw new TypeError('the file must have a whole "fmt " chunk and a "data" chunk');
  }

  const header = new DataView(format.buffer, format.byteOffset, format.length);
  const field = (at) => header.getUint16(at, littleEndian);
  const tag =
    field(0) === EXTENSIBLE && format.length >= 40 ? header.getUint32(24, littleEndian) : field(0);
  const [channels, frameBytes] = [field(2), field(12)];
  const Frame = [Mono, Stereo][channels - 1];
  if (!Frame) throw new RangeError(`the file must be mono or stereo; got ${channels} channels`);
  const dtype = DTYPES[tag]?.[frameBytes / channels];
  if (!dtype) {
    throw new TypeError(
      `the samples must be 8 to 32 bit PCM or float; got format ${tag}, ${field(14)} bits`,
    );
  }
  return {
    frames: Frame.view(data, { dtype, littleEndian, length: Math.floor(data.length / frameBytes) }),
    sampleRate: header.getUint32(4, littleEndian),
    silence: dtype === 'uint8' ? 128 : 0,
  };
}
