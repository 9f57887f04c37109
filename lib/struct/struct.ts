import { originOf } from '../access/refs.ts';
import { OWNED_LAYOUT } from '../array/owned-layout.ts';
import { checkStructLayout, structArray, structView } from '../array/struct-statics.ts';
import type { Field } from '../layout/fields.ts';
import { placeFields } from '../layout/fields.ts';
import type { GroupPart } from '../layout/parts.ts';
import { examplePath, findField } from '../layout/paths.ts';
import { invalid, quote } from '../support/errors.ts';
import { INSPECT } from '../support/inspect.ts';
import { KIND } from '../support/protocol.ts';
import { checkBoolean, checkOptions, checkString, type Properties } from '../support/validate.ts';
import { checkFields, DEFINITION, type Definition } from './fields.ts';
import { glslOf } from './glsl.ts';
import { type LaidStruct, layOut } from './lay-out.ts';
import { createRecord } from './records.ts';
import { RULES } from './rules.ts';
import type { LayoutName, Struct, StructFields, StructOptions } from './types.ts';
import { wgslOf } from './wgsl.ts';

/** On a struct: its record, laid out. */
export const ROOT: unique symbol = Symbol('root');

function checkDefinition(fields: unknown, options: unknown): Definition {
  const { name, layout, littleEndian } = checkOptions(options, 'struct', [
    'name',
    'layout',
    'littleEndian',
  ]);
  if (layout !== undefined && !Object.keys(RULES).includes(layout as string)) {
    throw invalid('struct: layout', `one of ${Object.keys(RULES).join(', ')}`, layout);
  }
  if (littleEndian !== undefined && layout !== 'packed') {
    throw invalid('struct: littleEndian', 'left out, unless the layout is "packed"', littleEndian);
  }
  return {
    kind: 'struct',
    ...checkFields(fields),
    name: name === undefined ? name : checkString(name, 'struct: name'),
    layout: layout as LayoutName | undefined,
    littleEndian:
      littleEndian === undefined ? undefined : checkBoolean(littleEndian, 'struct: littleEndian'),
  };
}

/** The text is made at once, so that a name which the language refuses is an error from the start. */
function shaderMethods(laid: LaidStruct): Properties {
  const { language, name } = laid.rules;
  const text = language === 'WGSL' && wgslOf(laid);
  const uniformBlock = language === 'GLSL' && glslOf(laid);
  return {
    wgsl(): string {
      if (text) return text;
      throw invalid('wgsl: the layout', '"wgsl" or "wgsl-uniform"', name);
    },
    glsl(instance?: unknown): string {
      if (!uniformBlock) throw invalid('glsl: the layout', '"std140"', name);
      return uniformBlock(
        instance === undefined ? instance : checkString(instance, 'glsl: instance'),
      );
    },
  };
}

/**
 * Makes a type of nested records with mixed dtypes, laid out as C, a file or the GPU has them.
 *
 * @example
 * const Particle = struct({ position: Vec3, mass: 'float32' }, { name: 'Particle', layout: 'wgsl' });
 * const particles = Particle.array(100);
 * particles.at(0).position.y = 2;
 * Particle.offsetOf('mass'); // => 12
 */
export function struct<const Fields extends StructFields>(
  fields: Fields,
  options?: StructOptions,
): Struct<Fields> {
  const definition = checkDefinition(fields, options);
  const laid = layOut(definition);
  const { part: root, alignment, rules } = laid;
  const { name, byteLength } = root;
  let rootField: Field | undefined;

  function Struct(init?: unknown): object {
    return createRecord(checkStructLayout(root, {}, name), init);
  }

  const statics: Properties = {
    ...shaderMethods(laid),
    name,
    fields: root.fields,
    layout: rules.name,
    byteLength,
    alignment,

    offsetOf(path: unknown): number {
      rootField ??= placeFields(root, false, false).fields[0]!;
      const found = findField(rootField, path);
      if (found) return found.byteOffset;
      throw invalid(
        'offsetOf: path',
        `a path in ${name}, such as ${quote(examplePath(rootField))}`,
        path,
      );
    },

    array(contents: unknown, arrayOptions?: unknown): object {
      return structArray(root, contents, checkOptions(arrayOptions, 'array', ['planar', 'shared']));
    },

    view(source: unknown, viewOptions?: unknown): object {
      return structView(root, byteLength, source, viewOptions);
    },

    [DEFINITION]: definition,
    [KIND]: 'struct',
    [ROOT]: root,
    [OWNED_LAYOUT]: (settings: unknown) =>
      checkStructLayout(root, checkOptions(settings, 'array', ['planar']), 'array'),
    [Symbol.hasInstance]: (value: unknown) =>
      (originOf(value)?.field.part as GroupPart)?.identity === definition,
    [INSPECT]: () =>
      `[struct ${name}: ${root.fields.join(', ')}; ${rules.name}, ${byteLength} bytes]`,
  };
  // As a class has it, by which matchers know one.
  Object.defineProperty(Struct, 'prototype', { writable: false });
  for (const key of Reflect.ownKeys(statics)) {
    Object.defineProperty(Struct, key, { value: statics[key] });
  }
  return Struct as unknown as Struct<Fields>;
}
