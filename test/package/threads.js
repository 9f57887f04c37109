import { arena } from 'named-typed-tuple/bulk';
import { kernel, threads } from 'named-typed-tuple/kernel';
import { struct } from 'named-typed-tuple/struct';

const Body = struct({ x: 'float32', force: 'float32' });
const pull = kernel((bodies) => {
  for (const a of bodies) {
    if (a.x < 0) throw new RangeError(`x must be 0 or more; got ${a.x}`);
    let force = 0;
    for (const b of bodies) force += (b.x - a.x) / (1 + Math.abs(b.x - a.x));
    a.force = force;
  }
});

/** Whether a pool gives the plain call's forces, with SIMD and without, and did so in other threads. */
export async function compare() {
  const [pool, memory, count] = [threads(2), arena(2 ** 16, { shared: true }), 2000];
  const outcomes = [];
  for (const create of [
    () => memory.array(Body, count),
    () => Body.array(count, { shared: true }),
  ]) {
    const [ours, plain] = [create(), create()];
    for (let i = 0; i < count; i++) ours.at(i).x = plain.at(i).x = i % 37;
    let isDone = false;
    const run = pool.run(pull, ours).then(() => {
      isDone = true;
    });
    // A run in the calling thread would be over by then.
    for (let turn = 0; turn < 50; turn++) await null;
    const wasSplit = !isDone;
    await run;
    pull(plain);
    outcomes.push(wasSplit && `${ours.data}` === `${plain.data}`);
  }
  await pool.close();
  return outcomes;
}
