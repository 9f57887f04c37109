import { remembered } from '../support/cache.ts';
import { invalid, quote } from '../support/errors.ts';
import { isIndexText } from '../support/validate.ts';
import { type Field, isLeaf, type Leaf, type Path } from './fields.ts';
import { isText } from './parts.ts';

// Fields as users name them in text, such as `'lights.2.color.x'`.

const MAX_PATH_LENGTH = 2000;

/** For messages. A fixed array shows as its length in brackets. */
export function pathText(path: Path): string {
  return path.map((step) => (typeof step === 'number' ? `[${step}]` : step)).join('.');
}

/** A field, and which of its elements is meant. */
export interface Found {
  readonly field: Field;
  /** The index in each fixed array on the way. */
  readonly indexes: readonly number[];
  /** In an interleaved record. */
  readonly byteOffset: number;
}

function findWithin({ field, indexes, byteOffset }: Found, path: string): Found | undefined {
  const { part, children } = field;
  // A name may have dots of its own, so each dot is tried as the end of the first step.
  for (let end = path.length; end >= 0; end = end === 0 ? -1 : path.lastIndexOf('.', end - 1)) {
    const first = path.slice(0, end);
    let next: Found | undefined;
    if (part.kind === 'group' && part.slotOf.has(first)) {
      const slot = part.slotOf.get(first)!;
      const offset = byteOffset + part.members[slot]!.byteOffset;
      next = { field: children[slot]!, indexes, byteOffset: offset };
    } else if (part.kind === 'array' && !part.text && isIndexText(first) && +first < part.length) {
      const offset = byteOffset + +first * part.byteStride;
      next = { field: children[0]!, indexes: [...indexes, +first], byteOffset: offset };
    }
    const found = next && (end === path.length ? next : findWithin(next, path.slice(end + 1)));
    if (found) return found;
  }
  return undefined;
}

export function findField(root: Field, path: unknown): Found | undefined {
  if (typeof path !== 'string' || path.length > MAX_PATH_LENGTH) return undefined;
  return findWithin({ field: root, indexes: [], byteOffset: 0 }, path);
}

/** A path to the first number of a field, to show in a message. */
export function examplePath({ part, children }: Field): string {
  const first = part.kind === 'group' ? part.fields[0]! : '0';
  return isLeaf(children[0]!) || isText(children[0]!.part)
    ? first
    : `${first}.${examplePath(children[0]!)}`;
}

/** The leaf that a path leads to, and its bytes from the first of that leaf's values. */
export function checkLeafPath(
  root: Field,
  path: unknown,
  subject: string,
  orElse = '',
): [leaf: Leaf, shift: number] {
  const { field, indexes = [] } = findField(root, path) ?? {};
  if (field && isText(field.part))
    throw invalid(subject, `the path of a number, not of text${orElse}`, path);
  if (!field || !isLeaf(field)) {
    const example = field ? `${path}.${examplePath(field)}` : examplePath(root);
    throw invalid(subject, `the path of a number, such as ${quote(example)}${orElse}`, path);
  }
  const shifts = indexes.map((index, depth) => index * field.repeats[depth]!.byteStride);
  return [field, shifts.reduce((sum, shift) => sum + shift, 0)];
}

/** Puts first the path that `findField` would take for the same text: the longer name wins. */
function byPrecedence(a: readonly string[], b: readonly string[]): number {
  const step = a.findIndex((name, index) => name !== b[index]);
  return (b[step]?.length ?? -1) - (a[step]?.length ?? -1) || a.length - b.length;
}

/**
 * A channel's name is its path without the indexes. Where that is the same for two, as for the
 * fields `'a.b'` and `a: { b }`, the second has its names as JSON.
 */
export const channelNames = /* @__PURE__ */ remembered((leaves: readonly Leaf[]): string[] => {
  const paths = leaves.map(({ path }) => path.filter((step) => typeof step === 'string'));
  const owners = new Map<string, string[]>();
  for (const path of paths) {
    const rival = owners.get(path.join('.'));
    if (!rival || byPrecedence(path, rival) < 0) owners.set(path.join('.'), path);
  }
  return paths.map((path) => {
    if (owners.get(path.join('.')) === path) return path.join('.');
    let name = JSON.stringify(path);
    while (owners.has(name)) name = JSON.stringify(name);
    return name;
  });
});
