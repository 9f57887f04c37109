import { isObject } from '../../support/validate.ts';
import { neutralOf } from '../lift/running.ts';
import { usesOf } from '../lift/uses.ts';
import { braced, constantCode } from '../rewrite/code.ts';
import { StatementPrinter } from '../rewrite/statements.ts';
import { binary, constant, constantNamed, doing, steps } from '../tree/build.ts';
import { isKind } from '../tree/kinds.ts';
import type { Expression, Kind, LoopStatement, Variable } from '../tree/tree.ts';
import { forEachIn } from '../tree/walk.ts';
import type { SplitLoop } from './split-loop.ts';

// A loop as a function of its own, over any range of its indexes. All that it needs from the kernel
// around it becomes a parameter.

export interface Range {
  readonly source: string;
  /** The code that gives each parameter after the first two, in the kernel. */
  readonly values: readonly string[];
  /** Makes those values fit to be sent. */
  pack(values: readonly unknown[]): unknown[];
}

/** Notes the variables that its code uses. */
class RangePrinter extends StatementPrinter {
  readonly used = new Set<Variable>();

  override nameOf(variable: Variable): string {
    this.used.add(variable);
    return variable.name;
  }
}

const numberIn = (variable: Variable): Expression => ({ op: 'variable', variable, kind: 'number' });

/** The same loop, from wherever its counter is up to `end`. */
function upTo(loop: LoopStatement, end: Variable): LoopStatement {
  const { label, counter, line } = loop;
  const { variable } = counter!;
  const index = numberIn(variable);
  let { body } = loop;
  if (loop.step === 'each') {
    const { input, at } = loop;
    const value: Expression = {
      op: 'position',
      input,
      index,
      method: 'at',
      counter,
      kind: 'number',
    };
    body = steps([doing({ op: 'assign', variable: at, value, kind: 'number' }, line), body], line);
  }
  const value = binary('+', index, constant(1));
  const update: Expression = { op: 'assign', variable, value, kind: 'number' };
  const test = binary('<', index, numberIn(end));
  return { step: 'loop', label, counter, line, body, test, update, quiet: true };
}

/** Gives the function that copies of an object just the properties that a loop reads. */
function packerOf(loop: LoopStatement): (value: unknown, kind: Kind | undefined) => unknown {
  const read = new Map<Kind | undefined, Map<string, Kind>>();
  forEachIn(loop, (tree) => {
    if (!('op' in tree) || tree.op !== 'read' || tree.key.op !== 'constant') return;
    const { kind } = tree.object;
    if (typeof kind === 'string' || isKind(kind, 'typed') || isKind(kind, 'tuple')) return;
    read.set(kind, (read.get(kind) ?? new Map()).set(`${tree.key.value}`, tree.kind));
  });
  return function pack(value, kind): unknown {
    if (typeof value === 'function' || typeof value === 'symbol') return undefined;
    if (!isObject(value) || ArrayBuffer.isView(value)) return value;
    const keys = [...(read.get(kind) ?? [])];
    return Object.fromEntries(
      keys.map(([key, inner]) => [key, pack(Reflect.get(value, key), inner)]),
    );
  };
}

/** `outer` prints the kernel, and is in the quiet stretch that has the loop. */
export function rangeOf(
  outer: StatementPrinter,
  loop: LoopStatement,
  { lifted }: SplitLoop,
): Range {
  const { names, addresses } = outer;
  const [index, end] = [loop.counter!.variable, constantNamed(names.fresh('end'))];
  const ranged = upTo(loop, end);
  const printer = new RangePrinter(names, new Map(), addresses);
  const lines = printer.statement(ranged);

  const { values: assigned, declared } = usesOf(ranged);
  const starts = new Map(
    lifted.totals.map(({ variable, fold }) => [variable, constantCode(neutralOf(fold)).text]),
  );
  const used = [...printer.used].filter(
    (one) => one !== index && one !== end && !declared.has(one),
  );
  const locals = [
    ...used
      .filter((variable) => assigned.has(variable))
      .map((one) => (starts.has(one) ? `${one.name} = ${starts.get(one)}` : one.name)),
    ...printer.hoisted,
  ];
  const variables = used.filter((variable) => !assigned.has(variable));
  const words = new Set(lines.join('\n').match(/[\w$]+/g));
  const held = [...addresses.quiet!.fetched.keys(), ...addresses.declarations.keys()].filter(
    (name) => words.has(name),
  );
  const values = [...variables.map((variable) => outer.nameOf(variable)), ...held];
  const pack = packerOf(loop);
  return {
    source: braced(`function (${[index.name, end.name, ...values].join(', ')})`, [
      ...(locals.length > 0 ? [`let ${locals.join(', ')};`] : []),
      ...lines,
      `return [${[...starts.keys()].map(({ name }) => name).join(', ')}];`,
    ]).join('\n'),
    values,
    pack: (given) => given.map((value, at) => pack(value, variables[at]?.kind)),
  };
}
