import type { Binding } from '../../parse/scopes.ts';
import type { Node } from '../../parse/syntax.ts';
import {
  after,
  block,
  conditional,
  isNothing,
  isOfType,
  isStable,
  read,
  UNDEFINED,
} from '../../tree/build.ts';
import { isKind, isPosition, isPrimitive, join, optional } from '../../tree/kinds.ts';
import type { CallbackKind, Expression, LocalKind, RefKind, Variable } from '../../tree/tree.ts';
import type { Context } from '../context.ts';

// Variables, and the step from what the kernel keeps as numbers to real objects.

/** The expression of a local or a callback, which is nothing at run time. */
export const localValue = (kind: LocalKind | CallbackKind): Expression => ({
  op: 'constant',
  value: undefined,
  kind,
});

/** A real ref, where `at` may be one already, or nothing. */
function makeRef(kind: RefKind, at: Expression, keep?: Variable): Expression {
  const { input, field } = kind;
  const made: Expression = { op: 'real', input, field, at, kind: 'unknown' };
  if (isPosition(kind) && !keep) return made;
  const kept: Expression = keep
    ? { op: 'assign', variable: keep, value: made, kind: 'unknown' }
    : made;
  return conditional(isOfType(at, 'number'), kept, at, 'unknown');
}

/**
 * The value as JavaScript has it. A variable keeps the ref that is made for it, so that it stays one
 * object, and shows what other code does to it.
 */
export function real(context: Context, value: Expression, node: Node): Expression {
  const { kind } = value;
  if (isKind(kind, 'local') || isKind(kind, 'callback')) {
    context.mark(kind.mark);
    return { ...value, kind: 'unknown' };
  }
  if (!isKind(kind, 'ref')) return value;
  const inner = (part: Expression): Expression => real(context, part, node);
  switch (value.op) {
    case 'conditional':
      return conditional(value.test, inner(value.yes), inner(value.no), 'unknown');
    case 'sequence':
      return after(value.items.slice(0, -1), inner(value.items.at(-1)!));
    case 'block':
      return block([value.body], inner(value.result));
    case 'assign':
      return after([value], inner(read(value.variable)));
  }
  if (context.loopDepth > 0) {
    context.explain(
      `${context.quote(node)} is needed as an object, so a real ref is made for it; use its fields instead.`,
    );
  }
  if (value.op !== 'variable') return passingRef(context, value, node);
  context.widen(value.variable, { ...kind, mixed: true });
  return makeRef(kind, value, value.variable);
}

/** A real ref for the library's own use, which neither keeps nor changes it. */
export function passingRef(context: Context, value: Expression, node: Node): Expression {
  const kind = value.kind as RefKind;
  if (isPosition(kind)) return makeRef(kind, value);
  const before: Expression[] = [];
  const at = hold(context, value, node, before);
  return after(before, makeRef(kind, at));
}

/** A node's value as JavaScript has it. */
export function realValue(context: Context, node: Node): Expression {
  return real(context, context.expression(node), node);
}

/** The variables whose very ref an expression may give. */
function copiedVariables(value: Expression): Variable[] {
  switch (value.op) {
    case 'variable':
    case 'assign':
      return [value.variable];
    case 'conditional':
      return [value.yes, value.no].flatMap(copiedVariables);
    case 'sequence':
      return copiedVariables(value.items.at(-1)!);
    case 'block':
      return copiedVariables(value.result);
    default:
      return [];
  }
}

/** On a variable that may be given another's ref. */
export const copyMark = ({ name }: Variable): string => `copy ${name}`;

/** What to store in a variable for a value. */
export function fit(
  context: Context,
  variable: Variable,
  given: Expression,
  node: Node,
): Expression {
  const isOurs = isKind(given.kind, 'local') || isKind(given.kind, 'callback');
  const value = isOurs ? real(context, given, node) : given;
  if (isNothing(split(value)[1])) context.widenToNothing(variable);
  else context.widen(variable, value.kind);
  context.assigned.set(variable, true);
  if (!isKind(value.kind, 'ref')) return value;
  const kind = variable.kind!;
  const isCopy = copiedVariables(value).length > 0;
  if (isCopy) context.mark(copyMark(variable));
  // Two variables must share the real ref that either may come to need.
  const isShared = isCopy && isKind(kind, 'ref') && kind.mixed;
  return isKind(kind, 'ref') && !isShared ? value : real(context, value, node);
}

