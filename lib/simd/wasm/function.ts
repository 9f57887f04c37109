import type { Node, Repeat } from './graph.ts';
import { argument, integer, node } from './graph.ts';
import { neededFor } from './needed.ts';
import type { Instruction } from './opcodes.ts';
import { opcodeOf, unsigned } from './opcodes.ts';

// From a graph to the instructions of a function.

export const TYPES = { i32: 0x7f, f64: 0x7c, v128: 0x7b } as const;
const NO_RESULT = 0x40;
const ARGUMENTS = 3;

/** Is told of each instruction that is needed, and of how many repeats and branches it stands in. */
export type OnInstruction = (op: Instruction, depth: number, branches: number) => void;

/** It runs `main`, then the stores `after` it, and returns where the counter has got to. */
export interface Graph {
  readonly main: Repeat;
  readonly after: readonly Node[];
}

const get = (local: number): number[] => opcodeOf('local.get').concat(unsigned(local));
const set = (local: number): number[] => opcodeOf('local.set').concat(unsigned(local));

/** Gives each value a local of its own, and leaves the registers to the engine. */
export class FunctionWriter {
  readonly types: number[] = [];
  readonly #code = new Map<Repeat | undefined, number[]>();
  readonly #locals = new Map<Node, number>();
  /** Results have their own, or what is computed from one would be taken for that of the last round. */
  readonly #resultLocals = new Map<Node, number>();
  readonly #localsByText = new Map<string, number>();
  /** The branches being written, with what they have computed, which is unknown after them. */
  readonly #branches: { readonly depth: number; readonly own: [Node, string | undefined][] }[] = [];
  readonly #roots: readonly Node[];
  readonly #needed: ReadonlySet<Node>;
  /** Those of all branches. */
  readonly #parts: readonly Node[];
  readonly #onInstruction: OnInstruction;
  /** A zero that no engine knows. V8 builds a known vector anew in every round, in three steps. */
  readonly #zero = node('i32x4.splat', node('i32.shr_u', argument(0), integer(31)));

  /** What a repeat or a branch needs is computed as that is written. */
  readonly #isEnd = (one: Node): boolean =>
    this.#locals.has(one) || one.op === 'result' || one.op === 'when';

  constructor(roots: readonly Node[], onInstruction: OnInstruction) {
    this.#roots = roots;
    this.#needed = neededFor(roots);
    this.#parts = [...this.#needed].filter(({ op }) => op === 'when');
    this.#onInstruction = onInstruction;
  }

  codeOf(repeat: Repeat | undefined): number[] {
    if (!this.#code.has(repeat)) this.#code.set(repeat, []);
    return this.#code.get(repeat)!;
  }

  #newLocal({ type }: Node): number {
    return ARGUMENTS + this.types.push(TYPES[type]) - 1;
  }

  /** Makes sure that a value is computed, and gives the code that fetches it. */
  value(wanted: Node): number[] {
    return wanted.op === 'i32.const'
      ? [...opcodeOf(wanted.op), ...wanted.immediate]
      : get(this.#localOf(wanted));
  }

  #remember(wanted: Node, local: number, text?: string): void {
    this.#locals.set(wanted, local);
    if (text) this.#localsByText.set(text, local);
    const depth = wanted.repeat?.depth ?? 0;
    this.#branches.findLast((branch) => branch.depth <= depth)?.own.push([wanted, text]);
  }

