'use kernel';

import { call, filled } from '../support.js';

// Brightness and contrast, on the bytes of a canvas's ImageData.

export default {
  data: (rnd) => ({
    imageData: { data: filled(new Uint8ClampedArray(640 * 480 * 4), () => rnd(0, 256)) },
    settings: { brightness: 3, contrast: 0.97 },
  }),
  outputs: (d) => [d.imageData.data],
  hand: (d) =>
    call(
      (c, brightness, contrast) => {
        for (let i = 0; i < c.length; i += 4) {
          c[i] = (c[i] - 128) * contrast + 128 + brightness;
          c[i + 1] = (c[i + 1] - 128) * contrast + 128 + brightness;
          c[i + 2] = (c[i + 2] - 128) * contrast + 128 + brightness;
        }
      },
      d.imageData.data,
      d.settings.brightness,
      d.settings.contrast,
    ),
  natural({ imageData, settings }) {
    const adjust = (value) => (value - 128) * settings.contrast + 128 + settings.brightness;
    return {
      args: [imageData],
      fn: (imageData) => {
        const data = imageData.data;
        for (let i = 0; i < data.length; i += 4) {
          data[i] = adjust(data[i]);
          data[i + 1] = adjust(data[i + 1]);
          data[i + 2] = adjust(data[i + 2]);
        }
      },
    };
  },
};
