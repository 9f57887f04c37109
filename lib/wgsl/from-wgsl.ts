import { integerOf } from './constants.ts';
import { isVariable, type Variable } from './declarations.ts';
import { Shader } from './shader.ts';
import { Structs } from './structs.ts';
import type { WgslDeclarations } from './types.ts';

/**
 * The structs of a shader and its uniform and storage buffers, by name, with the offsets that the GPU
 * gives them. One that is past a limit, or of a type that is not known, throws only when it is read.
 *
 * @example
 * const { bindings } = fromWgsl('@group(0)@binding(2) var<storage> points: array<vec3f>;');
 * bindings.points?.type.byteLength; // => 16
 */
export function fromWgsl(code: string): WgslDeclarations {
  const shader = new Shader(code, 'fromWgsl');
  const made = new Structs(shader);
  const [structs, bindings, immediates] = [{}, {}, {}];

  const define = (owner: object, name: string, make: () => unknown): void => {
    const open = { enumerable: true, configurable: true };
    try {
      const value = make();
      if (value) Object.defineProperty(owner, name, { ...open, writable: true, value });
    } catch (error) {
      if (!made.canWait(error)) throw error;
      // The error is made anew, so that its stack shows who asked.
      const { constructor: Class, message } = error as Error;
      const get = (): never => {
        throw new (Class as ErrorConstructor)(message);
      };
      Object.defineProperty(owner, name, { ...open, get });
    }
  };

  const bindingOf = (variable: Variable): object => {
    const [group, binding] = ['group', 'binding'].map(
      (name) =>
        variable.attributes.get(name) ?? shader.fail(variable, `a buffer must have @${name}`),
    );
    const buffer = made.bufferOf(variable);
    return { group: integerOf(shader, group!), binding: integerOf(shader, binding!), ...buffer };
  };

  // A shader past a limit is refused before any struct is made.
  for (const declaration of shader.declarations.values()) {
    try {
      if (declaration.is === 'struct' || isVariable(declaration)) made.plan(declaration);
    } catch (error) {
      if (!made.canWait(error)) throw error;
    }
  }

  for (const [name, declaration] of shader.declarations) {
    if (declaration.is === 'struct') define(structs, name, () => made.structOf(declaration));
    if (declaration.is === 'buffer') define(bindings, name, () => bindingOf(declaration));
    if (declaration.is === 'immediate')
      define(immediates, name, () => made.bufferOf(declaration).type);
  }
  return { structs, bindings, immediates };
}
