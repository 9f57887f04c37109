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

interface Assembled {
  readonly bytes: Uint8Array;
  readonly costs: ReadonlyMap<string, number>;
  /** `null` if the engine has refused it. */
  compiled?: object | null;
}

/** Some loops as one WebAssembly module, which is assembled and compiled when it is first needed. */
export class Module {
  readonly #loops: Readonly<Record<string, Loop>>;
  readonly #instances = new WeakMap<Engine, Record<string, Run>>();
  /** For memory that is not shared, and for memory that is. */
  readonly #assembled: Assembled[] = [];

  constructor(loops: Readonly<Record<string, Loop>>) {
    this.#loops = loops;
  }

  #assemble(isShared: boolean): Assembled {
    const loops = Object.entries(this.#loops);
    const graphs = Object.fromEntries(loops.map(([name, loop]) => [name, loop.graph(isShared)]));
    const costs = new Map<string, number>();
    const bytes = assemble(graphs, isShared, (name, op, depth, branches) => {
      const times = depth && USUAL_ROUNDS ** (depth - 1) * BRANCH_SHARE ** branches;
      const cost = (costOf(op) * times) / this.#loops[name]!.group;
      costs.set(name, (costs.get(name) ?? 0) + cost);
    });
    return { bytes, costs };
  }

  #for(isShared: boolean): Assembled {
    this.#assembled[+isShared] ??= this.#assemble(isShared);
    return this.#assembled[+isShared]!;
  }

  /** What a loop takes for one record. */
  costOf(name: string, isShared: boolean): number {
    return Math.max(this.#for(isShared).costs.get(name) ?? 0, this.#loops[name]!.leastCost);
  }

  compiledFor({ isShared }: Engine): object | null {
    const assembled = this.#for(isShared);
    if (assembled.compiled === undefined) assembled.compiled = compileModule(assembled.bytes);
    return assembled.compiled;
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
