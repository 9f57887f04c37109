import { js, literal } from '../../support/codegen.ts';
import { holdsBigInts } from '../../typed/dtypes.ts';
import { isSizeAlone } from '../../typed/sources.ts';
import type { Layout } from '../layout.ts';
import { loadCode, saveCode, writeCode } from './leaves.ts';
import { viewName } from './named-views.ts';
import { viewCode } from './refs.ts';

// The source of `set`, `swap` and `rebind`, under the rules at the top of refs.ts.

/** Writes the items that are plainly right, and leaves the others to `readItem`. */
export function writer(layout: Layout): string {
  const { leaves } = layout;
  const mistyped = leaves.map(
    ({ encoding }, leaf) =>
      `typeof value${leaf} !== '${holdsBigInts(encoding.dtype) ? 'bigint' : 'number'}'`,
  );
  const writes = leaves.map((_, leaf) =>
    writeCode(layout, leaf, viewCode(layout, leaf, 'values'), 'at', `value${leaf}`),
  );
  const byPosition = leaves.map((_, leaf) => `source[${leaf}]`).join();
  const byName = leaves.map(({ path }) => `source[${literal(path[0]!)}]`).join();
  const notMap = isSizeAlone(leaves.map(({ path }) => path[0]!)) ? '!source.has && ' : '';
  return js`
    var NO_ITEM = {};

    function put(storage, index, ${leaves.map((_, leaf) => `value${leaf}`).join()}) {
      if (${mistyped.join(' || ')}) return false;
      var at = positionOf(storage, index, 'set: index'), values = storage.values;
      ${writes}
      return true;
    }

    function write(storage, index, item, subject) {
      // Engines settle these tests once for each class of item, which they do not for isArray.
      var source = item ?? NO_ITEM, length = source.length, kind = source[KIND];
      if (typeof length !== 'number' || kind === 'ref' || (kind === 'tuple' && length === ${leaves.length})) {
        if (${notMap}put(storage, index, ${byName})) return;
      } else if (kind === undefined && source[${literal(leaves[0]!.path[0]!)}] === undefined && length === ${leaves.length}) {
        if (put(storage, index, ${byPosition})) return;
      }
      put(storage, index, ...readItem(item, subject));
    }`;
}

export function bindPlain({ leaves }: Layout): string {
  const each = (code: (channel: string, lane: number) => string): string[] =>
    leaves.map((_, lane) => code(`channel${lane}`, lane));
  const isPlain = (channel: string, lane: number): string => js`
    (${channel} === storage.named.${viewName(lane)} ||
      (${channel}?.constructor === views[${lane}].Base && ${channel}.buffer.resizable === false)) &&
    ${channel}.length === channel0.length`;
  const bind = (channel: string, lane: number): string => js`
    if (${channel} !== storage.named.${viewName(lane)}) {
      storage.named.${viewName(lane)} = ${channel};
      storage.moveLane(${lane}, ${channel}, ${channel}.buffer, ${channel}.byteOffset);
    }`;
  return js`function bindPlain(storage, source) {
    const listed = Array.isArray(source);
    if (listed && source.length !== ${leaves.length}) return false;
    ${each((channel, lane) => `const ${channel} = listed ? source[${lane}] : source?.[${literal(leaves[lane]!.path[0]!)}];`)}
    if (!(${each(isPlain).join(' && ')} && channel0.length > 0)) return false;
    ${each(bind)}
    storage.length = channel0.length;
    return true;
  }`;
}

const SWAP_BYTES =
  "swapBytes(storage, locate(storage, first, 'swap: a'), locate(storage, second, 'swap: b'));";

/** Stored values go through variables unchanged, but for a NaN. All is read first: lanes may overlap. */
export function swap(layout: Layout): string {
  if (!layout.unrolled || layout.ownMover) return SWAP_BYTES;
  const each = (code: (leaf: number, view: string) => string): string[] =>
    layout.leaves.map((_, leaf) => code(leaf, viewCode(layout, leaf, 'values')));
  const floats = layout.leaves.flatMap(({ encoding }, leaf) =>
    encoding.dtype.startsWith('float') ? [`a${leaf} + b${leaf}`] : [],
  );
  return js`
    var a = positionOf(storage, first, 'swap: a'), b = positionOf(storage, second, 'swap: b');
    var values = storage.values;
    ${each((leaf, view) => `var a${leaf} = ${loadCode(layout, leaf, view, 'a')};`)}
    ${each((leaf, view) => `var b${leaf} = ${loadCode(layout, leaf, view, 'b')};`)}
    var sum = ${floats.join(' + ') || 0};
    if (GUARD[sum === sum ? 0 : 1] !== undefined) {
      ${each((leaf, view) => saveCode(layout, leaf, view, 'a', `b${leaf}`))}
      ${each((leaf, view) => saveCode(layout, leaf, view, 'b', `a${leaf}`))}
    } else {
      ${SWAP_BYTES}
    }`;
}
