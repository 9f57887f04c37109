import { quote } from '../support/errors.ts';
import type { Scalar } from './arithmetic.ts';
import { apply, literal, truth } from './arithmetic.ts';
import type { Declaration } from './declarations.ts';
import type { Expression } from './expressions.ts';
import type { Named, Shader } from './shader.ts';
import type { Value } from './values.ts';
import { construct, scalarTypeIn, vectorOf, withType } from './values.ts';

// The values of the constant expressions that sizes and attributes may be.

const MAX_COMPONENTS = 4;

function refuse(
  shader: Shader,
  where: Pick<Expression, 'token'>,
  what: string = where.token.text,
): never {
  return shader.fail(
    where,
    `the value of ${quote(what)} cannot be worked out; write the number in its place`,
  );
}

/** On scalars, or on each component of vectors. */
function operate(name: string, operands: readonly Value[]): Value | undefined {
  const onScalars = (scalars: readonly (Value | undefined)[]): Scalar | undefined =>
    scalars.length > 0 && scalars.every((one) => one && !one.is)
      ? apply(name, scalars as Scalar[])
      : undefined;
  const vector = operands.find((operand) => operand.is === 'vector');
  if (!vector) return onScalars(operands);
  const at = (slot: number) => (operand: Value) =>
    operand.is === 'vector' ? operand.items[slot] : operand;
  return vectorOf(vector.items.map((_, slot) => onScalars(operands.map(at(slot)))));
}

/** All that the constant uses must be settled. */
export function constantOf(shader: Shader, declaration: Declaration & { is: 'const' }): Value {
  const value = evaluate(shader, shader.initializerOf(declaration));
  const type = declaration.type && scalarTypeIn(shader, declaration.type);
  return withType(value, type) ?? refuse(shader, declaration);
}

function valueOfName(shader: Shader, node: Named): Value {
  const { text } = node.token;
  const declaration = shader.declarations.get(text);
  if (node.args) {
    const args = node.args.map((argument) => evaluate(shader, argument));
    const name = declaration ? `${text}()` : text;
    return construct(shader, node, args) ?? operate(name, args) ?? refuse(shader, node, name);
  }
  if (declaration?.is === 'const') return shader.outcomeOf(declaration);
  if (declaration?.is === 'override')
    shader.fail(
      node,
      `${quote(text)} is an override, which has no value before a pipeline is made; make it a const`,
    );
  if (text === 'true' || text === 'false') return truth(text === 'true');
  return shader.fail(node, `${quote(text)} is not declared as a const`);
}

function elementOf(whole: Value, index: number): Value | undefined {
  if (whole.is === 'vector') return whole.items[index];
  return whole.is === 'list' ? withType(whole.at(index), whole.type) : undefined;
}

function memberOf(whole: Value, name: string): Value | undefined {
  if (whole.is === 'struct') return whole.member(name);
  if (whole.is !== 'vector' || name.length > MAX_COMPONENTS) return undefined;
  const items = [...name].map((letter) => whole.items['xyzwrgba'.indexOf(letter) % MAX_COMPONENTS]);
  return items.length > 1 ? vectorOf(items) : items[0];
}

function step(shader: Shader, left: Value, operator: string, right: Expression): Value {
  if (operator === '.') return memberOf(left, right.token.text) ?? refuse(shader, right);
  if (operator === '[') return elementOf(left, integerOf(shader, right)) ?? refuse(shader, right);
  // Where the left side decides, the right one need not have a value.
  const isBool = !left.is && left.type === 'bool';
  if (isBool && operator === (left.value ? '||' : '&&')) return left;
  return operate(operator, [left, evaluate(shader, right)]) ?? refuse(shader, right, operator);
}

function evaluate(shader: Shader, node: Expression): Value {
  switch (node.is) {
    case 'number':
      return literal(node.token.text) ?? refuse(shader, node);
    case 'name':
      return valueOfName(shader, node);
    case 'unary':
      return operate(node.token.text, [evaluate(shader, node.operand)]) ?? refuse(shader, node);
    default: {
      let value = evaluate(shader, node.first);
      for (const [operator, right] of node.steps) value = step(shader, value, operator, right);
      return value;
    }
  }
}

/** All that the expression uses must be settled. */
export function integerOf(shader: Shader, node: Expression): number {
  const result = evaluate(shader, node);
  if (result.is) return shader.fail(node, 'expected an integer from 0 up; got several numbers');
  const { type, value } = result;
  if (typeof value === 'bigint' && type !== 'bool' && value >= 0) return Number(value);
  const got =
    type === 'bool' ? Boolean(value) : typeof value === 'number' ? `the float ${value}` : value;
  return shader.fail(node, `expected an integer from 0 up; got ${got}`);
}
