import type { AnyStruct } from '../array/struct-types.ts';
import type { GroupPart, Member, Part, ScalarPart } from '../layout/parts.ts';
import { ROOT } from '../struct/struct.ts';
import { WGSL_SCALARS } from '../struct/wgsl.ts';
import { invalid, quote, visible } from '../support/errors.ts';
import { withNearName } from '../support/near.ts';
import { ofThisCopy } from '../support/protocol.ts';
import { checkObject } from '../support/validate.ts';
import { isVariable } from './declarations.ts';
import { Shader } from './shader.ts';
import { elementOf, Structs } from './structs.ts';

const rootOf = (struct: unknown): GroupPart => Reflect.get(struct as object, ROOT);

const isStruct = (part: Part): part is GroupPart & { tuple?: undefined } =>
  part.kind === 'group' && !part.tuple;

function scalarText({ encoding: { dtype, normalized, littleEndian }, bits }: ScalarPart): string {
  if (bits) return 'a bit field';
  if (normalized || !littleEndian) return `${normalized ? 'normalized' : 'big-endian'} ${dtype}`;
  return WGSL_SCALARS[dtype] ?? dtype;
}

/** As WGSL spells it, leaving out what is inside a struct or an array. */
function typeText(part: Part): string {
  if (part.kind === 'scalar') return scalarText(part);
  if (part.kind === 'array') {
    if (part.text) return 'text';
    return part.length < Infinity ? `an array of ${part.length}` : 'a runtime-sized array';
  }
  if (!part.tuple) return 'a struct';
  const [count, { columns }] = [part.fields.length, part.tuple];
  const scalar = typeText(part.members[0]!.part);
  return count === 1
    ? scalar
    : `${columns > 1 ? `mat${columns}x${count / columns}` : `vec${count}`}<${scalar}>`;
}

function difference(path: string, what: string, theirs: unknown, ours: unknown): TypeError {
  return new TypeError(
    visible(`checkWgsl: ${path}: ${what} must be ${theirs}, as in the shader; got ${ours}`),
  );
}

function compareMembers(path: string, ours: GroupPart, theirs: GroupPart, start: number): void {
  // `wgsl()` fills a gap at the start with a member.
  const hasFiller = /^padding\d+$/.test(theirs.fields[0]!) && !ours.slotOf.has(theirs.fields[0]!);
  const wanted = theirs.members.slice(+hasFiller);
  const nameOf = (member: Member | undefined): string => (member ? quote(member.name) : 'none');
  for (let slot = 0; slot < Math.max(wanted.length, ours.members.length); slot++) {
    const [own, other] = [ours.members[slot], wanted[slot]];
    if (!own || own.name !== other?.name)
      throw difference(path, `field ${slot}`, nameOf(other), nameOf(own));
    const inner = `${path}.${own.name}`;
    if (own.byteOffset !== other.byteOffset)
      throw difference(inner, 'the offset', start + other.byteOffset, start + own.byteOffset);
    compare(inner, own.part, other.part, start + own.byteOffset);
  }
}

function compare(path: string, ours: Part, theirs: Part, start: number): void {
  if (typeText(ours) !== typeText(theirs))
    throw difference(path, 'the type', typeText(theirs), typeText(ours));
  if (ours.kind === 'array' && theirs.kind === 'array') {
    // An element that WGSL cannot space out by itself is the `value` of a struct.
    const { element } = theirs;
    const isWrapped =
      isStruct(element) && `${element.fields}` === 'value' && !isStruct(ours.element);
    compare(`${path}.0`, ours.element, isWrapped ? element.members[0]!.part : element, start);
    if (ours.byteStride !== theirs.byteStride && ours.length > 1)
      throw difference(
        `${path}.1`,
        'the offset',
        start + theirs.byteStride,
        start + ours.byteStride,
      );
  } else if (ours.kind === 'group' && theirs.kind === 'group') {
    // The fields of a tuple may have any names.
    const members = theirs.members.map((member, slot) => ({ ...member, name: ours.fields[slot]! }));
    compareMembers(path, ours, ours.tuple ? { ...theirs, members } : theirs, start);
  }
}

/**
 * Throws at the first difference between declared structs and a shader. Each key is the name of a
 * struct there, or of a uniform, storage or immediate variable.
 *
 * @example
 * const Params = struct({ gravity: Vec3, dt: 'float32' }, { layout: 'wgsl' });
 * checkWgsl('struct Params { gravity: vec3f, dt: f32 }', { Params });
 */
export function checkWgsl(code: string, structs: Readonly<Record<string, AnyStruct>>): void {
  const shader = new Shader(code, 'checkWgsl');
  const made = new Structs(shader);
  const declarations = [...shader.declarations.values()];
  const elements = new Set(
    declarations.filter(isVariable).map((variable) => {
      const element = elementOf(shader, variable);
      return element && shader.spelledOut(element)[1];
    }),
  );
  for (const [name, struct] of Object.entries(checkObject(structs, 'checkWgsl: structs'))) {
    if (typeof struct !== 'function' || !(ROOT in struct))
      throw invalid(`checkWgsl: ${quote(name)}`, `a struct${ofThisCopy(struct, 'struct')}`, struct);
    const declaration = shader.declarations.get(name);
    if (declaration?.is !== 'struct' && !isVariable(declaration)) {
      const names = declarations
        .filter((one) => one.is === 'struct' || isVariable(one))
        .map(({ token }) => token.text);
      throw withNearName(
        invalid(
          'checkWgsl: a key',
          `a struct or a buffer of the shader, one of ${quote(names)}`,
          name,
        ),
        name,
        names,
      );
    }
    const { type, isArray } = isVariable(declaration)
      ? made.bufferOf(declaration)
      : { type: made.structOf(declaration), isArray: elements.has(declaration) };
    const [ours, theirs] = [
      rootOf(struct),
      rootOf(type ?? shader.fail(declaration, 'a buffer cannot hold a bool')),
    ];
    compare(name, ours, theirs, 0);
    // Padding after a single record does no harm.
    if (isArray ? ours.byteLength !== theirs.byteLength : ours.byteLength < theirs.byteLength)
      throw difference(name, 'byteLength', theirs.byteLength, ours.byteLength);
  }
}
