import { classOf, invalid, outOfRange, quote } from '../support/errors.ts';
import { checkLive, isObject, type Properties } from '../support/validate.ts';
import { dtypeOf, type Elements } from '../typed/dtypes.ts';
import { wrongCount } from '../typed/sources.ts';
import { viewName } from './compiled/named-views.ts';
import type { Storage } from './storage.ts';

// An AudioWorklet rebinds in every callback, so nothing here allocates unless it fails.

type Channels = Properties | unknown[];

/** The channel for the field in a slot, from a list or by name. */
export function channelIn(source: Channels, slot: number, field: string): unknown {
  return Array.isArray(source) ? source[slot] : source[field];
}

export function checkChannels(source: unknown, count: number, method: string): Channels {
  if (!isObject(source)) throw invalid(`${method}: channels`, 'an object', source);
  if (Array.isArray(source) && source.length !== count) {
    throw wrongCount(`${method}: the number of channels`, count, source.length);
  }
  return source;
}

function checkChannel({ layout }: Storage, slot: number, offered: unknown[], method: string): void {
  const { path, encoding } = layout.leaves[slot]!;
  const first = offered[0] as Elements;
  const channel = offered[slot] as Elements;
  const rightKind = dtypeOf(channel) === encoding.dtype;
  if (rightKind && channel.length > 0 && channel.length === first.length) return;

  const subject = `${method}: channel ${quote(path[0])}`;
  if (!rightKind) {
    const kind = method === 'rebind' ? `a typed array of dtype ${encoding.dtype}` : 'a typed array';
    throw invalid(subject, slot > 0 ? `a ${classOf(first)} like the first` : kind, channel);
  }
  checkLive(channel, subject);
  if (channel.length !== first.length) {
    throw outOfRange(`${subject}'s length`, `${first.length} like the first`, channel.length);
  }
}

/** Where each storage's next channels wait while they are checked, so that they are read once. */
const offers = new WeakMap<Storage, unknown[]>();

/** Points a planar storage at other channels, or throws and leaves it as it was. */
export function bindChannels(storage: Storage, given: unknown, method: string): void {
  const { leaves, views } = storage.layout;
  const source = checkChannels(given, leaves.length, method);
  let offered = offers.get(storage);
  if (!offered) {
    offered = new Array(leaves.length);
    offers.set(storage, offered);
  }
  for (let slot = 0; slot < leaves.length; slot++) {
    offered[slot] = channelIn(source, slot, leaves[slot]!.path[0]!);
  }
  for (let slot = 0; slot < leaves.length; slot++) checkChannel(storage, slot, offered, method);
  storage.length = (offered[0] as Elements).length;
  for (let slot = 0; slot < leaves.length; slot++) {
    const Base = views[slot]!.Base!;
    const channel = offered[slot] as Elements;
    const { buffer, byteOffset } = channel;
    // A subclass would slow the layout's loops, and a view of a resizable buffer may change length.
    const plain = Object.getPrototypeOf(channel) === Base.prototype && !canResize(buffer);
    const view = plain ? channel : new Base(buffer, byteOffset, storage.length);
    storage.moveLane(slot, view, buffer, byteOffset);
    if (storage.named) storage.named[viewName(slot)] = view;
  }
}

function canResize(buffer: object): boolean {
  const { resizable, growable } = buffer as { resizable?: boolean; growable?: boolean };
  return resizable === true || growable === true;
}
