import { invalid, outOfRange, quote } from '../../support/errors.ts';
import { checkLive } from '../../support/validate.ts';
import { dtypeOf, type Elements } from '../../typed/dtypes.ts';
import { channelIn, checkChannels } from '../channels.ts';
import { viewName } from '../compiled/named-views.ts';
import { Lane } from '../lane.ts';
import { createLayout, type Layout, type Leaf } from '../layout.ts';
import { overlapsItself } from '../overlap.ts';
import { Storage } from '../storage.ts';
import type { Plan } from './plan.ts';
import { examplePath, findPlace, type Site } from './sites.ts';

// Single leaves of a struct array: one by its path, or all as the channels of a planar one.

/** A channel's name is its path without the indexes. */
export function channelNames({ sites }: Plan): string[] {
  const namesAt = ({ part, children }: Site, path: readonly string[]): string[] => {
    if (part.kind === 'scalar') return [path.join('.')];
    return children.flatMap((child, slot) =>
      namesAt(child, part.kind === 'group' ? [...path, part.fields[slot]!] : path),
    );
  };
  return namesAt(sites[0]!, []);
}

/** The leaf that a path leads to, and its bytes from the first of that leaf's values. */
export function checkLeafPath(
  { layout, sites }: Plan,
  path: unknown,
  subject: string,
  orElse = '',
): [leaf: number, shift: number] {
  const place = findPlace(sites[0]!, path);
  if (place?.site.part.kind !== 'scalar') {
    const example = place ? `${path}.${examplePath(place.site)}` : examplePath(sites[0]!);
    throw invalid(subject, `the path of a number, such as ${quote(example)}${orElse}`, path);
  }
  const leaf = place.site.firstLeaf;
  const { repeats } = layout.leaves[leaf]!;
  return [
    leaf,
    place.indexes.reduce((sum, index, depth) => sum + index * repeats![depth]!.byteStride, 0),
  ];
}

const leafLayouts = new WeakMap<Leaf, Layout>();

/** One number of each record, as the records of a storage over the same memory. */
export function leafStorage(storage: Storage, leaf: number, shift: number): Storage {
  const { name, leaves, aligned, compiled } = storage.layout;
  const own = leaves[leaf]!;
  if (!leafLayouts.has(own)) {
    const only = { path: own.path, encoding: own.encoding, lane: 0, offset: 0 };
    leafLayouts.set(
      own,
      createLayout(name, [only], { planar: false, aligned, movable: false }, compiled),
    );
  }
  const { buffer, byteOffset, byteStride } = storage.lanes[own.lane]!;
  const lane = new Lane(buffer, byteOffset + own.offset + shift, byteStride);
  return new Storage(leafLayouts.get(own)!, [lane], storage.length, undefined);
}

/** Points a planar storage at other channels, or throws and leaves it as it was. */
export function bindColumns(storage: Storage, plan: Plan, given: unknown): void {
  const { layout } = storage;
  const source = checkChannels(given, layout.leaves.length, 'rebind');
  let length: number | undefined;
  const lanes = channelNames(plan).map((name, lane) => {
    const subject = `rebind: channel ${quote(name)}`;
    const channel = channelIn(source, lane, name) as Elements;
    const { dtype, size } = layout.leaves[lane]!.encoding;
    if (dtypeOf(channel) !== dtype) {
      throw invalid(subject, `a typed array of dtype ${dtype}`, channel);
    }
    checkLive(channel, subject);
    const stride = layout.strides[lane]!;
    length ??= Math.floor(channel.byteLength / stride);
    if (channel.byteLength !== length * stride) {
      throw outOfRange(
        `${subject}'s length`,
        `${(length * stride) / size}, for ${length} records`,
        channel.length,
      );
    }
    return new Lane(channel.buffer, channel.byteOffset, stride);
  });
  const bound = new Storage(layout, lanes, length!, undefined);
  if (overlapsItself(bound)) {
    throw new TypeError('rebind: the channels must not overlap; got some that do');
  }
  storage.length = bound.length;
  lanes.forEach(({ buffer, byteOffset }, lane) => {
    storage.moveLane(lane, bound.views[lane] as Elements, buffer, byteOffset);
    if (storage.named) storage.named[viewName(lane)] = bound.views[lane];
  });
}
