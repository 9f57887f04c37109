import { binary, constant, isInert, isLogical, UNDEFINED } from '../../tree/build.ts';
import { isKind } from '../../tree/kinds.ts';
import type { Expression, Of, Tree } from '../../tree/tree.ts';
import { subtrees } from '../../tree/walk.ts';
import { assignedIn } from '../flow.ts';
import type { Trace } from './trace.ts';
import type { Value } from './values.ts';
import { mayThrow } from './values.ts';

const COSTLY = /* @__PURE__ */ new Set(['/', '%', '**']);

function variable(trace: Trace, node: Of<'variable'>): Value {
  const value = trace.variables.get(node.variable);
  if (value?.op === 'start' && !trace.firstReads.has(value))
    trace.firstReads.set(value, trace.line);
  if (value) return value;
  if (isInert(node) && !assignedIn(trace.loops[0]!.loop).has(node.variable))
    return trace.values.fixed(node);
  trace.hinder('it uses a variable that a function has, or that may not be declared yet');
  return trace.values.create('unknown', [], node.kind);
}

function choice(trace: Trace, test: Value, yes: () => Value, no: () => Value): Value {
  const results: Value[] = [];
  const keep = (side: () => Value) => (): void => {
    const value = side();
    if (trace.isReached) results.push(value);
  };
  trace.branch(test, keep(yes), keep(no));
  const [first = test, second = first] = results;
  return trace.values.choice(test, first, second);
}

function logical(trace: Trace, { operator, left, right }: Of<'binary'>): Value {
  const { values } = trace;
  const first = traceValue(trace, left);
  const [keep, go] = [(): Value => first, (): Value => traceValue(trace, right)];
  if (operator === '&&') return choice(trace, first, go, keep);
  if (operator === '||') return choice(trace, first, keep, go);
  const isNothing = values.binary('==', first, values.fixed(constant(null)), 'boolean');
  return choice(trace, isNothing, go, keep);
}

function note(values: Map<Tree, Value | undefined>, node: Tree, value: Value): void {
  values.set(node, values.has(node) && values.get(node) !== value ? undefined : value);
}

function noteIndex({ indexes, tested, inTests }: Trace, node: Expression, index: Value): void {
  note(indexes, node, index);
  if (inTests.length > 0) tested.set(node, inTests);
}

function access(
  trace: Trace,
  node: Expression,
  target: Value,
  key: Value | undefined,
  stored?: Value,
): void {
  const { isLeaving, line } = trace;
  trace.accesses.push({
    node,
    target,
    key,
    isWrite: !!stored,
    isLeaving,
    line,
    inTests: trace.inTests,
  });
  if (key) noteIndex(trace, node, key);
  const place = key ? [target, key] : [target];
  if (stored) {
    trace.decide(...place, stored);
    trace.version++;
  } else if (!isLeaving) trace.deciding.push(...place);
}

/** The expression of a position that no round changes. Where there is no such record, the round throws. */
function fixedPosition({ values: { prelude } }: Trace, at: Value): Expression | undefined {
  const path: Value[] = [];
  let root = at;
  for (; root.op === 'element'; root = root.operands[0]!) path.unshift(root);
  let position = root.fixed;
  if (root.op === 'position') {
    const { input } = root.node as Of<'position'>;
    const { fixed: index, kind } = root.operands[0]!;
    if (!index || kind !== 'number') return undefined;
    const fromEnd = prelude.plus(index, prelude.of({ op: 'length', input, kind }));
    const record = prelude.choice(binary('<', index, constant(0)), fromEnd, index);
    position = prelude.times(record, constant(input.stride));
  }
  for (const { node, operands } of path) {
    const index = operands[1]!.fixed;
    position = position && index && prelude.of({ ...(node as Of<'element'>), at: position, index });
  }
  return position;
}

function load(trace: Trace, node: Of<'load'>): Value {
  const { input, leaf, kind } = node;
  const target = traceValue(trace, node.at);
  access(trace, node, target, undefined);
  // For a record that is not there, anything but a typed array of numbers would throw.
  const isSafe = input.layout.aligned && kind !== 'bigint' && leaf.bits?.isSmall !== false;
  const at = isSafe && fixedPosition(trace, target);
  if (at) return trace.values.fixed({ ...node, at });
  const detail = `${input.name} ${leaf.number} ${kind} ${trace.version}`;
  return trace.values.of('load', [target], kind, detail, { node });
}

const hasElements = ({ kind }: Expression): boolean =>
  isKind(kind, 'typed') || isKind(kind, 'tuple');

