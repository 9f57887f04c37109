import { integerOf } from './constants.ts';
import { Shader } from './shader.ts';
import { Structs } from './structs.ts';
import type { WgslDeclarations } from './types.ts';

/**
 * The structs of a shader and its uniform and storage buffers, by name, with the offsets that the GPU
 * gives them.
 *
 * @example
 * const { bindings } = fromWgsl('@group(0)@binding(2) var<storage> points: array<vec3f>;');
 * bindings.points?.type.byteLength; // => 16
 */
export function fromWgsl(code: string): WgslDeclarations {
  const shader = new Shader(code, 'fromWgsl');
  const made = new Structs(shader);
  const [structs, bindings]: [string, unknown][][] = [[], []];
  for (const [name, declaration] of shader.declarations) {
    const struct = declaration.is === 'struct' && made.structOf(declaration);
    if (struct) structs!.push([name, struct]);
    if (declaration.is !== 'buffer') continue;
    const [group, binding] = ['group', 'binding'].map((attribute) =>
      integerOf(
        shader,
        declaration.attributes.get(attribute) ??
          shader.fail(declaration, `a buffer must have @${attribute}`),
      ),
    );
    bindings!.push([name, { group, binding, ...made.bufferOf(declaration) }]);
  }
  return {
    structs: Object.fromEntries(structs!),
    bindings: Object.fromEntries(bindings!),
  } as WgslDeclarations;
}