  #localOf(wanted: Node): number {
    if (!this.#locals.has(wanted)) {
      for (const input of [...neededFor([wanted], this.#isEnd)].sort((a, b) => a.id - b.id)) {
        if (input.op !== 'i32.const' && !this.#locals.has(input)) this.#compute(input);
      }
    }
    return this.#locals.get(wanted)!;
  }

  #compute(wanted: Node): void {
    if (wanted.op === 'argument') this.#locals.set(wanted, wanted.immediate[0]!);
    else if (wanted.op === 'when') this.#writeBranch(wanted);
    else if (wanted.op === 'result') {
      const [carried] = wanted.operands as [Node];
      if (!this.#locals.has(carried)) this.#writeRepeat(carried.repeat!);
      this.#remember(wanted, this.#resultLocals.get(carried)!);
    } else {
      const code = this.#instruction(wanted);
      if (wanted.op === 'v128.const') code.push(...this.value(this.#zero), ...opcodeOf('v128.or'));
      const text = code.join();
      const known = this.#localsByText.get(text);
      const local = known ?? this.#newLocal(wanted);
      if (known === undefined) this.#write(wanted, wanted.repeat, code.concat(set(local)));
      this.#remember(wanted, local, known === undefined ? text : undefined);
    }
  }

  #instruction({ op, operands, immediate }: Node): number[] {
    let code: number[] = [];
    for (const operand of operands) code = code.concat(this.value(operand));
    return code.concat(opcodeOf(op as Instruction), immediate);
  }

  #write({ op }: Node, repeat: Repeat | undefined, code: readonly number[]): void {
    const depth = repeat?.depth ?? 0;
    const branches = this.#branches.filter((branch) => branch.depth <= depth).length;
    this.#onInstruction(op as Instruction, depth, branches);
    this.codeOf(repeat).push(...code);
  }

  /** All is computed before anything is stored, so that every load sees the memory as it was. */
  store(stores: readonly Node[], repeat: Repeat | undefined): void {
    const codes = stores.map((store) => this.#instruction(store));
    for (const [index, code] of codes.entries()) this.#write(stores[index]!, repeat, code);
  }

  #writeBranch({ operands: [test], repeat }: Node): void {
    const isPart = ({ op, operands }: Node): boolean => op === 'when' && operands[0] === test;
    const parts = this.#parts.filter(isPart);
    const others = parts.map(({ operands }) => operands[2] ?? this.#zero);
    const outside = neededFor([...this.#roots, ...others], isPart);
    const values = parts.map(({ operands }) => operands[1]!);
    for (const input of neededFor(values, this.#isEnd)) {
      if (outside.has(input) && input.repeat === repeat) this.value(input);
    }
    const [code, locals] = [this.codeOf(repeat), parts.map((part) => this.#newLocal(part))];
    const [starts, isTaken] = [others.map((other) => this.value(other)), this.value(test!)];
    for (const [index, local] of locals.entries()) code.push(...starts[index]!, ...set(local));
    code.push(...isTaken, ...opcodeOf('if'), NO_RESULT);
    this.#branches.push({ depth: repeat!.depth, own: [] });
    for (const [index, value] of values.entries())
      code.push(...this.value(value), ...set(locals[index]!));
    for (const [own, text] of this.#branches.pop()!.own) {
      this.#locals.delete(own);
      this.#localsByText.delete(text!);
    }
    code.push(...opcodeOf('end'));
    for (const [index, part] of parts.entries()) this.#remember(part, locals[index]!);
  }

  #writeRepeat(repeat: Repeat): void {
    this.#code.delete(repeat);
    const used = [...repeat.carried].filter(([own]) => this.#needed.has(own));
    const carried = used.map(([own, { first, next }]) => {
      const local = this.#newLocal(own);
      const start = [...this.value(first), ...set(local)];
      const result = this.#newLocal(own);
      this.#remember(own, local);
      this.#resultLocals.set(own, result);
      return { local, start, next, end: [...get(local), ...set(result)] };
    });
    const leave = [...opcodeOf('br_if'), 1];
    const body = this.codeOf(repeat);
    body.push(...this.value(repeat.counter), ...this.value(repeat.end));
    body.push(...opcodeOf('i32.ge_s'), ...leave);
    if (repeat.stop) body.push(...this.value(repeat.stop), ...leave);
    const nexts = carried.flatMap(({ next }) => this.value(next));
    for (const stores of repeat.storesEarly ? repeat.stores.map((one) => [one]) : [repeat.stores])
      this.store(stores, repeat);
    const whole = [
      carried.flatMap(({ start }) => start),
      [...opcodeOf('block'), NO_RESULT, ...opcodeOf('loop'), NO_RESULT],
      body,
      nexts,
      carried.reverse().flatMap(({ local }) => set(local)),
      [...opcodeOf('br'), 0, ...opcodeOf('end'), ...opcodeOf('end')],
      carried.flatMap(({ end }) => end),
    ];
    const outer = this.codeOf(repeat.outer);
    for (const part of whole) for (const byte of part) outer.push(byte);
  }
}
