import { readInt32 } from '../../support/bytes.ts';
import { outOfRange } from '../../support/errors.ts';
import { Damage } from '../errors.ts';
import type { Supply } from '../supply.ts';
import {
  footerLengthIn,
  hasMagic,
  MAX_PADDING_BYTES,
  messagesOfFile,
  PADDED_MAGIC_BYTES,
  startOfMessages,
  TRAILER_BYTES,
} from './file.ts';
import {
  bytesAfterEnd,
  CONTINUATION,
  cutShort,
  type Message,
  type Next,
  nextIn,
} from './messages.ts';
import { Pending } from './pending.ts';
import { joinedFiles, refuseOtherFormats } from './refusals.ts';

// The messages of a file or a stream whose bytes come in chunks.

/** Its length has 32 bits. */
const MAX_FOOTER_BYTES = 2 ** 31;

function tooMany(subject: string, maxBytes: number, count: number): RangeError {
  return outOfRange(`readArrow: the bytes of ${subject}`, `at most ${maxBytes} (maxBytes)`, count);
}

/** Waits for the message or the end marker that begins at `start`. */
async function nextOf(
  pending: Pending,
  start: number,
  maxBytes: number,
): Promise<Exclude<Next, { needed: number }>> {
  for (;;) {
    const next = nextIn(pending.bytes.subarray(start));
    if (!('needed' in next)) return next;
    if (next.needed > maxBytes) throw tooMany('a batch', maxBytes, next.needed);
    if (!(await pending.reach(start + next.needed))) throw cutShort();
  }
}

/** The footer is of no use here, but it must be all that is left. */
async function checkFooter(pending: Pending): Promise<void> {
  const count = await pending.drain(TRAILER_BYTES, MAX_FOOTER_BYTES);
  if (count > MAX_FOOTER_BYTES) throw bytesAfterEnd();
  const padding = count - TRAILER_BYTES - footerLengthIn(pending.bytes);
  if (padding < 0) throw new Damage('its footer is longer than its last bytes');
  if (padding > MAX_PADDING_BYTES) throw joinedFiles();
}

async function* messagesInFile(pending: Pending, maxBytes: number): AsyncGenerator<Message> {
  await pending.reach(MAX_PADDING_BYTES + 8);
  const start = startOfMessages(pending.bytes);
  const first = start === undefined ? undefined : await nextOf(pending, start, maxBytes);
  if (!(first && 'message' in first && first.message.content.kind === 'schema')) {
    // Only the footer has the schema, as apache-arrow and Polars write files, so all must be held.
    if (await pending.reach(maxBytes + 1)) {
      throw tooMany('a file with its schema last', maxBytes, pending.bytes.length);
    }
    return yield* messagesOfFile(pending.bytes);
  }
  pending.skip(start!);
  const isMarked = (): boolean => readInt32(pending.bytes, 0) === CONTINUATION;
  const marksMessages = isMarked();
  // Some writers go from the last batch straight to the footer.
  while (!(marksMessages && (await pending.reach(4)) && !isMarked())) {
    const next = await nextOf(pending, 0, maxBytes);
    pending.skip('message' in next ? next.message.bytes.length : next.endMarker);
    if (!('message' in next)) break;
    yield next.message;
  }
  await checkFooter(pending);
}

/** `onUnmarkedEnd` is called if a stream ends between two messages. */
export async function* messagesIn(
  chunks: Supply,
  maxBytes: number,
  onUnmarkedEnd: () => void,
): AsyncGenerator<Message> {
  const pending = new Pending(chunks);
  await pending.reach(PADDED_MAGIC_BYTES);
  refuseOtherFormats(pending.bytes);
  if (hasMagic(pending.bytes, 0)) return yield* messagesInFile(pending, maxBytes);
  while (await pending.reach(1)) {
    const next = await nextOf(pending, 0, maxBytes);
    if ('endMarker' in next) {
      if (await pending.reach(next.endMarker + 1)) throw bytesAfterEnd();
      return;
    }
    pending.skip(next.message.bytes.length);
    yield next.message;
  }
  onUnmarkedEnd();
}
