import { type ArrowField, TYPE_IDS } from './column-types.ts';
import type { Column } from './columns.ts';

// With no type, the option `columns` gives columns other names, and the type is inferred from those.

interface Mapping {
  /** Of the field. Its dots make nested groups. */
  readonly path: string;
  readonly column: Column;
}

/** A group that mappings have made, and that later ones may add to. */
interface Made {
  readonly fields: ArrowField[];
  readonly groups: Map<string, Made>;
}

function groupIn(outer: Made, name: string): Made {
  if (!outer.groups.has(name)) {
    const group: Made = { fields: [], groups: new Map() };
    outer.groups.set(name, group);
    outer.fields.push({ name, type: { typeId: TYPE_IDS.struct, children: group.fields } });
  }
  return outer.groups.get(name)!;
}

/** The fields stay in the order of their columns. */
export function renamed(fields: readonly ArrowField[], mappings: readonly Mapping[]): ArrowField[] {
  const root: Made = { fields: [], groups: new Map() };
  const byColumn = new Map<string, Mapping[]>();
  for (const mapping of mappings) {
    const name = mapping.column.path[0]!;
    byColumn.set(name, [...(byColumn.get(name) ?? []), mapping]);
  }
  for (const field of fields) {
    const own = byColumn.get(field.name) ?? [];
    // A struct stays if only members of it are mapped.
    if (!own.some(({ column }) => column.field === field)) root.fields.push(field);
    for (const { path, column } of own) {
      const names = path.split('.');
      const name = names.pop()!;
      names.reduce(groupIn, root).fields.push({ ...column.field, name });
    }
  }
  return root.fields;
}
