import { readUint32, readUint64 } from '../bytes.ts';
import { misfit } from '../errors.ts';
import type { Writer } from '../writer.ts';

// The 16-byte cells whose values are strings.

const MAX_SCALE = 28;
const MAX_MANTISSA = (1n << 96n) - 1n;
const CROCKFORD = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';

export function setDecimal({ view }: Writer, at: number, text: string): void {
  const [whole = '', fraction = ''] = text.replace(/^[+-]?0*/, '').split('.');
  // Measured before it is parsed, since parsing is slow for very long digits.
  const short = fraction.length <= MAX_SCALE && whole.length <= MAX_SCALE + 1;
  const mantissa = short ? BigInt(whole + fraction) : undefined;
  if (mantissa === undefined || mantissa > MAX_MANTISSA) {
    throw misfit(`a decimal of at most ${MAX_SCALE} places whose digits fit 96 bits`, text);
  }
  view.setUint8(at + 2, fraction.length);
  view.setUint8(at + 3, text.startsWith('-') && mantissa > 0n ? 0x80 : 0);
  view.setBigUint64(at + 4, mantissa, true);
  view.setUint32(at + 12, Number(mantissa >> 64n), true);
}

export function getDecimal(bytes: Uint8Array, at: number): string {
  let mantissa = readUint64(bytes, at + 4) | (BigInt(readUint32(bytes, at + 12)) << 64n);
  let scale = bytes[at + 2]! & 0x1f;
  if (scale > MAX_SCALE) {
    // As NodeDB reads it.
    const divisor = BigInt(10 ** (scale - MAX_SCALE));
    mantissa = (mantissa + divisor / 2n) / divisor;
    scale = MAX_SCALE;
  }
  const digits = String(mantissa).padStart(scale + 1, '0');
  const sign = bytes[at + 3]! & 0x80 && mantissa > 0n ? '-' : '';
  return sign + (scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`);
}

export function setUuid({ view }: Writer, at: number, text: string): void {
  const hex = text.replaceAll('-', '');
  for (let word = 0; word < 4; word++) {
    view.setUint32(at + 4 * word, Number.parseInt(hex.slice(8 * word, 8 * word + 8), 16));
  }
}

export function setUlid({ view }: Writer, at: number, text: string): void {
  let number = 0n;
  for (const digit of text.toUpperCase()) {
    number = (number << 5n) | BigInt(CROCKFORD.indexOf(digit));
  }
  view.setBigUint64(at, number >> 64n);
  view.setBigUint64(at + 8, number);
}

export function getUlid(bytes: Uint8Array, at: number): string {
  let text = '';
  // 26 digits hold 130 bits, so two zero bits come first.
  let [bits, bitCount] = [0, 2];
  for (let byte = 0; byte < 16; byte++) {
    bits = (bits << 8) | bytes[at + byte]!;
    for (bitCount += 8; bitCount >= 5; bitCount -= 5) {
      text += CROCKFORD[(bits >> (bitCount - 5)) & 31];
    }
  }
  return text;
}
