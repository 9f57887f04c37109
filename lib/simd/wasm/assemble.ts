import { MATH_FUNCTIONS } from './calls.ts';
import type { Graph, OnInstruction } from './function.ts';
import { FunctionWriter, TYPES } from './function.ts';
import { opcodeOf, unsigned } from './opcodes.ts';

// From graphs to the bytes of a module. Each becomes a function of three i32s, over an imported memory.

const sized = (bytes: readonly number[]): number[] => unsigned(bytes.length).concat(bytes);
const name = (text: string): number[] => sized([...text].map((letter) => letter.charCodeAt(0)));
const section = (id: number, entries: readonly number[][]): number[] =>
  [id].concat(sized(unsigned(entries.length).concat(...entries)));

function bodyOf({ main, after }: Graph, onInstruction: OnInstruction): number[] {
  const reached = main.resultOf(main.counter);
  const writer = new FunctionWriter([reached, ...after], onInstruction);
  const result = writer.value(reached);
  writer.store(after, undefined);
  const locals = unsigned(writer.types.length);
  for (const type of writer.types) locals.push(1, type);
  return sized(locals.concat(writer.codeOf(undefined), result, opcodeOf('end')));
}

export function assemble(
  graphs: Readonly<Record<string, Graph>>,
  isShared: boolean,
  onInstruction: (name: string, ...instruction: Parameters<OnInstruction>) => void,
): Uint8Array {
  const [SIGNATURES, IMPORTS, FUNCTIONS, EXPORTS, CODE] = [1, 2, 3, 7, 10];
  const [FUNCTION_TYPE, FUNCTION, MEMORY] = [0x60, 0, 2];
  const each = (entry: (key: string, index: number) => number[]): number[][] =>
    Object.keys(graphs).map(entry);
  // A shared memory must state the most pages that it may have.
  const limits = isShared ? [3, 1, ...unsigned(2 ** 16)] : [0, 1];
  let callsMath = false;
  const bodies = each((key) =>
    bodyOf(graphs[key]!, (...instruction) => {
      callsMath ||= instruction[0] === 'call';
      onInstruction(key, ...instruction);
    }),
  );
  const { i32, f64 } = TYPES;
  // That of a function of `Math` has the number of its arguments.
  const signatures = [[i32, i32, i32], [f64], [f64, f64]].map((types) => [
    FUNCTION_TYPE,
    ...sized(types),
    ...sized([types[0]!]),
  ]);
  const functions = Object.entries(callsMath ? MATH_FUNCTIONS : {}).map(([own, count]) => [
    ...name('Math'),
    ...name(own),
    FUNCTION,
    count,
  ]);
  const header = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
  return new Uint8Array(
    header.concat(
      section(SIGNATURES, signatures),
      section(IMPORTS, [[...name('library'), ...name('memory'), MEMORY, ...limits], ...functions]),
      section(
        FUNCTIONS,
        each(() => [0]),
      ),
      section(
        EXPORTS,
        each((key, index) => [...name(key), FUNCTION, ...unsigned(functions.length + index)]),
      ),
      section(CODE, bodies),
    ),
  );
}
