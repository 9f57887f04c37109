import { ALL } from '../../simd/masks.ts';
import { numberIn } from '../analyse/prelude.ts';
import { nameOf } from '../names.ts';
import {
  binary,
  constant,
  isIndexBelow,
  isInert,
  isLogical,
  logical,
  UNDEFINED,
} from '../tree/build.ts';
import { withoutNames } from '../tree/enums.ts';
import type { Expression, Of, Statement } from '../tree/tree.ts';
import { branch } from './branches.ts';
import type { Lifter } from './lifter.ts';
import type { Memory } from './memory.ts';
import { SCATTERED } from './memory.ts';
import { liftBinary, liftMath, liftTypeTest, liftUnary } from './operators.ts';
import { assignedCell, changedWithin } from './running.ts';
import type { Value } from './values.ts';
import { inLanes, LOST } from './values.ts';

/** What going over a loop needs. Statements and expressions hold each other, so `statement` is handed in. */
export interface Walk {
  readonly lifter: Lifter;
  readonly memory: Memory;
  statement(statement: Statement): void;
}

function position({ lifter, memory }: Walk, node: Of<'position'>, index: Value): Value {
  const { input } = node;
  const length = memory.lengthOf(input);
  if (index.is !== 'outer') return memory.position(node, input, index);
  if (index.value.kind !== 'number') lifter.decline(SCATTERED);
  const { value } = index;
  lifter.require(logical('&&', isIndexBelow(value, 2 ** 32), binary('<', value, length)));
  return lifter.outer(binary('*', value, constant(input.stride)));
}

function element({ lifter }: Walk, value: Of<'element'>, at: Value, index: Value): Value {
  if (at.is === 'outer' && index.is === 'outer')
    return lifter.outer({ ...value, at: at.value, index: index.value });
  if (at.is !== 'position' || index.is !== 'outer' || index.value.op !== 'constant')
    return lifter.decline('it reaches an element of a fixed array by an index that is no constant');
  const number = index.value.value as number;
  const { length } = value.field.part as { readonly length: number };
  if (!(Number.isInteger(number) && number >= 0 && number < length)) lifter.decline(SCATTERED);
  return { ...at, elements: [...at.elements, number] };
}

function load({ lifter, memory }: Walk, value: Of<'load'>, at: Value): Value {
  if (at.is === 'position') return memory.loadField(at, value.leaf);
  // A DataView would throw for a record that is not there, and which the loop may never get to.
  if (at.is !== 'outer' || !value.input.layout.aligned) return lifter.decline(SCATTERED);
  return lifter.outer({ ...value, at: at.value });
}

/** A gather at up to so many elements after an index shares its loads with one at that index. */
const MAX_OFFSET = 8;

function read(walk: Walk, value: Of<'read'>): Value {
  const { lifter, memory } = walk;
  const { key } = value;
  const object = lift(walk, value.object);
  const isSum = key.op === 'binary' && key.operator === '+' && key.left.kind === 'number';
  const added = isSum ? numberIn(key.right)! : 0;
  const offset = Number.isInteger(added) && added > 0 && added <= MAX_OFFSET ? added : 0;
  const index = lift(walk, isSum && offset ? key.left : key);
  if (object.is !== 'outer' || index.is !== 'outer')
    return memory.loadElement(value, object, index, offset);
  return lifter.outer({
    ...value,
    object: object.value,
    key: lifter.prelude.plus(index.value, constant(offset)),
  });
}

function variable({ lifter }: Walk, value: Of<'variable'>): Value {
  const cell = lifter.cells.get(value.variable);
  if (cell && cell !== LOST) return cell;
  if (lifter.changedWithin.has(value.variable)) lifter.decline(changedWithin(value.variable));
  if (lifter.facts.assigned.has(value.variable))
    lifter.decline(`${nameOf(value.variable)} is not sure to hold a number of this record's own`);
  return lifter.outer(value);
}

function chosen({ lifter }: Walk, value: Value | undefined): Value {
  return (
    value ?? lifter.decline('it chooses between things that are not both numbers or both booleans')
  );
}

function logicalValue(walk: Walk, { operator, left, right }: Of<'binary'>): Value {
  const first = lift(walk, left);
  const [keep, go] = [(): Value => first, (): Value => lift(walk, right)];
  if (operator === '??') {
    const { lifter } = walk;
    // An outer number is required to be one.
    lifter.lanesOf(first);
    if (!lifter.blankOf(first)) return first;
    if (first.is !== 'lanes') return go();
    return chosen(
      walk,
      branch(lifter, inLanes(lifter.isBlank(first)), go, () => inLanes(first.lanes)),
    );
  }
  return chosen(
    walk,
    operator === '&&' ? branch(walk.lifter, first, go, keep) : branch(walk.lifter, first, keep, go),
  );
}

