import { isLeaf } from '../../layout/fields.ts';
import { kindOfValue } from '../../layout/parts.ts';
import type { Inlinable } from '../../math/inlinable.ts';
import { matrixFields } from '../../math/matrix.ts';
import { cached } from '../../support/cache.ts';
import { holdsBigInts } from '../../typed/dtypes.ts';
import { propertyCode } from '../names.ts';
import type { Parsed } from '../parse/parse.ts';
import { parseSource } from '../parse/parse.ts';
import type { Node } from '../parse/syntax.ts';
import type { Expression, Kind } from '../tree.ts';
import { after, constantNamed, isOfType, listOf, logical, rounded, text, unary } from './build.ts';
import type { Context } from './context.ts';
import type { Operand } from './formula-source.ts';
import { inlinedSource, numberIndexOf } from './formula-source.ts';
import { inline } from './inline.ts';
import { passingItem } from './items.ts';
import { isKind, isOptional } from './kinds.ts';
import { createLocal, localMark } from './locals.ts';
import { propertyKind } from './members.ts';
import { known, memberField } from './refs.ts';
import { assign, hold, read } from './values.ts';

// Calls of `vectorMath` functions, which are inlined as the source of their formulas.

/** Whether an operand is sure to have these fields as numbers, and reading them runs no code. */
function hasNumbers(context: Context, operand: Expression, fields: readonly string[]): boolean {
  const { kind } = known(context, operand);
  return fields.every((name) => {
    if (isKind(kind, 'tuple')) return !kind.type.bigints && kind.type.slotOf.has(name);
    if (isKind(kind, 'object')) return propertyKind(context, kind, name) === 'number';
    if (isKind(kind, 'local'))
      return (
        kind.form !== 'array' &&
        kind.parts.has(name) &&
        read(kind.parts.get(name)!).kind === 'number'
      );
    const member = isKind(kind, 'ref') && !isOptional(kind) && memberField(kind.field, name);
    return !!member && isLeaf(member) && kindOfValue(member) === 'number';
  });
}

function fieldCountOf(kind: Kind): number | undefined {
  if (isKind(kind, 'ref') || isKind(kind, 'record')) return kind.field.children.length;
  return isKind(kind, 'tuple') ? kind.type.fields.length : undefined;
}

const parseFormula = /* @__PURE__ */ cached((source): Parsed => parseSource(source));

/**
 * A factor such as `masses[i]` may be `undefined`, and the call then only throws. With that tested
 * first, the formula has a number and runs no other code.
 */
function withSureNumber(
  context: Context,
  math: Inlinable,
  name: string,
  args: readonly Expression[],
  node: Node,
  before: Expression[],
): readonly Expression[] {
  const index = numberIndexOf(math, name);
  if (!index || args[index]?.kind !== 'numeric') return args;
  if (!args.slice(0, index).every((vector) => hasNumbers(context, vector, math.fields)))
    return args;
  const held = args.map((value) => hold(context, value, node, before));
  const number = held[index]!;
  const general = context.facts.names.of(math.general, 'general');
  const operands = held.slice(0, index + 1).map((value) => [passingItem(context, value, node)]);
  const refusal = text('unknown', `${general}.${name}(`, ...listOf(operands), ')');
  before.push(logical('||', isOfType(number, 'number'), refusal));
  return held.map((value, place) => (place === index ? unary('+', number) : value));
}

/** `undefined` if the call must stay one. */
export function inlineFormula(
  context: Context,
  math: Inlinable,
  name: string,
  given: readonly Expression[],
  node: Node,
  isUsed: boolean,
): Expression | undefined {
  const { names } = context.facts;
  const before: Expression[] = [];
  const args = withSureNumber(context, math, name, given, node, before);
  const operands = args.map(
    (operand): Operand => ({
      isLeftOut:
        operand.op === 'constant' && operand.kind === 'numeric' && operand.value === undefined,
      isNumber: operand.kind === 'number',
      isTolerance:
        operand.op === 'constant' && operand.kind === 'number' && (operand.value as number) >= 0,
      isMatrix: (size) =>
        fieldCountOf(operand.kind) === size * size &&
        hasNumbers(context, operand, matrixFields(size)),
      isTypedArray: isKind(operand.kind, 'typed') && !holdsBigInts(operand.kind.dtype),
      isOwn: isKind(operand.kind, 'local') || isKind(operand.kind, 'ref'),
      has: (fields) => hasNumbers(context, operand, fields),
    }),
  );
  const source = inlinedSource(math, name, operands);
  if (!source) return undefined;
  const parsed = parseFormula(source);
  const helpers = [
    { op: 'constant', value: undefined, kind: { is: 'maker', math } },
    read(constantNamed(names.of(math.general, 'general'))),
  ] as const;
  return after(
    before,
    inline(context, { parsed, node: parsed.root }, [...helpers, ...args], node, isUsed),
  );
}

/** A formula's `create(…values)`: a new tuple. */
export function createTuple(
  context: Context,
  math: Inlinable,
  values: readonly Expression[],
  node: Node,
): Expression {
  const { fields, dtype, isSubclass, create } = math;
  const mark = localMark(context, node);
  if (
    mark &&
    !isSubclass &&
    (dtype === 'float32' || dtype === 'float64') &&
    values.every(({ kind }) => kind === 'number')
  ) {
    const entries = fields.map(
      (field, slot) =>
        [field, () => (dtype === 'float32' ? rounded(values[slot]!) : values[slot]!)] as const,
    );
    return createLocal(context, node, { mark, form: dtype }, entries);
  }
  const tuple = context.temporary(node, 'tuple');
  const blank = text('unknown', `${context.facts.names.of(create, 'create')}()`);
  const made = assign(context, tuple, blank, node);
  if (isSubclass) context.otherCode();
  const writes = fields.map((field, slot) =>
    text(
      'unknown',
      read(tuple),
      `${isSubclass ? propertyCode(field) : `[${slot}]`} = `,
      values[slot]!,
    ),
  );
  return after([made, ...writes], read(tuple));
}
