import type { Field } from '../layout/fields.ts';
import type { Layout } from '../layout/layout.ts';
import type { ArrayPart, Part } from '../layout/parts.ts';
import type { Properties } from '../support/validate.ts';
import { isObject } from '../support/validate.ts';
import type { Access, Getter } from './value-closures.ts';

// What the two makers of refs, ref-code.ts and ref-closures.ts, have in common.

/** Its two own properties, named by the layout, are its storage's `values` and its position. */
export type Ref = Properties;

export type RefClass = new (values: unknown, at: number) => Ref;

/** The refs to one field that is no leaf. */
export interface FieldRefs {
  readonly Ref: RefClass;
  /** For its prototype: a getter and a setter for each member, or `at` and `set`. */
  readonly descriptors: readonly PropertyDescriptor[];
  /** A plain copy. */
  plain(values: unknown, at: number): unknown;
  /** Puts the members of a group into a list. */
  copyOut<List extends { [index: number]: unknown }>(ref: Ref, list: List): List;
}

/** What fixed-arrays.ts does for an array part. */
export interface FixedArrays {
  /** Checks the elements of an item. */
  read(
    reader: { readonly here: string; inside(index: number, part: Part, item: unknown): unknown },
    element: Part,
    length: number,
    item: unknown,
  ): unknown[];
  /** The source of the descriptors, from that which gets and sets the element at `at`. */
  methodsCode(layout: Layout, field: Field, get: string, set: string): string;
  methods(layout: Layout, field: Field, element: Access): PropertyDescriptor[];
  copier(field: Field, copyElement: Getter, layout: Layout): Getter;
  complete(layout: Layout, field: Field, refs: FieldRefs): void;
}

export const fixedArraysOf = ({ access }: ArrayPart): FixedArrays => access as FixedArrays;

/** On the prototype of refs: what they are refs to. */
export const ORIGIN: unique symbol = Symbol('origin');

export interface RefOrigin {
  readonly layout: Layout;
  readonly field: Field;
}

export function originOf(value: unknown): RefOrigin | undefined {
  return isObject(value) ? (value[ORIGIN] as RefOrigin | undefined) : undefined;
}

/** On the prototype of refs: their class, unless their own properties cannot be assigned to. */
export const UNLOCKED: unique symbol = Symbol('unlocked');

/** What messages call a field. */
export function subjectOf({ name }: Layout, { path }: Field): string {
  return name + path.map((step) => (typeof step === 'number' ? '[]' : `.${step}`)).join('');
}
