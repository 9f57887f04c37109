import { kernel, threads } from 'named-typed-tuple/kernel';
import { describe, expect, test } from 'vitest';
import { CODEGEN, runModule } from '../support/index.js';

const sharedOf = (length) => new Float64Array(new SharedArrayBuffer(8 * length));

/** `alive()` counts the threads, and `until` waits for a test while garbage is collected. */
const START = `
  import { setTimeout } from 'node:timers/promises';
  import { kernel, threads } from 'named-typed-tuple/kernel';
  const workers = [];
  process.on('worker', (worker) => workers.push(worker));
  const alive = () => workers.filter(({ threadId }) => threadId !== -1).length;
  const until = async (isDone) => { while (!isDone()) { await setTimeout(20); gc(); } };
  const wave = kernel((all) => { for (let i = 0; i < all.length; i++) all[i] = Math.cos(i); });
  const sharedOf = (length) => new Float64Array(new SharedArrayBuffer(8 * length));`;

const run = (program) => runModule(START + program, ['--expose-gc']);

describe.runIf(CODEGEN)('a pool', () => {
  test('that is dropped ends its threads, but not while a function of it is kept', () => {
    const printed = run(`
      globalThis.setTimeout = () => 0; // So that none ends for being idle.
      const { run } = threads(1);
      await run(wave, sharedOf(1e5));
      for (let count = 0; count < 3; count++) await (() => threads(2).run(wave, sharedOf(1e5)))();
      await until(() => alive() === 1);
      await run(wave, sharedOf(1e5));
      console.log(workers.length, alive());`);
    expect(printed).toBe('7 1');
  });

  test('that is idle ends its threads, and starts them again', () => {
    const printed = run(`
      const [pool, all] = [threads(2), sharedOf(1e5)];
      await pool.run(wave, all);
      await until(() => alive() === 0);
      await pool.run(wave, all.fill(5));
      console.log(workers.length, alive(), all[0]);`);
    expect(printed).toBe('4 2 1');
  });

  test('runs the indexed loop on a thread that gets no WebAssembly memory', () => {
    const printed = run(`
      const threadsModule = process.getBuiltinModule('node:worker_threads');
      const loops = [];
      threadsModule.Worker = class extends threadsModule.Worker {
        constructor(source, options) {
          super('WebAssembly.Memory = function () { throw new RangeError("none left"); };' + source, options);
        }
        postMessage(message) {
          loops.push(message.simd?.loops.filter(Boolean).length);
          super.postMessage(message);
        }
      };
      const roots = kernel((all) => { for (let i = 0; i < all.length; i++) all[i] = Math.sqrt(i) / Math.sqrt(all[i] + 4); });
      const all = sharedOf(1e6 + 1);
      await threads(2).run(roots, all);
      console.log(loops.join(), all[1e6], all[4]);`);
    expect(printed).toBe('1,1 500 1');
  });

  test('that is terminated rejects what runs and what waits, and writes no more', async () => {
    const endless = kernel((all) => {
      for (let i = 0; i < all.length; i++) while (all[i] >= 0) all[i]++;
    });
    const [pool, all] = [threads(2), sharedOf(100_000)];
    const runs = Promise.allSettled([pool.run(endless, all), pool.run(endless, all)]);
    await expect.poll(() => all[0], { timeout: 30_000 }).toBeGreaterThan(0);
    await pool.terminate();
    const reached = all[0];
    expect((await runs).map(({ reason }) => reason.message)).toEqual(
      Array(2).fill(expect.stringContaining('run: the pool has been terminated')),
    );
    await expect(pool.run(endless, all)).rejects.toThrow('run: the pool has been closed');
    await pool.close();
    expect(all[0]).toBe(reached);
  });
});
