import { quote } from '../support/errors.ts';
import type { Scalar, ScalarType } from './arithmetic.ts';
import { apply, converted, literal, truth } from './arithmetic.ts';
import type { Declaration } from './declarations.ts';
import type { Expression } from './expressions.ts';
import { expression } from './expressions.ts';
import type { Named, Shader } from './shader.ts';

// The values of the constant expressions that sizes and attributes may be.

/** A vector, an array, or a struct with its `names`. */
interface Composite {
  readonly items: readonly Value[];
  readonly names?: readonly string[];
  /** The type that an array has been declared to hold. */
  readonly element?: Expression | undefined;
}

type Value = Scalar | Composite;

const isScalar = (value: Value): value is Scalar => !('items' in value);
const SCALAR_TYPE = /^([fiu]32|bool)$/;
const MAX_COMPONENTS = 4;

function refuse(shader: Shader, where: Expression, what: string = where.token.text): never {
  return shader.fail(
    where,
    `the value of ${quote(what)} cannot be worked out; write the number in its place`,
  );
}

/** On scalars, or on each component of vectors. */
function operate(
  shader: Shader,
  where: Expression,
  name: string,
  operands: readonly Value[],
): Value {
  const vector = operands.find((operand): operand is Composite => !isScalar(operand));
  const onScalars = (scalars: readonly (Value | undefined)[]): Scalar =>
    (scalars.length > 0 &&
      scalars.every((one) => one && isScalar(one)) &&
      apply(name, scalars as Scalar[])) ||
    refuse(shader, where, name);
  if (!vector || vector.items.length > MAX_COMPONENTS) return onScalars(operands);
  const at = (slot: number) => (operand: Value) =>
    isScalar(operand) ? operand : operand.items[slot];
  return { items: vector.items.map((_, slot) => onScalars(operands.map(at(slot)))) };
}

/** What a type's constructor gives. A declared type converts its value in the same way. */
function construct(shader: Shader, given: Expression, args: readonly Value[]): Value | undefined {
  const [type, declaration] = shader.spelledOut(given);
  const { text } = type.token;
  const as = (inner: Expression | undefined, value: Value): Value =>
    inner ? shader.inside(inner, () => declared(shader, inner, value)) : value;
  if (declaration) {
    if (declaration.is !== 'struct' || declaration.members.length !== args.length) return undefined;
    const { members } = declaration;
    const items = args.map((value, slot) => as(members[slot]!.type, value));
    return { items, names: members.map(({ token }) => token.text) };
  }
  if (SCALAR_TYPE.test(text)) {
    const [value = truth(false)] = args;
    return isScalar(value) ? converted(value, text as ScalarType) : undefined;
  }
  if (text === 'array') return { items: args.map((value) => as(type.parameters[0], value)) };
  if (!/^vec[2-4]$/.test(text)) return undefined;
  const parts = args.flatMap((value) => (isScalar(value) ? [value] : value.items));
  const items = parts.length === 1 ? new Array<Value>(+text[3]!).fill(parts[0]!) : parts;
  const isRight = items.length === +text[3]! && items.every(isScalar);
  return isRight ? { items: items.map((value) => as(type.parameters[0], value)) } : undefined;
}

function declared(shader: Shader, type: Expression, value: Value): Value {
  if (!isScalar(value) && value.names) return value;
  const [{ token, parameters }] = shader.spelledOut(type);
  // The items of an array are converted when they are taken, so that a long one costs nothing here.
  if (token.text === 'array' && !isScalar(value)) return { ...value, element: parameters[0] };
  return construct(shader, type, [value]) ?? refuse(shader, type);
}

function constantOf(shader: Shader, declaration: Declaration & { is: 'const' }): Value {
  const { reader } = shader;
  reader.moveTo(declaration.start);
  const initial = expression(reader);
  reader.need(';');
  const value = evaluate(shader, initial);
  return declaration.type ? declared(shader, declaration.type, value) : value;
}

function valueOfName(shader: Shader, node: Named): Value {
  const { text } = node.token;
  const declaration = shader.declarations.get(text);
  if (node.args) {
    const args = node.args.map((argument) => evaluate(shader, argument));
    return (
      construct(shader, node, args) ?? operate(shader, node, declaration ? `${text}()` : text, args)
    );
  }
  if (declaration?.is === 'const')
    return shader.once(declaration, () => constantOf(shader, declaration));
  if (declaration?.is === 'override')
    shader.fail(
      node,
      `${quote(text)} is an override, which has no value before a pipeline is made; make it a const`,
    );
  if (text === 'true' || text === 'false') return truth(text === 'true');
  return shader.fail(node, `${quote(text)} is not declared as a const`);
}

function partOf(shader: Shader, whole: Value, operator: string, key: Expression): Value {
  if (isScalar(whole)) return refuse(shader, key);
  const { items, names, element } = whole;
  const { text } = key.token;
  let slots = [...text].map((letter) => 'xyzwrgba'.indexOf(letter) % MAX_COMPONENTS);
  if (operator === '[') slots = [integerOf(shader, key)];
  else if (names) slots = [names.indexOf(text)];
  if (slots.length > MAX_COMPONENTS) refuse(shader, key);
  const picked = slots.map((slot) => items[slot] ?? refuse(shader, key));
  if (picked.length > 1) return { items: picked };
  return element ? declared(shader, element, picked[0]!) : picked[0]!;
}

function evaluate(shader: Shader, node: Expression): Value {
  return shader.inside(node, () => {
    switch (node.is) {
      case 'number':
        return literal(node.token.text) ?? refuse(shader, node);
      case 'name':
        return valueOfName(shader, node);
      case 'unary':
        return operate(shader, node, node.token.text, [evaluate(shader, node.operand)]);
      default:
        return node.steps.reduce(
          (left, [operator, right]) =>
            operator === '.' || operator === '['
              ? partOf(shader, left, operator, right)
              : operate(shader, right, operator, [left, evaluate(shader, right)]),
          evaluate(shader, node.first),
        );
    }
  });
}

export function integerOf(shader: Shader, node: Expression): number {
  const result = evaluate(shader, node);
  if (
    isScalar(result) &&
    typeof result.value === 'bigint' &&
    result.type !== 'bool' &&
    result.value >= 0
  )
    return Number(result.value);
  return shader.fail(
    node,
    `expected an integer from 0 up; got ${isScalar(result) ? result.value : 'several numbers'}`,
  );
}
