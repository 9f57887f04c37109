import { canCompile, compile, js, literal, literalKey } from '../support/codegen.ts';
import { classOf, quote } from '../support/errors.ts';
import { libraryKind, type NamedSource } from '../support/protocol.ts';
import { isIterable, isObject, type Properties } from '../support/validate.ts';
import { namedSource } from '../typed/sources.ts';
import { spend } from './budget.ts';
import type { Definition, Field } from './definition.ts';
import { unknownName, within, wrongKind } from './errors.ts';
import { ownCopy } from './results.ts';
import { encodeWith, type Writer } from './writer.ts';

// Both formats are a step for each field. Compiling only unrolls the loop over the steps, so that
// the engine sees each property and each step at a place of its own.

const MAX_COMPILED_FIELDS = 1000;

export type WriteStep = (writer: Writer, value: unknown) => void;
export type ReadStep<Context> = (bytes: Uint8Array, context: Context) => unknown;

type FieldList = Pick<Definition, 'name' | 'fields' | 'slotOf'>;

/** Gives the object to read the fields from. A value that no field takes would be dropped, so it is refused. */
function keyChecker({ fields, slotOf }: FieldList): (given: unknown) => Properties {
  const names = fields.map(({ name }) => name);
  const unknownKey = (key: string): unknown =>
    unknownName(`an object with keys among ${quote(names)}`, key, names);
  // A tuple's or a record's other members, such as `name`, are no values.
  const ownValues = ({ names: keys, get }: NamedSource): Properties => {
    const object: Properties = Object.create(null);
    for (const key of keys) {
      object[key] = get(key);
      if (!slotOf.has(key) && object[key] !== undefined) throw unknownKey(key);
    }
    return object;
  };
  return (values) => {
    if (!isObject(values)) throw wrongKind('an object', values);
    if (values.constructor !== Object) {
      const named = libraryKind(values) && namedSource(values);
      if (named) return ownValues(named);
      // A Map or a Promise has no keys, and would pass for an object of absent fields.
      if (isIterable(values) || classOf(values) !== 'Object') throw wrongKind('an object', values);
    }
    let next = 0;
    for (const key in values) {
      // Keys mostly come in the schema's order.
      if (key === names[next]) next++;
      else if (!slotOf.has(key) && values[key] !== undefined) throw unknownKey(key);
    }
    return values;
  };
}

/** What every object inherits is no value of a field. */
function ownValue(values: Properties, name: string): unknown {
  return Object.hasOwn(values, name) ? values[name] : undefined;
}

const declareSteps = (steps: readonly unknown[]): string =>
  `const [${steps.map((_, slot) => `step${slot}`)}] = steps;`;

/** Passes each field's value to its step. */
export function objectWriter(definition: FieldList, steps: readonly WriteStep[]): WriteStep {
  const names = definition.fields.map(({ name }) => name);
  const inherited = names.map((name) => name in Object.prototype);
  const checkKeys = keyChecker(definition);
  if (names.length <= MAX_COMPILED_FIELDS && canCompile()) {
    const calls = names.map((name, slot) => {
      const key = literal(name);
      return js`
        slot = ${slot};
        step${slot}(writer, ${inherited[slot] ? `ownValue(values, ${key})` : `values[${key}]`});`;
    });
    return compile(
      `${definition.name} writer`,
      { steps, names, checkKeys, ownValue, within },
      js`
        ${declareSteps(steps)}
        return function write(writer, given) {
          const values = checkKeys(given);
          let slot;
          try {${calls}} catch (error) {
            throw within(error, names[slot]);
          }
        };`,
    );
  }
  return (writer, given) => {
    const values = checkKeys(given);
    let slot = 0;
    try {
      for (; slot < names.length; slot++) {
        const name = names[slot]!;
        steps[slot]!(writer, inherited[slot] ? ownValue(values, name) : values[name]);
      }
    } catch (error) {
      throw within(error, names[slot]!);
    }
  };
}

/** Makes an object of what each field's step reads. */
export function objectReader<Context>(
  definition: Definition,
  steps: readonly ReadStep<Context>[],
): (bytes: Uint8Array, context: Context) => Properties {
  const names = definition.fields.map(({ name }) => name);
  if (names.length <= MAX_COMPILED_FIELDS && canCompile()) {
    const properties = names.map(
      (name, slot) => `${literalKey(name)}: (slot = ${slot}, step${slot}(bytes, context)),`,
    );
    return compile(
      `${definition.name} reader`,
      { steps, names, within },
      js`
        ${declareSteps(steps)}
        return function read(bytes, context) {
          let slot;
          try {
            return {${properties}};
          } catch (error) {
            throw within(error, names[slot]);
          }
        };`,
    );
  }
  // A copy of this has every key as its own, `__proto__` too, so that assigning to it is safe.
  const template = Object.fromEntries(names.map((name) => [name, null]));
  return (bytes, context) => {
    const object: Properties = { ...template };
    let slot = 0;
    try {
      for (; slot < names.length; slot++) object[names[slot]!] = steps[slot]!(bytes, context);
    } catch (error) {
      throw within(error, names[slot]!);
    }
    return object;
  };
}

/** The bytes of one value, with errors that name its field. */
export function encodeField({ name }: Field, write: WriteStep, value: unknown): Uint8Array {
  const writeField: WriteStep = (writer) => {
    try {
      write(writer, value);
    } catch (error) {
      throw within(error, name);
    }
  };
  return encodeWith(writeField, value, ownCopy);
}

/**
 * What a field gives when the data is older than it. A default is encoded once, which checks it,
 * and decoded for each use, so that no two results share an object.
 */
export function fallbackOf(
  field: Field,
  write: WriteStep,
  read: (bytes: Uint8Array) => unknown,
): () => unknown {
  if (field.fallback === undefined) return () => null;
  const bytes = encodeField(field, write, field.fallback);
  return () => {
    spend(bytes.length, 0);
    return read(bytes);
  };
}
