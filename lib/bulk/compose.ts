import { leafAccess } from '../access/value-closures.ts';
import { declareViews, readCode, valueScope, writeCode } from '../access/value-code.ts';
import { copyOf } from '../array/record-array.ts';
import type { Layout } from '../layout/layout.ts';
import { checkNumber } from '../math/arguments.ts';
import { runnerOf } from '../math/formula-math.ts';
import { resultsOf, variablesOf, XYZ, XYZW } from '../math/formulas.ts';
import { composeFormula } from '../math/matrix-formulas.ts';
import type { Storage } from '../memory/storage.ts';
import { remembered } from '../support/cache.ts';
import { compile, js } from '../support/codegen.ts';
import { invalid, outOfRange, quote } from '../support/errors.ts';
import { isObject } from '../support/validate.ts';
import { matrixFields } from '../typed/matrices.ts';
import { readFields } from '../typed/sources.ts';
import { mayOverwrite } from './aliasing.ts';
import type { ArrayStorage } from './arguments.ts';
import { isArray, numbersOf, openToChange } from './arguments.ts';
import { canUnroll } from './loops.ts';
import type { NumberArray, OneOrMany } from './types.ts';

/** An operand: an array with the leaf of each value, or the values of one record. */
type Source =
  | { readonly storage: ArrayStorage; readonly leaves: readonly number[] }
  | { readonly storage?: undefined; readonly values: readonly number[] };

const formulaOnce = /* @__PURE__ */ remembered(composeFormula);

/** By name if the layout has the names, and by position if it has none of them in any letter case. */
function leavesFor({ record }: Layout, fields: readonly string[], subject: string): number[] {
  const leaves = fields.map((field) => record.slotOf.get(field) ?? -1);
  if (!leaves.includes(-1)) return leaves;
  const isInOrder = record.fields.every((name, slot) =>
    [-1, slot].includes(fields.indexOf(name.toLowerCase())),
  );
  if (record.fields.length === fields.length && isInOrder) return [...fields.keys()];
  throw invalid(
    `${subject}' fields`,
    `${quote(fields)}, or as many with other names`,
    record.fields,
  );
}

function sourceOf(given: unknown, name: string, fields: readonly string[]): Source {
  const [subject, isScale] = [`compose: ${name}`, name === 'scales'];
  if (isArray(given)) {
    const storage = numbersOf(given, 'compose', name);
    const isUniform = isScale && storage.layout.leaves.length === 1;
    return { storage, leaves: isUniform ? [0, 0, 0] : leavesFor(storage.layout, fields, subject) };
  }
  if (isScale && typeof given === 'number') return { values: [given, given, given] };
  if (!isObject(given))
    throw invalid(subject, `a tuple array${isScale ? ', a number' : ''} or one record`, given);
  const values = readFields(given, fields, () => subject);
  return {
    values: fields.map((field, slot) =>
      checkNumber(values[slot], `${subject}: field ${quote(field)}`),
    ),
  };
}

type Loop = (target: Storage, ...sources: (Storage | readonly number[])[]) => void;

function compiledLoop(target: Layout, cells: readonly number[], sources: readonly Source[]): Loop {
  const formula = formulaOnce(composeFormula);
  const [before, reads, steps]: [string[], string[], string[]] = [[], [], []];
  for (const [index, source] of sources.entries()) {
    const [name, variables] = [`source${index}_`, variablesOf(formula.operands[index]!)];
    if (!source.storage) {
      before.push(...variables.map((variable, slot) => `const ${variable} = ${name}[${slot}];`));
      continue;
    }
    const { layout } = source.storage;
    before.push(
      declareViews(layout, name),
      `const ${name}Step = ${name}.stride;`,
      `let ${name}At = 0;`,
    );
    steps.push(`${name}At += ${name}Step`);
    for (const [slot, variable] of variables.entries()) {
      const leaf = layout.leaves[source.leaves[slot]!]!;
      reads.push(
        `const ${variable} = ${readCode(layout, leaf, `${name}${leaf.view}`, `${name}At`)};`,
      );
    }
  }
  const writes = resultsOf(formula).map((result, cell) => {
    const leaf = target.leaves[cells[cell]!]!;
    return writeCode(target, leaf, `target${leaf.view}`, 'at', result);
  });
  return compile(
    `${target.name} compose`,
    valueScope(target, ...sources.flatMap(({ storage }) => storage?.layout ?? [])),
    js`
      return function compose(target, source0_, source1_, source2_) {
        ${declareViews(target, 'target')}
        ${before}
        const step = target.stride, end = target.length * step;
        for (let at = 0; at < end; ${['at += step', ...steps].join()}) {
          ${reads}
          ${formula.setup!}
          ${writes}
        }
      };`,
  );
}

