/** The search gives up after so many steps, and then says that there may be a solution. */
const MAX_STEPS = 2000;

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/** A sum of integers times unknowns, each of which has a range. It is used again, so that a call allocates nothing. */
export class Equation {
  // The factors are positive and in falling order, and each unknown goes from 0 up to its `most`.
  readonly #factors: Float64Array;
  readonly #most: Float64Array;
  #length = 0;
  #constant = 0;
  #steps = 0;

  constructor(maxTerms: number) {
    this.#factors = new Float64Array(maxTerms);
    this.#most = new Float64Array(maxTerms);
  }

  clear(constant: number): void {
    this.#length = 0;
    this.#constant = constant;
  }

  /** Adds a factor times any integer from `min` to `max`. */
  add(factor: number, min: number, max: number): void {
    this.#constant += factor * (factor < 0 ? max : min);
    const size = Math.abs(factor);
    if (size === 0 || min === max) return;
    const [factors, most] = [this.#factors, this.#most];
    let at = 0;
    while (at < this.#length && factors[at]! > size) at++;
    if (at === this.#length || factors[at] !== size) {
      factors.copyWithin(at + 1, at, this.#length);
      most.copyWithin(at + 1, at, this.#length++);
      factors[at] = size;
      most[at] = 0;
    }
    most[at]! += max - min;
  }

  /** Whether the sum may be from `low` to `high`. */
  mayBeWithin(low: number, high: number): boolean {
    this.#steps = 0;
    return this.#search(0, low - this.#constant, high - this.#constant);
  }

  #search(first: number, low: number, high: number): boolean {
    if (first === this.#length) return low <= 0 && high >= 0;
    const factor = this.#factors[first]!;
    let [rest, unit] = [0, factor];
    for (let term = first + 1; term < this.#length; term++) {
      rest += this.#factors[term]! * this.#most[term]!;
      unit = gcd(unit, this.#factors[term]!);
    }
    if (Math.ceil(low / unit) * unit > high) return false;
    const last = Math.min(Math.floor(high / factor), this.#most[first]!);
    for (let value = Math.max(Math.ceil((low - rest) / factor), 0); value <= last; value++) {
      const taken = value * factor;
      if (++this.#steps > MAX_STEPS || this.#search(first + 1, low - taken, high - taken))
        return true;
    }
    return false;
  }
}
