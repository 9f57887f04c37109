import type { Instruction } from './opcodes.ts';
import { opcodeOf, signed, unsigned } from './opcodes.ts';

// A loop as a graph of instructions, each of which points at its operands. Nothing says in which
// order they run: the assembler drops those that are not needed, merges equal ones, and moves each
// out of the repeats that it does not depend on.

export interface Node {
  /** `argument` is the function's, `carried` is a repeat's own, and `result` is that after its end. */
  readonly op: Instruction | 'argument' | 'carried' | 'result' | 'when';
  readonly operands: readonly Node[];
  /** The bytes that follow the opcode. */
  readonly immediate: readonly number[];
  /** The innermost repeat that it depends on. */
  readonly repeat: Repeat | undefined;
  readonly type: 'i32' | 'f64' | 'v128';
  /** Whether it is the same for every record of a group. */
  readonly uniform: boolean;
  /** It is greater than those of its operands. */
  readonly id: number;
}

let lastId = 0;

/** A counted loop. Its body is whatever depends on its counter, or on what it carries. */
export class Repeat {
  readonly outer: Repeat | undefined;
  readonly depth: number;
  readonly counter: Node;
  readonly end: Node;
  /** For each carried node, its first value and its next. */
  readonly carried = new Map<Node, { readonly first: Node; readonly next: Node }>();
  /** Unless this is 0, the repeat ends before the round has any effect. */
  stop: Node | undefined;
  stores: readonly Node[] = [];
  /** Whether each store may be done before the loads that only later ones need. */
  storesEarly = false;

  constructor(outer: Repeat | undefined, start: Node, end: Node, step: number) {
    this.outer = outer;
    this.depth = (outer?.depth ?? 0) + 1;
    this.end = end;
    this.counter = this.variable('i32');
    this.carried.set(this.counter, {
      first: start,
      next: node('i32.add', this.counter, integer(step)),
    });
  }

  /** A node for `carried`. */
  variable(type: Node['type'] = 'v128', uniform = false): Node {
    return { ...leaf('carried', [], type), repeat: this, uniform };
  }

  resultOf(carried: Node): Node {
    return { ...carried, op: 'result', operands: [carried], repeat: this.outer, id: ++lastId };
  }
}

function leaf(op: Node['op'], immediate: readonly number[], type: Node['type']): Node {
  return { op, operands: [], immediate, repeat: undefined, type, uniform: false, id: ++lastId };
}

function typeOf(op: Instruction): Node['type'] {
  if (op === 'f64x2.extract_lane' || op === 'f64.load' || op === 'call') return 'f64';
  return op.startsWith('i32.') || op === 'i32x4.extract_lane' || op === 'v128.any_true'
    ? 'i32'
    : 'v128';
}

export function withImmediate(
  op: Instruction,
  immediate: readonly number[],
  ...operands: Node[]
): Node {
  let repeat: Repeat | undefined;
  for (const operand of operands) {
    if ((operand.repeat?.depth ?? 0) > (repeat?.depth ?? 0)) repeat = operand.repeat;
  }
  // `f64x2.splat` only moves one lane's number back into a vector.
  const isSplat = op.endsWith('splat') && op !== 'f64x2.splat';
  const uniform = isSplat || operands.every((operand) => operand.uniform);
  return { op, operands, immediate, repeat, type: typeOf(op), uniform, id: ++lastId };
}

export const node = (op: Instruction, ...operands: Node[]): Node =>
  withImmediate(op, [], ...operands);

/** A vector that is computed only where `test` is not 0, and else is `otherwise` or zeros. Those of one test share a branch. */
export const when = (test: Node, value: Node, otherwise?: Node): Node => ({
  ...node('v128.or', test, value, ...(otherwise ? [otherwise] : [])),
  op: 'when',
});

export const argument = (index: number): Node => leaf('argument', [index], 'i32');

export const integer = (value: number): Node => leaf('i32.const', signed(value), 'i32');

/** A load or a store. Any address will do, so it promises no alignment. */
export function access(
  op: Instruction,
  address: Node,
  offset: number,
  value?: Node,
  lane?: number,
): Node {
  const immediate = [0, ...unsigned(offset), ...(lane === undefined ? [] : [lane])];
  return withImmediate(op, immediate, address, ...(value ? [value] : []));
}

export function vector(lanes: Int32Array | Float32Array | Float64Array): Node {
  const bytes = [...new Uint8Array(lanes.buffer)];
  const uniform = bytes.every((byte, at) => byte === bytes[at % lanes.BYTES_PER_ELEMENT]);
  return { ...leaf('v128.const', bytes, 'v128'), uniform };
}

export const ints = (value: number): Node => vector(new Int32Array(4).fill(value));
export const singles = (value: number): Node => vector(new Float32Array(4).fill(value));
export const doubles = (value: number): Node => vector(new Float64Array(2).fill(value));

/** Picks lanes of one size. Those of `b` are numbered on from those of `a`. */
export function shuffle(a: Node, b: Node, lanes: readonly number[]): Node {
  const size = 16 / lanes.length;
  const bytes = [];
  for (const lane of lanes) for (let byte = 0; byte < size; byte++) bytes.push(lane * size + byte);
  return withImmediate('i8x16.shuffle', bytes, a, b);
}

/** The lower halves of two vectors. Unlike a shuffle, this is one instruction in every engine. */
export function joinHalves(a: Node, b: Node): Node {
  const thenReplace = [0, ...opcodeOf('f64x2.replace_lane'), 1];
  return { ...withImmediate('f64x2.extract_lane', thenReplace, a, b), type: 'v128' };
}

/** What `joinHalves` has made a vector of, if it has. */
export const halvesOf = ({ op, operands, type }: Node): readonly Node[] | undefined =>
  op === 'f64x2.extract_lane' && type === 'v128' ? operands : undefined;

export const shifted = (op: 'shl' | 'shr_s' | 'shr_u', value: Node, bits: number): Node =>
  bits === 0 ? value : node(`i32x4.${op}`, value, integer(bits));

export const laneOf = (value: Node, lane: number): Node =>
  withImmediate('i32x4.extract_lane', [lane], value);

/** The integer in all lanes of a constant vector, if it is one. */
export function integerIn({ op, immediate }: Node): number | undefined {
  if (op !== 'v128.const' || immediate.some((byte, at) => byte !== immediate[at % 4]))
    return undefined;
  return immediate[0]! | (immediate[1]! << 8) | (immediate[2]! << 16) | (immediate[3]! << 24);
}

/** Whether two nodes are sure to have the same value. */
export function isSame(a: Node, b: Node): boolean {
  if (a === b) return true;
  if (a.op !== b.op || a.op === 'carried' || `${a.immediate}` !== `${b.immediate}`) return false;
  return a.operands.every((operand, index) => isSame(operand, b.operands[index]!));
}
