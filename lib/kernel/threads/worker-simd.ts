import { WORD_BYTES } from '../../simd/blocks.ts';
import { MAX_STREAMS, NUMBERS } from '../../simd/engine.ts';
import { js } from '../../support/codegen.ts';
import { LOOP_NAME } from '../call/simd-loop.ts';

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
      const { exports } = new WebAssembly.Instance(module, { library: { memory } });
      const instance = { run: exports.${LOOP_NAME}, buffer: memory.buffer };
      remember(instances, key, new WeakRef(instance));
      return instance;
    } catch {
      // A process has only so many memories. Without one, the loop stays indexed.
    }
  }

  const isSingleSized = (value) =>
    !Number.isFinite(value) || value === 0 || Math.abs(value) > 2 ** -126 && Math.abs(value) < 2 ** 127;

  function simdLoop(job, arena, arenaArea, scratch) {
    const streams = job?.streams.map((stream) => ({ ...stream, buffer: unwrap(stream.buffer), start: 0, span: 0 }));
    const instance = job && instanceFor(job, unwrap(job.module), arena);
    if (!instance) return { mayPay: () => false };
    const { run, buffer: memory } = instance;
    const { minLength, minCount, blockLength, rounded } = job;
    const area = job.pages ? 0 : arenaArea;
    const bytes = new Uint8Array(memory);
    const addresses = new Int32Array(memory, area, ${MAX_STREAMS});
    const table = new Float64Array(memory, area + ${NUMBERS}, job.numberCount);
    const numbers = new Float64Array(job.numberCount);
    const spanOf = ({ byteStride, width }, count) => count && (count - 1) * byteStride + width;

    function bring(stream, number, done, count) {
      const { buffer, byteStride, isWhole, copy } = stream;
      const start = stream.start + (isWhole ? 0 : done * byteStride);
      const address = copy ? area + copy.address + start % ${WORD_BYTES} : start;
      addresses[number] = address;
      if (!copy?.isBrought || isWhole && scratch.user === job) return;
      const span = isWhole ? stream.span : spanOf(stream, count);
      bytes.set(new Uint8Array(buffer, start, span), address);
      if (copy.saved) bytes.copyWithin(area + copy.saved, address, address + span);
    }

    function giveBack(stream, done, count) {
      const { buffer, byteStride, copy } = stream;
      const [start, span] = [stream.start + done * byteStride, spanOf(stream, count)];
      const address = area + copy.address + start % ${WORD_BYTES};
      if (copy.scatter) compiled(copy.scatter)(buffer, start, memory, address, area + copy.saved, count);
      else new Uint8Array(buffer, start, span).set(new Uint8Array(memory, address, span));
    }

    return {
      numbers,
      mayPay: (count) => count >= minLength,
      lastValue(at, before) {
        let last = at;
        for (let lane = at + 1; lane < at + 4; lane++) if (numbers[lane + 4] > numbers[last + 4]) last = lane;
        return numbers[last + 4] < 0 ? before : numbers[last];
      },
      place(number, _, first, count) {
        const stream = streams[number];
        stream.start = stream.byteOffset + first * stream.byteStride;
        stream.span = spanOf(stream, count);
      },
      attempt(count, first) {
        if (count < minCount || !rounded.every((at) => isSingleSized(numbers[at]))) return 0;
        table.set(numbers);
        let done = 0;
        while (done < count) {
          const wanted = Math.min(blockLength, count - done);
          for (let number = 0; number < streams.length; number++) bring(streams[number], number, done, wanted);
          scratch.user = job;
          const reached = run(wanted, first + done, area);
          for (const stream of streams) if (reached > 0 && stream.copy?.isWritten) giveBack(stream, done, reached);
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
