import type { Leaf } from '../../layout/fields.ts';
import { asNumber } from '../../layout/fields.ts';
import { binary, conditional, constant } from './build.ts';
import type { Case, Expression, Of } from './tree.ts';

// Where the names of an enum are written out in the source, a kernel works with their numbers.

/** The number for a name, or for a choice between names. */
export function numberFor(leaf: Leaf, value: Expression): Expression | undefined {
  if (value.op === 'conditional') {
    const [yes, no] = [numberFor(leaf, value.yes), numberFor(leaf, value.no)];
    return yes && no && conditional(value.test, yes, no);
  }
  const number =
    value.op === 'constant' ? leaf.names?.numbers.get(value.value as string) : undefined;
  return number === undefined ? undefined : constant(number);
}

/** A store whose result is not used, with no name in it if that can be. */
export function withoutNames(store: Expression & { op: 'store' }): Expression & { op: 'store' } {
  const value = store.leaf.names && numberFor(store.leaf, store.value);
  return value ? { ...store, leaf: asNumber(store.leaf), value } : store;
}

/** `p.state === 'run'` as a comparison of numbers. */
export function comparedAsNumbers(
  operator: string,
  a: Expression,
  b: Expression,
): Expression | undefined {
  const [load, name] = a.op === 'load' ? [a, b] : [b, a];
  if (!/^[=!]==$/.test(operator) || load.op !== 'load' || name.op !== 'constant') return undefined;
  const { names } = load.leaf;
  const number = names?.numbers.get(name.value as string);
  // Of two names for one number, only the first is ever read.
  if (number === undefined || names!.nameOf(number) !== name.value) return undefined;
  return binary(operator, { ...load, leaf: asNumber(load.leaf), kind: 'number' }, constant(number));
}

/** The same for a `switch`, if all its cases are names. */
export function switchOnNumbers(
  value: Expression,
  cases: readonly Case[],
): { value: Expression; cases: readonly Case[] } {
  const tests = cases.map(
    ({ test }) => test && (comparedAsNumbers('===', value, test) as Of<'binary'> | undefined),
  );
  const first = tests.find(Boolean);
  if (value.op !== 'load' || !first || cases.some(({ test }, at) => test && !tests[at]))
    return { value, cases };
  return {
    value: first.left,
    cases: cases.map(({ body }, at) => ({ test: tests[at]?.right, body })),
  };
}
