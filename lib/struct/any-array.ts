import { RecordArray } from '../array/record-array.ts';
import { invalid } from '../support/errors.ts';
import { ofThisCopy } from '../support/protocol.ts';

export function checkAnyArray(array: unknown, subject: string): RecordArray {
  if (array instanceof RecordArray) return array;
  const expected = `a struct array or a tuple array${ofThisCopy(array, 'struct array', 'tuple array')}`;
  throw invalid(subject, expected, array);
}
