/** For bytes that are no whole, sound Arrow data. */
export class Damage extends RangeError {
  constructor(problem: string, options?: ErrorOptions) {
    super(`the Arrow data is cut or damaged: ${problem}`, options);
  }
}