export function assign(
  context: Context,
  variable: Variable,
  given: Expression,
  node: Node,
): Expression {
  const value = fit(context, variable, given, node);
  const kind = isKind(variable.kind, 'ref') ? variable.kind : value.kind;
  return { op: 'assign', variable, value, kind };
}

/** A stable expression, or a loop's counter, which does not change within a round. */
const isStableHere = (context: Context, value: Expression): boolean =>
  isStable(value) || (value.op === 'variable' && context.counters.has(value.variable));

/** What a sequence or a block does before its value, and that value. */
export function split(value: Expression): [before: Expression[], last: Expression] {
  if (value.op === 'sequence') {
    const [before, last] = split(value.items.at(-1)!);
    return [[...value.items.slice(0, -1), ...before], last];
  }
  if (value.op !== 'block') return [[], value];
  const [before, last] = split(value.result);
  return [[{ ...value, result: UNDEFINED, kind: 'numeric' }, ...before], last];
}

/** A stable expression of the same value. What must run first is added to `before`. */
export function hold(
  context: Context,
  value: Expression,
  node: Node,
  before: Expression[],
): Expression {
  const [effects, last] = split(value);
  before.push(...effects);
  if (isStableHere(context, last)) return last;
  // A new ref at a stable position needs no variable, unless the position's may become a real ref.
  if (last.op === 'new' && isStable(last.at) && !(last.kind as RefKind).mixed) return last;
  const variable = context.temporary(node, isKind(value.kind, 'ref') ? 'at' : 'value');
  before.push(assign(context, variable, last, node));
  return read(variable);
}

/**
 * Gives a variable its first value. Where it has no other, it may just stand for that: then what is
 * left to run is added to `before`, and the result is `undefined`.
 */
export function initialise(
  context: Context,
  variable: Variable,
  value: Expression,
  node: Node,
  before: Expression[],
  mayAlias = true,
): Expression | undefined {
  const [effects, last] = split(value);
  const isKept = variable.reassigned || variable.pinned || !mayAlias;
  const isCopy =
    isStableHere(context, last) &&
    (variable.hoisted || typeof last.kind !== 'string' || last.op === 'constant');
  if (isKept || !isCopy) return fit(context, variable, value, node);
  before.push(...effects);
  variable.alias = last;
  if (last.kind === 'unknown') context.facts.causes.noteGiven(variable);
  context.assigned.set(variable, true);
  return undefined;
}

/** The same for a variable that needs no declaration. */
export function bind(
  context: Context,
  variable: Variable,
  given: Expression,
  node: Node,
  before: Expression[],
): void {
  const value = initialise(context, variable, given, node, before);
  if (value) before.push({ op: 'assign', variable, value, kind: value.kind });
}

/** One of two values. */
export function choice(
  context: Context,
  test: Expression,
  yes: Expression,
  no: Expression,
  node: Node,
): Expression {
  const other = isNothing(yes) ? no.kind : isNothing(no) ? yes.kind : undefined;
  const kind = isKind(other, 'ref') ? optional(other) : join(yes.kind, no.kind);
  if (isKind(kind, 'ref')) return conditional(test, yes, no, kind);
  const [first, second] = [real(context, yes, node), real(context, no, node)];
  return conditional(test, first, second);
}

/** The value of an operand that is converted to a primitive, which may call its `valueOf`. */
export function converted(context: Context, value: Expression, node: Node): Expression {
  const operand = real(context, value, node);
  if (!isPrimitive(operand.kind)) context.otherCode(node);
  return operand;
}

/** On a variable that may be read while it is `undefined`. */
export const unassignedMark = ({ name }: Variable): string => `unassigned ${name}`;

/** A variable that may be used before its declaration must stay one, so that it can throw. */
export function checkDeclared(context: Context, binding: Binding): void {
  const variable = context.variableOf(binding);
  if (
    binding.kind === 'var' ||
    context.assigned.get(variable) ||
    context.assigned.get(variable.name)
  )
    return;
  if (variable.hoisted) context.stopInlining();
  context.note(variable, 'pinned');
  context.widen(variable, 'unknown');
}

/** Reads a variable by its name in the source. */
export function readBinding(context: Context, binding: Binding): Expression {
  const variable = context.variableOf(binding);
  checkDeclared(context, binding);
  context.facts.causes.noteRead(variable);
  if (!context.assigned.get(variable)) {
    context.widenToNothing(variable);
    context.mark(unassignedMark(variable));
  }
  return read(variable);
}
