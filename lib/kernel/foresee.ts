import { STORAGE } from '../array/array-layout.ts';
import type { RecordArray } from '../array/record-array.ts';
import { cached, remembered } from '../support/cache.ts';
import { compile } from '../support/codegen.ts';
import type { Callback } from '../support/validate.ts';
import type { Elements } from '../typed/dtypes.ts';
import { isOpen } from './arguments.ts';
import type { Feed } from './lift/memory.ts';
import { usesOf } from './lift/uses.ts';
import { propertyCode } from './names.ts';
import type { Variant } from './program.ts';
import type { SimdLoop } from './simd-loop.ts';
import type { Expression } from './tree/tree.ts';

// The memory that a lifted loop will use in one call. Nothing runs, so this goes by the arguments
// alone: it takes the loop to go over whole arrays, and an array that the kernel makes to be long.

const LONG = 65_536;

export interface Found {
  /** The expression of the kernel's parameters that leads to it. */
  readonly code: string;
  readonly memory: { readonly buffer: ArrayBufferLike; readonly byteOffset: number };
  readonly length: number;
}

/** Gives the text and the value of an expression, if it is a parameter or a property of one. */
export type Finder = (
  expression: Expression | string,
) => [code: string, value: unknown] | undefined;

/** Gives the finder for the values of one call. */
export const finderOf: (variant: Variant) => (values: readonly unknown[]) => Finder =
  /* @__PURE__ */ remembered(({ parameters, specialised }: Variant) => {
    const given = usesOf(specialised.body).values;
    const getterOf = cached((code) =>
      compile<Callback>('argument', {}, `return (${parameters}) => ${code};`, false),
    );
    const codeOf = (value: Expression): string | undefined => {
      if (value.op === 'variable') {
        const { variable } = value;
        if (variable.reassigned) return undefined;
        if (specialised.parameters.includes(variable)) return variable.name;
        const [only, other] = given.get(variable) ?? [];
        return only && !other ? codeOf(only) : undefined;
      }
      if (value.op !== 'read' || value.key.op !== 'constant') return undefined;
      const object = codeOf(value.object);
      return object && object + propertyCode(`${value.key.value}`);
    };
    return (values: readonly unknown[]): Finder =>
      (expression) => {
        const code = typeof expression === 'string' ? expression : codeOf(expression);
        return code ? [code, getterOf(code)(...values)] : undefined;
      };
  });

type Placed = Pick<SimdLoop, 'lifted' | 'place' | 'countOf'>;

function find(
  { lifted }: Placed,
  { source }: Feed,
  isOutside: boolean,
  finder: Finder,
): Found | undefined {
  if ('view' in source) {
    const variable = source.view.op === 'variable' && source.view.variable;
    const early = lifted.prelude.find((one) => one.variable === variable);
    const [code, view] = (finder(early?.value ?? source.view) ?? []) as [string, Elements?];
    return view && { code, memory: view, length: isOutside ? view.byteLength : view.length };
  }
  if (source.input.is !== 'array') return undefined;
  const [code, array] = finder(source.input.code)!;
  const storage = (array as RecordArray)[STORAGE];
  if (!isOpen(storage)) return undefined;
  const region = 'leaf' in source ? source.leaf.region : source.region;
  const length = isOutside ? storage.spanOf(region) : storage.length;
  return { code, memory: storage.regions[region]!, length };
}

/** Tells a loop where its memory will be. Gives that of each stream, and that of the first with lanes. */
export function placeAhead(
  runner: Placed,
  finder: Finder,
): { found: (Found | undefined)[]; count: number; first: Found['memory'] } {
  const { feeds, loop } = runner.lifted;
  const found = feeds.map((feed, stream) =>
    find(runner, feed, loop.streams[stream]!.use === 'outside', finder),
  );
  const lanes = found.filter((_, stream) => loop.streams[stream]!.use === 'lanes');
  const count = runner.countOf(0, Math.min(...lanes.map((one) => one?.length ?? LONG)));
  const nowhere = (): Found['memory'] => ({ buffer: new ArrayBuffer(0), byteOffset: 0 });
  for (const [stream, { shift }] of feeds.entries()) {
    const { memory = nowhere(), length = 0 } = found[stream] ?? {};
    if (loop.streams[stream]!.use !== 'lanes') runner.place(stream, memory, 0, length);
    else runner.place(stream, memory, shift.op === 'constant' ? (shift.value as number) : 0, count);
  }
  return { found, count, first: lanes[0]?.memory ?? nowhere() };
}
