import { readFileSync } from 'node:fs';
import { fromArrow, readArrow } from 'named-typed-tuple/arrow';
import { describe, expect, test } from 'vitest';
import { UNITS, Unit } from './stored/units.js';
import { itemsOf } from './support.js';

describe.each(['file', 'stream', 'batches'])(
  'text, enums and bit fields in the stored %s',
  (form) => {
    const bytes = readFileSync(new URL(`stored/units-v1.${form}.arrow`, import.meta.url));

    test.each([
      ['their struct', [Unit]],
      ['no type', []],
    ])('open whole with %s', async (_, type) => {
      expect(itemsOf(fromArrow(bytes, ...type))).toEqual(UNITS);
      const streamed = [];
      for await (const batch of readArrow([bytes], ...type)) streamed.push(...itemsOf(batch));
      expect(streamed).toEqual(UNITS);
    });

    test('keep the names of enums and the room of text where no type is given', () => {
      const unit = fromArrow(new Uint8Array(bytes)).at(2);
      Object.assign(unit, { name: '8 bytes.', state: 'idle' });
      expect([unit.name, unit.state]).toEqual(['8 bytes.', 'idle']);
      expect(() => Object.assign(unit, { name: '9 bytes..' })).toThrow(RangeError);
    });
  },
);
