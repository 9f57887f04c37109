import type { Names } from '../names.ts';
import type { Head } from '../parse/head.ts';
import type { Parsed } from '../parse/parse.ts';
import type { Binding } from '../parse/scopes.ts';
import { contains, lineOf } from '../parse/syntax.ts';
import { Declined } from '../reasons.ts';
import { constant, steps } from '../tree/build.ts';
import type { Kind, Specialised, Statement, Variable } from '../tree/tree.ts';
import { openScope } from './calls/inline.ts';
import type { Facts } from './context.ts';
import { Context } from './context.ts';
import { Inputs } from './inputs.ts';
import { expressionOf } from './syntax/expressions.ts';
import { result } from './syntax/result.ts';
import { statementOf } from './syntax/statements.ts';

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
  return { body: steps(body, 1), parameters };
}

/** `values` are those of the head's bindings. */
export function specialise(
  parsed: Parsed,
  head: Head,
  values: readonly unknown[],
  names: Names,
): Specialised {
  const inputs = new Inputs(names);
  const facts: Facts = {
    names,
    inputs,
    variables: new Map(),
    labels: new Map(),
    marks: new Set(),
    optionalRefs: new Map(),
  };
  const kinds: Kind[] = [];
  const isRead = (binding: Binding): boolean =>
    head.rest.some((node) => contains(node, (inner) => parsed.bindingOf.get(inner) === binding));
  const kindOf = ({ name }: Variable, index: number): Kind =>
    (kinds[index] ??= isRead(head.bindings[index]!)
      ? inputs.inspect(values[index], name)
      : 'unknown');

  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const context = new Context(facts, parsed, {
      expression: expressionOf,
      statement: statementOf,
    });
    const optionalRefs = facts.optionalRefs.size;
    const tree = onePass(context, head, values, kindOf);
    if (facts.optionalRefs.size > optionalRefs) {
      facts.variables.clear();
      facts.marks.clear();
      continue;
    }
    if (context.changed) continue;
    const quiet = context.calls === 0 && context.resizes === 0;
    return {
      ...tree,
      guards: inputs.guards,
      inputs: inputs.all,
      quiet,
      reasons: [...context.reasons.values()],
    };
  }
  throw new Declined(1, `What its variables hold is not settled after ${MAX_PASSES} passes.`);
}
