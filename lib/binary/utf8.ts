import { decodeStrictly } from '../support/utf8.ts';
import { damaged } from './errors.ts';

export function decodeUtf8(bytes: Uint8Array, start: number, end: number): string {
  const text = decodeStrictly(bytes, start, end);
  if (text === undefined) throw damaged('CorruptCell', 'the text is not UTF-8', start);
  return text;
}
