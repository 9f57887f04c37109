import { isObject, type Properties } from '../support/validate.ts';
import {
  checkNumber,
  checkTolerance,
  DEFAULT_TOLERANCE,
  matrixSizesFor,
  readVector,
} from './arguments.ts';
import { XYZW } from './formulas.ts';
import { dotOf, lengthOf, unitOf } from './lengths.ts';
import { readMatrix } from './matrix.ts';

export type Functions = Record<string, (...args: unknown[]) => unknown>;

/**
 * A matrix times a vector. A larger matrix takes it for a point: zeros follow its fields, then a
 * 1, and the result is divided by the last row's.
 */
function product(matrix: readonly number[], vector: readonly number[]): number[] {
  const size = Math.sqrt(matrix.length);
  const row = (index: number): number =>
    dotOf(
      vector.map((_, column) => matrix[column * size + index]!),
      vector,
    );
  if (size === vector.length) return vector.map((_, index) => row(index));
  const moved = (index: number): number => row(index) + matrix[(size - 1) * size + index]!;
  const w = moved(size - 1);
  return vector.map((_, index) => moved(index) / w);
}

function crossOf(a: readonly number[], b: readonly number[]): number[] {
  const minor = (i: number, j: number): number => a[i]! * b[j]! - a[j]! * b[i]!;
  return [minor(1, 2), minor(2, 0), minor(0, 1)];
}

/**
 * Every operation, for any operands: it raises all errors, and is all there is where code may not
 * be generated. `create` gives a tuple of zeros.
 */
export function generalMath(fields: readonly string[], create: () => object): Functions {
  const read = (vector: unknown, subject: string): number[] => readVector(fields, vector, subject);
  const give = (method: string, values: readonly number[], out: unknown): unknown => {
    const fits = isObject(out) && fields.every((field) => out[field] !== undefined);
    if (out !== undefined && !fits) read(out, `${method}: out`);
    const result = (out ?? create()) as Properties;
    for (let slot = 0; slot < fields.length; slot++) result[fields[slot]!] = values[slot];
    return result;
  };
  const pair = (method: string, a: unknown, b: unknown): [number[], number[]] => [
    read(a, `${method}: a`),
    read(b, `${method}: b`),
  ];
  const zip = (
    method: string,
    [a, b, out]: readonly unknown[],
    combine: (x: number, y: number) => number,
  ): unknown => {
    const [left, right] = pair(method, a, b);
    return give(
      method,
      left.map((value, slot) => combine(value, right[slot]!)),
      out,
    );
  };

  const functions: Functions = {
    add: (...args) => zip('add', args, (x, y) => x + y),
    subtract: (...args) => zip('subtract', args, (x, y) => x - y),
    multiply: (...args) => zip('multiply', args, (x, y) => x * y),
    divide: (...args) => zip('divide', args, (x, y) => x / y),
    min: (...args) => zip('min', args, Math.min),
    max: (...args) => zip('max', args, Math.max),
    clamp(a, min, max, out) {
      const values = read(a, 'clamp: a');
      const [lows, highs] = Object.entries({ min, max }).map(([name, bound]) =>
        typeof bound === 'number' ? values.map(() => bound) : read(bound, `clamp: ${name}`),
      ) as [number[], number[]];
      const slot = lows.findIndex((low, at) => !(low <= highs[at]!));
      if (slot >= 0)
        throw new RangeError(
          `clamp: min must be at most max; got ${lows[slot]} for a max of ${highs[slot]}`,
        );
      return give(
        'clamp',
        values.map((value, at) => Math.min(Math.max(value, lows[at]!), highs[at]!)),
        out,
      );
    },
    floor: (a, out) => give('floor', read(a, 'floor: a').map(Math.floor), out),
    ceil: (a, out) => give('ceil', read(a, 'ceil: a').map(Math.ceil), out),
    round: (a, out) => give('round', read(a, 'round: a').map(Math.round), out),
    scale(a, k, out) {
      const [values, factor] = [read(a, 'scale: a'), checkNumber(k, 'scale: k')];
      return give(
        'scale',
        values.map((value) => value * factor),
        out,
      );
    },
    addScaled(a, b, k, out) {
      const factor = checkNumber(k, 'addScaled: k');
      return zip('addScaled', [a, b, out], (x, y) => x + y * factor);
    },
    lerp(a, b, t, out) {
      const part = checkNumber(t, 'lerp: t');
      return zip('lerp', [a, b, out], (x, y) => x + (y - x) * part);
    },
    negate: (a, out) =>
      give(
        'negate',
        read(a, 'negate: a').map((value) => -value),
        out,
      ),
    normalize: (a, out) => give('normalize', unitOf(read(a, 'normalize: a')), out),
    dot: (a, b) => dotOf(...pair('dot', a, b)),
    length: (a) => lengthOf(read(a, 'length: a')),
    lengthSquared(a) {
      const values = read(a, 'lengthSquared: a');
      return dotOf(values, values);
    },
    distance(a, b) {
      const [left, right] = pair('distance', a, b);
      return lengthOf(left.map((value, slot) => value - right[slot]!));
    },
    distanceSquared(a, b) {
      const [left, right] = pair('distanceSquared', a, b);
      const gaps = left.map((value, slot) => value - right[slot]!);
      return dotOf(gaps, gaps);
    },
    angle(a, b) {
      const [left, right] = pair('angle', a, b).map(unitOf) as [number[], number[]];
      const lengthWith = (sign: number): number =>
        lengthOf(left.map((value, slot) => value + sign * right[slot]!));
      return 2 * Math.atan2(lengthWith(-1), lengthWith(1));
    },
    equalsWithin(a, b, tolerance = DEFAULT_TOLERANCE) {
      const [[left, right], most] = [pair('equalsWithin', a, b), checkTolerance(tolerance)];
      return left.every((x, slot) => x === right[slot] || Math.abs(x - right[slot]!) <= most);
    },
  };
  if (fields.length === 3) {
    functions.cross = function cross(a, b, out): unknown {
      return give('cross', crossOf(...pair('cross', a, b)), out);
    };
    functions.rotate = function rotate(v, quaternion, out): unknown {
      const [vector, turn] = [
        read(v, 'rotate: v'),
        readVector(XYZW, quaternion, 'rotate: quaternion'),
      ];
      const twice = crossOf(turn, vector).map((value) => 2 * value);
      const values = crossOf(turn, twice).map(
        (value, slot) => vector[slot]! + turn[3]! * twice[slot]! + value,
      );
      return give('rotate', values, out);
    };
  }
  if (fields.length >= 2 && fields.length <= 4) {
    const sizes = matrixSizesFor(fields.length);
    functions.transform = function transform(v, matrix, out): unknown {
      const vector = read(v, 'transform: v');
      return give(
        'transform',
        product(readMatrix(matrix, sizes, 'transform: matrix'), vector),
        out,
      );
    };
  }
  return functions;
}
