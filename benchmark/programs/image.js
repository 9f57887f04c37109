import { randomNumbers, times } from './support.js';

const PIXELS = 640 * 480;

/** Clamped bytes, as an ImageData has them. */
function picture({ namedtypedtuple }, arrayOf) {
  const Pixel = namedtypedtuple(['r', 'g', 'b', 'a'], { dtype: 'uint8c' });
  const random = randomNumbers();
  return arrayOf(
    Pixel,
    times(PIXELS, () => [random() * 256, random() * 256, random() * 256, 255]),
  );
}

export const sepia = {
  title: 'sepia',
  per: PIXELS,
  usual: 'interleaved',

  // In place, a picture would be white after a few passes.
  setUp: (library, arrayOf) => [picture(library, arrayOf), picture(library, arrayOf)],

  named(source, target) {
    source.forEach(({ r, g, b }, i) => {
      const pixel = target.at(i);
      pixel.r = 0.393 * r + 0.769 * g + 0.189 * b;
      pixel.g = 0.349 * r + 0.686 * g + 0.168 * b;
      pixel.b = 0.272 * r + 0.534 * g + 0.131 * b;
    });
  },

  interleaved(source, target) {
    for (let at = 0; at < source.length; at += 4) {
      const r = source[at];
      const g = source[at + 1];
      const b = source[at + 2];
      target[at] = 0.393 * r + 0.769 * g + 0.189 * b;
      target[at + 1] = 0.349 * r + 0.686 * g + 0.168 * b;
      target[at + 2] = 0.272 * r + 0.534 * g + 0.131 * b;
    }
  },

  planar([reds, greens, blues], [newReds, newGreens, newBlues]) {
    for (let i = 0; i < reds.length; i++) {
      const r = reds[i];
      const g = greens[i];
      const b = blues[i];
      newReds[i] = 0.393 * r + 0.769 * g + 0.189 * b;
      newGreens[i] = 0.349 * r + 0.686 * g + 0.168 * b;
      newBlues[i] = 0.272 * r + 0.534 * g + 0.131 * b;
    }
  },
};

export const histogram = {
  title: 'histogram',
  per: PIXELS,
  usual: 'interleaved',

  setUp: (library, arrayOf) => [picture(library, arrayOf), new Uint32Array(256)],

  named(pixels, counts) {
    counts.fill(0);
    for (const { r, g, b } of pixels) counts[(54 * r + 183 * g + 19 * b) >> 8]++;
  },

  interleaved(data, counts) {
    counts.fill(0);
    for (let at = 0; at < data.length; at += 4) {
      counts[(54 * data[at] + 183 * data[at + 1] + 19 * data[at + 2]) >> 8]++;
    }
  },

  planar([r, g, b], counts) {
    counts.fill(0);
    for (let i = 0; i < r.length; i++) counts[(54 * r[i] + 183 * g[i] + 19 * b[i]) >> 8]++;
  },
};
