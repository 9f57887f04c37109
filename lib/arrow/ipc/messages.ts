import { readInt32 } from '../../support/bytes.ts';
import { Damage } from './damage.ts';
import { checkHead, type Head } from './guard.ts';

// Where messages begin and end. What is in them is flechette's to read and write.

export const END_OF_STREAM: readonly number[] = [255, 255, 255, 255, 0, 0, 0, 0];
/** "ARROW1", which in a file is padded to 8 bytes. */
export const MAGIC: readonly number[] = [65, 82, 82, 79, 87, 49];
export const PADDED_MAGIC_BYTES = 8;

export interface Message extends Head {
  readonly bytes: Uint8Array;
  /** Where its metadata begins in those bytes. */
  readonly headStart: number;
}

export function hasMagic(bytes: Uint8Array, at: number): boolean {
  return MAGIC.every((byte, index) => bytes[at + index] === byte);
}

export type Next =
  | { readonly message: Message }
  /** The marker at the end of a stream, of so many bytes. */
  | { readonly endMarker: number }
  /** More is known once there are this many bytes. */
  | { readonly needed: number };

/** What begins these bytes. */
export function nextIn(bytes: Uint8Array): Next {
  if (bytes.length < 4) return { needed: 4 };
  // Before Arrow 0.15, the length had no marker before it.
  const headStart = readInt32(bytes, 0) === -1 ? 8 : 4;
  if (bytes.length < headStart) return { needed: headStart };
  const headEnd = headStart + readInt32(bytes, headStart - 4);
  if (headEnd === headStart) return { endMarker: headStart };
  if (headEnd < headStart) throw new Damage('a message has a negative length');
  if (bytes.length < headEnd) return { needed: headEnd };
  const head = checkHead(bytes.subarray(headStart, headEnd));
  const end = headEnd + head.bodyLength;
  return bytes.length < end
    ? { needed: end }
    : { message: { ...head, headStart, bytes: bytes.subarray(0, end) } };
}

export function cutShort(): Damage {
  return new Damage('it ends before its end marker, or is no Arrow IPC file or stream');
}

export function bytesAfterEnd(): Damage {
  return new Damage('more bytes follow its end marker');
}

/** The messages of a whole stream, and whether it has a marker at its end. */
export function messagesOfStream(bytes: Uint8Array): { messages: Message[]; isMarked: boolean } {
  const messages: Message[] = [];
  for (let at = 0; at < bytes.length; at += messages.at(-1)!.bytes.length) {
    const next = nextIn(bytes.subarray(at));
    if ('needed' in next) throw cutShort();
    if ('endMarker' in next && at + next.endMarker < bytes.length) throw bytesAfterEnd();
    if ('endMarker' in next) return { messages, isMarked: true };
    messages.push(next.message);
  }
  return { messages, isMarked: false };
}
