import type { GroupPart, Part } from '../layout/parts.ts';
import { allocate, checkShared } from '../memory/allocate.ts';
import { checkPlacement } from '../memory/placement.ts';
import { Storage } from '../memory/storage.ts';
import { remembered } from '../support/cache.ts';
import { invalid, quote } from '../support/errors.ts';
import type { Properties } from '../support/validate.ts';
import { checkBoolean, checkOptions } from '../support/validate.ts';
import { dtypeOf } from '../typed/dtypes.ts';
import type { ArrayLayout } from './array-layout.ts';
import { collect } from './collect.ts';
import { layoutOver, ownedLayout } from './layouts.ts';
import { arrayOver, type RecordArray } from './record-array.ts';
import { StructArray } from './struct-array.ts';

const dtypesIn: (part: Part) => readonly string[] = /* @__PURE__ */ remembered((part: Part) => {
  if (part.kind === 'scalar') return [(part.bits ?? part.encoding).dtype];
  if (part.kind === 'array') return dtypesIn(part.element);
  return [...new Set(part.members.flatMap((member) => dtypesIn(member.part)))];
});

/** Bytes of one dtype read as another are nonsense, so only raw bytes may be any of them. */
export function checkSourceDType(source: unknown, record: GroupPart, method = 'view'): void {
  const [dtype, dtypes] = [dtypeOf(source) ?? 'uint8', dtypesIn(record)];
  if (dtype === 'uint8' || dtypes.includes(dtype)) return;
  if (dtype === 'uint8c' && dtypes.includes('uint8')) return;
  throw invalid(`${method}: source`, `raw bytes, or of a dtype among ${quote(dtypes)}`, source);
}

export function checkStructLayout(
  record: GroupPart,
  settings: Properties,
  method: string,
  growing = false,
): ArrayLayout {
  const planar = checkBoolean(settings.planar ?? false, `${method}: planar`);
  if (planar && dtypesIn(record).includes('int24')) {
    throw invalid(`${method}: a planar dtype`, "a typed array's, such as int32", 'int24');
  }
  return ownedLayout(record, planar, StructArray, growing);
}

export function structArray(
  record: GroupPart,
  contents: unknown,
  settings: Properties,
): RecordArray {
  const layout = checkStructLayout(record, settings, 'array');
  const shared = checkShared(settings.shared ?? false, 'array');
  return arrayOver(
    collect(contents, layout, (length) => allocate(layout, length, undefined, shared)),
  );
}

/** `width` is the bytes that the last record needs. */
export function structView(
  record: GroupPart,
  width: number,
  source: unknown,
  options: unknown,
): RecordArray {
  const settings = checkOptions(options, 'view', ['byteOffset', 'byteStride', 'length']);
  const { byteStride = record.byteLength } = settings;
  checkSourceDType(source, record);
  const whole = byteStride === record.byteLength;
  const { region, length, reach } = checkPlacement(
    source,
    { ...settings, byteStride },
    width,
    whole,
  );
  return arrayOver(
    new Storage(layoutOver(record, region, false, StructArray), [region], length, undefined, reach),
  );
}
