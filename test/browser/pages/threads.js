import { arena } from '../../../dist/bulk.js';
import { kernel, threads } from '../../../dist/kernel.js';
import { struct } from '../../../dist/struct.js';

const COUNT = 1501;

function pull(bodies) {
  for (const a of bodies) {
    let force = 0;
    for (const b of bodies) force += (b.x - a.x) / (1 + Math.abs(b.x - a.x));
    a.force = force;
  }
}

async function compare() {
  const pool = threads(2);
  const Body = struct({ x: 'float32', force: 'float32' });
  const step = kernel(pull);
  const plain = Body.array(Array.from({ length: COUNT }, (_, i) => ({ x: i % 37, force: 0 })));
  const arrays = [
    Body.array(COUNT, { shared: true }),
    Body.array(COUNT, { shared: true, planar: true }),
    arena(COUNT * Body.byteLength, { shared: true }).array(Body, COUNT),
  ];
  let posts = 0;
  const { postMessage } = Worker.prototype;
  Worker.prototype.postMessage = function (message) {
    if (!message.drop) posts++;
    postMessage.call(this, message);
  };
  for (const array of arrays) {
    for (let index = 0; index < COUNT; index++) array.set(index, plain.at(index));
    await pool.run(step, array);
  }
  await pool.close();
  pull(plain);
  return { same: arrays.map((array) => JSON.stringify(array) === JSON.stringify(plain)), posts };
}

/** Gives the message of any error. */
export const pullOnThreads = () => compare().catch(({ message }) => message);

export async function endOfThreads() {
  const pool = threads(2);
  const [to, from] = [0, 1].map(() => new Float64Array(new SharedArrayBuffer(8e5)));
  const given = { reason: () => 'no clone would have this' };
  const step = kernel((to, from, error) => {
    for (let i = 1; i < to.length; i++) {
      if (error && i === 9999) throw error;
      to[i] = Math.cos(from[i - 1]);
    }
  });
  const endless = kernel((all) => {
    for (let i = 0; i < all.length; i++) while (all[i] >= 0) all[i]++;
  });
  await pool.run(step, to, from);
  const outcomes = [
    to.at(-1),
    await pool.run(step, to, structuredClone(to)).catch(String),
    (await pool.run(step, to, from, given).catch((error) => error)) === given,
  ];
  const run = pool.run(endless, from).catch(String);
  while (from[0] === 0) await new Promise((resolve) => setTimeout(resolve, 10));
  await pool.terminate();
  return [...outcomes, await run];
}
