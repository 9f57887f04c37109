import type { Layout } from '../layout/layout.ts';
import { remembered } from '../support/cache.ts';
import { classOf, invalid, outOfRange, quote } from '../support/errors.ts';
import { checkLive, isObject, type Properties } from '../support/validate.ts';
import { dtypeOf, type Elements } from '../typed/dtypes.ts';
import { wrongCount } from '../typed/sources.ts';
import { viewName } from './named-views.ts';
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

/** How many values of a channel belong to each record. */
const valuesPerRecord = ({ strides, views }: Layout, slot: number): number =>
  strides[slot]! / views[slot]!.size;

function checkChannel(
  layout: Layout,
  name: string,
  slot: number,
  offered: unknown[],
  length: number,
  method: string,
): void {
  const { dtype } = layout.leaves[slot]!.encoding;
  const channel = offered[slot] as Elements;
  const rightKind = dtypeOf(channel) === dtype;
  const count = length * valuesPerRecord(layout, slot);
  if (rightKind && count > 0 && channel.length === count) return;

  const subject = `${method}: channel ${quote(name)}`;
  const { tuple } = layout.record;
  if (!rightKind) {
    const kind = method === 'rebind' ? `a typed array of dtype ${dtype}` : 'a typed array';
    const expected = tuple && slot > 0 ? `a ${classOf(offered[0])} like the first` : kind;
    throw invalid(subject, expected, channel);
  }
  checkLive(channel, subject);
  if (channel.length !== count) {
    const expected = tuple ? `${count} like the first` : `${count}, for ${length} records`;
    throw outOfRange(`${subject}'s length`, expected, channel.length);
  }
}

/** Where each storage's next channels wait while they are checked, so that they are read once. */
const offersTo = /* @__PURE__ */ remembered(
  ({ regions }: Storage): unknown[] => new Array(regions.length),
);

/** Points a planar storage at other channels, or throws and leaves it as it was. */
export function bindChannels(
  storage: Storage,
  given: unknown,
  method: string,
  names: readonly string[] = storage.layout.record.fields,
  checkMore?: (layout: Layout, channels: readonly Elements[], length: number) => void,
): void {
  const { layout } = storage;
  const source = checkChannels(given, names.length, method);
  const offered = offersTo(storage) as Elements[];
  for (let slot = 0; slot < names.length; slot++) {
    offered[slot] = channelIn(source, slot, names[slot]!) as Elements;
  }
  const first = offered[0];
  const length = dtypeOf(first) ? Math.floor(first!.length / valuesPerRecord(layout, 0)) : 0;
  for (let slot = 0; slot < names.length; slot++) {
    checkChannel(layout, names[slot]!, slot, offered, length, method);
  }
  checkMore?.(layout, offered, length);
  storage.length = length;
  for (let slot = 0; slot < names.length; slot++) {
    const Base = layout.views[slot]!.Base!;
    const channel = offered[slot]!;
    const { buffer, byteOffset } = channel;
    // A subclass would slow the layout's loops, and a view of a resizable buffer may change length.
    const plain = Object.getPrototypeOf(channel) === Base.prototype && !canResize(buffer);
    const view = plain ? channel : new Base(buffer, byteOffset, channel.length);
    storage.moveRegion(slot, view, buffer, byteOffset);
    if (storage.named) storage.named[viewName(slot)] = view;
  }
}

function canResize(buffer: object): boolean {
  const { resizable, growable } = buffer as { resizable?: boolean; growable?: boolean };
  return resizable === true || growable === true;
}
