import { arrayPart } from '../access/fixed-arrays.ts';
import type { FixedArrays } from '../access/refs.ts';
import { fixedArraysOf } from '../access/refs.ts';
import { viewFinder } from '../access/value-closures.ts';
import { checkEncoding } from '../layout/encoding.ts';
import type { ArrayPart, Text } from '../layout/parts.ts';
import { scalarPart } from '../layout/parts.ts';
import { invalid, outOfRange } from '../support/errors.ts';
import { decodeLoosely, utf8Length, writeUtf8 } from '../support/utf8.ts';
import { checkWellFormed, isWellFormed } from '../support/validate.ts';

// Text is a fixed array of bytes, and moves as one. Only its refs and items differ.

/** The bytes of text that has been checked, which are an item again. */
class Checked extends Uint8Array {}

const bytesAt = (view: DataView, index: number, length: number): Uint8Array =>
  new Uint8Array(view.buffer, view.byteOffset + index, length);

function textOf(length: number): Text {
  const text: Text = {
    read(view, index) {
      if (view instanceof DataView) return text.read(bytesAt(view, index, length), 0);
      let end = index;
      while (end < index + length && view[end] !== 0) end++;
      return decodeLoosely(view, index, end);
    },
    fits: (value) =>
      typeof value === 'string' &&
      value.length <= length &&
      utf8Length(value) <= length &&
      isWellFormed(value) &&
      !value.includes('\0'),
    write(view, index, value) {
      if (view instanceof DataView) return text.write(bytesAt(view, index, length), 0, value);
      for (let at = index; at < index + length; at++) view[at] = 0;
      writeUtf8(value, view, index);
    },
    check(value, subject) {
      if (text.fits(value)) return value as string;
      const given = checkWellFormed(value, subject);
      if (given.includes('\0'))
        throw invalid(subject, 'text with no NUL, which would end it', given);
      throw outOfRange(
        subject,
        `at most ${length} bytes of UTF-8, not ${utf8Length(given)}`,
        given,
      );
    },
  };
  return text;
}

export function textPart(length: number): ArrayPart {
  const bytes = arrayPart(scalarPart(checkEncoding({}, 'uint8', 'struct')), length, 1);
  const text = textOf(length);
  const access: FixedArrays = {
    ...fixedArraysOf(bytes),
    read(reader, _element, _length, item) {
      if (item instanceof Checked && item.length === length) return item as unknown as unknown[];
      const checked = new Checked(length);
      text.write(checked, 0, text.fits(item) ? (item as string) : text.check(item, reader.here));
      return checked as unknown as unknown[];
    },
    copier({ zoom, firstLeaf }, readByte, layout) {
      const { view, spacing, index } = layout.leaves[firstLeaf]!;
      const find = viewFinder(layout, view);
      return (values, at) => {
        // This throws if the record is gone.
        readByte(values, at * zoom);
        return text.read(find(values) as Uint8Array, at * zoom * spacing + index);
      };
    },
  };
  return { ...bytes, access, text };
}
