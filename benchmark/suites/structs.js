import { stepping, warmFactory } from '../particles.js';

const COUNT = 100_000;
const runtimes = ['current', 'Chromium'];

// A particle in WGSL's layout takes 12 words: position at 0, velocity at 4, mass at 7 and id at 8.
const WORDS = 12;

const itemOf = (i) => ({
  position: { x: i % 7, y: 1.5, z: (i % 3) + 0.5 },
  velocity: { x: 0.5, y: i % 5, z: -1.5 },
  mass: (i % 4) + 0.25,
  id: i,
});
const items = () => Array.from({ length: COUNT }, (_, i) => itemOf(i));

/** The struct, after a dozen others have been used in each of the ways that are timed. */
async function warmStruct() {
  const Vec3 = await warmFactory(true, ['x', 'y', 'z']);
  const { list, struct } = await import('../../dist/struct.js');
  const fields = { position: Vec3, velocity: Vec3, mass: 'float32', id: 'uint32' };
  for (let other = 0; other < 12; other++) {
    const Other = struct({ [`first${other}`]: 'int16', ...fields });
    const touch = new Function(`return (p) => { p.position.x += p.velocity.y + ${other}; }`)();
    const item = { [`first${other}`]: 1, ...itemOf(other) };
    for (const planar of [false, true]) {
      const others = list(Other, { planar });
      for (let i = 0; i < 300; i++) others.push(item);
      for (let i = 0; i < 100; i++) others.swapRemove(i);
      for (const array of [others, Other.array(others, { planar })]) array.forEach(touch);
    }
  }
  return { Particle: struct(fields, { name: 'Particle', layout: 'wgsl' }), list };
}

function peers() {
  // webgpu-utils names these while it reads a shader, and Node has no WebGPU.
  globalThis.GPUShaderStage ??= { VERTEX: 1, FRAGMENT: 2, COMPUTE: 4 };
  return import('../.peers/structs.js');
}

function packedByHand(source, buffer = new ArrayBuffer(source.length * WORDS * 4)) {
  const [floats, ints] = [new Float32Array(buffer), new Uint32Array(buffer)];
  for (let i = 0, at = 0; i < source.length; i++, at += WORDS) {
    const { position, velocity, mass, id } = source[i];
    floats[at] = position.x;
    floats[at + 1] = position.y;
    floats[at + 2] = position.z;
    floats[at + 4] = velocity.x;
    floats[at + 5] = velocity.y;
    floats[at + 6] = velocity.z;
    floats[at + 7] = mass;
    ints[at + 8] = id;
  }
  return { floats, ints };
}

function columnsByHand(source) {
  const column = (read) => Float32Array.from(source, read);
  const axes = (name) => ({
    x: column((item) => item[name].x),
    y: column((item) => item[name].y),
    z: column((item) => item[name].z),
  });
  const id = Uint32Array.from(source, (item) => item.id);
  return { position: axes('position'), velocity: axes('velocity'), id };
}

const steps = {
  hand({ floats, ints }, dt) {
    for (let at = 0; at < floats.length; at += 12) {
      floats[at] += floats[at + 4] * dt;
      floats[at + 1] += floats[at + 5] * dt;
      floats[at + 2] += floats[at + 6] * dt;
      ints[at + 8] += 1;
    }
  },
  columns({ position: { x, y, z }, velocity: { x: vx, y: vy, z: vz }, id }, dt) {
    for (let i = 0; i < id.length; i++) {
      x[i] += vx[i] * dt;
      y[i] += vy[i] * dt;
      z[i] += vz[i] * dt;
      id[i] += 1;
    }
  },
  forEach(particles, dt) {
    particles.forEach((p) => {
      p.position.x += p.velocity.x * dt;
      p.position.y += p.velocity.y * dt;
      p.position.z += p.velocity.z * dt;
      p.id += 1;
    });
  },
  at(particles, dt) {
    for (let i = 0; i < particles.length; i++) {
      const p = particles.at(i);
      p.position.x += p.velocity.x * dt;
      p.position.y += p.velocity.y * dt;
      p.position.z += p.velocity.z * dt;
      p.id += 1;
    }
  },
  objects(particles, dt) {
    for (let i = 0; i < particles.length; i++) {
      const { position, velocity } = particles[i];
      position.x += velocity.x * dt;
      position.y += velocity.y * dt;
      position.z += velocity.z * dt;
      particles[i].id += 1;
    }
  },
  views(particles, dt) {
    for (let i = 0; i < particles.length; i++) {
      const { position, velocity, id } = particles[i];
      position[0] += velocity[0] * dt;
      position[1] += velocity[1] * dt;
      position[2] += velocity[2] * dt;
      id[0] += 1;
    }
  },
  entities({ query, position: { x, y, z }, velocity: { x: vx, y: vy, z: vz }, id }, dt) {
    const entities = query();
    for (let i = 0; i < entities.length; i++) {
      const entity = entities[i];
      x[entity] += vx[entity] * dt;
      y[entity] += vy[entity] * dt;
      z[entity] += vz[entity] * dt;
      id[entity] += 1;
    }
  },
};

