// Compares every value that a form of a real program computes with that of the form by hand.

/** Relative to the value, or to 1 if that is more. A twin that rounds elsewhere gives its own. */
const TOLERANCE = 1e-6;
const FAST_MATH_TOLERANCE = 1e-3;

function allowance(values, { tolerance = TOLERANCE }, fastMath) {
  if (Array.isArray(values) || values instanceof Float32Array || values instanceof Float64Array) {
    const share = fastMath ? FAST_MATH_TOLERANCE : tolerance;
    return (expected) => share * Math.max(1, Math.abs(expected));
  }
  // In float32, a colour may round the other way. Other integers are counts, flags and indexes.
  const steps = fastMath && values instanceof Uint8ClampedArray ? 1 : 0;
  return () => steps;
}

/**
 * How `actual` differs from `expected`, if by too much; both are lists of arrays. With `fastMath`, a
 * rounding can tip a comparison, so a program's `flips` is the share of values that may be anything.
 */
export function findDifference(actual, expected, program, fastMath) {
  for (const [result, wanted] of expected.entries()) {
    const got = actual[result];
    if (got.length !== wanted.length) {
      return `result ${result} has ${got.length} values, not ${wanted.length}`;
    }
    const allowed = allowance(wanted, program, fastMath);
    const isClose = (at) =>
      got[at] === wanted[at] || Math.abs(got[at] - wanted[at]) <= allowed(wanted[at]);
    let [wrong, first] = [0, undefined];
    for (let at = 0; at < wanted.length; at++) {
      if (isClose(at)) continue;
      wrong++;
      first ??= at;
    }
    if (wrong > (fastMath ? (program.flips ?? 0) : 0) * wanted.length) {
      return `${wrong} of the ${wanted.length} values of result ${result} differ; at ${first} is ${got[first]}, not ${wanted[first]}`;
    }
  }
  return undefined;
}
