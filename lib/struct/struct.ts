import { originOf } from '../access/refs.ts';
import { layoutOver } from '../array/layouts.ts';
import { OWNED_LAYOUT } from '../array/owned-layout.ts';
import { StructArray } from '../array/struct-array.ts';
import {
  checkSourceDType,
  checkStructLayout,
  structArray,
  structView,
} from '../array/struct-statics.ts';
import type { Field } from '../layout/fields.ts';
import { placeFields } from '../layout/fields.ts';
import type { GroupPart } from '../layout/parts.ts';
import { examplePath, findField } from '../layout/paths.ts';
import { allocate } from '../memory/allocate.ts';
import { checkPlacement } from '../memory/placement.ts';
import type { Region } from '../memory/region.ts';
import { Storage } from '../memory/storage.ts';
import { invalid, outOfRange, quote } from '../support/errors.ts';
import { INSPECT } from '../support/inspect.ts';
import { KIND } from '../support/protocol.ts';
import {
  checkBoolean,
  checkOptions,
  checkRange,
  checkString,
  type Properties,
} from '../support/validate.ts';
import { checkFields, DEFINITION, type Definition, isRuntimeSized } from './fields.ts';
import { glslOf } from './glsl.ts';
import { type LaidStruct, layOut } from './lay-out.ts';
import { recordOver, wholeOf, writeSome } from './records.ts';
import { RULES } from './rules.ts';
import { RuntimeSized } from './runtime-sized.ts';
import { spacerOf } from './strides.ts';
import type { LayoutName, Struct, StructFields, StructOptions } from './types.ts';
import { wgslOf } from './wgsl.ts';

/** On a struct: its record, laid out. */
export const ROOT: unique symbol = Symbol('root');
/** On a struct: its `Spacer`. */
export const SPACER: unique symbol = Symbol('spacer');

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

/** Unless `isLazy`, the text is made at once, so that a name which the language refuses is an error from the start. */
function shaderMethods(laid: LaidStruct, isLazy: boolean): Properties {
  const { language, name } = laid.rules;
  if (language === 'WGSL' && !isLazy) wgslOf(laid, false);
  const uniformBlock = language === 'GLSL' && glslOf(laid);
  return {
    wgsl(): string {
      if (language === 'WGSL') return wgslOf(laid);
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

/** The place of one record in a source. `width` is the bytes that it needs. */
function checkPlace(root: GroupPart, width: number, source: unknown, givenOffset: unknown): Region {
  checkSourceDType(source, root, 'recordAt');
  const byteOffset = checkRange(
    givenOffset ?? 0,
    'recordAt: byteOffset',
    0,
    Number.MAX_SAFE_INTEGER,
  );
  const settings = { byteOffset, byteStride: root.byteLength || 1, length: 0 };
  const { region } = checkPlacement(source, settings, width, false, 'recordAt');
  const available = Math.min(region.end, region.buffer.byteLength) - region.byteOffset;
  if (available >= width) return region;
  throw outOfRange(
    "recordAt: the source's bytes from byteOffset on",
    `at least ${width}`,
    available,
  );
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
  return createStruct(checkDefinition(fields, options)) as Struct<Fields>;
}

/** A struct `fromShader` has names that a shader has had, so they need no checking. */
export function createStruct(definition: Definition, fromShader = false): unknown {
  const laid = layOut(definition);
  const { part: root, alignment, rules } = laid;
  const { name, byteLength } = root;
  let rootField: Field | undefined;

  const sized = isRuntimeSized(definition.fields.at(-1)!.type) ? new RuntimeSized(laid) : undefined;
  const spacer = spacerOf(root, alignment);

  /** The record of an array. */
  const recordFor: typeof spacer = (settings, method) => {
    if (!sized) return spacer(settings, method);
    const expected = `of one size (a runtime-sized one has single records: ${name}(init, { length }) and recordAt)`;
    throw invalid(`${method}: the struct`, expected, name);
  };

  // The options are taken only where they mean something, so that `items.map(Struct)` works.
  function Struct(init?: unknown, options?: unknown): object {
    const record = sized
      ? sized.create(init, checkOptions(options, name, ['length']).length)
      : recordOver(allocate(checkStructLayout(root, {}, name), 1, undefined));
    if (init !== undefined) writeSome(record, init, `${name}: init`);
    return record;
  }

  const statics: Properties = {
    ...shaderMethods(laid, fromShader),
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
      const settings = checkOptions(arrayOptions, 'array', ['planar', 'shared', 'byteStride']);
      return structArray(recordFor(settings, 'array'), contents, settings);
    },

    view(source: unknown, viewOptions?: unknown): object {
      return structView(recordFor({}, 'view'), byteLength, source, viewOptions);
    },

    recordAt(source: unknown, byteOffset?: unknown): object {
      const region = checkPlace(root, sized?.headBytes ?? byteLength, source, byteOffset);
      if (sized) return sized.over(region);
      return recordOver(
        new Storage(layoutOver(root, region, false, StructArray), [region], 1, undefined),
      );
    },

    [DEFINITION]: definition,
    [KIND]: 'struct',
    [ROOT]: root,
    [SPACER]: recordFor,
    [OWNED_LAYOUT](options: unknown) {
      const settings = checkOptions(options, 'array', ['planar', 'byteStride']);
      return checkStructLayout(recordFor(settings, 'array'), settings, 'array');
    },
    [Symbol.hasInstance]: (value: unknown) =>
      (wholeOf(value) ?? (originOf(value)?.field.part as GroupPart))?.identity === definition,
    [INSPECT]: () =>
      `[struct ${name}: ${root.fields.join(', ')}; ${rules.name}, ${byteLength} bytes]`,
  };
  // As a class has it, by which matchers know one.
  Object.defineProperty(Struct, 'prototype', { writable: false });
  for (const key of Reflect.ownKeys(statics)) {
    Object.defineProperty(Struct, key, { value: statics[key] });
  }
  Object.defineProperty(Struct, 'length', { value: 1 });
  return Struct;
}
