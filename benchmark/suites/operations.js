// Each operation of a tuple array, beside the loop that a user would write for a Float32Array.
import { particleData, stepping, warmFactory } from '../particles.js';

const COUNT = 200_000;
const XYZ = ['x', 'y', 'z'];
const FRAMES = 128;

const objects = () =>
  Array.from({ length: COUNT }, (_, i) => ({ x: i + 0.5, y: 0.25, z: -i - 0.5 }));

function scattered() {
  const data = particleData(COUNT);
  for (let i = 0; i < COUNT; i++) data[i * 8] = (i * 7919) % 100_003;
  return data;
}

const checksum = (data) => data.reduce((sum, value, i) => sum + value * ((i % 13) + 1), 0);

/**
 * `hand` gets the floats and `ours` a view of them, with the same `input`. What they return is
 * checked if it is a result, and else the floats are.
 */
function operation({ hand, ours, input = () => undefined, per = COUNT, target = 2, ...rest }) {
  const timed = (step, subject, data) => {
    let result;
    const run = stepping(
      (one) => {
        result = step(...one);
      },
      subject,
      () => undefined,
    );
    return (count) => {
      run(count);
      if (count !== 1 || subject.checked) return undefined;
      subject.checked = true;
      return typeof result === 'number' ? result : checksum(result?.data ?? result ?? data);
    };
  };
  return {
    ...rest,
    per,
    checkRuns: 1,
    contenders: {
      hand: (data = scattered()) => timed(hand, [data, input()], data),
      async ours(data = scattered()) {
        const Vec3 = await warmFactory(true, XYZ);
        return timed(ours, [Vec3.view(data, { byteStride: 32 }), input(), Vec3], data);
      },
    },
    targets: target ? [{ atMost: target, of: 'hand' }] : [],
  };
}

function pack(data) {
  const packed = new Float32Array(COUNT * 3);
  for (let from = 0, to = 0; to < packed.length; from += 8, to += 3) {
    packed[to] = data[from];
    packed[to + 1] = data[from + 1];
    packed[to + 2] = data[from + 2];
  }
  return packed;
}

const operations = {
  '`P.array(objects)`': operation({
    allocates: true,
    headline: true,
    input: objects,
    hand(_, items) {
      const packed = new Float32Array(items.length * 3);
      for (let i = 0; i < items.length; i++) {
        const { x, y, z } = items[i];
        packed[i * 3] = x;
        packed[i * 3 + 1] = y;
        packed[i * 3 + 2] = z;
      }
      return packed;
    },
    ours: (_, items, Vec3) => Vec3.array(items),
  }),
  '`set(i, object)`': operation({
    headline: true,
    input: objects,
    hand(data, items) {
      for (let i = 0; i < items.length; i++) {
        const { x, y, z } = items[i];
        data[i * 8] = x;
        data[i * 8 + 1] = y;
        data[i * 8 + 2] = z;
      }
    },
    ours(points, items) {
      for (let i = 0; i < items.length; i++) points.set(i, items[i]);
    },
  }),
  '`P.array(array)`': operation({
    allocates: true,
    hand: pack,
    ours: (points, _, Vec3) => Vec3.array(points),
  }),
  '`P.array(array)`, to float64': operation({
    allocates: true,
    hand(data) {
      const packed = new Float64Array(COUNT * 3);
      for (let from = 0, to = 0; to < packed.length; from += 8, to += 3) {
        packed[to] = data[from];
        packed[to + 1] = data[from + 1];
        packed[to + 2] = data[from + 2];
      }
      return packed;
    },
    ours: (points, _, Vec3) => Vec3.array(points, { dtype: 'float64' }),
  }),
  '`slice()`': operation({
    allocates: true,
    headline: true,
    hand: pack,
    ours: (points) => points.slice(),
  }),
  '`fill`': operation({
    headline: true,
    hand(data) {
      for (let i = 0; i < data.length; i += 8) {
        data[i] = 1.5;
        data[i + 1] = 2.5;
        data[i + 2] = 3.5;
      }
    },
    ours: (points) => void points.fill({ x: 1.5, y: 2.5, z: 3.5 }),
  }),
  '`swap`': operation({
    headline: true,
    per: COUNT / 2,
    hand(data) {
      for (let i = 0, j = COUNT - 1; i < j; i++, j--) {
        const a = i * 8;
        const b = j * 8;
        const x = data[a];
        const y = data[a + 1];
        const z = data[a + 2];
        data[a] = data[b];
        data[a + 1] = data[b + 1];
        data[a + 2] = data[b + 2];
        data[b] = x;
        data[b + 1] = y;
        data[b + 2] = z;
      }
    },
    ours(points) {
      for (let i = 0, j = COUNT - 1; i < j; i++, j--) points.swap(i, j);
    },
  }),
  '`copyWithin`': operation({
    hand(data) {
      for (let to = data.length - 8; to >= 8; to -= 8) {
        data[to] = data[to - 8];
        data[to + 1] = data[to - 7];
        data[to + 2] = data[to - 6];
      }
    },
    ours: (points) => void points.copyWithin(1, 0),
  }),
  // After the first pass the records are in order, so comparing is as small a part as it can be.
  '`sort`, of records in order': operation({
    allocates: true,
    hand(data) {
      const order = new Array(COUNT);
      for (let i = 0; i < COUNT; i++) order[i] = i;
      const copy = pack(data);
      order.sort((a, b) => copy[a * 3] - copy[b * 3]);
      for (let i = 0; i < COUNT; i++) {
        const from = order[i] * 3;
        data[i * 8] = copy[from];
        data[i * 8 + 1] = copy[from + 1];
        data[i * 8 + 2] = copy[from + 2];
      }
    },
    ours: (points) => void points.sort((a, b) => a.x - b.x),
  }),
  '`filter`': operation({
    allocates: true,
    hand(data) {
      const kept = new Float32Array(COUNT * 3);
      let to = 0;
      for (let from = 0; from < data.length; from += 8) {
        if (!(data[from + 1] > 2)) continue;
        kept[to++] = data[from];
        kept[to++] = data[from + 1];
        kept[to++] = data[from + 2];
      }
      return kept.slice(0, to);
    },
    ours: (points) => points.filter((p) => p.y > 2),
  }),
  '`reduce`': operation({
    hand(data) {
      let sum = 0;
      for (let i = 0; i < data.length; i += 8) sum += data[i] * data[i + 1];
      return sum;
    },
    ours: (points) => points.reduce((sum, p) => sum + p.x * p.y, 0),
  }),
  '`findIndex`': operation({
    hand(data) {
      for (let i = 0; i < COUNT; i++) if (data[i * 8] + data[i * 8 + 1] < 0) return i;
      return -1;
    },
    ours: (points) => points.findIndex((p) => p.x + p.y < 0),
  }),
};

