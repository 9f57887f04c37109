import { isIndexText } from '../../../support/validate.ts';
import { propertyCode } from '../../names.ts';
import type { Node } from '../../parse/syntax.ts';
import { after, constant, doing, read, unary } from '../../tree/build.ts';
import { isNumeric } from '../../tree/kinds.ts';
import type { Expression, Kind, ObjectInput, TupleInput, Variable } from '../../tree/tree.ts';
import type { Context } from '../context.ts';
import type { State } from '../frames.ts';
import { hasOwnMemory, isOwnProperty } from '../inputs/alone.ts';
import { canRound, storedAs } from './rounding.ts';
import { assign, hold } from './values.ts';

// Numbers outside the kernel, for as long as no other code has run. One that is never written is read
// once, at the start. Any other is in a variable during a loop, and is stored on every way out of it.

const writtenMark = (group: string): string => `written ${group}`;
/** On a group that may be given any numeric value. */
const numericMark = (group: string): string => `numeric ${group}`;
/** On a group that loops must leave where it is. */
const memoryMark = (group: string): string => `in memory ${group}`;

/** What is known of its value at any time. */
export function kindOfState(context: Context, { first, group }: State): Kind {
  return isNumeric(first.kind) && context.has(numericMark(group)) ? 'numeric' : first.kind;
}

function keptIn(context: Context, state: State, isWritten: boolean): Variable | undefined {
  const { keeping, line } = context;
  const { id, group, title } = state;
  if (!keeping || context.has(memoryMark(group))) return undefined;
  let own = keeping.kept.get(id);
  if (own && (own.isWritten || !isWritten)) return own.variable;
  if (!own) {
    const variable = context.variable(`${keeping.mark} ${id}`, () => ({
      name: context.facts.names.fresh(title),
      title,
      home: state.home,
      hoisted: true,
      reassigned: false,
    }));
    own = { state, variable, isWritten: false };
    keeping.kept.set(id, own);
    // With the sign, an engine knows that it starts as a number, and need not box the rest.
    const kind = keeping.written.has(group) ? kindOfState(context, state) : state.first.kind;
    const first = kind === 'number' ? unary('+', state.load(kind)) : state.load(kind);
    context.widen(variable, kindOfState(context, state));
    keeping.loads.push(doing(assign(context, variable, first, context.frame.node), line));
  }
  if (isWritten) {
    own.isWritten = true;
    context.note(own.variable, 'reassigned');
    keeping.stores.push(doing(state.store(read(own.variable)), line));
  }
  const alike = [...keeping.kept.values()].filter((one) => one.state.group === group);
  const states = alike.map((one) => one.state);
  if (alike.some((one) => one.isWritten && !one.state.mayKeep(states)))
    context.mark(memoryMark(group));
  return own.variable;
}

export function readState(context: Context, state: State): Expression {
  if (!isNumeric(state.first.kind) || !context.has(writtenMark(state.group))) return state.first;
  const variable = keptIn(context, state, false);
  return variable ? read(variable) : state.load(kindOfState(context, state));
}

/** `undefined` unless both the value and what it replaces are numeric. */
export function writeState(
  context: Context,
  state: State,
  value: Expression,
  node: Node,
): Expression | undefined {
  if (!isNumeric(state.first.kind) || !isNumeric(value.kind)) return undefined;
  context.mark(writtenMark(state.group));
  context.written.add(state.group);
  if (state.first.kind !== value.kind) context.mark(numericMark(state.group));
  const variable = keptIn(context, state, true);
  return variable ? assign(context, variable, value, node) : state.store(value);
}

interface Property extends State {
  readonly input: ObjectInput;
}

/** A property that is plain data. Two objects that came in may be one. */
export function propertyState(
  context: Context,
  input: ObjectInput,
  name: string,
): State | undefined {
  const { inputs } = context.facts;
  const first = inputs.property(input, name);
  if (!first) return undefined;
  const [object, key] = [inputs.variableOf(input), constant(name)];
  const state: Property = {
    input,
    id: `${input.name} ${name}`,
    group: `property ${name}`,
    title: input.title + propertyCode(name),
    first,
    load: (kind) => ({ op: 'read', object, key, kind }),
    store: (value) => ({ op: 'write', object, key, value, kind: value.kind }),
    // An item may be read by any index.
    mayKeep: (group) =>
      !isIndexText(name) &&
      isOwnProperty(
        inputs,
        input,
        group.map((one) => (one as Property).input),
        name,
      ),
  };
  return state;
}

const tupleGroup = ({ name }: TupleInput): string => `tuple ${name}`;

/** Not an argument, which may be a new one in each call, and would then be slow to tell from other memory. */
const mayKeepTuple = ({ keeping, facts }: Context, tuple: TupleInput): boolean =>
  !!keeping && !facts.inputs.isArgument(tuple) && canRound(tuple.type.dtype);

/** For a tuple that is reached in some other way than by a known field. */
export function leaveInMemory(context: Context, tuple: TupleInput, isWritten = false): void {
  const group = tupleGroup(tuple);
  if (mayKeepTuple(context, tuple) && (isWritten || context.has(writtenMark(group))))
    context.mark(memoryMark(group));
}

/** The variable of a field. Even one that is only read gains, since any store makes an engine read it again. */
function keptSlot(
  context: Context,
  input: TupleInput,
  slot: number,
  isWritten: boolean,
): Variable | undefined {
  if (!mayKeepTuple(context, input)) return undefined;
  const [object, key] = [context.facts.inputs.variableOf(input), constant(slot)];
  const home: Expression = { op: 'read', object, key, kind: 'number' };
  const state: State = {
    id: `${input.name} ${slot}`,
    group: tupleGroup(input),
    title: input.title + propertyCode(input.type.fields[slot]!),
    first: home,
    home,
    load: () => home,
    // It has been stored already, but must still be right on every way out.
    store: (value) => value,
    mayKeep: () => true,
  };
  const variable = keptIn(context, state, isWritten);
  if (variable) context.keptTuples.add(input);
  return variable;
}

export function readSlot(context: Context, object: Expression, slot: number): Expression {
  const input = object.kind as TupleInput;
  const variable = keptSlot(context, input, slot, false);
  if (variable) return after([object], read(variable));
  return {
    op: 'read',
    object,
    key: constant(slot),
    kind: input.type.bigints ? 'bigint' : 'number',
  };
}

/** `undefined` if it is to be written where it is. */
export function writeSlot(
  context: Context,
  object: Expression,
  slot: number,
  value: Expression,
  node: Node,
): Expression | undefined {
  const input = object.kind as TupleInput;
  if (!isNumeric(value.kind)) leaveInMemory(context, input, true);
  const variable = keptSlot(context, input, slot, true);
  if (!variable) return undefined;
  context.mark(writtenMark(tupleGroup(input)));
  const before = [object];
  const given = hold(context, value, node, before);
  return after(
    [...before, assign(context, variable, storedAs(input.type.dtype, given), node)],
    given,
  );
}

/** Any other input may be over a tuple's memory, so this is for the end of a pass. */
export function checkKeptTuples(context: Context): void {
  for (const tuple of context.keptTuples) {
    if (!hasOwnMemory(context.facts.inputs, tuple)) context.mark(memoryMark(tupleGroup(tuple)));
  }
}
