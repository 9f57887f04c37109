import { lineText } from '../lines.ts';
import type { Statement } from '../tree/tree.ts';
import type { Lines } from './expressions.ts';
import { StatementPrinter } from './statements.ts';

// The stack of an error from generated code is given the user's file and line. An engine would
// follow a source map only in its debugger.

/** Notes in a comment which of the user's lines each of its own is for. */
export class LinePrinter extends StatementPrinter {
  readonly #mark = `/*${this.names.fresh('line')} `;

  override statement(statement: Statement, isBraced?: boolean): Lines {
    const own = `${this.#mark}${statement.line}*/`;
    return super
      .statement(statement, isBraced)
      .map((line) => (line.includes(this.#mark) ? line : own + line));
  }

  /** A source without those comments, and the user's line for each of its lines. */
  split(marked: string, firstLine: number): [source: string, lines: number[]] {
    const [texts, lines]: [string[], number[]] = [[], []];
    for (const text of marked.split('\n')) {
      const [start, ...rest] = text.split(this.#mark);
      lines.push(rest[0] ? Number.parseInt(rest[0], 10) : (lines.at(-1) ?? firstLine));
      texts.push(start + rest.map((part) => part.slice(part.indexOf('*/') + 2)).join(''));
    }
    return [texts.join('\n'), lines];
  }
}

export interface Trace {
  /** An error that has been made on the first line of the code. */
  readonly sample: () => Error;
  readonly lines: readonly number[];
  /** The name of the generated function, and that of the kernel. */
  readonly names: readonly [own: string, users: string];
}

const PLACE = /(named-typed-tuple\/[\w-]+\.js):(\d+):\d+/;

function relocated(frame: string, traces: readonly Trace[]): string {
  const [place, file, line] = PLACE.exec(frame) ?? [];
  for (const { sample, lines, names } of place ? traces : []) {
    const [, ownFile, firstLine] = PLACE.exec(sample().stack ?? '') ?? [];
    const own = lines[+line! - +firstLine!];
    if (file === ownFile && own)
      return frame.replace(place!, () => `${lineText(own)}:1`).replace(names[0], () => names[1]);
  }
  return frame;
}

/** Gives what has been thrown. */
export function withUsersLines(thrown: unknown, traces: readonly Trace[]): unknown {
  const stack: unknown = thrown instanceof Error && thrown.stack;
  if (typeof stack === 'string' && PLACE.test(stack)) {
    const frames = stack.split('\n').map((frame) => relocated(frame, traces));
    Reflect.set(thrown as Error, 'stack', frames.join('\n'));
  }
  return thrown;
}
