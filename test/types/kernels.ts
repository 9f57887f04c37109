import { type ArrayOf, namedtypedtuple } from 'named-typed-tuple';
import { arena } from 'named-typed-tuple/bulk';
import { kernel } from 'named-typed-tuple/kernel';
import { accepts, typeOf } from './same.js';

const Point = namedtypedtuple(['x', 'y']);
const highest = kernel((points: ArrayOf<typeof Point>, floor: number = 0) =>
  points.reduce((most, { y }) => Math.max(most, y), floor),
);
typeOf(highest(Point.array(1))).is<number>();
accepts<(points: ArrayOf<typeof Point>, floor?: number) => number>(highest);
typeOf(highest.explain(Point.array(1), 2).reasons[0]?.line).is<number | undefined>();
typeOf(kernel(<T>(value: T): T => value)('a' as const)).is<'a'>();
// @ts-expect-error: not its argument
highest([1, 2]);
// @ts-expect-error: not its argument
highest.explain(Point.array(1), '2');
// @ts-expect-error: text is never compiled
kernel('(a) => a');
// @ts-expect-error: no such choice
kernel(() => 0, { onFallback: 'log' });
typeOf(highest.explain(Point.array(1)).path).is<'simd' | 'indexed' | 'as written'>();
// @ts-expect-error: it is a boolean
kernel(() => 0, { fastMath: 'yes' });
const inArena = arena(64).list(Point, 4, { planar: true });
typeOf(inArena.push({ x: 1, y: 2 })).is<number>();
typeOf(highest(inArena)).is<number>();
