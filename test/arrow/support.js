import { readFileSync } from 'node:fs';
import * as apache from 'apache-arrow';
import { namedtypedtuple } from 'named-typed-tuple';
import { fromArrow, readArrow } from 'named-typed-tuple/arrow';
import { shapes } from 'named-typed-tuple/math';
import { struct } from 'named-typed-tuple/struct';
import { expect } from 'vitest';
import { expectError } from '../support/index.js';

const { Mat2, Vec3 } = shapes();
export const Point = namedtypedtuple(['x', 'y'], { name: 'Point', dtype: 'float32' });
export const Rgb = namedtypedtuple(['r', 'g', 'b'], { name: 'Rgb' });

export const Body = struct(
  {
    position: Vec3,
    turn: Mat2,
    color: { type: Rgb, dtype: 'uint8', normalized: true },
    trail: { type: Point, length: 2 },
    id: 'uint64',
    alive: 'bool',
  },
  { name: 'Body' },
);

export const BODIES = [
  {
    position: { x: 1, y: -2, z: 0.5 },
    turn: Mat2.of(1, 2, 3, 4).toJSON(),
    color: { r: 1, g: 0.2, b: 0 },
    trail: [
      { x: 5, y: 6 },
      { x: 7, y: 8 },
    ],
    id: 2n ** 64n - 1n,
    alive: true,
  },
  {
    position: { x: Number.NaN, y: -0, z: Infinity },
    turn: Mat2.of(0, -1, 1, 0).toJSON(),
    color: { r: 0.4, g: 0.6, b: 0.8 },
    trail: [
      { x: 9, y: 10 },
      { x: 11, y: 12 },
    ],
    id: 7n,
    alive: false,
  },
];

/** `get` gives a struct as a plain object already, but a tuple as a tuple. */
export const itemsOf = (array) =>
  Array.from(array, (_, at) => {
    const item = array.get(at);
    if (!ArrayBuffer.isView(item)) return item;
    return Object.fromEntries(array.fields.map((field) => [field, item[field]]));
  });

/** A value of apache-arrow as plain objects and arrays. */
export function plain(value) {
  if (value instanceof apache.Vector || value instanceof apache.Table)
    return Array.from(value, plain);
  if (value === null || typeof value !== 'object') return value;
  return Object.fromEntries(Array.from(value, ([name, inner]) => [name, plain(inner)]));
}

/** As `vectorFromArray`, whose own test for nulls needs code generation. */
export function vectorOf(values, type) {
  const builder = apache.makeBuilder({ type, nullValues: [] });
  const takeNulls = (one) => {
    one.isValid = (value) => value !== null;
    one.children.forEach(takeNulls);
  };
  takeNulls(builder);
  for (const value of values) builder.append(value);
  return builder.finish().toVector();
}

/** A table of apache-arrow, from `{ name: [values, type] }`. */
export function apacheTable(columns) {
  const vectors = Object.entries(columns).map(([name, [values, type]]) => [
    name,
    vectorOf(values, type),
  ]);
  return new apache.Table(Object.fromEntries(vectors));
}

export async function collect(stream) {
  const chunks = [];
  for await (const chunk of stream) chunks.push(chunk);
  return chunks;
}

export function* inPieces(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

export const written = (name) =>
  new Uint8Array(readFileSync(new URL(`written/${name}.arrow`, import.meta.url)));

export const joined = (...parts) => new Uint8Array(Buffer.concat(parts));

/** The messages of a stream, each with its body, and without the end marker. */
export function messagesOf(stream) {
  const reader = new apache.MessageReader(stream);
  const view = new DataView(stream.buffer, stream.byteOffset);
  const messages = [];
  for (let at = 0, message = reader.readMessage(); message; message = reader.readMessage()) {
    reader.readMessageBody(message.bodyLength);
    const end = at + 8 + view.getInt32(at + 4, true) + message.bodyLength;
    messages.push(stream.subarray(at, end));
    at = end;
  }
  return messages;
}

/** Expects these items from `fromArrow`, and from `readArrow` given the bytes in pieces. */
export async function expectItems(bytes, args, items) {
  expect(itemsOf(fromArrow(bytes, ...args))).toEqual(items);
  expect((await collect(readArrow(inPieces(bytes, 37), ...args))).flatMap(itemsOf)).toEqual(items);
}

export async function expectRefusal(bytes, args, message) {
  expectError(() => fromArrow(bytes, ...args), RangeError, message);
  await expect(collect(readArrow(inPieces(bytes, 37), ...args))).rejects.toThrow(message);
}
