import { leafAccess } from '../access/value-closures.ts';
import type { Path, Repeat } from '../layout/fields.ts';
import type { Layout } from '../layout/layout.ts';
import { isText, type Text } from '../layout/parts.ts';
import { leafStorage } from '../memory/leaf-storage.ts';
import type { Storage } from '../memory/storage.ts';
import { scalarTarget, textTarget } from './field-targets.ts';
import type { Header } from './header.ts';
import type { Settings } from './settings.ts';
import type { Target } from './targets.ts';

// Which column of a table goes to which value of a record.

export interface Column {
  readonly name: string;
  readonly column: number;
  readonly target: Target;
  readonly leaf: number;
  /** The bytes from the leaf's first value to this one. */
  readonly shift: number;
  readonly text: Text | undefined;
}

/** Takes a row's converted value for one column. */
export type Sink = (row: number, value: unknown) => void;

/** The name of each value of a field, such as `weights.2`, with its bytes from the first. */
function* valuesOf(
  path: Path,
  repeats: readonly Repeat[],
): Generator<[name: string, shift: number]> {
  const count = repeats.reduce((product, { length }) => product * length, 1);
  for (let number = 0; number < count; number++) {
    let [depth, rest, shift] = [0, count, 0];
    const steps = path.map((step) => {
      const repeat = repeats[depth];
      if (typeof step === 'string') return step;
      depth++;
      rest /= repeat!.length;
      const index = Math.floor(number / rest) % repeat!.length;
      shift += index * repeat!.byteStride;
      return index;
    });
    yield [steps.join('.'), shift];
  }
}

export function columnsFor(
  { fields, leaves }: Layout,
  header: Header,
  settings: Settings,
): Column[] {
  const has = (path: string): boolean => header.find(path) !== undefined;
  const columns: Column[] = [];
  for (const [leaf, own] of leaves.entries()) {
    const add = (values: Iterable<[string, number]>, target: Target, text?: Text): void => {
      for (const [path, shift] of values) {
        const slot = header.find(path);
        if (slot === undefined) throw header.unknownName('toArray: the name of each field', path);
        const [name, column] = [header.names[slot]!, header.columns[slot]!];
        columns.push({ name, column, target, leaf, shift, text });
      }
    };
    // A text is a fixed array of bytes, so its field comes just before its leaf.
    const { part, path } = fields[own.number - 1]!;
    if (isText(part)) {
      const texts = () => valuesOf(path, own.repeats.slice(0, -1));
      const [first] = texts().next().value as [string];
      // A table may instead have a column for each byte, as for any other fixed array.
      if (has(first) || !has(`${first}.0`)) {
        add(texts(), textTarget(part.text, part.length), part.text);
        continue;
      }
    }
    add(valuesOf(own.path, own.repeats), scalarTarget(own, settings));
  }
  return columns;
}

/** Writes a column's values to an array's memory. */
export function sinkInto(storage: Storage, { leaf, shift, text }: Column): Sink {
  const own = leafStorage(storage, storage.layout.leaves[leaf]!, shift);
  if (!text) return leafAccess(own, 0).set as Sink;
  const { buffer, byteOffset, byteStride } = own.regions[0]!;
  const bytes = new Uint8Array(buffer);
  return (row, value) => text.write(bytes, byteOffset + row * byteStride, value as string);
}