const sampleWords =
  ({ floats, ints }) =>
  () => [...floats.subarray(9 * WORDS, 9 * WORDS + 3), ints[9 * WORDS + 8]];
const sampleBuffer = (buffer) =>
  sampleWords({ floats: new Float32Array(buffer), ints: new Uint32Array(buffer) });
const sampleColumns =
  ({ position: { x, y, z }, id }, index) =>
  () => [x[index], y[index], z[index], id[index]];
const sampleArray = (array) => () => [...array.at(9).position, array.at(9).id];

async function particlesIn(kind, planar) {
  const { Particle, list } = await warmStruct();
  if (kind === 'array') return Particle.array(items(), { planar });
  const particles = list(Particle, { planar });
  for (const item of items()) particles.push(item);
  return particles;
}

const ourSteps = (kind, planar) =>
  Object.fromEntries(
    ['forEach', 'at'].map((name) => [
      name,
      async () => {
        const particles = await particlesIn(kind, planar);
        return stepping(steps[name], particles, sampleArray(particles));
      },
    ]),
  );

const SHADER = `
  struct Particle { position: vec3f, velocity: vec3f, mass: f32, id: u32 }
  @group(0) @binding(0) var<storage> particles: array<Particle, ${COUNT}>;`;

async function webgpuUtilsView(buffer) {
  const { makeShaderDataDefinitions, makeStructuredView } = await peers();
  return makeStructuredView(makeShaderDataDefinitions(SHADER).storages.particles, buffer);
}

const handSteps = {
  interleaved: (words = packedByHand(items())) => stepping(steps.hand, words, sampleWords(words)),
  planar: (columns = columnsByHand(items())) =>
    stepping(steps.columns, columns, sampleColumns(columns, 9)),
};

const peerSteps = {
  interleaved: {
    async 'webgpu-utils'() {
      const { buffer } = packedByHand(items()).floats;
      return stepping(steps.views, (await webgpuUtilsView(buffer)).views, sampleBuffer(buffer));
    },
    async 'buffer-backed-object'() {
      const { BBO } = await peers();
      const { buffer } = packedByHand(items()).floats;
      const vector = () =>
        BBO.NestedBufferBackedObject({ x: BBO.Float32(), y: BBO.Float32(), z: BBO.Float32() });
      const particles = BBO.ArrayOfBufferBackedObjects(buffer, {
        position: vector(),
        gap: BBO.reserved(4),
        velocity: vector(),
        mass: BBO.Float32(),
        id: BBO.Uint32(),
        tail: BBO.reserved(12),
      });
      return stepping(steps.objects, [...particles], sampleBuffer(buffer));
    },
  },
  planar: {
    async bitECS() {
      const { bitecs } = await peers();
      const world = bitecs.createWorld();
      // Entities count from 1.
      const columns = columnsByHand([itemOf(0), ...items()]);
      const components = [columns.position, columns.velocity, columns.id];
      for (let i = 0; i < COUNT; i++)
        bitecs.addComponents(world, bitecs.addEntity(world), components);
      const query = () => bitecs.query(world, components);
      return stepping(steps.entities, { ...columns, query }, sampleColumns(columns, 10));
    },
  },
};

