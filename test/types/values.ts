import { namedtypedtuple } from 'named-typed-tuple';
import {
  criteriaMatcher,
  double,
  elementMatcher,
  elementTypesOf,
  int,
  isTriple,
  isTupleTypeMatched,
  optional,
} from 'named-typed-tuple/match';
import { record } from 'named-typed-tuple/record';
import { intern, type Tuple, TupleType, tuple, tupleSpace } from 'named-typed-tuple/value';
import { accepts, typeOf } from './same.js';

const t = tuple('a', 1, true as boolean);
typeOf(t[0]).is<string>();
typeOf(t.type).is<'triple'>();
typeOf(t.elementCount).is<3>();
typeOf(t.toArray()).is<[string, number, boolean]>();
typeOf(t.concatWith(tuple(1n))).is<Tuple<[string, number, boolean, bigint]>>();
typeOf(t.concatWith([1n])[3]).is<bigint>();
typeOf(tuple.from(new Set([1])).type).is<TupleType | undefined>();
typeOf(tuple.from(['a', 1])[1]).is<number>();
typeOf(TupleType.triple).is<'triple'>();
accepts<Tuple>(t);
accepts<readonly unknown[]>(t);
const [text, count] = t;
typeOf([text, count] as const).is<readonly [string, number]>();
// @ts-expect-error: a number
accepts<string>(t[1]);
// @ts-expect-error: frozen
t[0] = 'b';
// @ts-expect-error: frozen
t.push(1);

new Map<Tuple<[number, number]>, string>().set(intern(1, 2), 'a').get(tupleSpace()(1, 2));
// @ts-expect-error: shared by the whole program
intern.clear();

declare const subject: unknown;
const Point = namedtypedtuple(['x', 'y']);
if (criteriaMatcher([String, int, 'go', [Date, /a/], Point, { id: Boolean }, Map])(subject)) {
  typeOf(subject[0]).is<string>();
  typeOf(subject[1]).is<number | bigint>();
  typeOf(subject[2]).is<'go'>();
  typeOf(subject[3]).is<readonly [Date, string]>();
  typeOf(subject[4].x).is<number>();
  typeOf(subject[5].id).is<boolean>();
  typeOf(subject[6]).is<Map<unknown, unknown>>();
}
if (criteriaMatcher([String, optional(Boolean), double])(subject)) {
  typeOf(subject.length).is<2 | 3>();
  typeOf(subject[1]).is<number | boolean>();
}
if (criteriaMatcher(tuple(String, Number))(subject)) accepts<readonly [string, number]>(subject);
if (criteriaMatcher({ x: (v) => v > 0, y: Number, z: optional(Number) })(subject)) {
  typeOf(subject.y).is<number>();
  typeOf(subject.z).is<number | undefined>();
}
if (
  isTupleTypeMatched(subject, [
    (v: unknown): v is Error => v instanceof Error,
    (v: string) => v.length,
  ])
) {
  typeOf(subject[0]).is<Error>();
  typeOf(subject[1]).is<unknown>();
}
if (isTriple(subject)) typeOf(subject.length).is<3>();
isTupleTypeMatched(t, elementTypesOf(t));

const point = Point.of(1, 2);
if (criteriaMatcher({ x: (v) => v > 0 })(point)) typeOf(point.y).is<number>();
else typeOf(point.x).is<number>();
if (!criteriaMatcher([/^b/, Number, Boolean])(t)) t.describe();

declare const mixed: unknown[];
typeOf(mixed.filter(elementMatcher(String)).map((text) => text.length)).is<number[]>();
if (criteriaMatcher([tuple, record])(subject)) {
  subject[0].describe();
  typeOf(subject[1].getInt('n')).is<number>();
}
