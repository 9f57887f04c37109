import { namedtypedtuple } from 'named-typed-tuple';
import { add, convert, mean, normalize, rms } from 'named-typed-tuple/bulk';
import { expect, test } from 'vitest';
import { expectError, runModule } from '../support/index.js';

const arrayOf = (fields, ...items) => namedtypedtuple(fields).array(items);

test.each([convert, add])(
  '%o does not pair by position against names in another case',
  (combine) => {
    const target = arrayOf(['lat', 'lon'], [0, 0]);
    for (const fields of [
      ['Lon', 'Lat'],
      ['LON', 'height'],
    ]) {
      expectError(() => combine(target, arrayOf(fields, [1, 2])), TypeError, 'another letter case');
    }
    expect([...combine(target, arrayOf(['Lat', 'Lon'], [1, 2])).data]).toEqual([1, 2]);
  },
);

test.each(['int8', 'uint16', 'int32', 'float32', 'float64'])(
  'normalize of an axis of %s is 1',
  (dtype) => {
    const axes = Array.from({ length: 127 }, (_, i) => [0, i + 1, 0]);
    const points = normalize(namedtypedtuple([...'xyz'], { dtype }).array(axes));
    expect(points.toJSON()).toEqual(axes.map(() => ({ x: 0, y: 1, z: 0 })));
  },
);

test('rms and mean neither overflow nor underflow on the way', () => {
  const fields = ['huge', 'tiny', 'zero', 'endless', 'lost'];
  const samples = arrayOf(fields, [1e200, 1e-200, 0, Infinity, NaN], [-1e200, 1e-200, 0, 1, 1]);
  expect([...rms(samples)]).toEqual([1e200, 1e-200, 0, Infinity, NaN]);
  expect([...mean(arrayOf(['a', 'b'], [1.5e308, Infinity], [1.5e308, 1]))]).toEqual([
    1.5e308,
    Infinity,
  ]);
});

test('an arena is an ordinary buffer once the engine gives no more WebAssembly memory', () => {
  const result = runModule(`
    import { arena, scale } from 'named-typed-tuple/bulk';
    import { shapes } from 'named-typed-tuple/math';
    WebAssembly.Memory = function () { throw new RangeError('could not allocate memory'); };
    console.log(scale(arena(12000).array(shapes().Vec3, 1000).fill([1, 2, 3]), 2).at(999).z);`);
  expect(result).toBe('6');
});
