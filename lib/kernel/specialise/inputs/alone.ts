import { STORAGE } from '../../../array/array-layout.ts';
import { RecordArray } from '../../../array/record-array.ts';
import { VALUES } from '../../../layout/layout.ts';
import { cached } from '../../../support/cache.ts';
import { compile, js, literal } from '../../../support/codegen.ts';
import { dataOf } from '../../arguments.ts';
import type { ObjectInput, TupleInput } from '../../tree/tree.ts';
import type { Inputs } from './inputs.ts';

// State may stay in a variable only if nothing else leads to it. Each function here tells whether
// that is so in this call, and if it is, has a guard hold later calls to it.

/** It stores what is there already, since a descriptor would be garbage at each call. */
const assignerOf = /* @__PURE__ */ cached((key) =>
  compile<(object: object) => boolean>(
    'can assign',
    {},
    js`
      return (object) => {
        try {
          object[${literal(key)}] = object[${literal(key)}];
          return true;
        } catch {
          return false;
        }
      };`,
  ),
);

/** `objects` are all those whose property of this name a loop uses. */
export function isOwnProperty(
  inputs: Inputs,
  written: ObjectInput,
  objects: readonly ObjectInput[],
  key: string,
): boolean {
  const others = objects.filter((one) => one !== written);
  const descriptorIn = (one: ObjectInput): PropertyDescriptor | undefined =>
    Object.getOwnPropertyDescriptor(inputs.sampleOf(one), key);
  const sample = inputs.sampleOf(written);
  const isAlone =
    !Array.isArray(sample) &&
    !!descriptorIn(written)?.writable &&
    others.every((one) => inputs.sampleOf(one) !== sample && descriptorIn(one));
  if (!isAlone) return false;
  for (const { code } of objects) inputs.require(`Object.hasOwn(${code}, ${literal(key)})`);
  for (const { code } of others) inputs.require(`${code} !== ${written.code}`);
  inputs.require(inputs.call(assignerOf(key), 'canAssign', written.code));
  return true;
}

function isApart(buffer: ArrayBufferLike, memory: object): boolean {
  if (ArrayBuffer.isView(memory)) return memory.buffer !== buffer;
  if (memory instanceof RecordArray) {
    const { regions } = memory[STORAGE];
    for (let at = 0; at < regions.length; at++) if (regions[at]!.buffer === buffer) return false;
    return true;
  }
  // A ref has its one view, or else is not looked into.
  const values: unknown = Reflect.get(memory, VALUES);
  return ArrayBuffer.isView(values) && values.buffer !== buffer;
}

/** It must be asked when all inputs are known. */
export function hasOwnMemory(inputs: Inputs, tuple: TupleInput): boolean {
  const { buffer } = inputs.sampleOf(tuple) as ArrayBufferView;
  const others = [...inputs.memories].filter(([code]) => code !== tuple.code);
  if (!(buffer instanceof ArrayBuffer) || !others.every(([, memory]) => isApart(buffer, memory)))
    return false;
  const own = `${tuple.code}.buffer`;
  inputs.require(`${own} instanceof ArrayBuffer`);
  for (const [code] of others) inputs.require(inputs.call(isApart, 'isApart', own, code));
  return true;
}

const isNamespace = (object: object): boolean =>
  Object.getPrototypeOf(object) === null && dataOf(object, Symbol.toStringTag) === 'Module';

/** A module's namespace shows its variables as plain properties. It must be asked when all inputs are known. */
export function hasNoNamespace(inputs: Inputs): boolean {
  const objects = inputs.all.filter(({ is }) => is === 'object');
  if (objects.some((input) => isNamespace(inputs.sampleOf(input)))) return false;
  for (const { code } of objects)
    inputs.require(`!${inputs.call(isNamespace, 'isNamespace', code)}`);
  return true;
}
