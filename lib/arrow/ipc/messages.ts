import { readInt32 } from '../../support/bytes.ts';
import { Damage } from '../errors.ts';
import { type Content, readHead } from './head.ts';

// Where messages begin and end.

export const END_OF_STREAM: readonly number[] = [255, 255, 255, 255, 0, 0, 0, 0];
/** The word before the length of each message, since Arrow 0.15. */
export const CONTINUATION = -1;
/** Without that word, a larger length shows other bytes: any four characters of text give one. */
const MAX_UNMARKED_HEAD_BYTES = 2 ** 27;

export interface Message {
  readonly content: Content;
  readonly body: Uint8Array;
  /** All of it, from the first word to the end of the body. */
  readonly bytes: Uint8Array;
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
  const headStart = readInt32(bytes, 0) === CONTINUATION ? 8 : 4;
  if (bytes.length < headStart) return { needed: headStart };
  const headEnd = headStart + readInt32(bytes, headStart - 4);
  if (headEnd === headStart) return { endMarker: headStart };
  if (headEnd < headStart) throw new Damage('a message has a negative length');
  if (headStart === 4 && headEnd > MAX_UNMARKED_HEAD_BYTES) throw cutShort();
  if (bytes.length < headEnd) return { needed: headEnd };
  const { content, bodyLength } = readHead(bytes.subarray(headStart, headEnd));
  const end = headEnd + bodyLength;
  return bytes.length < end
    ? { needed: end }
    : { message: { content, body: bytes.subarray(headEnd, end), bytes: bytes.subarray(0, end) } };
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
