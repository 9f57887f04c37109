import { isLeaf } from '../../../layout/fields.ts';
import { kindOfValue } from '../../../layout/parts.ts';
import type { Formula } from '../../../math/formulas.ts';
import { cached } from '../../../support/cache.ts';
import { holdsBigInts } from '../../../typed/dtypes.ts';
import { matrixFields } from '../../../typed/matrices.ts';
import type { Parsed } from '../../parse/parse.ts';
import { parseSource } from '../../parse/parse.ts';
import type { Node } from '../../parse/syntax.ts';
import {
  after,
  constantNamed,
  failing,
  isOfType,
  listOf,
  logical,
  read,
  text,
  UNDEFINED,
  unary,
} from '../../tree/build.ts';
import { isKind, isNumeric, isOptional, isPrimitive } from '../../tree/kinds.ts';
import type { Expression, Kind, MathInput, ObjectInput } from '../../tree/tree.ts';
import type { Context } from '../context.ts';
import { passingItem } from '../values/items.ts';
import { childAt, known, memberField } from '../values/refs.ts';
import { kindOfState, propertyState } from '../values/state.ts';
import { hold } from '../values/values.ts';
import type { Argument } from './formula-source.ts';
import { formulaOf, inlinedSource, isSure, makersFor } from './formula-source.ts';
import { inline } from './inline.ts';

// Calls of the functions of `/math`, which are inlined as the source of their formulas.

function isNumberProperty(context: Context, object: ObjectInput, name: string): boolean {
  const state = propertyState(context, object, name);
  return !!state && kindOfState(context, state) === 'number';
}

/** Whether an operand is sure to have these fields as numbers, and reading them runs no code. */
function hasNumbers(context: Context, operand: Expression, fields: readonly string[]): boolean {
  const { kind } = known(context, operand);
  return fields.every((name) => {
    if (isKind(kind, 'tuple')) return !kind.type.bigints && kind.type.slotOf.has(name);
    if (isKind(kind, 'object')) return isNumberProperty(context, kind, name);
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
  if (isKind(kind, 'local')) return kind.parts.size;
  return isKind(kind, 'tuple') ? kind.type.fields.length : undefined;
}

function isSingle(kind: Kind): boolean {
  if (isKind(kind, 'ref') || isKind(kind, 'record'))
    return kind.field.children.every((one) => isLeaf(one) && one.encoding.dtype === 'float32');
  if (isKind(kind, 'local')) return kind.form === 'float32';
  return isKind(kind, 'tuple') && kind.type.dtype === 'float32';
}

const parseFormula = /* @__PURE__ */ cached((source): Parsed => parseSource(source));

/** The member of a ref, as far as its kind goes. */
function memberOf(context: Context, operand: Expression, key: string): Expression {
  const { kind } = known(context, operand);
  const member = isKind(kind, 'ref') && !isOptional(kind) && memberField(kind.field, key);
  return member ? childAt(kind.input, member, operand) : UNDEFINED;
}

function argumentOf(context: Context, operand: Expression): Argument {
  const { kind } = operand;
  return {
    isLeftOut: operand.op === 'constant' && kind === 'numeric' && operand.value === undefined,
    isNumber: kind === 'number',
    isNumeric: isNumeric(kind),
    isUnknown: kind === 'unknown' || kind === 'primitive',
    constant: operand.op === 'constant' ? operand.value : undefined,
    isMatrix: (size) =>
      fieldCountOf(kind) === size * size && hasNumbers(context, operand, matrixFields(size)),
    isTypedArray: isKind(kind, 'typed') && !holdsBigInts(kind.dtype),
    isSingle: isSingle(kind),
    isOwn: isKind(kind, 'local') || isKind(kind, 'ref'),
    has: (fields, key) =>
      hasNumbers(context, key ? memberOf(context, operand, key) : operand, fields),
  };
}

/**
 * A factor such as `masses[i]` may be `undefined`, and the call then only throws. With that tested
 * first, the formula has a number and runs no other code.
 */
function withSureNumbers(
  context: Context,
  callee: string,
  { operands }: Formula,
  args: readonly Expression[],
  node: Node,
  before: Expression[],
): readonly Expression[] {
  const isDoubtful = (index: number): boolean =>
    index < operands.length &&
    !operands[index]!.fields &&
    !operands[index]!.choices &&
    args[index]?.kind === 'numeric';
  const runsNoCode = operands.every((operand, index) =>
    operand.fields
      ? isSure(operand, args[index] && argumentOf(context, args[index]))
      : isPrimitive(args[index]?.kind ?? 'numeric'),
  );
  if (!runsNoCode || !args.some((_, index) => isDoubtful(index))) return args;
  const held = args.map((value) => hold(context, value, node, before));
  const given = held.slice(0, operands.length).map((value) => [passingItem(context, value, node)]);
  const refusal = (): Expression =>
    failing(text('unknown', `${callee}(`, ...listOf(given), ')'), context.line);
  return held.map((value, index) => {
    if (!isDoubtful(index)) return value;
    before.push(logical('||', isOfType(value, 'number'), refusal()));
    return unary('+', value);
  });
}

/** `undefined` if the call must stay one. */
export function inlineFormula(
  context: Context,
  input: MathInput,
  name: string,
  given: readonly Expression[],
  node: Node,
  isUsed: boolean,
): Expression | undefined {
  const { math } = input;
  const describe = (all: readonly Expression[]): Argument[] =>
    all.map((one) => argumentOf(context, one));
  const formula = formulaOf(math, name, describe(given));
  if (!formula || !inlinedSource(name, formula, describe(given))) return undefined;
  // A matrix of another size is no mistake, and the function itself has a quick way for it.
  const general =
    name === 'transform'
      ? context.facts.names.of(context.facts.inputs.sampleOf(input), 'math')
      : context.facts.names.of(math.general, 'general');
  const before: Expression[] = [];
  const args = withSureNumbers(context, `${general}.${name}`, formula, given, node, before);
  const parsed = parseFormula(inlinedSource(name, formula, describe(args))!);
  const makers = makersFor(formula).map(
    (shape): Expression => ({
      op: 'constant',
      value: undefined,
      kind: { is: 'maker', math: math.makers[shape]! },
    }),
  );
  const all = [read(constantNamed(general)), ...makers, ...args];
  return after(
    before,
    inline(
      context,
      { parsed, node: parsed.root, closure: undefined, quote: context.quote(node) },
      all,
      node,
      isUsed,
    ),
  );
}