function composeByClosures(
  target: Storage,
  cells: readonly number[],
  sources: readonly Source[],
): void {
  const run = runnerOf(formulaOnce(composeFormula));
  const getters = sources.flatMap((source) =>
    source.storage
      ? source.leaves.map((leaf) => leafAccess(source.storage, leaf).get)
      : source.values.map((value) => () => value),
  );
  const setters = cells.map((leaf) => leafAccess(target, leaf).set);
  for (let index = 0; index < target.length; index++) {
    const results = run(getters.map((get) => get(index)));
    for (const [cell, set] of setters.entries()) set(index, results[cell]!);
  }
}

/** A tree of loops, by the layouts of the target and of each operand in turn. */
interface Known {
  readonly next: WeakMap<object, Known>;
  loop?: Loop;
}

const known: Known = { next: /* @__PURE__ */ new WeakMap() };

function knownFor(layouts: readonly object[]): Known {
  return layouts.reduce<Known>(({ next }, layout) => {
    if (!next.has(layout)) next.set(layout, { next: new WeakMap() });
    return next.get(layout)!;
  }, known);
}

/**
 * Fills 4 × 4 matrices that scale, then rotate, then move, and gives them. Each operand is an array of
 * the same length, or one record for all. `scales` may also be one number, or an array of single numbers.
 *
 * @example
 * const matrices = compose(shapes().Mat4.array(2), Vec3.array([[1, 2, 3], [4, 5, 6]]), [0, 0, 0, 1], 2);
 * [matrices.at(1).m11, matrices.at(1).m42]; // => [ 2, 5 ]
 */
export function compose<A extends NumberArray>(
  matrices: A,
  positions: OneOrMany<['x', 'y', 'z']>,
  rotations: OneOrMany<['x', 'y', 'z', 'w']>,
  scales: OneOrMany<['x', 'y', 'z']> | number,
): A {
  const target = numbersOf(matrices, 'compose', 'matrices');
  const cells = leavesFor(target.layout, matrixFields(4), 'compose: matrices');
  const given = { positions, rotations, scales };
  const read = Object.entries(given).map(([name, operand]) =>
    sourceOf(operand, name, name === 'rotations' ? XYZW : XYZ),
  );
  openToChange(target, 'compose');
  const sources = read.map((source, index): Source => {
    const { storage } = source;
    if (!storage) return source;
    if (storage.open().length !== target.length)
      throw outOfRange(
        `compose: ${Object.keys(given)[index]}' length`,
        `${target.length}`,
        storage.length,
      );
    return mayOverwrite(target, storage)
      ? { ...source, storage: copyOf(storage, 0, storage.length) as ArrayStorage }
      : source;
  });
  if (canUnroll(target.layout)) {
    const entry = knownFor([
      target.layout,
      ...sources.map(({ storage }) => storage?.layout ?? known),
    ]);
    entry.loop ??= compiledLoop(target.layout, cells, sources);
    entry.loop(
      target,
      ...sources.map((source) => (source.storage ? source.storage : source.values)),
    );
  } else composeByClosures(target, cells, sources);
  return matrices;
}
