import { namedtypedtuple } from '../factory.ts';
import { shapes } from '../math/shapes.ts';
import { checkFields } from '../struct/fields.ts';
import { createStruct } from '../struct/struct.ts';
import { cached } from '../support/cache.ts';
import { quote } from '../support/errors.ts';
import type { Properties } from '../support/validate.ts';
import { checkDType } from '../typed/dtypes.ts';
import { matrixFields } from '../typed/matrices.ts';
import { integerOf } from './constants.ts';
import type { Declaration } from './declarations.ts';
import type { Expression } from './expressions.ts';
import type { Named, Shader } from './shader.ts';

// From a shader's types to the declarations that `struct` takes. The layout 'wgsl' has the rules of
// the language itself, which hold in both address spaces.

/** A nested struct is laid out again in each that holds it. */
const MAX_LEAVES = 2 ** 20;

const DTYPES = new Map([
  ['f32', 'float32'],
  ['f16', 'float16'],
  ['i32', 'int32'],
  ['u32', 'uint32'],
]);

/** The `/math` shapes are square. */
const oblongMatrix = /* @__PURE__ */ cached((key) => {
  const [columns, rows, dtype] = key.split(' ') as [string, string, 'float32'];
  const fields = matrixFields(4).filter((name) => name[1]! <= columns && name[2]! <= rows);
  return namedtypedtuple(fields, { name: `Mat${columns}x${rows}`, dtype });
});

export interface Buffer {
  readonly type: unknown;
  readonly isArray: boolean;
}

export class Structs {
  readonly #shader: Shader;
  #leaves = 0;

  constructor(shader: Shader) {
    this.#shader = shader;
  }

  /** Gives the line to what the library itself refuses. */
  #at<Result>(where: Pick<Expression, 'token'>, work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      const message = (error as Error).message.replace(/^struct: /, '');
      (error as Error).message =
        `${this.#shader.reader.subject(where.token)}: ${quote(where.token.text)}: ${message}`;
      throw error;
    }
  }

  #tuple(type: Named, scalar: Properties): Properties {
    const [, sort, columns, rows = columns] = /^(vec|mat)([2-4])(?:x([2-4]))?$/.exec(
      type.token.text,
    )!;
    if (typeof scalar.type !== 'string' || Object.keys(scalar).length > 1)
      this.#shader.fail(type, `${quote(type.token.text)} must be of scalars`);
    const dtype = this.#at(type, () => checkDType(scalar.type, 'its dtype'));
    if (rows !== columns)
      return { type: oblongMatrix(`${columns} ${rows} ${dtype}`), columns: +columns! };
    return { type: shapes({ dtype })[`${sort === 'vec' ? 'Vec' : 'Mat'}${columns}` as 'Vec2'] };
  }

  /** `undefined` for a type with a bool in it, which no buffer can hold. */
  #specOf(given: Expression): Properties | undefined {
    const shader = this.#shader;
    const [type, declaration] = shader.spelledOut(given);
    const { text } = type.token;
    if (declaration?.is === 'struct') {
      const struct = this.structOf(declaration);
      return struct ? { type: struct } : undefined;
    }
    if (!declaration && (text === 'bool' || DTYPES.has(text)))
      return text === 'bool' ? undefined : { type: DTYPES.get(text) };
    const [first, second] = type.parameters;
    if (declaration || !first || !/^(array|atomic|vec[2-4]|mat[2-4]x[2-4])$/.test(text))
      shader.fail(type, `${quote(text)} is not declared as a type that a buffer can hold`);
    const inner = shader.inside(type, () => this.#specOf(first!));
    if (!inner) return undefined;
    if (text === 'atomic') return { ...inner, atomic: true };
    if (text !== 'array') return this.#tuple(type, inner);
    const length = second ? integerOf(shader, second) : 'runtime';
    return 'length' in inner ? { type: inner, length } : { ...inner, length };
  }

  #create(where: Declaration, fields: readonly (readonly [string, Properties])[]): unknown {
    const checked = this.#at(where, () => checkFields(Object.fromEntries(fields)));
    this.#leaves += checked.extent.leaves;
    if (this.#leaves > MAX_LEAVES)
      this.#shader.fail(where, `all structs together must have at most ${MAX_LEAVES} numbers`);
    const options = { name: where.token.text, layout: 'wgsl', littleEndian: undefined } as const;
    return this.#at(where, () => createStruct({ kind: 'struct', ...checked, ...options }, true));
  }

  structOf(declaration: Declaration & { is: 'struct' }): unknown {
    const shader = this.#shader;
    return shader.once(declaration, () => {
      const fields = new Map<string, Properties>();
      for (const member of declaration.members) {
        const [{ text }, spec] = [member.token, this.#specOf(member.type)];
        if (!spec) return undefined;
        if (fields.has(text)) shader.fail(member, `${quote(text)} is declared twice`);
        const [align, size] = ['align', 'size'].map((name) => {
          const value = member.attributes.get(name);
          return value && integerOf(shader, value);
        });
        fields.set(text, { ...spec, align, size });
      }
      return this.#create(declaration, [...fields]);
    });
  }

  bufferOf(declaration: Declaration & { is: 'buffer' }): Buffer {
    const shader = this.#shader;
    return shader.once(declaration, () => {
      const [type, own] = shader.spelledOut(declaration.type);
      const isArray = !own && type.token.text === 'array' && type.parameters.length === 1;
      const held = isArray ? type.parameters[0]! : type;
      const spec = this.#specOf(held) ?? shader.fail(declaration, 'a buffer cannot hold a bool');
      const isStruct = shader.spelledOut(held)[1] !== undefined;
      return { type: isStruct ? spec.type : this.#create(declaration, [['value', spec]]), isArray };
    });
  }
}
