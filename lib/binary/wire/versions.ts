import type { Definition, Field, FieldType } from '../definition.ts';
import { sameNames } from '../field.ts';

/** Schemas may hold one another many times over, so each pair is compared once. */
type Verdicts = Map<Definition, Map<Definition, boolean>>;

function decodesAlike(a: FieldType, b: FieldType, verdicts: Verdicts): boolean {
  if (a.kind !== b.kind) return false;
  if ('name' in a) return a.name === (b as typeof a).name;
  return 'Class' in a
    ? a.Class === (b as typeof a).Class
    : isVersionOf(a.definition, (b as typeof a).definition, verdicts);
}

/** Whether what `own` decodes has every field of `wanted`, as a later version's does. */
export function isVersionOf(wanted: Definition, own: Definition, given?: Verdicts): boolean {
  if (wanted === own || !sameNames(wanted, own)) return wanted === own;
  const verdicts: Verdicts = given ?? new Map();
  const known = verdicts.get(wanted) ?? new Map<Definition, boolean>();
  verdicts.set(wanted, known);
  const has = ({ name, optional, type }: Field, slot: number): boolean => {
    const field = own.fields[slot];
    return (
      field?.name === name &&
      field.optional === optional &&
      decodesAlike(type, field.type, verdicts)
    );
  };
  if (!known.has(own)) known.set(own, wanted.fields.every(has));
  return known.get(own)!;
}
