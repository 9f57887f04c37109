import { complaint } from '../support/errors.ts';

/** For bytes that are no whole, sound Arrow data. */
export class Damage extends RangeError {
  constructor(problem: string) {
    super(`the Arrow data is cut or damaged: ${problem}`);
  }
}

/** For bytes that may be sound, in a form that is not read here. */
export function unsupported(expected: string, found: unknown, advice: string): RangeError {
  return new RangeError(`${complaint('the Arrow data', expected, found)}. ${advice}`);
}
