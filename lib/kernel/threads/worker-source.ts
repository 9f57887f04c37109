import { MAX_STREAMS, NUMBERS } from '../../simd/engine.ts';
import { js } from '../../support/codegen.ts';

const MAX_KEPT_LOOPS = 256;

/**
 * The whole program of a thread, which imports nothing, so that no bundler need know of it. It
 * answers each `Assignment` with a `Report`. `port` is the code that gives its end of the channel.
 */
export const workerSource = (port: string): string => js`
  const port = ${port};
  const loops = new Map();
  // Held weakly, so that an idle thread keeps no arena alive.
  const instances = new Map();
  const kept = new Map();
  let ownMemory;

  // What has an id is sent once, and kept until the calling thread has let go of it.
  function unwrap(sent) {
    if (typeof sent !== 'object' || sent === null) return sent;
    const { id, value } = sent;
    if (id && value) kept.set(id, value);
    return id ? kept.get(id) : value;
  }

  function remember(map, key, value) {
    if (map.size >= ${MAX_KEPT_LOOPS}) map.delete(map.keys().next().value);
    map.set(key, value);
    return value;
  }

  function instanceFor({ key, module, memory, pages }) {
    const known = instances.get(key)?.deref();
    if (known) return known;
    if (!memory && !(ownMemory?.pages >= pages)) {
      ownMemory = { pages, memory: new WebAssembly.Memory({ initial: pages, maximum: pages }) };
    }
    const library = { memory: memory ?? ownMemory.memory };
    const { exports } = new WebAssembly.Instance(module, { library });
    const instance = { exports, buffer: library.memory.buffer };
    remember(instances, key, new WeakRef(instance));
    return instance;
  }

  // Gives the function that does some records in SIMD, and gives how far it has come.
  function simdRunner({ simd, first, area }) {
    const { exports, buffer } = instanceFor(simd);
    const { streams, blockLength } = simd;
    const run = exports[simd.name];
    const bytes = new Uint8Array(buffer);
    const addresses = new Int32Array(buffer, area, ${MAX_STREAMS});
    const numbers = new Float64Array(buffer, area + ${NUMBERS}, simd.numbers.length);
    const blockOf = ({ buffer, start, byteStride, copy }, from, count) =>
      new Uint8Array(buffer, start + from * byteStride, (count - 1) * byteStride + copy.width);
    for (const { buffer, start, end, isWhole, copy } of streams) {
      if (isWhole && copy) bytes.set(new Uint8Array(buffer, start, end - start), area + copy.address);
    }

    return (from, to, terms) => {
      numbers.set(simd.numbers);
      while (from < to) {
        const wanted = Math.min(blockLength, to - from);
        streams.forEach((stream, number) => {
          const { start, byteStride, isWhole, copy } = stream;
          addresses[number] = copy ? area + copy.address : start + (isWhole ? 0 : from * byteStride);
          if (!isWhole && copy?.isBrought) bytes.set(blockOf(stream, from, wanted), area + copy.address);
        });
        const reached = run(wanted, first + from, area);
        for (const stream of streams) {
          if (reached === 0 || !stream.copy?.isWritten) continue;
          const block = blockOf(stream, from, reached);
          block.set(new Uint8Array(buffer, area + stream.copy.address, block.length));
        }
        from += reached;
        if (reached < wanted) break;
      }
      simd.totals.forEach((at, total) => terms[total] = [...numbers.subarray(at, at + 4)]);
      return from;
    };
  }

  function work(assignment) {
    const { source, values, first, count, simd, partLength, next } = assignment;
    const parts = [];
    let part = 0;
    try {
      const loop = loops.get(source) ?? remember(loops, source, new Function('return(' + source + ')')());
      const inSimd = simd && simdRunner(assignment);
      while ((part = Atomics.add(next, 0, 1)) * partLength < count) {
        const start = part * partLength;
        const end = Math.min(start + partLength, count);
        const terms = [];
        const reached = simd ? inSimd(start, Math.min(end, simd.count), terms) : start;
        const totals = loop(first + reached, first + end, ...values);
        if (totals.length > 0) parts.push([part, totals.map((own, total) => [...(terms[total] ?? []), own])]);
      }
      return { parts };
    } catch (error) {
      Atomics.add(next, 0, Math.ceil(count / partLength));
      return { parts, failure: [part, error] };
    }
  }

  port.onmessage = ({ data }) => {
    const { drop, simd } = data;
    if (drop) return void kept.delete(drop);
    data.values = data.values.map(unwrap);
    if (simd) {
      simd.module = unwrap(simd.module);
      simd.memory = unwrap(simd.memory);
      for (const stream of simd.streams) stream.buffer = unwrap(stream.buffer);
    }
    const report = work(data);
    try {
      port.postMessage(report);
    } catch (error) {
      // What the loop has thrown cannot be cloned.
      port.postMessage({ parts: [], failure: [report.failure[0], new Error(error.message)] });
    }
  };`;
