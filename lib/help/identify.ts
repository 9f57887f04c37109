import { isRef } from '../typed/model.ts';
import { isRecord } from '../value/structure.ts';
import { allTopics, membersOf, splitTopic } from './entries.ts';
import { createSamples, ENTRIES } from './library.ts';

/** The topic of an export, or of a function on one, such as `record.of`. */
export function exportTopic(thing: unknown, ownExports: object): string | undefined {
  for (const [name, value] of [...Object.values(ENTRIES), ownExports].flatMap(Object.entries)) {
    if (value === thing) return name;
    const member = membersOf(name).find((key) => Object.hasOwn(value, key) && value[key] === thing);
    if (member) return `${name}.${member}`;
  }
  return undefined;
}

/** The topics that a method may belong to. Those made anew for each type are known by their source. */
export function methodTopics(method: { readonly name: string }): string[] {
  const [samples, others] = [createSamples(), createSamples()];
  const candidates = allTopics().flatMap((topic) => {
    const [owner, member] = splitTopic(topic);
    const sample: unknown =
      member === method.name && samples[owner] && Reflect.get(samples[owner], member);
    return typeof sample === 'function'
      ? [{ topic, sample, perType: sample !== Reflect.get(others[owner]!, member) }]
      : [];
  });
  const own = candidates.filter(({ sample }) => sample === method);
  const perType = candidates.filter((candidate) => candidate.perType);
  const alike = perType.filter(({ sample }) => String(sample) === String(method));
  if (own.length === 0 && String(method).includes('[native code]')) return [];
  // Compiled methods differ even in their source.
  return ([own, alike].find((found) => found.length > 0) ?? perType).map(({ topic }) => topic);
}

/** The kind of an object: the one with the most members, of those whose members it has. */
export function ownerOf(object: object): string | undefined {
  // Every Date has a ref's two members, and a record may lack `setValue`.
  if (isRef(object)) return 'ref';
  if (isRecord(object)) return 'record';
  const fitting = Object.entries(createSamples()).filter(
    ([owner, sample]) =>
      owner !== 'ref' &&
      typeof sample === typeof object &&
      membersOf(owner).every((member) => member in object || !(member in sample)),
  );
  return fitting
    .map(([owner]) => owner)
    .sort((a, b) => membersOf(b).length - membersOf(a).length)[0];
}
