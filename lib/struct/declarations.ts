import type { GroupPart } from '../layout/parts.ts';
import { invalid } from '../support/errors.ts';

/** The structs of one shader text, each once and after those that it uses. */
export class Declarations {
  readonly #texts = new Map<string, string>();

  add(name: string, text: string): void {
    const known = this.#texts.get(name);
    if (known !== undefined && known !== text) {
      throw invalid(
        'struct: the name of a nested struct',
        'one that no different struct in it has',
        name,
      );
    }
    this.#texts.set(name, text);
  }

  has(name: string): boolean {
    return this.#texts.has(name);
  }

  toString(): string {
    return [...this.#texts.values()].join('\n');
  }
}

export function block(head: string, lines: readonly string[], tail = ''): string {
  return `${head} {\n${lines.map((line) => `  ${line}\n`).join('')}}${tail}\n`;
}

/** Makes names for the members that only fill a gap. */
export function paddingNamer({ slotOf }: GroupPart): () => string {
  let number = 0;
  return () => {
    while (slotOf.has(`padding${number}`)) number++;
    return `padding${number++}`;
  };
}

/** Where the member before the one in this slot ends. */
export function endBefore({ members }: GroupPart, slot: number): number {
  const before = members[slot - 1];
  return before ? before.byteOffset + before.part.byteLength : 0;
}
