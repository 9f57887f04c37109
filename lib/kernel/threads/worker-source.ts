import { js } from '../../support/codegen.ts';
import { simdSource } from './worker-simd.ts';

const MAX_KEPT = 256;

/**
 * The whole program of a thread, which imports nothing, so that no bundler need know of it. It
 * answers each `Assignment` with a `Report`. `port` is the code that gives its end of the channel.
 */
export const workerSource = (port: string): string => js`
  const port = ${port};
  const functions = new Map();
  const kept = new Map();

  // A thread has its page's demand for Trusted Types, but not the default policy that has met it there.
  try {
    globalThis.trustedTypes?.createPolicy('default', { createScript: (source) => source });
  } catch {
    // The page allows no such policy, and so has needed none for its own kernels.
  }

  // What has an id is sent once, and kept until the calling thread has let go of it.
  function unwrap(sent) {
    if (!sent) return undefined;
    const { id, value } = sent;
    if (id && value) kept.set(id, value);
    return id ? kept.get(id) : value;
  }

  function remember(map, key, value) {
    if (map.size >= ${MAX_KEPT}) map.delete(map.keys().next().value);
    map.set(key, value);
    return value;
  }

  function compiled(source, prepare = (made) => made) {
    return functions.get(source) ?? remember(functions, source, prepare(new Function('return(' + source + ')')()));
  }

  ${simdSource()}

  class Stop {
    constructor(failure) {
      this.failure = failure;
    }
  }
  const leave = (exit, values, totals) => new Stop({ exit, values, totals });
  function refuse(helper, ...values) {
    throw new Stop({ helper, values });
  }

  function standIn({ view, list, type, mathName }) {
    if (list) return list;
    if (view) return unwrap(view);
    if (type === 'function') return mathName ? Math[mathName] : () => {};
    return type === 'symbol' ? Symbol() : Object.create(null);
  }

  // An engine keeps a loop's arithmetic in integers only if they come as such.
  const plain = (value) => typeof value === 'number' && Object.is(value | 0, value) ? value | 0 : value;

  function work({ source, values, objects: sent, count, partLength, starts, simd, next, area }) {
    const objects = sent.map(standIn);
    const unpack = (value) => value !== null && typeof value === 'object' ? objects[value.at] : plain(value);
    sent.forEach(({ entries = [] }, at) => {
      for (const [key, value] of entries) objects[at][key] = unpack(value);
    });
    const rest = [...values.map(unpack), ...simdLoops(simd, area)];
    const parts = [];
    let part = 0;
    try {
      const loop = compiled(source, (create) => create(leave, refuse));
      while ((part = Atomics.add(next, 0, 1)) * partLength < count) {
        const rounds = Math.min(partLength, count - part * partLength);
        const totals = loop(plain(rounds), ...starts.map((all) => plain(all[part])), ...rest);
        if (totals.length > 0) parts.push([part, totals]);
      }
      return { parts };
    } catch (error) {
      Atomics.add(next, 0, Math.ceil(count / partLength));
      if (!(error instanceof Stop)) return { parts, failure: [part, { error }] };
      const back = (value) => objects.includes(value) ? { at: objects.indexOf(value) } : { value };
      return { parts, failure: [part, { ...error.failure, values: error.failure.values.map(back) }] };
    }
  }

  port.onmessage = ({ data }) => {
    if (data.drop) kept.delete(data.drop);
    else port.postMessage(work(data));
  };`;
