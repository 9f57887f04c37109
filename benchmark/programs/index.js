import { warmFactory } from '../particles.js';
import { checksum } from '../warm-bulk.js';
import biquad from './biquad.js';
import bodies from './bodies.js';
import cells from './cells.js';
import { histogram, sepia } from './image.js';
import instances from './instances.js';
import movement from './movement.js';
import neighbours from './neighbours.js';
import particles from './particles.js';

export const PROGRAMS = {
  particles,
  bodies,
  neighbours,
  instances,
  biquad,
  sepia,
  histogram,
  movement,
  cells,
};

/** What programs are set up with, after a dozen other types have been used. */
export async function loadLibrary() {
  await warmFactory(true, ['x']);
  const [core, math, structs, { arena }] = await Promise.all(
    ['index', 'math', 'struct', 'bulk'].map((entry) => import(`../../dist/${entry}.js`)),
  );
  return { ...core, ...math.shapes(), ...structs, arena };
}

/** A program's arguments, with its arrays `'interleaved'`, `'planar'` or in a `'list'`. */
export async function argumentsOf(program, arrangement, inArena = false) {
  const library = await loadLibrary();
  const memory = inArena && library.arena(2 ** 23);
  const options = { planar: arrangement === 'planar' };
  return program.setUp(library, (type, items) => {
    if (memory) {
      const records = memory.array(type, items.length, options);
      for (const [index, item] of items.entries()) records.set(index, item);
      return records;
    }
    if (arrangement !== 'list') return type.array(items, options);
    const records = library.list(type);
    for (const item of items) records.push(item);
    return records;
  });
}

/** What a hand-indexed twin takes in place of an argument. */
export function bare(argument) {
  if (!argument.fields) return argument;
  return argument.channels ? Object.values(argument.channels) : argument.data;
}

export const twinOf = (program, arrangement) =>
  program[arrangement === 'planar' ? 'planar' : 'interleaved'];

/**
 * Repeats a step, in a way that no engine inlines. The check is of all data after the first run, to
 * so many digits.
 */
export function running(step, args, digits) {
  const apart = new Proxy(step, {});
  let check;
  return (count) => {
    for (let pass = 0; pass < count; pass++) Reflect.apply(apart, undefined, args);
    check ??= args
      .flatMap(bare)
      .filter(ArrayBuffer.isView)
      .map((values) => checksum(values).toPrecision(digits));
    return check;
  };
}