const stepCase = (kind, arrangement) => [
  `${arrangement} ${kind}`,
  {
    headline: kind === 'list' && arrangement === 'interleaved' ? ['hand', 'forEach'] : [],
    per: COUNT,
    checkRuns: 1,
    contenders: {
      hand: handSteps[arrangement],
      ...ourSteps(kind, arrangement === 'planar'),
      ...(kind === 'array' && peerSteps[arrangement]),
    },
    targets: ['forEach', 'at'].map((who) => ({ who, atMost: 1.5, of: 'hand' })),
  },
];

/** Repeats `fill`, which gives the buffer that it has made. */
const filling = (fill) => (count) => {
  let buffer;
  for (let pass = 0; pass < count; pass++) buffer = fill();
  return sampleBuffer(buffer)();
};

const newBuffer = () => new ArrayBuffer(COUNT * WORDS * 4);
const xyz = ({ x, y, z }) => [x, y, z];
const listItems = () =>
  items().map(({ position, velocity, mass, id }) => ({
    position: xyz(position),
    velocity: xyz(velocity),
    mass,
    id,
  }));

function packedFromLists(source) {
  const buffer = newBuffer();
  const [floats, ints] = [new Float32Array(buffer), new Uint32Array(buffer)];
  for (let i = 0, at = 0; i < source.length; i++, at += WORDS) {
    const { position, velocity, mass, id } = source[i];
    floats[at] = position[0];
    floats[at + 1] = position[1];
    floats[at + 2] = position[2];
    floats[at + 4] = velocity[0];
    floats[at + 5] = velocity[1];
    floats[at + 6] = velocity[2];
    floats[at + 7] = mass;
    ints[at + 8] = id;
  }
  return buffer;
}

const ourFill = (createItems) => async () => {
  const [{ Particle }, source] = [await warmStruct(), createItems()];
  return filling(() => Particle.array(source).buffer);
};

class HandList {
  length = 0;
  floats = new Float32Array(8 * WORDS);
  ints = new Uint32Array(this.floats.buffer);

  grow() {
    const ints = new Uint32Array(2 * this.ints.length);
    ints.set(this.ints);
    this.ints = ints;
    this.floats = new Float32Array(ints.buffer);
  }

  push({ position, velocity, mass, id }) {
    const at = this.length++ * 12;
    if (at === this.floats.length) this.grow();
    const { floats, ints } = this;
    floats[at] = position.x;
    floats[at + 1] = position.y;
    floats[at + 2] = position.z;
    floats[at + 4] = velocity.x;
    floats[at + 5] = velocity.y;
    floats[at + 6] = velocity.z;
    floats[at + 7] = mass;
    ints[at + 8] = id;
  }

  swapRemove(index) {
    const { ints } = this;
    const from = --this.length * 12;
    const to = index * 12;
    ints[to] = ints[from];
    ints[to + 1] = ints[from + 1];
    ints[to + 2] = ints[from + 2];
    ints[to + 4] = ints[from + 4];
    ints[to + 5] = ints[from + 5];
    ints[to + 6] = ints[from + 6];
    ints[to + 7] = ints[from + 7];
    ints[to + 8] = ints[from + 8];
  }

  clear() {
    this.length = 0;
  }

  get buffer() {
    return this.ints.buffer;
  }
}

const LIVE = 10_000;

const listWork = {
  '`push` of an object': (source) => (particles) => {
    particles.clear();
    for (let i = 0; i < LIVE; i++) particles.push(source[i]);
  },
  '`push` of a literal': () => (particles) => {
    particles.clear();
    for (let i = 0; i < LIVE; i++) {
      particles.push({
        position: { x: i, y: 1.5, z: 0.5 },
        velocity: { x: 0.5, y: i, z: 1.5 },
        mass: 2.5,
        id: i,
      });
    }
  },
  '`swapRemove`, then `push`': (source) => (particles) => {
    for (let i = 0; i < LIVE; i++) {
      particles.swapRemove(i);
      particles.push(source[i]);
    }
  },
};

