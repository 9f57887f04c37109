import type { Engine, Run } from './engine.ts';
import { compileModule, instantiate } from './engine.ts';
import type { Loop } from './loop.ts';
import { assemble } from './wasm/assemble.ts';
import type { Instruction } from './wasm/opcodes.ts';

/** How often an inner loop is taken to go round. */
export const USUAL_ROUNDS = 8;
/** How often a branch that can be skipped is taken to run. It is low, as SIMD gains least where that is rare. */
export const BRANCH_SHARE = 0.125;

/** Costs are counted in simple instructions, of which a processor does some fifteen in a nanosecond. */
function costOf(op: Instruction): number {
  if (/div|sqrt/.test(op)) return 12;
  if (/^f.*\.(min|max)/.test(op)) return 8;
  if (op === 'i32.add' || op === 'i32.mul') return 0.5;
  return /bitselect|load.*lane|store|promote|demote|convert_low|ceil|floor|trunc|nearest/.test(op)
    ? 2
    : 1;
}

/** Some loops as one WebAssembly module, which is assembled and compiled when it is first needed. */
export class Module {
  readonly #loops: Readonly<Record<string, Loop>>;
  readonly #costs = new Map<string, number>();
  readonly #instances = new WeakMap<Engine, Record<string, Run>>();
  #bytes: Uint8Array | undefined;
  /** By whether their memory is shared. */
  readonly #compiled = new Map<boolean, object | null>();

  constructor(loops: Readonly<Record<string, Loop>>) {
    this.#loops = loops;
  }

  #assembled(): Uint8Array {
    this.#bytes ??= assemble(this.#loops, false, (name, op, depth, branches) => {
      const times = depth && USUAL_ROUNDS ** (depth - 1) * BRANCH_SHARE ** branches;
      const cost = (costOf(op) * times) / this.#loops[name]!.group;
      this.#costs.set(name, (this.#costs.get(name) ?? 0) + cost);
    });
    return this.#bytes;
  }

  /** What a loop takes for one record. */
  costOf(name: string): number {
    this.#assembled();
    return Math.max(this.#costs.get(name) ?? 0, this.#loops[name]!.leastCost);
  }

  compiledFor({ isShared }: Engine): object | null {
    if (!this.#compiled.has(isShared)) {
      const bytes = isShared ? assemble(this.#loops, true, () => {}) : this.#assembled();
      this.#compiled.set(isShared, compileModule(bytes));
    }
    return this.#compiled.get(isShared)!;
  }

  /** A loop's function over an engine's memory, unless WebAssembly may not be compiled. */
  runOf(name: string, engine: Engine): Run | undefined {
    let runs = this.#instances.get(engine);
    if (!runs) {
      const compiled = this.compiledFor(engine);
      if (!compiled) return undefined;
      runs = instantiate(compiled, engine);
      this.#instances.set(engine, runs);
    }
    return runs[name];
  }
}
