import { originals } from '../kernel/arguments.ts';
import { libraryKind } from '../support/protocol.ts';
import { isRecord } from '../value/structure.ts';
import { lineOf, membersOf } from './entries.ts';
import { ARROW_EXPORTS, createSamples, ENTRIES, smallerSamples } from './library.ts';

/** The topic of an export, or of a function on one, such as `record.of`. */
export function exportTopic(thing: unknown, ownExports: object): string | undefined {
  for (const [name, value] of [...Object.values(ENTRIES), ownExports].flatMap(Object.entries)) {
    if (value === thing) return name;
    const member = membersOf(name).find((key) => Object.hasOwn(value, key) && value[key] === thing);
    if (member) return `${name}.${member}`;
  }
  if (Object.isFrozen(thing) && Object.hasOwn(thing as object, 'rolldown')) return 'kernels';
  return typeof thing === 'function' && Object.hasOwn(ARROW_EXPORTS, thing.name)
    ? thing.name
    : undefined;
}

const allSamples = (): [kind: string, sample: object][] => [
  ...Object.entries(createSamples()),
  ...smallerSamples(),
];

/** The topics that a method may belong to. Those made anew for each type are known by their source. */
export function methodTopics(method: { readonly name: string }): string[] {
  const [samples, others] = [allSamples(), allSamples()];
  const candidates = samples.flatMap(([kind, object], at) => {
    const owner = lineOf(kind).find((one) => membersOf(one).includes(method.name));
    const sample: unknown = owner && Reflect.get(object, method.name);
    if (typeof sample !== 'function') return [];
    const perType = sample !== Reflect.get(others[at]![1], method.name);
    return [{ topic: `${owner}.${method.name}`, sample, perType }];
  });
  const own = candidates.filter(({ sample }) => sample === method);
  const perType = candidates.filter((candidate) => candidate.perType);
  const alike = candidates.filter(({ sample }) => String(sample) === String(method));
  if (own.length === 0 && String(method).includes('[native code]')) return [];
  // Compiled methods differ even in their source.
  return ([own, alike].find((found) => found.length > 0) ?? perType).map(({ topic }) => topic);
}

const KNOWN_BY_BRAND = [
  'ref',
  'structRef',
  'fixedArray',
  'list',
  'array',
  'mesh',
  'structArray',
  'kernelFunction',
];

/** The kind of an object: the one with the most members, of those whose members it has. */
export function ownerOf(object: object): string | undefined {
  // Every Date has a ref's two members, and a record may lack `setValue`.
  const kind = libraryKind(object);
  if (kind === 'ref') return 0 in object ? 'ref' : 'structRef';
  if (kind === 'fixed array') return 'fixedArray';
  if (kind === 'tuple array' || kind === 'struct array') {
    if ('push' in object) return 'list';
    if (kind === 'tuple array') return 'array';
    return Object.hasOwn(object, 'bytes') ? 'mesh' : 'structArray';
  }
  if (isRecord(object)) return 'record';
  // A matcher has a kernel's one member.
  if (originals.has(object)) return 'kernelFunction';
  const fitting = allSamples().filter(
    ([owner, sample]) =>
      !KNOWN_BY_BRAND.includes(owner) &&
      typeof sample === typeof object &&
      membersOf(owner).every((member) => member in object || !(member in sample)),
  );
  return fitting
    .map(([owner]) => owner)
    .sort((a, b) => membersOf(b).length - membersOf(a).length)[0];
}
