import type { Properties } from '../../../support/validate.ts';
import type { ElementsConstructor } from '../../../typed/dtypes.ts';
import { dtypeOf } from '../../../typed/dtypes.ts';
import { mathName } from '../../arguments.ts';
import type { Node, NodeOf } from '../../parse/syntax.ts';
import { keyOf } from '../../parse/syntax.ts';
import { constant, listOf, pureText } from '../../tree/build.ts';
import { isPrimitive } from '../../tree/kinds.ts';
import type { Expression, Kind } from '../../tree/tree.ts';
import type { Context } from '../context.ts';
import { real, realValue } from '../values/values.ts';

// The language's own functions and constants, as far as they are known to run no other code.

const CONSTANTS: Properties = { undefined, NaN, Infinity };

/** Such as `Math.sqrt`, for a member of a global. */
export function globalPath(context: Context, node: Node): string | undefined {
  if (node.type === 'Identifier') return context.bindingOf(node) ? undefined : node.name;
  if (node.type !== 'MemberExpression' || node.computed || node.object.type !== 'Identifier')
    return undefined;
  const owner = globalPath(context, node.object);
  return owner && `${owner}.${(node.property as NodeOf<'Identifier'>).name}`;
}

export function globalValue(path: string): Expression | undefined {
  const [owner, member] = path.split('.') as [string, string?];
  if (member === undefined) {
    return Object.hasOwn(CONSTANTS, owner)
      ? constant(CONSTANTS[owner])
      : { op: 'text', parts: [owner], eager: true, kind: 'unknown' };
  }
  const value: unknown =
    owner === 'Math'
      ? Reflect.get(Math, member)
      : owner === 'Number' && Reflect.get(Number, member);
  if (typeof value === 'number') return constant(value);
  const name = owner === 'Math' && mathName(value);
  return name ? pureText({ is: 'built-in', name }, path) : undefined;
}

/** What `{ sin, PI } = Math` takes, if that is the value and all of them are known. */
export function membersOfMath(
  value: Expression,
  { properties }: NodeOf<'ObjectPattern'>,
): Expression[] | undefined {
  if (value.op !== 'text' || value.parts.length !== 1 || value.parts[0] !== 'Math')
    return undefined;
  const members = properties.map((property) => {
    const key = keyOf(property);
    return key && !key.includes('.') ? globalValue(`Math.${key}`) : undefined;
  });
  return members.every(Boolean) ? (members as Expression[]) : undefined;
}

export function callMath(
  context: Context,
  name: string,
  args: readonly Expression[],
  node: Node,
): Expression {
  const operands = args.map((value) => real(context, value, node));
  if (!operands.every(({ kind }) => isPrimitive(kind))) context.otherCode(node);
  return { op: 'math', name, args: operands, kind: 'number' };
}

/** What these give for primitives. */
function resultOf(path: string, isNew: boolean): Kind | undefined {
  // Minifiers leave out the `new`, which changes nothing.
  if (/^\w*Error$/.test(path) && path !== 'AggregateError') return 'unknown';
  if (!isNew) {
    if (/^(Number\.is(Finite|NaN|(Safe)?Integer)|isFinite|isNaN|Boolean|Object\.is)$/.test(path))
      return 'boolean';
    if (/^BigInt(\.as(Int|Uint)N)?$/.test(path)) return 'bigint';
    return path === 'Number' ? 'number' : path === 'String' ? 'primitive' : undefined;
  }
  const Class: unknown = /^\w+Array$/.test(path) && Reflect.get(globalThis, path);
  return Class
    ? { is: 'typed', dtype: dtypeOf(new (Class as ElementsConstructor)(0))! }
    : undefined;
}

/** A call of a global, or `new` of one, that runs no other code if its arguments are primitives. */
export function callGlobal(
  context: Context,
  node: NodeOf<'CallExpression' | 'NewExpression'>,
): Expression | undefined {
  const path = globalPath(context, node.callee);
  const isNew = node.type === 'NewExpression';
  const result = path && resultOf(path, isNew);
  if (!result) return undefined;
  const args = node.arguments.map((argument) => realValue(context, argument));
  if (!args.every(({ kind }) => isPrimitive(kind))) context.otherCode(node);
  const parts = [`${isNew ? 'new ' : ''}${path}(`, ...listOf(args.map((value) => [value])), ')'];
  return { op: 'text', parts, eager: true, pure: true, kind: result };
}