function listCase(work) {
  const timed = (particles) => {
    const source = items().slice(0, LIVE);
    for (const item of source) particles.push(item);
    return stepping(work(source), particles, () => sampleBuffer(particles.buffer)());
  };
  const ours = async () => {
    const { Particle, list } = await warmStruct();
    return timed(list(Particle));
  };
  return {
    per: LIVE,
    checkRuns: 1,
    contenders: { hand: () => timed(new HandList()), ours },
    targets: [{ atMost: 2, of: 'hand' }],
  };
}

/** The heap that an array or a list of so many records takes, beside its buffer. */
const heapOf = (kind, length) => async () => {
  const { Particle, list } = await warmStruct();
  const create = () => {
    if (kind === 'array') return Particle.array(length);
    const particles = list(Particle);
    for (let i = 0; i < length; i++) particles.push(itemOf(1));
    return particles;
  };
  const used = () => {
    for (let pass = 0; pass < 4; pass++) globalThis.gc();
    return process.memoryUsage().heapUsed;
  };
  const kept = Array.from({ length: 500 }, create);
  const full = used();
  const check = kept.length;
  kept.length = 0;
  return { value: (full - used()) / check, check };
};

export default [
  {
    title: 'A step over 100,000 structs',
    unit: 'ns a record',
    runtimes,
    cases: Object.fromEntries(
      ['array', 'list'].flatMap((kind) =>
        ['interleaved', 'planar'].map((arrangement) => stepCase(kind, arrangement)),
      ),
    ),
  },
  {
    title: 'Filling an array from 100,000 nested objects',
    unit: 'ns a record',
    runtimes,
    cases: {
      'vectors as `{ x, y, z }`': {
        allocates: true,
        per: COUNT,
        checkRuns: 1,
        contenders: {
          hand: (source = items()) => filling(() => packedByHand(source).floats.buffer),
          ours: ourFill(items),
        },
        targets: [{ atMost: 1.6, of: 'hand' }],
      },
      'vectors as `[x, y, z]`': {
        allocates: true,
        per: COUNT,
        checkRuns: 1,
        contenders: {
          hand: (source = listItems()) => filling(() => packedFromLists(source)),
          ours: ourFill(listItems),
          async TypeGPU() {
            const { d, writeToArrayBuffer } = await peers();
            const Particle = d.struct({
              position: d.vec3f,
              velocity: d.vec3f,
              mass: d.f32,
              id: d.u32,
            });
            const [schema, source] = [d.arrayOf(Particle, COUNT), listItems()];
            return filling((buffer = newBuffer()) => {
              writeToArrayBuffer(buffer, schema, source);
              return buffer;
            });
          },
          async 'webgpu-utils'() {
            const { makeShaderDataDefinitions, setTypedValues } = await peers();
            const { typeDefinition } = makeShaderDataDefinitions(SHADER).storages.particles;
            const source = listItems();
            return filling((buffer = newBuffer()) => {
              setTypedValues(typeDefinition, source, buffer);
              return buffer;
            });
          },
        },
        targets: [
          { atMost: 1.6, of: 'hand' },
          { faster: 1, than: 'TypeGPU' },
        ],
      },
    },
  },
  {
    title: 'A list of 10,000 structs',
    unit: 'ns a record',
    runtimes,
    cases: Object.fromEntries(
      Object.entries(listWork).map(([name, work]) => [name, listCase(work)]),
    ),
  },
  {
    title: 'Memory of structs, beside the buffer',
    unit: 'bytes',
    cases: Object.fromEntries(
      ['array', 'list'].map((kind) => [
        kind,
        {
          rounds: 1,
          contenders: { '10 records': heapOf(kind, 10), '10,000 records': heapOf(kind, 10_000) },
          targets: [{ who: '10,000 records', atMost: 1.2, of: '10 records' }],
        },
      ]),
    ),
  },
];
