import { lineText } from '../lines.ts';
import type { Statement } from '../tree/tree.ts';
import type { Code } from './code.ts';
import type { Lines } from './expressions.ts';
import { StatementPrinter } from './statements.ts';

// The stack of an error from generated code is given the user's file and line. An engine would
// follow a source map only in its debugger.

/** For one line of generated code: from which column on it is for which of the user's lines. */
export type Stretches = readonly (readonly [column: number, line: number])[];

/** Notes in comments which of the user's lines its own code is for. A 0 goes back to the one before. */
export class LinePrinter extends StatementPrinter {
  readonly #mark = `/*${this.names.fresh('line')} `;

  override statement(statement: Statement, isBraced?: boolean): Lines {
    const own = `${this.#mark}-${statement.line}*/`;
    return super
      .statement(statement, isBraced)
      .map((line) => (line.includes(`${this.#mark}-`) ? line : own + line));
  }

  atLine({ text, level }: Code, line: number): Code {
    return /^[\w$]+$/.test(text)
      ? { text, level }
      : { text: `${this.#mark}${line}*/${text}${this.#mark}0*/`, level };
  }

  /** A source without those comments, and the stretches of each of its lines. */
  split(marked: string, firstLine: number): [source: string, lines: Stretches[]] {
    const [texts, lines]: [string[], Stretches[]] = [[], []];
    let open = [firstLine];
    for (const markedLine of marked.split('\n')) {
      let [text, ...rest] = markedLine.split(this.#mark) as [string, ...string[]];
      const stretches: [number, number][] = [[0, open.at(-1)!]];
      for (const part of rest) {
        const line = Number.parseInt(part, 10);
        // That of a statement has a minus.
        if (line < 0) open = [-line];
        else if (line > 0) open.push(line);
        else if (open.length > 1) open.pop();
        stretches.push([text.length, open.at(-1)!]);
        text += part.slice(part.indexOf('*/') + 2);
      }
      texts.push(text);
      lines.push(stretches);
    }
    return [texts.join('\n'), lines];
  }
}

export interface Trace {
  /** An error that has been made on the first line of the code. */
  readonly sample: () => Error;
  readonly lines: readonly Stretches[];
  /** The name of the generated function, and that of the kernel. */
  readonly names: readonly [own: string, users: string];
}

const PLACE = /(named-typed-tuple\/[\w-]+\.js):(\d+):(\d+)/;

function relocated(frame: string, traces: readonly Trace[]): string {
  const [place, file, line, column] = PLACE.exec(frame) ?? [];
  for (const { sample, lines, names } of place ? traces : []) {
    const [, ownFile, firstLine] = PLACE.exec(sample().stack ?? '') ?? [];
    const own = lines[+line! - +firstLine!]?.findLast(([start]) => start < +column!)?.[1];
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
