import type { Family } from '../typed/constructor.ts';
import { holdsBigInts } from '../typed/dtypes.ts';
import type { Names } from '../typed/model.ts';
import type { Encoding } from './encoding.ts';

// A record is a tree of parts. Tuples, meshes and structs all come to this.

export type Part = ScalarPart | GroupPart | ArrayPart;

export interface ScalarPart {
  readonly kind: 'scalar';
  readonly byteLength: number;
  readonly encoding: Encoding;
  readonly bool: boolean;
}

/** Named members: a struct, a vertex or a tuple. */
export interface GroupPart extends Names {
  readonly kind: 'group';
  readonly byteLength: number;
  readonly members: readonly Member[];
  readonly tuple?: TupleOrigin;
  /** Of a struct: what it has in common with itself in any other layout. */
  readonly identity?: object;
}

export interface Member {
  readonly name: string;
  readonly part: Part;
  /** Counted from the start of its group. */
  readonly byteOffset: number;
}

export interface TupleOrigin {
  readonly family: Family;
  /** The family's factory, or a subclass of it. */
  readonly factory: unknown;
  readonly encoding: Encoding;
  /** 1, unless it is a matrix. */
  readonly columns: number;
  /** Whether there are bytes between the columns. */
  readonly padded: boolean;
  /** Another name for its one field. */
  readonly alias?: string;
  /** Whether that field stands for a bool, so that an item may have true or false for it. */
  readonly takesBool?: boolean;
}

export interface ArrayPart {
  readonly kind: 'array';
  readonly byteLength: number;
  readonly element: Part;
  readonly length: number;
  readonly byteStride: number;
  /** The code of access/fixed-arrays.ts, which only the folders below know. */
  readonly access: unknown;
}

export function scalarPart(encoding: Encoding, bool = false): ScalarPart {
  return { kind: 'scalar', byteLength: encoding.size, encoding, bool };
}

export function groupPart(name: string, members: readonly Member[], byteLength: number): GroupPart {
  const fields = Object.freeze(members.map((member) => member.name));
  const slotOf = new Map(fields.map((field, slot) => [field, slot]));
  return { kind: 'group', name, fields, slotOf, members, byteLength };
}

/** The fields of a factory, column by column. */
export function tuplePart(origin: Omit<TupleOrigin, 'padded'>, columnStride?: number): GroupPart {
  const { family, encoding, columns } = origin;
  const { name, fields } = family.own;
  const rows = fields.length / columns;
  const stride = columnStride ?? rows * encoding.size;
  const part = scalarPart(encoding);
  const members = fields.map((field, slot) => ({
    name: field,
    part,
    byteOffset: Math.floor(slot / rows) * stride + (slot % rows) * encoding.size,
  }));
  const tuple = { ...origin, padded: columns > 1 && stride > rows * encoding.size };
  return { ...groupPart(name, members, columns * stride), tuple };
}

/** A record of just this part. */
export function recordOfOne(name: string, part: Part): GroupPart {
  return groupPart(name, [{ name, part, byteOffset: 0 }], part.byteLength);
}

/** The `typeof` of what refs read. */
export function kindOfValue({ bool, encoding }: Pick<ScalarPart, 'bool' | 'encoding'>): string {
  if (bool) return 'boolean';
  return holdsBigInts(encoding.dtype) ? 'bigint' : 'number';
}