function binaryValue(walk: Walk, value: Of<'binary'>): Value {
  const { lifter, memory } = walk;
  const { operator, left, right } = value;
  if (isLogical(operator)) return logicalValue(walk, value);
  const [own, name] = left.op === 'constant' ? [right, left] : [left, right];
  if (
    own.op === 'unary' &&
    own.operator === 'typeof' &&
    name.op === 'constant' &&
    /^[=!]=/.test(operator)
  ) {
    const isSo = liftTypeTest(lifter, lift(walk, own.operand), name);
    return operator[0] === '=' ? isSo : liftUnary(lifter, '!', isSo);
  }
  const [a, b] = [lift(walk, left), lift(walk, right)];
  const isWhole =
    operator === '%' && !!memory.stretch.reachOf(lifter.facts.inside().indexes.get(value));
  return liftBinary(lifter, operator, a, b, isWhole);
}

export function lift(walk: Walk, value: Expression): Value {
  const { lifter, memory } = walk;
  const of = (operand: Expression): Value => lift(walk, operand);
  lifter.spend(0);
  switch (value.op) {
    case 'constant':
    case 'own':
    case 'length':
      return lifter.outer(value);
    case 'variable':
      return variable(walk, value);
    case 'assign': {
      const given = of(value.value);
      lifter.cells.set(value.variable, given);
      const assigned = assignedCell(value.variable);
      if (lifter.cells.has(assigned)) lifter.cells.set(assigned, inLanes(ALL));
      return given;
    }
    case 'unary':
      return liftUnary(lifter, value.operator, of(value.operand));
    case 'binary':
      return binaryValue(walk, value);
    case 'conditional':
      return chosen(
        walk,
        branch(
          lifter,
          liftTest(walk, value.test),
          () => of(value.yes),
          () => of(value.no),
        ),
      );
    case 'sequence':
      for (const item of value.items.slice(0, -1)) liftEffect(walk, item);
      return of(value.items.at(-1)!);
    case 'math':
      return liftMath(lifter, value.name, value.args.map(of));
    case 'block':
      walk.statement(value.body);
      if (!lifter.state) lifter.decline('a function in it never returns');
      return of(value.result);
    case 'new':
      return of(value.at);
    case 'position':
      return position(walk, value, of(value.index));
    case 'element':
      return element(walk, value, of(value.at), of(value.index));
    case 'check':
      of(value.at);
      return lifter.outer(UNDEFINED);
    case 'load':
      return load(walk, value, of(value.at));
    case 'store': {
      const [at, given] = [of(value.at), of(value.value)];
      if (at.is !== 'position') return lifter.decline(SCATTERED);
      memory.storeField(at, value.leaf, given);
      return given;
    }
    case 'read':
      return read(walk, value);
    case 'write': {
      const [object, key, given] = [of(value.object), of(value.key), of(value.value)];
      memory.storeElement(value, object, key, given);
      return given;
    }
    default:
      return lifter.decline('it has code that stays JavaScript');
  }
}

/** For a value of which only the truth matters, so that `a && b` may mix numbers and booleans. */
export function liftTest(walk: Walk, value: Expression): Value {
  const { lifter } = walk;
  if (value.op === 'unary' && value.operator === '!')
    return liftUnary(lifter, '!', liftTest(walk, value.operand));
  if (value.op !== 'binary' || (value.operator !== '&&' && value.operator !== '||'))
    return lift(walk, value);
  const truth = (operand: Expression): Value =>
    liftUnary(lifter, '!', liftUnary(lifter, '!', liftTest(walk, operand)));
  const isAnd = value.operator === '&&';
  const [go, known] = [
    (): Value => truth(value.right),
    (): Value => lifter.outer(constant(!isAnd)),
  ];
  return chosen(
    walk,
    branch(lifter, liftTest(walk, value.left), isAnd ? go : known, isAnd ? known : go),
  );
}

/** Does one thing where a test holds. `a && b` is two tests, so that a costly `b` can be skipped. */
export function liftIf(walk: Walk, test: Expression, yes: () => void, no?: () => void): void {
  if (!no && test.op === 'binary' && test.operator === '&&') {
    liftIf(walk, test.left, () => liftIf(walk, test.right, yes));
    return;
  }
  branch(
    walk.lifter,
    liftTest(walk, test),
    () => void yes(),
    () => void no?.(),
  );
}

/** For an expression whose value is dropped. */
export function liftEffect(walk: Walk, value: Expression): void {
  const of = (operand: Expression) => (): void => liftEffect(walk, operand);
  if (value.op === 'sequence')
    for (const item of value.items) walk.lifter.state && liftEffect(walk, item);
  else if (value.op === 'block') {
    walk.statement(value.body);
    if (walk.lifter.state) liftEffect(walk, value.result);
  } else if (value.op === 'conditional') liftIf(walk, value.test, of(value.yes), of(value.no));
  else if (value.op === 'binary' && value.operator === '&&')
    liftIf(walk, value.left, of(value.right));
  else if (value.op === 'binary' && value.operator === '||')
    liftIf(walk, value.left, () => {}, of(value.right));
  else if (!isInert(value)) lift(walk, value.op === 'store' ? withoutNames(value) : value);
}
