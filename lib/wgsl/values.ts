import { remembered } from '../support/cache.ts';
import type { Scalar, ScalarType } from './arithmetic.ts';
import { converted, sharedType } from './arithmetic.ts';
import type { Declaration } from './declarations.ts';
import type { Expression } from './expressions.ts';
import type { Named, Shader } from './shader.ts';
import { MAX_DEPTH } from './tokens.ts';

// Constant values, and the constructors that make them. Each function gives `undefined` where the
// language has no result.

/** Its items have its type already. */
export interface Vector {
  readonly is: 'vector';
  readonly type: ScalarType;
  readonly items: readonly Scalar[];
}

/** An array, or the columns of a matrix. An item is converted when it is taken, so a long one costs nothing. */
interface List {
  readonly is: 'list';
  /** Of the numbers in it; `undefined` if it holds structs. */
  readonly type: ScalarType | undefined;
  at(index: number): Value | undefined;
}

interface Struct {
  readonly is: 'struct';
  readonly type?: undefined;
  member(name: string): Value | undefined;
}

export type Value = (Scalar & { readonly is?: undefined }) | Vector | List | Struct;

const SCALAR_TYPE = /^([fiu]32|f16|bool)$/;
const TUPLE_TYPE = /^(?:vec|mat([2-4])x)([2-4])$/;

export function vectorOf(
  items: readonly (Value | undefined)[],
  given?: ScalarType,
): Vector | undefined {
  if (!items.every((item): item is Scalar => item !== undefined && !item.is)) return undefined;
  const type = given ?? sharedType(items);
  const own = type && items.map((item) => converted(item, type));
  return own?.every((item) => item !== undefined)
    ? { is: 'vector', type: type!, items: own }
    : undefined;
}

/** With all its numbers in this type. A struct's have their own. */
export function withType(
  value: Value | undefined,
  type: ScalarType | undefined,
): Value | undefined {
  if (!value || !type || value.is === 'struct') return value;
  if (value.is === 'list') return { ...value, type };
  return value.is ? vectorOf(value.items, type) : converted(value, type);
}

/** The type of the numbers in a type, unless it is a struct or leaves that to its arguments. */
export function scalarTypeIn(shader: Shader, given: Expression): ScalarType | undefined {
  let inner: Expression | undefined = given;
  for (let depth = 0; inner; depth++) {
    if (depth > MAX_DEPTH) shader.fail(given, `the nesting must be at most ${MAX_DEPTH} levels`);
    const [{ token, parameters }, declaration]: [Named, unknown] = shader.spelledOut(inner);
    if (declaration) return undefined;
    if (SCALAR_TYPE.test(token.text)) return token.text as ScalarType;
    inner = parameters[0];
  }
  return undefined;
}

function listOf(items: readonly (Value | undefined)[], given: ScalarType | undefined): List {
  const typed = items.filter((item) => item?.type) as Scalar[];
  return { is: 'list', type: given ?? sharedType(typed), at: (index) => items[index] };
}

type StructDeclaration = Declaration & { is: 'struct' };

const slotsIn = /* @__PURE__ */ remembered(
  ({ members }: StructDeclaration) => new Map(members.map(({ token }, slot) => [token.text, slot])),
);

function structOf(shader: Shader, declaration: StructDeclaration, args: readonly Value[]): Struct {
  const member = (name: string): Value | undefined => {
    const slot = slotsIn(declaration).get(name);
    if (slot === undefined) return undefined;
    const { type } = declaration.members[slot]!;
    if (args.length === 0) return construct(shader, type, []);
    return withType(args[slot], scalarTypeIn(shader, type));
  };
  return { is: 'struct', member };
}

const ZERO: Value = { type: 'integer', value: 0n };

function matrixOf(
  columns: number,
  rows: number,
  args: readonly Value[],
  given?: ScalarType,
): Value | undefined {
  // A matrix has no integers.
  const type = given ?? sharedType([...(args as Scalar[]), { type: 'fraction' }]);
  const [first] = args;
  if (first?.is === 'list') return withType(first, type);
  const numbers = first ? args.flatMap(numbersIn) : new Array<Value>(columns * rows).fill(ZERO);
  if (!type || numbers.length !== columns * rows) return undefined;
  const columnAt = (column: number) =>
    vectorOf(numbers.slice(column * rows, (column + 1) * rows), type);
  return listOf(
    Array.from({ length: columns }, (_, column) => columnAt(column)),
    type,
  );
}

const numbersIn = (value: Value): readonly Value[] =>
  value.is === 'vector' ? value.items : [value];

/** What a type's constructor gives. With no arguments, that is its zero value. */
export function construct(
  shader: Shader,
  given: Expression,
  args: readonly Value[],
): Value | undefined {
  const [{ token, parameters }, declaration] = shader.spelledOut(given);
  if (declaration)
    return declaration.is === 'struct' ? structOf(shader, declaration, args) : undefined;
  const type = scalarTypeIn(shader, given);
  const first: Value = args[0] ?? ZERO;
  if (SCALAR_TYPE.test(token.text)) return first.is ? undefined : converted(first, type!);
  if (token.text === 'array') {
    const [element] = parameters;
    if (args.length > 0 || !element) return listOf(args, type);
    return { is: 'list', type, at: () => construct(shader, element, []) };
  }
  const [, columns, rows] = TUPLE_TYPE.exec(token.text) ?? [];
  if (!rows) return undefined;
  if (columns) return matrixOf(+columns, +rows, args, type);
  const isSplat = args.length <= 1 && !first.is;
  const items = isSplat ? new Array<Value>(+rows).fill(first) : args.flatMap(numbersIn);
  return items.length === +rows ? vectorOf(items, type) : undefined;
}
