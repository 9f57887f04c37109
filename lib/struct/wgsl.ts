import type { Encoding } from '../layout/encoding.ts';
import { largestValue } from '../layout/fields.ts';
import type { ArrayPart, GroupPart, Part } from '../layout/parts.ts';
import { block, Declarations, paddingNamer } from './declarations.ts';
import { checkPrintedName, checkWgslName } from './identifiers.ts';
import type { LaidStruct } from './lay-out.ts';

export const WGSL_SCALARS: Partial<Record<string, string>> = {
  float32: 'f32',
  float16: 'f16',
  int32: 'i32',
  uint32: 'u32',
};

function tupleType(count: number, columns: number, { dtype }: Encoding): string {
  if (count === 1) return WGSL_SCALARS[dtype]!;
  return `${columns === 1 ? `vec${count}` : `mat${columns}x${count / columns}`}<${WGSL_SCALARS[dtype]}>`;
}

/** The distance that WGSL itself keeps between two of these in an array. */
function ownStride(part: Part): number {
  const isVec3 = part.kind === 'group' && part.tuple?.columns === 1 && part.fields.length === 3;
  return isVec3 ? (part.byteLength / 3) * 4 : part.byteLength;
}

/** The declarations of a struct and of all that it uses. */
export function wgslOf(
  { part: root, rules, moved, declared, atomics }: LaidStruct,
  isPrinted = true,
): string {
  const declarations = new Declarations();
  const uniform = rules.blockAlignment > 1;

  /** A uniform array's elements are 16 bytes apart, which WGSL can only say of a struct's member. */
  const elementType = ({ element, byteStride }: ArrayPart, owner: string): string => {
    const type = typeOf(element, owner);
    if (ownStride(element) === byteStride) return type;
    const name = `${owner}_${type.replace(/\W+/g, '')}`;
    declarations.add(name, block(`struct ${name}`, [`@size(${byteStride}) value: ${type},`]));
    return name;
  };

  const declare = (group: GroupPart): string => {
    const { name, members } = group;
    checkWgslName(name, 'struct: name', uniform ? 'uniform' : 'storage');
    if (isPrinted) checkPrintedName(name, 'wgsl: the name of a struct');
    const lines = members.map((member, slot) => {
      checkWgslName(member.name, `struct: a field name of ${name}`);
      const { part, byteOffset } = member;
      const next = members[slot + 1];
      const isBlock = part.kind === 'array' || (part.kind === 'group' && !part.tuple);
      const own = declared.get(member)!;
      const align = Math.max(own.align ?? 0, uniform && (isBlock || byteOffset === 0) ? 16 : 0);
      const size = next && moved.has(next) ? next.byteOffset - byteOffset : own.size;
      return `${align ? `@align(${align}) ` : ''}${size ? `@size(${size}) ` : ''}${member.name}: ${typeOf(part, name)},`;
    });
    const gap = members[0]!.byteOffset;
    if (gap > 0) {
      // The filler must not be aligned more strictly than the struct is.
      const type = gap % 4 === 0 && largestValue(group) === 4 ? 'u32' : 'f16';
      lines.unshift(
        `${uniform ? '@align(16) ' : ''}@size(${gap}) ${paddingNamer(group)()}: ${type},`,
      );
    }
    declarations.add(name, block(`struct ${name}`, lines));
    return name;
  };

  const typeOf = (part: Part, owner: string): string => {
    if (part.kind === 'scalar') {
      const scalar = WGSL_SCALARS[part.encoding.dtype]!;
      return atomics.has(part) ? `atomic<${scalar}>` : scalar;
    }
    if (part.kind === 'array')
      return `array<${elementType(part, owner)}${part.length < Infinity ? `, ${part.length}` : ''}>`;
    return part.tuple
      ? tupleType(part.fields.length, part.tuple.columns, part.tuple.encoding)
      : declare(part);
  };

  declare(root);
  return String(declarations);
}
