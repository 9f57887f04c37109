import { invalid, outOfRange } from '../support/errors.ts';
import { checkString } from '../support/validate.ts';

const MAX_FIELDS = 65_536;

/** The names of a record. The rows of one table share theirs, and so never change it. */
export class Header {
  readonly names: string[] = [];
  readonly slotOf = new Map<string, number>();

  constructor(names: readonly unknown[], method: string) {
    this.add(names, method);
  }

  /** Adds all of the names, or none. */
  add(names: readonly unknown[], method: string): void {
    const total = this.names.length + names.length;
    if (total > MAX_FIELDS)
      throw outOfRange(`${method}: the number of fields`, `at most ${MAX_FIELDS}`, total);
    const added = new Set<string>();
    for (const given of names) {
      const name = checkString(given, `${method}: a name`);
      if (this.slotOf.has(name) || added.has(name))
        throw invalid(`${method}: a name`, 'distinct from the others', name);
      added.add(name);
    }
    for (const name of added) this.slotOf.set(name, this.names.push(name) - 1);
  }
}

let latest = new Header([], '');

/** A header that must not be added to. */
export function sharedHeader(names: readonly unknown[], method: string): Header {
  const known = latest.names;
  let same = known.length === names.length;
  for (let slot = 0; same && slot < known.length; slot++) same = known[slot] === names[slot];
  if (!same) latest = new Header(names, method);
  return latest;
}
