import { unitsOf } from '../../simd/blocks.ts';
import type { Stream } from '../../simd/loop.ts';
import { remembered } from '../../support/cache.ts';
import { js } from '../../support/codegen.ts';

/**
 * The source of a stream's `Scatter`. A value that not every record stores goes back only if it has
 * changed, which nothing but a store can have done.
 */
export const scatterSource: (stream: Stream) => string = /* @__PURE__ */ remembered(
  (stream: Stream) => {
    const byteStride = Math.abs(stream.byteStride);
    const units = unitsOf(stream);
    const loops = [...new Set(units.map(({ size }) => size))].map((size) => {
      const own = units.filter((unit) => unit.size === size);
      const View = `Int${8 * size}Array`;
      const last = Math.max(...own.map(({ offset }) => offset)) / size;
      const stores = own.map(({ offset, isSure }) => {
        const at = `[at + ${offset / size}]`;
        return `${isSure ? '' : `if (now${at} !== old${at}) `}target${at} = now${at};`;
      });
      return js`{
        const length = (count - 1) * ${byteStride / size} + ${last + 1};
        const target = new ${View}(buffer, start, length);
        const now = new ${View}(memory, address, length);
        ${own.every(({ isSure }) => isSure) ? '' : `const old = new ${View}(memory, saved, length);`}
        for (let at = 0; at < length; at += ${byteStride / size}) {
          ${stores}
        }
      }`;
    });
    return js`function (buffer, start, memory, address, saved, count) {
      ${loops}
    }`;
  },
);
