import { namedtypedtuple } from 'named-typed-tuple';

const NAMES = { 1: ['mono'], 2: ['left', 'right'] };
const fieldsFor = (channels) =>
  NAMES[channels] ?? Array.from({ length: channels }, (_, index) => `channel${index + 1}`);

const EXTENSIBLE = 0xfffe;
/** By format tag (1 is PCM, 3 is IEEE float) and bytes a sample. */
const DTYPES = {
  1: { 1: 'uint8', 2: 'int16', 3: 'int24', 4: 'int32' },
  3: { 4: 'float32', 8: 'float64' },
};

const tagAt = (bytes, at) => String.fromCharCode(...bytes.subarray(at, at + 4));

/** Whether only whole chunks or ID3 tags lie from `at` on. Sound has next to no chance of that. */
function onlyTagsFrom(bytes, at, sizeAt) {
  for (; at < bytes.length; at += 8 + sizeAt(at) + (sizeAt(at) % 2)) {
    const tag = tagAt(bytes, at);
    const isId3 = /^ID3[^ ]/.test(tag) || (tag.startsWith('TAG') && bytes.length - at === 128);
    if (isId3) return true;
    const isChunk = /^[ -~]{4}$/.test(tag) && at + 8 <= bytes.length;
    if (!isChunk || at + 8 + sizeAt(at) > bytes.length) return false;
  }
  return true;
}

function findChunks(bytes, littleEndian) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const sizeAt = (chunk) => view.getUint32(chunk + 4, littleEndian);
  const chunks = new Map();
  for (let at = 12; at + 8 <= bytes.length && !(chunks.has('fmt ') && chunks.has('data')); ) {
    const [tag, declared] = [tagAt(bytes, at), sizeAt(at)];
    // A recording that was never finished says that it has no data; that runs to the end.
    const unfinished = tag === 'data' && declared === 0 && !onlyTagsFrom(bytes, at + 8, sizeAt);
    const size = unfinished ? bytes.length : declared;
    // A streamed file declares more than it has; `subarray` stops at the end.
    chunks.set(tag, bytes.subarray(at + 8, at + 8 + size));
    at += 8 + size + (size % 2);
  }
  return chunks;
}

/**
 * Views the samples of a WAV file in place: as `frames` of the stored numbers, and as `levels`
 * from -1 to 1.
 */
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
  // An extensible file has its format in the first two bytes of a GUID, or in its first four.
  const tag = field(0) === EXTENSIBLE && format.length >= 40 ? field(24) || field(26) : field(0);
  const [channels, frameBytes] = [field(2), field(12)];
  if (channels === 0) throw new RangeError('the file must have at least one channel; got 0');
  const dtype = DTYPES[tag]?.[frameBytes / channels];
  if (!dtype) {
    throw new TypeError(
      `the samples must be 8 to 32 bit PCM or float; got format ${tag}, ${field(14)} bits`,
    );
  }
  const Frame = namedtypedtuple(fieldsFor(channels), { name: 'Frame' });
  const layout = { dtype, littleEndian, length: Math.floor(data.length / frameBytes) };
  return {
    frames: Frame.view(data, layout),
    levels: Frame.view(data, { ...layout, normalized: dtype.startsWith('float') ? false : 'pcm' }),
    sampleRate: header.getUint32(4, littleEndian),
  };
}