function read(trace: Trace, node: Of<'read'>): Value {
  const [object, key] = [traceValue(trace, node.object), traceValue(trace, node.key)];
  const isLength = node.key.op === 'constant' && node.key.value === 'length';
  if (hasElements(node.object) && !isLength) access(trace, node, object, key);
  else if (!key.fixed) noteIndex(trace, node, key);
  if (object.fixed && key.fixed)
    return trace.values.fixed({ ...node, object: object.fixed, key: key.fixed });
  return trace.values.of('read', [object, key], node.kind, `${trace.version}`, { node });
}

function write(trace: Trace, node: Of<'write'>): Value {
  const [object, key, value] = [node.object, node.key, node.value].map((operand) =>
    traceValue(trace, operand),
  ) as [Value, Value, Value];
  if (hasElements(node.object)) access(trace, node, object, key, value);
  else {
    trace.hinder(
      'every record writes the same property; keep it in a variable, and write that after the loop',
    );
    // It may be an item of a plain Array.
    trace.mayWriteAny = true;
    trace.version++;
  }
  return value;
}

/** Its parts may run in any order, or not at all, or many times. */
export function traceText(trace: Trace, text: Tree, why: string): void {
  trace.hinder(why);
  trace.mayWriteAny = true;
  trace.forget(assignedIn(text));
  for (const part of subtrees(text))
    trace.aside(() => ('op' in part ? void traceValue(trace, part) : trace.statement(part)));
  trace.version++;
}

function text(trace: Trace, node: Of<'text'>): Value {
  const { values } = trace;
  if (isKind(node.kind, 'built-in')) return values.fixed(node);
  if (!node.pure) {
    traceText(trace, node, 'it has code that stays JavaScript');
    return values.create('unknown', [], node.kind);
  }
  const operands = subtrees(node).map((operand) => traceValue(trace, operand as Expression));
  const made = values.create(isKind(node.kind, 'typed') ? 'new' : 'text', operands, node.kind);
  return trace.risk(made);
}

export function traceValue(trace: Trace, node: Expression): Value {
  const value = valueFor(trace, node);
  const isCostly =
    node.op === 'binary'
      ? COSTLY.has(node.operator)
      : node.op === 'math' || node.op === 'conditional';
  if (isCostly && trace.isReached) note(trace.costly, node, value);
  return value;
}

function valueFor(trace: Trace, node: Expression): Value {
  const { values } = trace;
  const of = (operand: Expression): Value => traceValue(trace, operand);
  const risking = (operator: string, value: Value): Value =>
    mayThrow(operator, ...value.operands) && !value.fixed ? trace.risk(value) : value;
  if (!trace.isReached) return values.fixed(UNDEFINED);
  switch (node.op) {
    case 'variable':
      return variable(trace, node);
    case 'assign': {
      const value = of(node.value);
      trace.variables.set(node.variable, value);
      return value;
    }
    case 'unary':
      return risking(node.operator, values.unary(node.operator, of(node.operand), node.kind));
    case 'binary': {
      const { operator, left, right, kind } = node;
      if (isLogical(operator)) return logical(trace, node);
      return risking(operator, values.binary(operator, of(left), of(right), kind));
    }
    case 'conditional':
      return choice(
        trace,
        of(node.test),
        () => of(node.yes),
        () => of(node.no),
      );
    case 'sequence':
      return node.items.map(of).at(-1)!;
    case 'math':
      if (node.name !== 'random') return risking('Math', values.math(node.name, node.args.map(of)));
      trace.hinder('it calls `Math.random`');
      return values.create('unknown', node.args.map(of), 'number');
    case 'block':
      trace.statement(node.body);
      return of(node.result);
    case 'new':
    case 'check':
      return of(node.at);
    case 'position': {
      const index = of(node.index);
      noteIndex(trace, node, index);
      return trace.risk(values.of('position', [index], 'number', node.input.name, { node }));
    }
    case 'element': {
      const operands = [of(node.at), of(node.index)];
      return values.of('element', operands, 'number', `${node.field.number}`, { node });
    }
    case 'load':
      return load(trace, node);
    case 'store': {
      const [target, value] = [of(node.at), of(node.value)];
      access(trace, node, target, undefined, value);
      return value;
    }
    case 'read':
      return read(trace, node);
    case 'write':
      return write(trace, node);
    case 'real':
      // Whoever gets the ref may read all of its fields.
      access(trace, node, of(node.at), undefined);
      trace.hinder('it needs a real ref, or reads a text field');
      return values.create('unknown', [], node.kind);
    case 'text':
      return text(trace, node);
    default:
      return values.fixed(node);
  }
}