/** The processors of docs/audio-worklets.md, and as it would be written by hand. */
const processors = {
  hand: () => ({
    process([input], [output]) {
      if (input.length !== 2) return true;
      const [left, right] = input;
      const [mid, side] = output;
      for (let i = 0; i < left.length; i++) {
        mid[i] = (left[i] + right[i]) / 2;
        side[i] = (left[i] - right[i]) / 2;
      }
      return true;
    },
  }),
  async ours() {
    const Frame = await warmFactory(true, ['left', 'right']);
    return {
      from: Frame.array(0, { planar: true }),
      to: Frame.array(0, { planar: true }),
      process(inputs, outputs) {
        if (inputs[0].length !== 2) return true;
        const from = this.from.rebind(inputs[0]);
        const to = this.to.rebind(outputs[0]);
        for (let i = 0; i < from.length; i++) {
          const { left, right } = from.at(i);
          const frame = to.at(i);
          frame.left = (left + right) / 2;
          frame.right = (left - right) / 2;
        }
        return true;
      },
    };
  },
};

/** Calls a processor with `sets` different sets of channels in turn. */
function rendering(processor, sets) {
  const bus = () => [[0.75, 0.25].map((level) => new Float32Array(FRAMES).fill(level))];
  const calls = Array.from({ length: sets }, () => [bus(), bus()]);
  return (count) => {
    // The host calls a processor, so no caller ever inlines it.
    for (let i = 0; i < count; i++) Reflect.apply(processor.process, processor, calls[i % sets]);
    return calls[0][1][0][1][FRAMES - 1];
  };
}

const withProcessors = (use) =>
  Object.fromEntries(
    Object.entries(processors).map(([name, make]) => [name, async () => use(await make())]),
  );

/** The least of several tries, as a collection in the middle of one spoils it. */
function garbage(render, calls = 1000) {
  const check = render(300_000);
  const grown = Array.from({ length: 30 }, () => {
    const before = process.memoryUsage().heapUsed;
    render(calls);
    return process.memoryUsage().heapUsed - before;
  });
  return { check, value: Math.min(...grown.filter((bytes) => bytes >= 0)) / calls };
}

const repeating = (once) => (count) => {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += once();
  return sum;
};

export default [
  { title: 'Operations on 200,000 records', unit: 'ns a record', cases: operations },
  {
    title: 'Small jobs',
    cases: {
      'an audio callback of 128 frames': {
        headline: true,
        contenders: withProcessors((processor) => rendering(processor, 1)),
        targets: [{ atMost: 2, of: 'hand' }],
      },
      'the same, with other channels each time': {
        contenders: withProcessors((processor) => rendering(processor, 2)),
        targets: [{ atMost: 2, of: 'hand' }],
      },
      'making a view': {
        headline: true,
        contenders: {
          hand: (data = particleData(COUNT)) =>
            repeating(() => new Float32Array(data.buffer, 0, data.length)[8]),
          async ours(data = particleData(COUNT)) {
            const Vec3 = await warmFactory(true, XYZ);
            return repeating(() => Vec3.view(data, { byteStride: 32 }).at(1).x);
          },
        },
      },
    },
  },
  {
    title: 'Garbage',
    unit: 'bytes',
    cases: {
      'a warm audio callback': {
        headline: true,
        rounds: 1,
        contenders: withProcessors((processor) => garbage(rendering(processor, 2))),
        // Reading the heap's size takes a few hundred bytes, shared among the calls.
        targets: [{ below: 1 }],
      },
    },
  },
];
