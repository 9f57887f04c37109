import { outerText } from '../../parse/outer-text.ts';
import type { Node } from '../../parse/syntax.ts';
import { text } from '../../tree/build.ts';
import type { Expression } from '../../tree/tree.ts';
import type { Context } from '../context.ts';
import type { State } from '../frames.ts';
import { hasNoNamespace } from '../inputs/alone.ts';
import type { OuterName } from '../inputs/outer-names.ts';
import { readState, writeState } from './state.ts';
import { real } from './values.ts';

// The outer names of a function that the plugin has opened.

const GLOBAL_REMEDY = 'Read it into a constant of the module, or pass it in.';

/** Facts about all outer variables. */
const ASSIGNED = 'outer variables are assigned';
const SHOWN = 'an object may show outer variables';

const nameAt = ({ facts, frame }: Context, identifier: Node): OuterName =>
  facts.outerNames.of(frame.closure!, frame.parsed.bindingOf.get(identifier)!);

function stateOf({ scope, at, title }: OuterName, first: Expression): State {
  const id = `${scope}(${at})`;
  return {
    id,
    group: id,
    title,
    first,
    load: (kind) => text(kind, id),
    store: (value) => ({
      op: 'text',
      parts: [`${scope}(${~at}, `, value, ')'],
      eager: true,
      kind: value.kind,
    }),
    mayKeep: () => true,
  };
}

export function readOuter(context: Context, identifier: Node): Expression {
  const name = nameAt(context, identifier);
  const { sort, first, title, scope, at } = name;
  if (first && (sort === 'constant' || sort === 'fixed')) return first;
  if (first && context.isUnchanged(title)) return readState(context, stateOf(name, first));
  if (sort === 'global') context.otherCode(identifier, false, GLOBAL_REMEDY);
  return text('unknown', `${scope}(${at})`);
}

export function assignOuter(context: Context, identifier: Node, value: Expression): Expression {
  const name = nameAt(context, identifier);
  const { first, title } = name;
  // An import cannot be assigned, even if its variable can.
  const isVariable = context.bindingOf(identifier)!.outer!.sort === 'variable';
  const quick =
    first &&
    isVariable &&
    !context.has(SHOWN) &&
    context.isUnchanged(title) &&
    writeState(context, stateOf(name, first), value, identifier);
  if (quick) {
    context.mark(ASSIGNED);
    return quick;
  }
  const given = real(context, value, identifier);
  const target = outerAsWritten(context, identifier);
  context.otherCode(
    identifier,
    undefined,
    "Assign only numbers to it there, or use a variable of the kernel's own.",
  );
  return { op: 'text', parts: [target, ' = ', given], eager: true, kind: given.kind };
}

/** For code that stays as written, and counts as other code once it runs. */
export function outerAsWritten({ facts, frame }: Context, identifier: Node): string {
  return outerText(frame.parsed, identifier, facts.outerNames.scopeOf(frame.closure!), facts.names);
}

/** For the end of a pass. */
export function checkOuterVariables(context: Context): void {
  if (context.has(ASSIGNED) && !hasNoNamespace(context.facts.inputs)) context.mark(SHOWN);
}
