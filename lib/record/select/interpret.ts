import { quote } from '../../support/errors.ts';
import { BINARY, METHODS, type Operation, UNARY } from './operations.ts';
import { MAX_PATTERN_SIZE, patternOf, sizeOfPattern } from './patterns.ts';
import { MATCHES, type Node, positionOf, selectionError } from './syntax.ts';

type Evaluate = (value: unknown, key: string) => unknown;

/** Turns a parsed condition into closures. Every name is checked now, before any entry is seen. */
export function interpret(condition: Node, source: string): Evaluate {
  const refuse = (problem: string, node: Node): Error =>
    selectionError(SyntaxError, problem, source, positionOf(node));
  const mismatch = (
    what: string,
    needs: string,
    got: unknown[],
    key: string,
    node: Node,
  ): Error => {
    const problem = `${what} needs ${needs}; got ${got.map((value) => quote(value)).join(' and ')} for field ${quote(key)}`;
    return selectionError(TypeError, problem, source, positionOf(node));
  };

  function applying(
    name: string,
    { needs, apply }: Operation,
    node: Node,
    operands: Node[],
  ): Evaluate {
    const [first, second] = operands.map(build);
    return (value, key) => {
      const [left, right] = [first!(value, key), second?.(value, key)];
      const result = apply(left, right);
      if (result === undefined) {
        throw mismatch(name, needs, second ? [left, right] : [left], key, node);
      }
      return result;
    };
  }

  function truth(node: Node): Evaluate {
    const evaluate = build(node);
    return (value, key) => {
      const result = evaluate(value, key);
      if (typeof result !== 'boolean') {
        throw mismatch('a condition', 'true or false', [result], key, node);
      }
      return result;
    };
  }

  /** `args` is `undefined` without parentheses, which only `length` may leave out. */
  function method(member: Extract<Node, { type: 'MemberExpression' }>, args?: Node[]): Evaluate {
    const { property, object } = member;
    if (member.computed || member.optional || property.type !== 'Identifier') {
      throw refuse('indexing and ?. are not allowed', property);
    }
    const known = METHODS.get(property.name);
    if (!known) {
      build(object);
      throw refuse(
        `unknown property ${quote(property.name)} (there are ${[...METHODS.keys()].join(', ')})`,
        property,
      );
    }
    if (args ? args.length !== known.arity : property.name !== 'length') {
      throw refuse(
        `${property.name} must be called with ${known.arity ? 'one argument' : 'no arguments'}`,
        property,
      );
    }
    return applying(property.name, known, property, [object, ...(args ?? [])]);
  }

  let patternSize = 0;

  function checkPattern(node: Node): void {
    if (node.type !== 'Literal' || typeof node.value !== 'string') {
      throw refuse('matches needs a pattern in quotes', node);
    }
    patternSize += sizeOfPattern(node.value);
    if (!(patternSize <= MAX_PATTERN_SIZE)) {
      throw refuse(
        `the patterns are over ${MAX_PATTERN_SIZE} steps long, with repeats spelled out`,
        node,
      );
    }
    try {
      patternOf(node.value);
    } catch (error) {
      throw refuse((error as Error).message, node);
    }
  }

  function binary(node: Extract<Node, { type: 'BinaryExpression' }>): Evaluate {
    const { operator, left, right } = node;
    if (operator === MATCHES) checkPattern(right);
    const operation = BINARY.get(operator);
    if (operation) {
      return applying(operator === MATCHES ? 'matches' : operator, operation, node, [left, right]);
    }
    const [first, second] = [truth(left), truth(right)];
    return operator === '&&'
      ? (value, key) => first(value, key) && second(value, key)
      : (value, key) => first(value, key) || second(value, key);
  }

  function build(node: Node): Evaluate {
    switch (node.type) {
      case 'Literal':
        return () => node.value;
      case 'Identifier':
        if (node.name === 'key') return (_, key) => key;
        if (node.name === 'value') return (value) => value ?? null;
        throw refuse(`unknown name ${quote(node.name)} (there are key and value)`, node);
      case 'UnaryExpression':
        if (!UNARY.has(node.operator)) throw refuse(`unknown operator ${node.operator}`, node);
        return applying(node.operator, UNARY.get(node.operator)!, node, [node.argument]);
      case 'BinaryExpression':
        return binary(node);
      case 'MemberExpression':
        return method(node);
      case 'CallExpression':
        if (node.callee.type === 'MemberExpression') return method(node.callee, node.arguments);
        // An unknown name says more than the call does.
        build(node.callee);
        throw refuse('only methods of strings can be called', node);
      default:
        throw refuse('this kind of expression is not allowed', node);
    }
  }

  return truth(condition);
}
