import { namedtypedtuple } from '../factory.ts';
import { shapes } from '../math/shapes.ts';
import { checkFields, DEFINITION, definitionOf, MAX_DEPTH } from '../struct/fields.ts';
import { createStruct } from '../struct/struct.ts';
import { cached, remembered } from '../support/cache.ts';
import { outOfRange, quote } from '../support/errors.ts';
import type { Properties } from '../support/validate.ts';
import { checkDType } from '../typed/dtypes.ts';
import { matrixFields } from '../typed/matrices.ts';
import { constantOf, integerOf } from './constants.ts';
import type { Declaration, MemberDeclaration, Variable } from './declarations.ts';
import { checkStructCount, isVariable } from './declarations.ts';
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

/** Makes a struct, once. It has the struct's name and definition, so it stands for it as a field's type. */
type Plan = () => unknown;

function planIn({ type }: Properties): Plan | undefined {
  if (typeof type === 'object') return planIn(type as Properties);
  return definitionOf(type) && (type as Plan);
}

export interface Buffer {
  readonly type: unknown;
  readonly isArray: boolean;
}

/** The type of a variable's elements, if the variable itself is a runtime-sized array. */
export function elementOf(shader: Shader, variable: Variable): Expression | undefined {
  const [{ token, parameters }, own] = shader.spelledOut(variable.type);
  return !own && token.text === 'array' && parameters.length === 1 ? parameters[0] : undefined;
}

export class Structs {
  readonly #shader: Shader;
  #leaves = 0;
  #count = 0;
  /** The errors that tell what this library cannot do, and not what is wrong with the shader. */
  readonly #shortcomings = new WeakSet<object>();

  constructor(shader: Shader) {
    this.#shader = shader;
  }

  /** Whether an error concerns only those who ask for the struct or the variable that it is about. */
  canWait(error: unknown): boolean {
    return this.#shortcomings.has(error as object);
  }

  /** Gives the line to what the library itself refuses. */
  #at<Result>(where: Pick<Expression, 'token'>, work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      const message = (error as Error).message.replace(/^struct: /, '');
      (error as Error).message =
        `${this.#shader.reader.subject(where.token)}: ${quote(where.token.text)}: ${message}`;
      this.#shortcomings.add(error as Error);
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

