// Writes and reads text in the kinds of memory that TextEncoder and TextDecoder refuse.
import { rowCodec, schema, wireCodec } from '../../../dist/binary.js';
import { struct } from '../../../dist/struct.js';
import { reportOutcome } from '../../../scripts/report-outcome.js';

const SIZE = 4096;
const MEMORIES = {
  shared: () => new SharedArrayBuffer(SIZE),
  growable: () => new SharedArrayBuffer(SIZE, { maxByteLength: 2 * SIZE }),
  resizable: () => new ArrayBuffer(SIZE, { maxByteLength: 2 * SIZE }),
};
const TEXTS = ['a'.repeat(128), 'a'.repeat(129), '点'.repeat(129), 'é😀'.repeat(100)];

const Note = schema({ name: 'Note', fields: { text: 'string' } });
const [rows, wire] = [rowCodec(Note), wireCodec(Note)];
const fields = { id: 'uint32', text: { type: 'text', length: 601 } };

/** Each gives what it reads back. */
const WAYS = {
  field(buffer, text) {
    const note = struct(fields).recordAt(buffer);
    note.text = text;
    return note.text;
  },
  unaligned(buffer, text) {
    const notes = struct(fields, { layout: 'packed' }).view(buffer, { byteOffset: 1, length: 2 });
    notes.at(1).text = text;
    return notes.get(1).text;
  },
  row: (buffer, text) =>
    rows.decode(new Uint8Array(buffer, 0, rows.encodeInto(buffer, 0, { text }))).text,
  frame: (buffer, text) =>
    wire.decode(new Uint8Array(buffer, 0, wire.encodeInto(buffer, 0, Note, { text }))).get('text'),
};

function outcomeOf(way, memory) {
  try {
    return TEXTS.every((text) => way(memory(), text) === text) ? 'right' : 'wrong';
  } catch (error) {
    return error.message;
  }
}

reportOutcome(async () =>
  Object.entries(MEMORIES).flatMap(([kind, memory]) =>
    Object.entries(WAYS).map(([name, way]) => `${kind} ${name}: ${outcomeOf(way, memory)}`),
  ),
);
