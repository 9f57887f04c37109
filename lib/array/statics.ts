import { classOf, invalid, outOfRange, quote } from '../support/errors.ts';
import {
  checkAttached,
  checkBoolean,
  checkInteger,
  checkObject,
  checkOptions,
  isArrayLike,
  isIterable,
  isObject,
  type Properties,
} from '../support/validate.ts';
import type { Family } from '../typed/constructor.ts';
import { dtypeOf } from '../typed/dtypes.ts';
import { wrongCount } from '../typed/sources.ts';
import { allocate } from './allocate.ts';
import { checkEncoding, valueDType } from './encoding.ts';
import { readItem } from './items.ts';
import { copyRecords } from './moves.ts';
import { checkWindow, holdsOther } from './sources.ts';
import { Storage, type Window } from './storage.ts';
import { createArray, TupleArray } from './tuple-array.ts';

/** The most items taken from an iterable that does not tell its length, which may be endless. */
const MAX_UNCOUNTED_ITEMS = 2 ** 24;
const VIEW_OPTIONS = ['byteOffset', 'byteStride', 'length', 'dtype', 'normalized', 'littleEndian'];

/** The factory's `array`, `view` and `planar`. */
export function arrayStatics(family: Family): Properties {
  const { own } = family;
  const { name, fields } = own;
  const checkHasFields = (method: string): void => {
    if (fields.length === 0) throw outOfRange(`${method}: the number of fields`, 'at least 1', 0);
  };

  return {
    array(this: unknown, contents: unknown, options?: unknown): TupleArray {
      checkHasFields('array');
      const settings = checkOptions(options, 'array', ['dtype', 'shared']);
      const encoding = checkEncoding(settings, own.dtype, 'array');
      const shared = checkBoolean(settings.shared ?? false, 'array: shared');
      const blank = (length: number, from?: TupleArray, count = 0): TupleArray => {
        const storage = allocate(own, encoding, length, shared);
        if (from) copyRecords(from.storage, storage, 0, count, 0);
        return createArray(family, storage, family.receiver(this));
      };
      if (typeof contents === 'number') return blank(checkInteger(contents, 'array: length'));
      if (!isIterable(contents))
        throw invalid('array: the first argument', 'a length or an iterable', contents);

      let array = blank(isArrayLike(contents) ? contents.length : 16);
      const type = family.typeIn(valueDType(encoding));
      let count = 0;
      for (const item of contents) {
        if (count === array.length) {
          if (count >= MAX_UNCOUNTED_ITEMS) {
            throw outOfRange(
              'array: an iterable with no length',
              `at most ${MAX_UNCOUNTED_ITEMS} items`,
              contents,
            );
          }
          array = blank(count * 2 || 1, array, count);
        }
        TupleArray.write(array, count, readItem(type, item, `array: item ${count}`));
        count++;
      }
      return count === array.length ? array : blank(count, array, count);
    },

    view(this: unknown, source: unknown, options?: unknown): TupleArray {
      checkHasFields('view');
      const settings = checkOptions(options, 'view', VIEW_OPTIONS);
      const encoding = checkEncoding(settings, own.dtype, 'view');
      if (settings.dtype === undefined && holdsOther(source, [own.dtype])) {
        throw invalid(
          'view: dtype',
          `given for ${name} (${own.dtype}) to view a ${classOf(source)}`,
          undefined,
        );
      }
      const window = checkWindow(source, settings, fields.length * encoding.size);
      return createArray(
        family,
        new Storage(name, encoding, [window], false),
        family.receiver(this),
      );
    },

    planar(this: unknown, source: unknown, options?: unknown): TupleArray {
      if (isObject(options))
        throw invalid('planar: options', 'left out, as there are none', options);
      checkHasFields('planar');
      const named = checkObject(source, 'planar: channels');
      const channels: unknown[] = Array.isArray(source)
        ? source
        : fields.map((field) => named[field]);
      if (channels.length !== fields.length) {
        throw wrongCount('planar: the number of channels', fields.length, channels.length);
      }
      const dtype = dtypeOf(channels[0]);
      const encoding = checkEncoding({ dtype }, own.dtype, 'planar');
      const windows = fields.map((field, slot): Window => {
        const subject = `planar: channel ${quote(field)}`;
        const channel = channels[slot] as Uint8Array;
        if (!dtype || dtypeOf(channel) !== dtype) {
          throw invalid(
            subject,
            dtype ? `a ${classOf(channels[0])} like the first` : 'a typed array',
            channel,
          );
        }
        const { buffer, byteOffset, length } = channel;
        checkAttached(buffer, subject);
        const expected = (channels[0] as Uint8Array).length;
        if (length !== expected)
          throw outOfRange(`${subject}'s length`, `${expected} like the first`, length);
        return {
          source: buffer,
          byteOffset,
          byteStride: encoding.size,
          width: encoding.size,
          length,
        };
      });
      return createArray(family, new Storage(name, encoding, windows, true), family.receiver(this));
    },
  };
}