  #unknown({ token }: Named, owner: Declaration): SyntaxError {
    const message = `${quote(token.text)} is not declared as a type that a buffer can hold`;
    const error = this.#shader.reader.errorAt(token, message);
    // An extension's types are in lower case, as u64 is. A member of any other has lost its declaration.
    if (isVariable(owner) || /^[a-z]/.test(token.text)) this.#shortcomings.add(error);
    return error;
  }

  /** `undefined` for a type with a bool in it, which no buffer can hold. */
  #specOf(given: Expression, owner: Declaration, depth = 0): Properties | undefined {
    const shader = this.#shader;
    const [type, declaration] = shader.spelledOut(given);
    const { text } = type.token;
    if (declaration?.is === 'struct') {
      const struct = shader.outcomeOf(declaration);
      return struct ? { type: struct } : undefined;
    }
    if (!declaration && (text === 'bool' || DTYPES.has(text)))
      return text === 'bool' ? undefined : { type: DTYPES.get(text) };
    const [first, second] = type.parameters;
    if (declaration || !first || !/^(array|atomic|vec[2-4]|mat[2-4]x[2-4])$/.test(text))
      throw this.#unknown(type, owner);
    if (depth > MAX_DEPTH)
      this.#at(owner, () => {
        throw outOfRange('the depth', `at most ${MAX_DEPTH}`, depth);
      });
    const inner = this.#specOf(first, owner, depth + 1);
    if (!inner) return undefined;
    if (text === 'atomic') return { ...inner, atomic: true };
    if (text !== 'array') return this.#tuple(type, inner);
    const length = second ? this.#countOf(second) : 'runtime';
    return 'length' in inner ? { type: inner, length } : { ...inner, length };
  }

  /** A length or an attribute. Many members may have it through one alias, so it is worked out once. */
  readonly #countOf = remembered((node: Expression): number => {
    const count = integerOf(this.#shader, node);
    return count || this.#shader.fail(node, 'a length, a size or an alignment must be at least 1');
  });

  #planOf(where: Declaration, fields: readonly (readonly [string, Properties])[]): Plan {
    checkStructCount(this.#shader.reader, where.token, ++this.#count);
    const checked = this.#at(where, () => checkFields(Object.fromEntries(fields)));
    this.#leaves += checked.extent.leaves;
    if (this.#leaves > MAX_LEAVES)
      this.#shader.fail(where, `all structs together must have at most ${MAX_LEAVES} numbers`);
    const name = where.token.text;
    const options = { name, layout: 'wgsl', littleEndian: undefined } as const;
    const definition = { kind: 'struct', ...checked, ...options } as const;
    const held = fields.flatMap(([, spec]) => planIn(spec) ?? []);
    let struct: unknown;
    const plan: Plan = () => {
      if (struct) return struct;
      // An error is that of the innermost struct which has it, with that one's line.
      for (const inner of held) inner();
      struct = this.#at(where, () => createStruct(definition, true));
      return struct;
    };
    return Object.defineProperties(plan, {
      name: { value: name },
      [DEFINITION]: { value: definition },
    });
  }

  #placementOf(member: MemberDeclaration): Properties {
    const [align, size] = ['align', 'size'].map((name) => {
      const value = member.attributes.get(name);
      return value && this.#countOf(value);
    });
    if (align && !Number.isInteger(Math.log2(align)))
      this.#shader.fail(member, `@align must be a power of 2; got ${align}`);
    return { align, size };
  }

  #structOf(declaration: Declaration & { is: 'struct' }): unknown {
    const shader = this.#shader;
    const { members } = declaration;
    if (members.length === 0) shader.fail(declaration, 'a struct must have a member');
    const fields = new Map<string, Properties>();
    for (const member of members) {
      const [{ text }, spec] = [member.token, this.#specOf(member.type, declaration)];
      if (!spec) return undefined;
      if (fields.has(text)) shader.fail(member, `${quote(text)} is declared twice`);
      if (spec.length === 'runtime' && member !== members.at(-1))
        shader.fail(member, `${quote(text)} needs a length, as it is not the last member`);
      fields.set(text, { ...spec, ...this.#placementOf(member) });
    }
    return this.#planOf(declaration, [...fields]);
  }

  #bufferOf(declaration: Variable): Buffer {
    const shader = this.#shader;
    const element = elementOf(shader, declaration);
    const held = element ?? declaration.type;
    const spec =
      this.#specOf(held, declaration) ?? shader.fail(declaration, 'a buffer cannot hold a bool');
    const isStruct = shader.spelledOut(held)[1] !== undefined;
    const type = isStruct ? spec.type : this.#planOf(declaration, [['value', spec]]);
    return { type, isArray: element !== undefined };
  }

  #workOut(declaration: Declaration): unknown {
    if (declaration.is === 'const') return constantOf(this.#shader, declaration);
    if (declaration.is === 'struct') return this.#structOf(declaration);
    return isVariable(declaration) ? this.#bufferOf(declaration) : undefined;
  }

  /** Checks a struct or a variable and counts it toward the limits, which takes little memory. */
  plan<Result>(wanted: Declaration): Result {
    const shader = this.#shader;
    for (const declaration of shader.inOrder(wanted))
      shader.settle(declaration, () => this.#workOut(declaration));
    return shader.outcomeOf(wanted);
  }

  /** `undefined` for a struct with a bool in it. */
  structOf(declaration: Declaration & { is: 'struct' }): unknown {
    return this.plan<Plan | undefined>(declaration)?.();
  }

  bufferOf(declaration: Variable): Buffer {
    const { type, isArray } = this.plan<Buffer>(declaration);
    return { type: (type as Plan)(), isArray };
  }
}
