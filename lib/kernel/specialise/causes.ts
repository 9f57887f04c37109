import type { Node } from '../parse/syntax.ts';
import type { KernelReason } from '../reasons.ts';
import type { Variable } from '../tree/tree.ts';

// Once other code may run, little is known of what follows, and much of that may run other code too.
// Only the first of such a chain is worth telling.

const REMEDIES: Partial<Record<Node['type'], string>> = {
  CallExpression: 'Take it out of the loop, or call a function that can be inlined.',
  NewExpression: 'Make the object before the loop, or write it as a literal.',
  MemberExpression:
    'Read it into a constant before the loop, or keep such data in records or in a typed array.',
};

export const remedyFor = ({ type }: Node): string =>
  REMEDIES[type] ?? 'Work on numbers there, or take it out of the loop.';

export interface OtherCode {
  readonly line: number;
  readonly quote: string;
  /** A global, or an outer variable that is given an object. */
  readonly isName: boolean;
}

const claimOf = ({ quote, isName }: OtherCode): string =>
  `${quote} ${isName ? 'counts as' : 'may run'} other code`;

/** It lasts from pass to pass, since an early one, which knows the most, sees a cause best. */
export class Causes {
  readonly reasons = new Map<string, KernelReason>();
  /** The variables that are unknown for a cause that has been told. */
  readonly #explained = new Set<Variable>();
  #count = 0;
  #countAtStart = 0;

  /** Walks one expression or statement. */
  within<Result>(walk: () => Result): Result {
    const outer = this.#countAtStart;
    this.#countAtStart = this.#count;
    const result = walk();
    this.#countAtStart = outer;
    return result;
  }

  /** Whether the node at hand has met what a cause has led to. */
  get isExplained(): boolean {
    return this.#count > this.#countAtStart;
  }

  noteEffect(): void {
    this.#count++;
  }

  noteGiven(variable: Variable): void {
    if (this.isExplained) this.#explained.add(variable);
  }

  noteRead(variable: Variable): void {
    if (this.#explained.has(variable)) this.#count++;
  }

  #tell(subject: string, line: number, message: string): void {
    if (!this.reasons.has(subject)) this.reasons.set(subject, { line, message });
  }

  /** `subject` is the same for all that has one cause. */
  tellInLoop(subject: string, code: OtherCode, remedy: string): void {
    this.#tell(
      subject,
      code.line,
      `${claimOf(code)}, so each access in its loop is checked. ${remedy}`,
    );
  }

  /** `title` is what a loop can no longer rely on. */
  tellBeforeLoop(code: OtherCode, title: string): void {
    const remedy =
      'Read what the loops need into constants before it, or take it out of the kernel.';
    this.#tell(code.quote, code.line, `${claimOf(code)}, which may change \`${title}\`. ${remedy}`);
  }
}
