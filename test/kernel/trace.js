// Runs a loop of loop-functions.js as it is written, and notes which round touches which byte.

/** The bytes of a field of a record, found by the bytes that change when it does. */
function bytesOfField(records, path) {
  const set = (record, value) => {
    if (path.length > 1) record[path[0]][path[1]] = value;
    else record[path[0]] = value;
  };
  const { channels } = records;
  if (channels) {
    const { byteOffset, BYTES_PER_ELEMENT: size, length } = channels[path[0]];
    const stride = (size * length) / records.length;
    return { start: byteOffset + size * (path[1] ?? 0), size, stride };
  }
  const own = records.slice(0, 1);
  own.bytes.fill(0);
  set(own.at(0), path[0] === 'p' ? -0.1 : path[0] === 'state' ? 255 : -1);
  const first = own.bytes.findIndex(Boolean);
  const size = own.bytes.findLastIndex(Boolean) + 1 - first;
  return { start: records.bytes.byteOffset + first, size, stride: records.byteStride };
}

/** The source calls `round()` and `end()`. All arrays that it may write are in one buffer. */
export function traceOf(source, args) {
  const [writers, readers] = [new Map(), new Map()];
  const trace = { rounds: 0, hasEnded: false, conflict: undefined };

  function touch(start, size, isWrite) {
    const round = trace.rounds;
    for (let byte = start; byte < start + size && !trace.hasEnded; byte++) {
      const other = writers.get(byte) ?? round;
      if (other !== round || (isWrite && (readers.get(byte) ?? round) !== round))
        trace.conflict ??= `byte ${byte} in round ${round}`;
      const own = isWrite ? writers : readers;
      if (!own.has(byte)) own.set(byte, round);
    }
  }

  const watched = (target, onTouch, inner = (_, value) => value) =>
    new Proxy(target, {
      get(_, key) {
        onTouch(key, false);
        return inner(key, target[key]);
      },
      set(_, key, value) {
        onTouch(key, true);
        target[key] = value;
        return true;
      },
    });

  const watchedNumbers = (numbers) =>
    watched(
      numbers,
      (key, isWrite) => {
        const size = numbers.BYTES_PER_ELEMENT;
        if (typeof key === 'string' && Object.hasOwn(numbers, key))
          touch(numbers.byteOffset + key * size, size, isWrite);
      },
      (key, value) => (key === Symbol.iterator ? Array.prototype.values : value),
    );

  function watchedRecords(records) {
    const fields = new Map();
    const touchField = (index, path, isWrite) => {
      if (!fields.has(`${path}`)) fields.set(`${path}`, bytesOfField(records, path));
      const { start, size, stride } = fields.get(`${path}`);
      touch(start + (index < 0 ? index + records.length : index) * stride, size, isWrite);
    };
    const elementsOf = (index, elements) => {
      const own = watched(
        elements,
        (key, isWrite) => key !== 'at' && touchField(index, ['mac', +key], isWrite),
        (key, value) => (key === 'at' ? (at) => own[at < 0 ? at + 6 : at] : value),
      );
      return own;
    };
    const at = (index) =>
      watched(
        records.at(index),
        (key, isWrite) => key !== 'mac' && touchField(index, [key], isWrite),
        (key, value) => (key === 'mac' ? elementsOf(index, value) : value),
      );
    const forEach = (visit) => records.forEach((_, index) => void visit(at(index), index));
    return { length: records.length, at, forEach };
  }

  const [a, b, src, dst, table, ...rest] = args;
  const [ownA, ownB] = [a, b].map(watchedRecords);
  const sunAt = rest.findIndex((value) => value?.mac);
  const isOfA = Object.values(rest[sunAt]).every((part, at) => part === Object.values(a.at(0))[at]);
  rest[sunAt] = (isOfA ? ownA : ownB).at(0);
  const fn = new Function('round', 'end', `'use strict'; return ${source}`)(
    () => trace.rounds++,
    () => (trace.hasEnded = true),
  );
  try {
    fn(ownA, ownB, ...[src, dst, table].map(watchedNumbers), ...rest);
  } catch {
    // What it has touched until then is what counts.
  }
  return trace;
}
