import { checkEncoding } from '../layout/encoding.ts';
import { allocate, checkShared } from '../memory/allocate.ts';
import { bindChannels, channelIn, checkChannels } from '../memory/channels.ts';
import { checkPlacement } from '../memory/placement.ts';
import { Storage } from '../memory/storage.ts';
import { classOf, invalid, outOfRange } from '../support/errors.ts';
import { checkBoolean, checkOptions, isObject, type Properties } from '../support/validate.ts';
import type { Family } from '../typed/constructor.ts';
import { dtypeOf } from '../typed/dtypes.ts';
import type { DType } from '../typed/types.ts';
import type { TupleLayout } from './array-layout.ts';
import { collect } from './collect.ts';
import { layoutOver, tupleLayout, tupleRecord } from './layouts.ts';
import { arrayOver, type RecordArray } from './record-array.ts';

const ARRAY_OPTIONS = ['dtype', 'normalized', 'planar', 'shared'];
const VIEW_OPTIONS = ['byteOffset', 'byteStride', 'length', 'dtype', 'normalized', 'littleEndian'];

/** The layout that the options of `array` ask for. */
export function checkOwnedLayout(family: Family, settings: Properties): TupleLayout {
  const encoding = checkEncoding(settings, family.own.dtype, 'array');
  const planar = checkBoolean(settings.planar ?? false, 'array: planar');
  if (planar && !encoding.native) {
    throw invalid('array: a planar dtype', "a typed array's, such as int32", encoding.dtype);
  }
  return tupleLayout(family, encoding, planar);
}

/** The factory's `array`, `view` and `planar`. */
export function arrayStatics(family: Family): Properties {
  const { own } = family;
  const { name, fields } = own;
  const checkHasFields = (method: string): void => {
    if (fields.length === 0) throw outOfRange(`${method}: the number of fields`, 'at least 1', 0);
  };

  /** Bytes of one dtype read as another are nonsense, so only raw bytes may be any of them. */
  const dtypeToView = (source: unknown): DType => {
    const dtype = dtypeOf(source) ?? 'uint8';
    if (dtype === 'uint8' || dtype === own.dtype) return own.dtype;
    // Pixels stay clamped, as they are through the ImageData itself.
    if (dtype === 'uint8c' && own.dtype === 'uint8') return dtype;
    const expected = `given for ${name} (${own.dtype}) to view a ${classOf(source)}`;
    throw invalid('view: dtype', `${expected}: pass { dtype: '${dtype}' }`, undefined);
  };

  return {
    array(this: unknown, contents: unknown, options?: unknown): RecordArray {
      checkHasFields('array');
      const settings = checkOptions(options, 'array', ARRAY_OPTIONS);
      const layout = checkOwnedLayout(family, settings);
      const shared = checkShared(settings.shared ?? false, 'array');
      const factory = family.receiver(this);
      return arrayOver(
        collect(contents, layout, (length) => allocate(layout, length, factory, shared)),
      );
    },

    view(this: unknown, source: unknown, options?: unknown): RecordArray {
      checkHasFields('view');
      const settings = checkOptions(options, 'view', VIEW_OPTIONS);
      const dtype = settings.dtype === undefined ? dtypeToView(source) : own.dtype;
      const encoding = checkEncoding(settings, dtype, 'view');
      const record = tupleRecord(family, encoding);
      const { region, length, reach } = checkPlacement(source, settings, record.byteLength);
      const layout = layoutOver(record, region, false);
      return arrayOver(new Storage(layout, [region], length, family.receiver(this), reach));
    },

    planar(this: unknown, source: unknown, options?: unknown): RecordArray {
      if (isObject(options)) {
        throw invalid('planar: options', 'left out, as there are none', options);
      }
      checkHasFields('planar');
      const first = channelIn(checkChannels(source, fields.length, 'planar'), 0, fields[0]!);
      const encoding = checkEncoding({ dtype: dtypeOf(first) }, own.dtype, 'planar');
      const storage = allocate(tupleLayout(family, encoding, true), 0, family.receiver(this));
      bindChannels(storage, source, 'planar');
      return arrayOver(storage);
    },
  };
}
