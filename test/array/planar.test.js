import { namedtypedtuple } from 'named-typed-tuple';
import { describe, expect, test } from 'vitest';
import { detach, expectError, runModule } from '../support/index.js';
import { rowsOf } from '../support/layouts.js';

const Frame = namedtypedtuple(['left', 'right'], { dtype: 'float32', name: 'Frame' });
const floats = (...values) => Float32Array.from(values);

test('planar: true owns a channel for each field', () => {
  const frames = Frame.array([{ left: 1, right: 2 }, [3, 4]], { planar: true });
  const { left, right } = frames.channels;
  expect([left, right, left.buffer === right.buffer]).toEqual([floats(1, 3), floats(2, 4), false]);
  expect(frames.subarray(1).channels).toEqual({ left: floats(3), right: floats(4) });
  const shared = Frame.array(new Set([[1, 2]]).values(), { planar: true, shared: true });
  expect([shared.length, shared.channels.right.buffer.constructor]).toEqual([1, SharedArrayBuffer]);
  expect(Frame.array(1).channels).toBeUndefined();
});

describe('rebind', () => {
  test('points the array and its refs at channels of any length, in order or by name', () => {
    const [before, left, right] = [floats(1), floats(5, 6), floats(7, 8)];
    const frames = Frame.planar([before, floats(2)])
      .swap(0, 0)
      .copyWithin(0, 0);
    const [ref, part] = [frames.at(0), frames.subarray()];
    expect(frames.rebind([left, right])).toBe(frames);
    ref.left = 50;
    frames.copyWithin(1, 0);
    expect([frames.length, left, right, before]).toEqual([
      2,
      floats(50, 50),
      floats(7, 7),
      floats(1),
    ]);
    expect([frames.channels.left === left, rowsOf(part)]).toEqual([true, [[1, 2]]]);
    expect(rowsOf(frames.rebind({ right: floats(1), left: floats(2) }).slice())).toEqual([[2, 1]]);
    expectError(() => frames.at(1), RangeError, 'within a length of 1');
    expect(frames.rebind([floats(), floats()]).toJSON()).toEqual([]);
    expect(() => ref.left).toThrow(TypeError);
  });

  test('revives an array whose channels were transferred', () => {
    const frames = Frame.array(2, { planar: true });
    const { left, right } = frames.channels;
    detach(right.buffer);
    expectError(() => frames.rebind([left, right]), TypeError, /"right" must be attached/);
    expect(frames.rebind([left, floats(1, 2)]).at(1).right).toBe(2);
  });

  test('fixes the length of channels that follow a resizable buffer', () => {
    const buffers = [0, 1].map(() => new ArrayBuffer(8, { maxByteLength: 16 }));
    const frames = Frame.array(0, { planar: true }).rebind(buffers.map((b) => new Float32Array(b)));
    for (const buffer of buffers) buffer.resize(16);
    expectError(() => frames.at(2), RangeError, 'within a length of 2');
    buffers[1].resize(4);
    expectError(() => frames.at(0), TypeError, 'detached or shrunk');
  });

  test('allocates nothing, even in the interpreter', () => {
    const growth = runModule(
      `import { namedtypedtuple } from 'named-typed-tuple';
      const frames = namedtypedtuple(['left', 'right']).array(0, { planar: true });
      const buses = Array.from({ length: 5000 }, () => [new Float64Array(128), new Float64Array(128)]);
      const grown = (from) => {
        const before = process.memoryUsage().heapUsed;
        for (let i = from; i < from + 1000; i++) frames.rebind(buses[i]);
        return (process.memoryUsage().heapUsed - before) / 1000;
      };
      gc();
      // The median: the first round compiles, and a collection would spoil another.
      console.log(String([0, 1000, 2000, 3000, 4000].map(grown).sort((a, b) => a - b)[2]));`,
      ['--expose-gc', '--jitless'],
    );
    expect(Number(growth)).toBeLessThan(4);
  });

  test.each(['sort', 'filter'])('to fewer records during %s is an error', (method) => {
    const frames = Frame.array(2, { planar: true });
    const shorten = () => Number(!!frames.rebind([floats(1), floats(2)]));
    expectError(() => frames[method](shorten), TypeError, 'still 2 at the end; got 1');
    expect(rowsOf(frames)).toEqual([[1, 2]]);
  });

  test.each([
    [[floats(9)], RangeError, 'number of channels must be 2'],
    [[floats(9), floats(9, 9)], RangeError, 'channel "right"\'s length must be 1'],
    [
      [Int8Array.of(9), Int8Array.of(9)],
      TypeError,
      '"left" must be a typed array of dtype float32',
    ],
    [[floats(9), [9]], TypeError, '"right" must be a Float32Array like the first; got [9]'],
    [{ left: floats(9) }, TypeError, 'channel "right"'],
    [undefined, TypeError, 'rebind: channels must be an object'],
  ])('to %j changes nothing', (channels, Class, message) => {
    const frames = Frame.planar([floats(1), floats(2)]);
    expectError(() => frames.rebind(channels), Class, message);
    expect(rowsOf(frames)).toEqual([[1, 2]]);
  });

  test('is for planar arrays', () => {
    expectError(() => Frame.array(1).rebind([]), TypeError, 'the array must be planar');
  });
});

describe.each([3, 100])('one channel of %i samples given twice', (length) => {
  const ramp = () => Float32Array.from({ length }, (_, i) => i);

  test.each([
    [(a) => a.swap(0, 2), (samples) => samples.set([2, 1, 0])],
    [(a) => a.copyWithin(1, 0), (samples) => samples.copyWithin(1, 0)],
    [(a) => a.copyWithin(0, 1), (samples) => samples.copyWithin(0, 1)],
    [(a) => a.sort((p, q) => q.left - p.left), (samples) => samples.reverse()],
  ])('moves once in %s', (move, byHand) => {
    const [mono, expected] = [ramp(), ramp()];
    move(Frame.planar([mono, mono]));
    byHand(expected);
    expect(mono).toEqual(expected);
  });
});

test.each([4, 100])('channels of %i that overlap in part are filled record by record', (length) => {
  const filled = (leftStart, rightStart, samples = new Float32Array(length + 1)) => {
    Frame.planar([leftStart, rightStart].map((at) => samples.subarray(at, at + length))).fill([
      1, 2,
    ]);
    return samples.join('');
  };
  expect([filled(1, 0), filled(0, 1)]).toEqual([
    `${'2'.repeat(length)}1`,
    `${'1'.repeat(length)}2`,
  ]);
});

test('a source inside the target is read first', () => {
  const data = floats(1, 2, 3, 4, 5, 6);
  const frames = Frame.view(data);
  frames.set(1, data.subarray(1, 3));
  expect(data).toEqual(floats(1, 2, 2, 3, 5, 6));
  frames.fill(namedtypedtuple(['right', 'left'], { dtype: 'float32' }).view(data).at(0));
  expect(data).toEqual(floats(2, 1, 2, 1, 2, 1));
});
