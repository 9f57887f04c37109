import { roundUp } from '../layout/alignment.ts';
import type { GroupPart, Part } from '../layout/parts.ts';
import { invalid, outOfRange } from '../support/errors.ts';
import { block, Declarations, endBefore, paddingNamer } from './declarations.ts';
import { checkGlslName } from './identifiers.ts';
import type { LaidStruct } from './lay-out.ts';

/** WebGL's limit, in which the block does not count. */
const MAX_STRUCT_DEPTH = 4;

const ENTRY_POINT = 'main';

const SCALARS: Partial<Record<string, readonly [scalar: string, vector: string]>> = {
  float32: ['float', 'vec'],
  int32: ['int', 'ivec'],
  uint32: ['uint', 'uvec'],
};

/** Members that fill the bytes between two offsets, as GLSL cannot name an offset. */
function fillers(start: number, end: number, nextName: () => string): string[] {
  const lines: string[] = [];
  for (let at = start; at < end; ) {
    const rows = roundUp(at, 16) === at ? Math.floor((end - at) / 16) : 0;
    lines.push(rows > 0 ? `highp vec4 ${nextName()}[${rows}];` : `highp float ${nextName()};`);
    at += rows > 0 ? rows * 16 : 4;
  }
  return lines;
}

/** A block's members may be global, so its fillers bear its name, which no other block has. */
function blockPaddingNamer(group: GroupPart): () => string {
  const nextPadding = paddingNamer(group);
  const nextName = (): string => {
    const name = nextPadding() + group.name;
    return group.slotOf.has(name) ? nextName() : name;
  };
  return nextName;
}

/**
 * Checks a struct, and gives what makes its uniform block. Each member states its precision, which
 * must be the same in both stages of a program.
 */
export function glslOf({
  part: root,
  moved,
}: LaidStruct): (instance: string | undefined) => string {
  const declarations = new Declarations();

  const typeOf = (part: Part, depth: number): string => {
    if (part.kind === 'array') return typeOf(part.element, depth);
    if (part.kind === 'scalar') {
      return part.bool ? 'bool' : `highp ${SCALARS[part.encoding.dtype]![0]}`;
    }
    if (!part.tuple) {
      if (depth > MAX_STRUCT_DEPTH) {
        throw outOfRange(
          'struct: the depth of nested structs',
          `at most ${MAX_STRUCT_DEPTH} in WebGL`,
          depth,
        );
      }
      declarations.add(part.name, block(`struct ${part.name}`, membersOf(part, depth + 1), ';'));
      return part.name;
    }
    const { columns, encoding } = part.tuple;
    const [count, [scalar, vector]] = [part.fields.length, SCALARS[encoding.dtype]!];
    if (columns > 1) {
      return `highp mat${columns}${count === columns ** 2 ? '' : `x${count / columns}`}`;
    }
    return `highp ${count === 1 ? scalar : vector + count}`;
  };

  const membersOf = (group: GroupPart, depth: number): string[] => {
    checkGlslName(group.name, 'struct: name');
    const nextName = group === root ? blockPaddingNamer(root) : paddingNamer(group);
    return group.members.flatMap((member, slot) => {
      const { name, part, byteOffset } = member;
      checkGlslName(name, `struct: a field name of ${group.name}`);
      const gap = moved.has(member) ? fillers(endBefore(group, slot), byteOffset, nextName) : [];
      return [
        ...gap,
        `${typeOf(part, depth)} ${name}${part.kind === 'array' ? `[${part.length}]` : ''};`,
      ];
    });
  };

  const members = membersOf(root, 1);
  const nested = String(declarations);
  declarations.add(root.name, '');
  return (instance) => {
    if (instance !== undefined) checkGlslName(instance, 'glsl: instance');
    // Without an instance name, the members are global.
    const variables = instance === undefined ? root.fields : [instance];
    if (variables.includes(ENTRY_POINT) || declarations.has(ENTRY_POINT)) {
      const remedy = declarations.has(ENTRY_POINT)
        ? 'rename the struct'
        : 'pass another instance name';
      throw invalid(
        'glsl: a global name',
        `other than the shader's entry point (${remedy})`,
        ENTRY_POINT,
      );
    }
    const clash = variables.find((name) => declarations.has(name));
    if (clash !== undefined) {
      throw invalid(
        'glsl: a global name',
        "no struct's name too (pass another instance name)",
        clash,
      );
    }
    const tail = instance === undefined ? ';' : ` ${instance};`;
    return (nested && `${nested}\n`) + block(`layout(std140) uniform ${root.name}`, members, tail);
  };
}
