import { classOf, invalid, outOfRange, quote } from '../support/errors.ts';
import { checkAttached, checkObject, type Properties } from '../support/validate.ts';
import { dtypeOf, type Elements } from '../typed/dtypes.ts';
import { wrongCount } from '../typed/sources.ts';
import type { Storage } from './storage.ts';

// An AudioWorklet rebinds in every callback, so nothing here allocates unless it fails.

/** The channel for the field in a slot, from a list or by name. */
export function channelIn(source: Properties | unknown[], slot: number, field: string): unknown {
  return Array.isArray(source) ? source[slot] : source[field];
}

export function checkChannels(
  source: unknown,
  count: number,
  method: string,
): Properties | unknown[] {
  if (!Array.isArray(source)) {
    return typeof source === 'object' && source
      ? (source as Properties)
      : checkObject(source, `${method}: channels`);
  }
  if (source.length !== count) {
    throw wrongCount(`${method}: the number of channels`, count, source.length);
  }
  return source;
}

function checkChannel(
  { layout }: Storage,
  slot: number,
  channels: unknown[],
  method: string,
): void {
  const { path, encoding } = layout.leaves[slot]!;
  const channel = channels[slot] as Elements;
  const rightKind = dtypeOf(channel) === encoding.dtype;
  const { length } = rightKind ? (channels[0] as Elements) : NO_ELEMENTS;
  if (length > 0 && channel.length === length) return;

  const subject = `${method}: channel ${quote(path[0])}`;
  if (!rightKind) {
    const expected =
      slot > 0
        ? `a ${classOf(channels[0])} like the first`
        : `a typed array${method === 'rebind' ? ` of dtype ${encoding.dtype}` : ''}`;
    throw invalid(subject, expected, channel);
  }
  checkAttached(channel.buffer, subject);
  if (channel.length !== length) {
    throw outOfRange(`${subject}'s length`, `${length} like the first`, channel.length);
  }
}

const NO_ELEMENTS = { length: 0 };

/** Points a planar storage at other channels, or throws and leaves it as it was. */
export function bindChannels(storage: Storage, given: unknown, method: string): void {
  const { leaves, views } = storage.layout;
  const source = checkChannels(given, leaves.length, method);
  storage.offered ??= new Array(leaves.length);
  const { offered } = storage;
  let same = true;
  for (let slot = 0; slot < leaves.length; slot++) {
    offered[slot] = channelIn(source, slot, leaves[slot]!.path[0]!);
    same &&= offered[slot] === storage.views[slot];
  }
  if (same && storage.length > 0 && storage.hasChannels()) return;

  for (let slot = 0; slot < leaves.length; slot++) checkChannel(storage, slot, offered, method);
  storage.length = (offered[0] as Elements).length;
  for (let slot = 0; slot < leaves.length; slot++) {
    const Base = views[slot]!.Base!;
    const channel = offered[slot] as Elements;
    const { buffer, byteOffset } = channel;
    // A subclass would slow the layout's loops, and a view of a resizable buffer may change length.
    const plain = Object.getPrototypeOf(channel) === Base.prototype && !canResize(buffer);
    storage.setChannel(slot, plain ? channel : new Base(buffer, byteOffset, storage.length));
  }
}

function canResize(buffer: object): boolean {
  const { resizable, growable } = buffer as { resizable?: boolean; growable?: boolean };
  return resizable === true || growable === true;
}
