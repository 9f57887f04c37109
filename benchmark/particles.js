import { loadCore, OTHER_DTYPES } from './support.js';

export const FIELDS = ['x', 'y', 'z', 'vx', 'vy', 'vz'];
/**
 * The time step and the gain. Powers of two give float32 and float64 contenders the very same
 * results, and taking turns keeps samples from fading to denormals.
 */
let turn = 0;
export const nextFactor = () => (turn++ % 2 ? 2 : 0.5);

export function particleData(count) {
  const data = new Float32Array(count * 8);
  for (let i = 0; i < data.length; i++) data[i] = i % 7;
  return data;
}

/** The factory, after a dozen other types have used refs with callbacks of their own. */
export async function warmFactory(codegen, fields) {
  const { namedtypedtuple } = await loadCore(codegen);
  const make = (names) => namedtypedtuple(names, { dtype: 'float32' });
  const Subject = make(fields);
  const subjects = [Subject.array(200), Subject.planar(fields.map(() => new Float32Array(200)))];
  OTHER_DTYPES.forEach((dtype, index) => {
    const Other = namedtypedtuple(['x', 'y', `other${index}`], { dtype });
    const arrays = [
      Other.array(200),
      Other.view(new ArrayBuffer(5000), {
        byteOffset: 1,
        length: 200,
        littleEndian: index % 2 === 0,
      }),
      Other.planar(Other.fields.map(() => Other.array(200).column('x').data.subarray(0, 200))),
    ];
    const touch = new Function('field', `return (ref) => { ref[field] += ${index}; }`);
    for (let pass = 0; pass < 20; pass++) {
      for (const array of arrays) {
        array.forEach(touch('x'));
        for (let i = 0; i < array.length; i++) array.at(i).y += 1;
        for (const ref of array) ref.y += 1;
        array.set(0, array.at(-1));
        array.swap(0, 1).fill([1, 2, 3], 190).slice(190);
      }
      for (const array of subjects) array.forEach(touch(fields[0]));
    }
  });
  return Subject;
}

/**
 * Repeats `step`; the check is a sample of the results. The step is called in a way that no engine
 * inlines, so that its own optimised code is timed and not this loop's.
 */
export const stepping = (step, subject, sample) => (count) => {
  for (let pass = 0; pass < count; pass++) {
    Reflect.apply(step.bind(), undefined, [subject, nextFactor()].slice());
  }
  return sample?.();
};

export const sampleOf = (data) => () => [data[8], data[9], data[10]];

export const particleSteps = {
  at(particles, dt) {
    for (let i = 0; i < particles.length; i++) {
      const p = particles.at(i);
      p.x += p.vx * dt;
      p.y += p.vy * dt;
      p.z += p.vz * dt;
    }
  },
  forEach(particles, dt) {
    particles.forEach((p) => {
      p.x += p.vx * dt;
      p.y += p.vy * dt;
      p.z += p.vz * dt;
    });
  },
  'for…of'(particles, dt) {
    for (const p of particles) {
      p.x += p.vx * dt;
      p.y += p.vy * dt;
      p.z += p.vz * dt;
    }
  },
  hand(data, dt) {
    for (let i = 0; i < data.length; i += 8) {
      data[i] += data[i + 3] * dt;
      data[i + 1] += data[i + 4] * dt;
      data[i + 2] += data[i + 5] * dt;
    }
  },
};
