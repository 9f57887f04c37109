import { invalid, quote } from '../support/errors.ts';
import { type TupleType, toScalar } from '../typed/model.ts';
import { readFields } from '../typed/sources.ts';
import type { ItemReader } from './hot-paths.ts';

export function itemReader(type: TupleType): ItemReader {
  const { fields, bigints } = type;
  return (item, given) => {
    const subject = (): string => (typeof given === 'number' ? `array: item ${given}` : given);
    const values = readFields(item, fields, subject);
    return fields.map((field, slot) => {
      const value = values[slot];
      if (typeof value === (bigints ? 'bigint' : 'number')) return value;
      if (bigints) return toScalar(type, value, field);
      throw invalid(`${subject()}: field ${quote(field)}`, 'a number', value);
    });
  };
}
