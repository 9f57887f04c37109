import type { Maker } from '../../../math/inlinable.ts';
import { propertyCode } from '../../names.ts';
import type { Node } from '../../parse/syntax.ts';
import { after, constant, read, text } from '../../tree/build.ts';
import { isKind, isNumeric, isPosition } from '../../tree/kinds.ts';
import type { Expression, FactoryInput } from '../../tree/tree.ts';
import type { Context } from '../context.ts';
import { createLocal, localMark } from '../values/locals.ts';
import { getMember } from '../values/members.ts';
import { known } from '../values/refs.ts';
import { canRound, storedAs } from '../values/rounding.ts';
import { assign, hold } from '../values/values.ts';

// The tuples that a kernel makes.

/** A new tuple of these values, which have been evaluated in order. */
export function createTuple(
  context: Context,
  maker: Maker,
  values: readonly Expression[],
  node: Node,
): Expression {
  const { fields, dtype, isSubclass, create } = maker;
  const mark = localMark(context, node);
  const before: Expression[] = [];
  if (mark && !isSubclass && canRound(dtype) && values.every(({ kind }) => isNumeric(kind))) {
    const stable =
      dtype === 'uint8c' ? values.map((value) => hold(context, value, node, before)) : values;
    const entries = fields.map(
      (field, slot) => [field, () => storedAs(dtype, stable[slot]!)] as const,
    );
    return after(before, createLocal(context, node, { mark, form: dtype }, entries));
  }
  const tuple = context.temporary(node, 'tuple');
  const blank = text('unknown', `${context.facts.names.of(create, 'create')}()`);
  const made = assign(context, tuple, blank, node);
  if (isSubclass) context.otherCode();
  const writes = fields.map(
    (field, slot): Expression => ({
      op: 'text',
      parts: [read(tuple), `${isSubclass ? propertyCode(field) : `[${slot}]`} = `, values[slot]!],
      eager: true,
      kind: 'unknown',
    }),
  );
  return after([made, ...writes], read(tuple));
}

/** The values that a factory takes from a literal list, or from a tuple or a ref of just its fields. */
function copiedValues(
  context: Context,
  { fields }: Maker,
  source: Expression,
  node: Node,
): Expression[] | undefined {
  const { kind } = known(context, source);
  if (isKind(kind, 'local') && kind.form === 'array')
    return kind.parts.size === fields.length ? [...kind.parts.values()].map(read) : undefined;
  let names: readonly string[] | undefined;
  if (isKind(kind, 'local') && kind.form !== 'object') names = [...kind.parts.keys()];
  else if (isKind(kind, 'tuple')) names = kind.type.fields;
  else if (
    isKind(kind, 'ref') &&
    isPosition(kind) &&
    kind.field.part.kind === 'group' &&
    kind.field.part.tuple
  )
    names = kind.field.part.fields;
  if (JSON.stringify(names) !== JSON.stringify(fields)) return undefined;
  return fields.map((field) => getMember(context, source, constant(field), node));
}

/** `Vec3()`, `Vec3(source)`, `Vec3.from(source)` or `Vec3.of(…)`; `undefined` if it must stay a call. */
export function callFactory(
  context: Context,
  factory: Expression,
  method: string | undefined,
  args: readonly Expression[],
  node: Node,
): Expression | undefined {
  const { maker } = factory.kind as FactoryInput;
  const before = [factory];
  let values: readonly Expression[] | undefined;
  if (method === 'of') values = args;
  else if (method === undefined && args.length === 0) values = maker.fields.map(() => constant(0));
  else if ((method ?? 'from') === 'from' && args.length === 1 && typeof args[0]!.kind !== 'string')
    values = copiedValues(context, maker, hold(context, args[0]!, node, before), node);
  if (values?.length !== maker.fields.length || !values.every(({ kind }) => isNumeric(kind)))
    return undefined;
  return after(before, createTuple(context, maker, values, node));
}
