import { invalid, quote } from '../../support/errors.ts';
import { checkBoolean, checkOptions, type Properties } from '../../support/validate.ts';
import { dtypeOf } from '../../typed/dtypes.ts';
import { allocate } from '../allocate.ts';
import { collect } from '../collect.ts';
import { arrayOver, type RecordArray } from '../record-array.ts';
import { checkPlacement } from '../sources.ts';
import { Storage } from '../storage.ts';
import { layoutOver, ownedNestedLayout } from './layouts.ts';
import type { GroupPart, Part } from './parts.ts';
import type { NestedLayout } from './struct-array.ts';

const knownDTypes = new WeakMap<Part, readonly string[]>();

function dtypesIn(part: Part): readonly string[] {
  if (part.kind === 'scalar') return [part.encoding.dtype];
  if (part.kind === 'array') return dtypesIn(part.element);
  if (!knownDTypes.has(part)) {
    knownDTypes.set(part, [...new Set(part.members.flatMap((member) => dtypesIn(member.part)))]);
  }
  return knownDTypes.get(part)!;
}

/** Bytes of one dtype read as another are nonsense, so only raw bytes may be any of them. */
function checkSourceDType(source: unknown, root: GroupPart): void {
  const [dtype, dtypes] = [dtypeOf(source) ?? 'uint8', dtypesIn(root)];
  if (dtype === 'uint8' || dtypes.includes(dtype)) return;
  if (dtype === 'uint8c' && dtypes.includes('uint8')) return;
  throw invalid('view: source', `raw bytes, or of a dtype among ${quote(dtypes)}`, source);
}

export function checkNestedLayout(
  root: GroupPart,
  settings: Properties,
  method: string,
  growing = false,
): NestedLayout {
  const planar = checkBoolean(settings.planar ?? false, `${method}: planar`);
  if (planar && dtypesIn(root).includes('int24')) {
    throw invalid(`${method}: a planar dtype`, "a typed array's, such as int32", 'int24');
  }
  return ownedNestedLayout(root, planar, growing);
}

export function nestedArray(root: GroupPart, contents: unknown, settings: Properties): RecordArray {
  const layout = checkNestedLayout(root, settings, 'array');
  const shared = checkBoolean(settings.shared ?? false, 'array: shared');
  return arrayOver(
    collect(contents, layout, (length) => allocate(layout, length, undefined, shared)),
  );
}

/** `width` is the bytes that the last record needs. */
export function nestedView(
  root: GroupPart,
  width: number,
  source: unknown,
  options: unknown,
): RecordArray {
  const settings = checkOptions(options, 'view', ['byteOffset', 'byteStride', 'length']);
  const { byteStride = root.byteLength } = settings;
  checkSourceDType(source, root);
  const whole = byteStride === root.byteLength;
  const { lane, length, reach } = checkPlacement(source, { ...settings, byteStride }, width, whole);
  return arrayOver(new Storage(layoutOver(root, lane, false), [lane], length, undefined, reach));
}
