// The entries /value, /match and /help of 5fd6374.
import { help, helpText } from 'named-typed-tuple/help';
import {
  type Criterion,
  criteriaMatcher,
  double,
  elementTypesOf,
  int,
  isDecuple,
  isDuodecuple,
  isHendecuple,
  isLeaf,
  isMonuple,
  isNonuple,
  isNulluple,
  isOctuple,
  isPairple,
  isQuadruple,
  isQuattuordecuple,
  isQuindecuple,
  isQuintuple,
  isSeptuple,
  isSexdecuple,
  isSextuple,
  isTredecuple,
  isTriple,
  isTupleTypeMatched,
  type Matcher,
  type Optional,
  optional,
} from 'named-typed-tuple/match';
import {
  equals,
  hash,
  intern,
  MutabilityError,
  type Tuple,
  type TupleSpace,
  TupleType,
  tuple,
  tupleSpace,
} from 'named-typed-tuple/value';
import { check, errorOf } from './check.js';

export const pair: Tuple<[string, number]> = tuple('a', 1);
const [letter, count]: [string, number] = pair.unpack();
check(
  [equals(pair, tuple.from([letter, count])), hash(pair) === hash(tuple('a', 1))],
  [true, true],
);
const size: TupleType = pair.concatWith([true]).type;
check([size, Object.values(TupleType).includes(size)], ['triple', true]);
check(errorOf(() => (pair as unknown as number[]).pop()) instanceof MutabilityError, true);

const space: TupleSpace = tupleSpace({ weak: false });
check(
  [intern(1, 2) === intern.from([1, 2]), space(1) === space.narg(1, 1), space.size],
  [true, true, 1],
);

const maybeText: Optional<StringConstructor> = optional(String);
const criteria: Criterion[] = [...elementTypesOf(pair)];
const matches: Matcher = criteriaMatcher([maybeText, int]);
check(
  [matches(pair), matches.explain(pair), isTupleTypeMatched(pair, criteria)],
  [true, undefined, true],
);
check([[1.5, 'a'].filter(double), isLeaf(pair)], [[1.5], true]);

const guards = [
  isNulluple,
  isMonuple,
  isPairple,
  isTriple,
  isQuadruple,
  isQuintuple,
  isSextuple,
  isSeptuple,
  isOctuple,
  isNonuple,
  isDecuple,
  isHendecuple,
  isDuodecuple,
  isTredecuple,
  isQuattuordecuple,
  isQuindecuple,
  isSexdecuple,
];
check(guards.filter((isOfSize, length) => isOfSize(tuple.from(Array(length).fill(0)))).length, 17);

export const showHelp: (topic?: unknown) => void = help;
check(['key2ind'].map(helpText)[0]?.startsWith('tuple.key2ind('), true);
