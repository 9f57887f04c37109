import { outOfRange, quote, visible } from '../support/errors.ts';
import { checkString } from '../support/validate.ts';

const MAX_CHARACTERS = 2 ** 24;
/** Of the brackets, signs and types in one expression. */
export const MAX_DEPTH = 128;

/** A name, a number or one other character. It is empty at the end. */
export interface Token {
  readonly text: string;
  readonly kind: 'name' | 'number' | 'mark';
  readonly start: number;
}

const LINE_BREAK = /\r\n|[\n\v\f\r\u0085\u2028\u2029]/g;
const BLANK = /[ \t-\r\u0085\u200e\u200f\u2028\u2029\ufeff]+|\/\/[^\n\v\f\r\u0085\u2028\u2029]*/y;
const COMMENT_MARK = /\/\*|\*\//g;
/** Read as another encoding, it has a NUL beside each ASCII character, or its mark is swapped. */
const UTF16 = /^[^\0]{0,3}\0[^\0]\0|^\ufffe/;
const PATTERNS = [
  ['name', /[\p{XID_Start}_]\p{XID_Continue}*/uy],
  [
    'number',
    /0x[\da-f]*(?:\.[\da-f]*)?(?:p[+-]?\d+[fh]?|[iu])?|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?[fhiu]?/iy,
  ],
  ['mark', /[!%&()*+,\-./:;<=>@[\]^{|}~]/y],
] as const;

/** A shader's text, with a place in it. */
export class Reader {
  readonly #code: string;
  readonly #method: string;
  #end = 0;
  #lineStarts: number[] | undefined;
  /** The next token. */
  token!: Token;

  constructor(code: unknown, method: string) {
    this.#code = checkString(code, `${method}: code`);
    this.#method = method;
    const { length } = this.#code;
    if (length > MAX_CHARACTERS)
      throw outOfRange(`${method}: code's length`, `at most ${MAX_CHARACTERS}`, length);
    if (UTF16.test(this.#code))
      this.fail(
        { start: 0 },
        'the text is UTF-16 that was read as another encoding; save the file as UTF-8, or decode it as UTF-16',
      );
    this.moveTo(0);
  }

  lineOf({ start }: Pick<Token, 'start'>): number {
    // Many errors may be kept for later, so the lines are found once.
    this.#lineStarts ??= Array.from(
      this.#code.matchAll(LINE_BREAK),
      ({ 0: mark, index }) => index + mark.length,
    );
    let [low, high] = [0, this.#lineStarts.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#lineStarts[middle]! <= start) low = middle + 1;
      else high = middle;
    }
    return low + 1;
  }

  /** How a message about a place begins. */
  subject(where: Pick<Token, 'start'>): string {
    return `${this.#method}: line ${this.lineOf(where)}`;
  }

  errorAt(where: Pick<Token, 'start'>, message: string): SyntaxError {
    return new SyntaxError(visible(`${this.subject(where)}: ${message}`));
  }

  fail(where: Pick<Token, 'start'>, message: string): never {
    throw this.errorAt(where, message);
  }

  expected(what: string): never {
    const { text } = this.token;
    return this.fail(this.token, `expected ${what}; got ${text ? quote(text) : 'the end'}`);
  }

  #afterComment(start: number): number {
    COMMENT_MARK.lastIndex = start + 2;
    for (let depth = 1; depth > 0; ) {
      const mark =
        COMMENT_MARK.exec(this.#code) ?? this.fail({ start }, 'a comment is never closed');
      depth += mark[0] === '/*' ? 1 : -1;
    }
    return COMMENT_MARK.lastIndex;
  }

  moveTo(from: number): void {
    const code = this.#code;
    let start = from;
    for (;;) {
      BLANK.lastIndex = start;
      if (BLANK.test(code)) start = BLANK.lastIndex;
      else if (code.startsWith('/*', start)) start = this.#afterComment(start);
      else break;
    }
    for (const [kind, pattern] of PATTERNS) {
      pattern.lastIndex = start;
      if (!pattern.test(code)) continue;
      this.#end = pattern.lastIndex;
      this.token = { text: code.slice(start, this.#end), kind, start };
      return;
    }
    if (code[start] === '#') {
      const [directive] = /#\w*/.exec(code.slice(start, start + 20))!;
      this.fail(
        { start },
        `${quote(directive)} is for a preprocessor; pass the text that the GPU gets`,
      );
    }
    if (code[start] === '\ufffd')
      this.fail({ start }, 'a character was lost in decoding; save the file as UTF-8');
    if (start < code.length)
      this.fail(
        { start },
        `${quote(String.fromCodePoint(code.codePointAt(start)!))} is no character of WGSL`,
      );
    this.#end = start;
    this.token = { text: '', kind: 'mark', start };
  }

  next(): Token {
    const { token } = this;
    this.moveTo(this.#end);
    return token;
  }

  /** Whether the marks of an operator come next. */
  isAt(marks: string): boolean {
    return this.token.kind === 'mark' && this.#code.startsWith(marks, this.token.start);
  }

  /** Passes these marks, if they come next. */
  takes(marks: string): boolean {
    const isThere = this.isAt(marks);
    if (isThere) this.moveTo(this.token.start + marks.length);
    return isThere;
  }

  need(mark: string): void {
    if (!this.takes(mark)) this.expected(quote(mark));
  }

  name(): Token {
    return this.token.kind === 'name' ? this.next() : this.expected('a name');
  }

  /** Items with commas between them, and perhaps after the last, up to a closing mark. */
  list<Item>(close: string, item: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.takes(close)) {
      items.push(item());
      if (!this.isAt(close) && !this.takes(',')) this.expected(`"," or ${quote(close)}`);
    }
    return items;
  }

  /** Passes all before a token that `isEnd`, and that stands outside any brackets which open on the way. */
  skipTo(isEnd: (text: string) => boolean): void {
    for (let depth = 0; depth > 0 || !isEnd(this.token.text); this.next()) {
      const { text } = this.token;
      if (/^[({[]$/.test(text)) depth++;
      if (text === '' || (/^[)}\]]$/.test(text) && depth-- === 0)) return;
    }
  }

  /** Passes all up to the closing bracket, and that too. */
  skipPast(close: string): void {
    this.skipTo((text) => text === close);
    this.need(close);
  }
}
