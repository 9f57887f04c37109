import type { Head } from '../parse/head.ts';
import type { Parsed } from '../parse/parse.ts';
import type { Binding } from '../parse/scopes.ts';
import { contains, lineOf } from '../parse/syntax.ts';
import { Declined } from '../reasons.ts';
import { constant, constantNamed, steps } from '../tree/build.ts';
import type { Kind, Specialised, Statement, Variable } from '../tree/tree.ts';
import { inlineAccessor, openScope } from './calls/inline.ts';
import { Causes } from './causes.ts';
import { Context } from './context.ts';
import type { Facts } from './frames.ts';
import type { Inputs } from './inputs/inputs.ts';
import { OuterNames } from './inputs/outer-names.ts';
import { expressionOf } from './syntax/expressions.ts';
import { result } from './syntax/result.ts';
import { statementOf } from './syntax/statements.ts';
import { checkOuterVariables } from './values/outer.ts';
import { checkKeptTuples } from './values/state.ts';

// The second stage: from a function's syntax and one call's arguments to its tree.

const MAX_PASSES = 100;

function onePass(
  context: Context,
  head: Head,
  values: readonly unknown[],
  kindOf: (variable: Variable, index: number) => Kind,
): Pick<Specialised, 'body' | 'parameters'> {
  const { root } = context.frame.parsed;
  openScope(context, root, head.bindings);
  const parameters = head.bindings.map((binding, index) => {
    const variable = context.variableOf(binding);
    const kind = kindOf(variable, index);
    context.widen(variable, kind);
    // What is left out stays so, and the code that would use it is not compiled.
    if (kind === 'numeric' && !variable.reassigned && !variable.pinned)
      variable.alias = constant(values[index]);
    context.assigned.set(variable, true);
    return variable;
  });
  const body = head.rest.map(
    (node): Statement =>
      node === root.body
        ? {
            step: 'return',
            value: result(context, context.expression(node), node),
            line: lineOf(node),
          }
        : context.statement(node),
  );
  return { body: steps(body, lineOf(root)), parameters };
}

/** `values` are those of the head's bindings, and then the closure of an opened function. */
export function specialise(
  parsed: Parsed,
  head: Head,
  values: readonly unknown[],
  inputs: Inputs,
): Specialised {
  const { names } = inputs;
  const lasting = {
    names,
    inputs,
    outerNames: new OuterNames(inputs),
    labels: new Map(),
    ownNames: new Map(),
    optionalRefs: new Map(),
  };
  const afresh = (): Facts => ({
    ...lasting,
    variables: new Map(),
    marks: new Set(),
    causes: new Causes(),
  });
  const closure = parsed.isOpened
    ? inputs.addClosure(values[head.bindings.length] as object, parsed)
    : undefined;
  const kinds: Kind[] = [];
  const isRead = (binding: Binding): boolean =>
    head.rest.some((node) => contains(node, (inner) => parsed.bindingOf.get(inner) === binding));
  const kindOf = ({ name: code }: Variable, index: number): Kind => {
    const binding = head.bindings[index]!;
    const isReceiver = binding.name === 'this';
    if (!kinds[index] && (!isRead(binding) || (isReceiver && inputs.isWary))) return 'unknown';
    if (isReceiver) inputs.isBold = true;
    kinds[index] ??= inputs.inspect(values[index], {
      code,
      title: binding.name,
      setting: undefined,
    });
    return kinds[index];
  };

  let facts = afresh();
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const context = new Context(facts, parsed, closure, {
      expression: expressionOf,
      statement: statementOf,
      accessor: inlineAccessor,
    });
    const optionalRefs = facts.optionalRefs.size;
    const { body, parameters } = onePass(context, head, values, kindOf);
    if (facts.optionalRefs.size > optionalRefs) {
      facts = afresh();
      continue;
    }
    if (!context.changed) checkKeptTuples(context);
    if (!context.changed) checkOuterVariables(context);
    if (context.changed) continue;
    return {
      body,
      parameters: [...parameters, ...(closure ? [constantNamed(closure.code)] : [])],
      guards: inputs.guards,
      inputs: inputs.all,
      quiet: context.calls === 0 && context.resizes === 0,
      reasons: [...facts.causes.reasons.values(), ...context.reasons.values()],
      loops: context.loops,
    };
  }
  throw new Declined(
    lineOf(parsed.root),
    `What its variables hold is not settled after ${MAX_PASSES} passes.`,
  );
}
