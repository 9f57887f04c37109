import type { Family } from '../typed/constructor.ts';
import type { Scalar } from '../typed/dtypes.ts';
import { holdsBigInts } from '../typed/dtypes.ts';
import type { Names } from '../typed/model.ts';
import type { DType } from '../typed/types.ts';
import type { Encoding } from './encoding.ts';

// A record is a tree of parts. Tuples, meshes and structs all come to this.

export type Part = ScalarPart | GroupPart | ArrayPart;

/** How what is stored becomes what refs read: by its encoding, then its bits, then as a bool or a name. */
export interface Reading {
  readonly encoding: Encoding;
  readonly bits?: Bits | undefined;
  readonly bool: boolean;
  readonly names?: Enum | undefined;
}

export interface ScalarPart extends Reading {
  readonly kind: 'scalar';
  readonly byteLength: number;
}

// Only structs have the next three. They carry their own code, which keeps it out of the core.

interface Extra {
  /** In words. */
  readonly text: string;
  /** What generated code needs for it. */
  readonly scope: Readonly<Record<string, unknown>>;
}

/** Some bits of what is stored. Equal ones are the same object. */
export interface Bits extends Extra {
  /** As it is declared. */
  readonly dtype: DType;
  readonly width: number;
  readonly shift: number;
  /** Whether it has no need of bigints. */
  readonly isSmall: boolean;
  /** If it shares its bytes: the same in a channel, where it does not. */
  readonly alone: Bits | undefined;
  read(stored: Scalar): Scalar;
  write(value: Scalar, stored: () => Scalar): Scalar;
  readCode(stored: string): string;
  writeCode(value: string, stored: string): string;
}

/** In its scope, `load_` and its id is `nameOf`, `save_` is `numberOf`, and `fits_` tests a value. */
export interface Enum extends Extra {
  readonly id: string;
  readonly numbers: ReadonlyMap<string, number>;
  nameOf(stored: number): string | number;
  /** Throws for what is neither a name nor a number that fits. */
  numberOf(value: unknown, subject?: string): number;
}

/** The bytes of a fixed array as UTF-8. */
export interface Text {
  read(view: Uint8Array | DataView, index: number): string;
  fits(value: unknown): boolean;
  write(view: Uint8Array | DataView, index: number, value: string): void;
  check(value: unknown, subject: string): string;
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
  /** Whether its fields do not lie side by side in their order. */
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
  readonly text?: Text;
}

export const isText = (part: Part): part is ArrayPart & { readonly text: Text } => 'text' in part;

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

/** The `typeof` of what refs read, or `'enum'`. */
export function kindOfValue({ bool, encoding, bits, names }: Reading): string {
  if (bool || names) return bool ? 'boolean' : 'enum';
  return holdsBigInts((bits ?? encoding).dtype) ? 'bigint' : 'number';
}
