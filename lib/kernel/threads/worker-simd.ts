import {
  MAX_STREAMS,
  NUMBERS,
  PAGE_BYTES,
  SCRATCH,
  SCRATCH_BYTES,
  SCRATCH_END,
} from '../../simd/engine.ts';
import { WORD_BYTES } from '../../simd/places.ts';
import { BLOCK_BYTES_PER_STREAM, MAX_RECORDS_IN_A_CALL } from '../../simd/room.ts';
import { js } from '../../support/codegen.ts';
import { LOOP_NAME, MAX_ROUNDS } from '../call/simd-loop.ts';

/** The part of a thread's program that stands for `SimdLoop`. It follows the plan of a `SimdJob`. */
export const simdSource = (): string => js`
  // Held weakly, so that a thread keeps no arena alive.
  const instances = new Map();
  let ownMemory;

  function instanceFor({ key, pages }, module, arena) {
    const known = instances.get(key)?.deref();
    if (known) return known;
    try {
      if (pages && !(ownMemory?.pages >= pages)) {
        ownMemory = { pages, memory: new WebAssembly.Memory({ initial: pages, maximum: pages }) };
      }
      const memory = pages ? ownMemory.memory : arena;
      const { exports } = new WebAssembly.Instance(module, { library: { memory }, Math });
      const instance = { run: exports.${LOOP_NAME}, buffer: memory.buffer };
      remember(instances, key, new WeakRef(instance));
      return instance;
    } catch {
      // A process has only so many memories. Without one, the loop stays indexed.
    }
  }

  const isSingleSized = (value) =>
    !Number.isFinite(value) || value === 0 || Math.abs(value) > 2 ** -126 && Math.abs(value) < 2 ** 127;

  const padded = (bytes) => Math.ceil(bytes / 64 + 2) * 64;

  function simdLoop(job, arena, arenaArea, scratch) {
    const streams = job?.streams.map((stream) => ({
      ...stream,
      buffer: unwrap(stream.buffer),
      ...{ start: 0, low: 0, high: 0, stride: 0, address: 0, saved: 0, kept: '' },
    }));
    const instance = job && instanceFor(job, unwrap(job.module), arena);
    if (!instance) return { mayPay: () => false };
    const { run, buffer: memory } = instance;
    const { minLength, minCount, group, rounded } = job;
    const area = job.pages ? 0 : arenaArea;
    const end = job.pages ? job.pages * ${PAGE_BYTES} - 256 : area + ${SCRATCH_END};
    const bytes = new Uint8Array(memory);
    const addresses = new Int32Array(memory, area, ${2 * MAX_STREAMS});
    const table = new Float64Array(memory, area + ${NUMBERS}, job.numberCount);
    const numbers = new Float64Array(job.numberCount);
    const copied = streams.filter(({ copy }) => copy).sort((a, b) => b.copy.isWhole - a.copy.isWhole);
    const lowOf = ({ low, stride }, count) => low + Math.min((count - 1) * stride, 0);
    const spanOf = ({ low, high, stride }, count) => (count - 1) * Math.abs(stride) + high - low;

    // Gives the length of a block, or 0 if the copies do not fit.
    function shareOut(count) {
      let length = ${MAX_RECORDS_IN_A_CALL};
      for (const { copy, stride } of copied) {
        const most = Math.min(${BLOCK_BYTES_PER_STREAM}, ${SCRATCH_BYTES / 2} / copied.length / (1 + copy.keepsOld));
        if (!copy.isWhole) length = Math.min(length, Math.max(most / Math.abs(stride) & -16, 16));
      }
      let free = area + ${SCRATCH};
      for (const stream of copied) {
        const rounds = stream.copy.isWhole ? count : length;
        const room = padded(spanOf(stream, rounds));
        stream.address = free + Math.ceil(-lowOf(stream, rounds) / 8) * 8 + stream.start % ${WORD_BYTES};
        stream.saved = stream.copy.keepsOld ? room : 0;
        free += room + stream.saved;
      }
      return free <= end ? length : 0;
    }

    function bring(stream, done, count) {
      const [low, span] = [lowOf(stream, count), spanOf(stream, count)];
      const [start, address] = [stream.start + done * stream.stride + low, stream.address + low];
      const kept = stream.copy.isWhole && stream.copy.isSteady && [start, span, address].join();
      if (kept && kept === stream.kept && scratch.user === job) return;
      stream.kept = kept;
      bytes.set(new Uint8Array(stream.buffer, start, span), address);
      if (stream.saved) bytes.copyWithin(address + stream.saved, address, address + span);
    }

    function giveBack(stream, done, count) {
      const { buffer, copy, saved } = stream;
      const [low, span] = [lowOf(stream, count), spanOf(stream, count)];
      const [start, address] = [stream.start + done * stream.stride + low, stream.address + low];
      if (copy.scatter) compiled(copy.scatter)(buffer, start, memory, address, address + saved, count);
      else new Uint8Array(buffer, start, span).set(new Uint8Array(memory, address, span));
    }

    return {
      numbers,
      weight: 1,
      mayPay: (count) => count >= minLength,
      place(number, _, start, low, high, stride) {
        const stream = streams[number];
        stream.start = stream.byteOffset + start;
        stream.low = low;
        stream.high = high;
        stream.stride = stride;
      },
      attempt(most) {
        const count = most >= 1 ? Math.min(most, ${MAX_ROUNDS}) & -group : 0;
        const fits = count > 0 && count >= minCount && rounded.every((at) => isSingleSized(numbers[at]));
        const blockLength = fits && shareOut(count);
        if (!blockLength) return 0;
        table.set(numbers);
        for (const stream of copied) if (stream.copy.isWhole) bring(stream, 0, count);
        scratch.user = job;
        let done = 0;
        while (done < count) {
          const wanted = Math.min(blockLength, count - done);
          for (let number = 0; number < streams.length; number++) {
            const stream = streams[number];
            const isInBlocks = stream.copy && !stream.copy.isWhole;
            addresses[2 * number] = (stream.copy ? stream.address : stream.start) + (isInBlocks ? 0 : done * stream.stride);
            addresses[2 * number + 1] = stream.stride;
            if (isInBlocks && stream.copy.isBrought) bring(stream, done, wanted);
          }
          const reached = run(wanted, done, area);
          for (const stream of copied) if (reached > 0 && stream.copy.isWritten) giveBack(stream, done, reached);
          done += reached;
          if (reached < wanted) break;
        }
        numbers.set(table);
        return done;
      },
    };
  }

  function simdLoops({ memory, loops }, area) {
    // The arrays that inner loops go over stay in the scratch area until another loop uses that.
    const [arena, scratch] = [unwrap(memory), { user: undefined }];
    return loops.map((job) => simdLoop(job, arena, area, scratch));
  }`;
