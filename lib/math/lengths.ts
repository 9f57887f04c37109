/** A sum of squares between these has lost nothing to underflow or overflow. */
export const MIN_SAFE_SQUARES = 1e-290;
export const MAX_SAFE_SQUARES = 1e290;

export function dotOf(a: readonly number[], b: readonly number[]): number {
  let sum = -0;
  for (let slot = 0; slot < a.length; slot++) sum += a[slot]! * b[slot]!;
  return a.length === 0 ? 0 : sum;
}

/** The values, divided by the largest of them if their squares are not safe; and that divisor. */
function rescued(values: readonly number[]): [scaled: readonly number[], divisor: number] {
  const squares = dotOf(values, values);
  if (squares > MIN_SAFE_SQUARES && squares < MAX_SAFE_SQUARES) return [values, 1];
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const divisor = largest > 0 && largest < Infinity ? largest : 1;
  return [values.map((value) => value / divisor), divisor];
}

export function lengthOf(values: readonly number[]): number {
  const [scaled, divisor] = rescued(values);
  return Math.sqrt(dotOf(scaled, scaled)) * divisor;
}

/** The same direction at length 1. A zero vector stays as it is. */
export function unitOf(values: readonly number[]): number[] {
  const [scaled] = rescued(values);
  const squares = dotOf(scaled, scaled);
  const length = squares === 0 ? 1 : Math.sqrt(squares);
  const factor = 1 / length;
  // Along an axis it divides: 49 * (1 / 49) is below 1, which an integer field would store as 0.
  return scaled.map((value) => (Math.abs(value) === length ? value / length : value * factor));
}
