import { inspect } from 'node:util';
import { createContext, runInContext } from 'node:vm';
import type { Entry } from './entries.ts';

/** A context with this realm's globals, so that an example's variables replace none of the user's. */
function createScratchContext(library: object): object {
  const globals = Object.getOwnPropertyNames(globalThis).filter((name) =>
    /^[A-Z]|^(?:console|structuredClone)$/.test(name),
  );
  const getters = globals.map((name) => [
    name,
    { get: () => Reflect.get(globalThis, name), configurable: true },
  ]);
  const context = Object.defineProperties({ ...library }, Object.fromEntries(getters));
  return createContext(context);
}

/** Prints each statement of an entry's example, and its result unless it ends in a semicolon. */
export async function runExample(
  { example }: Entry,
  library: object,
  colors: boolean,
): Promise<void> {
  const context = createScratchContext(library);
  for (const statement of example) {
    console.log(`> ${statement.replaceAll('\n', '\n... ')}`);
    try {
      const awaited = statement.startsWith('await ');
      const value: unknown = runInContext(
        awaited ? statement.slice('await '.length) : statement,
        context,
      );
      const result: unknown = awaited ? await value : value;
      if (!statement.endsWith(';')) console.log(inspect(result, { colors, breakLength: 76 }));
    } catch (error) {
      console.log(`Uncaught ${String(error)}`);
    }
  }
}
