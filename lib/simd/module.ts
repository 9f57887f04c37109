import { BRANCH_SHARE, COSTS, USUAL_ROUNDS } from './costs.ts';
import type { Engine, Run } from './engine.ts';
import { compileModule, instantiate, isJavaScriptCore } from './engine.ts';
import type { Loop } from './loop.ts';
import { assemble } from './wasm/assemble.ts';
import type { Instruction } from './wasm/opcodes.ts';

function costOf(op: Instruction): number {
  if (op === 'call') return COSTS.callForLane;
  const moves = isJavaScriptCore() ? COSTS.movesInJavaScriptCore : 1;
  if (op.startsWith('i32.')) return COSTS.address * moves;
  if (op === 'i8x16.shuffle') return COSTS.shuffle;
  if (/div|sqrt/.test(op)) return COSTS.division;
  if (/^f.*\.(min|max)/.test(op)) return COSTS.extreme;
  if (/lane|store/.test(op)) return COSTS.laneMove * moves;
  return /mote|convert_low|ceil|floor|trunc|nearest/.test(op) ? COSTS.conversion : COSTS.simple;
}

interface Assembled {
  readonly bytes: Uint8Array;
  /** For each loop: with branches that are seldom taken, and with all taken. */
  readonly costs: Readonly<Record<string, [number, number]>>;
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
    const costs: Assembled['costs'] = Object.fromEntries(loops.map(([name]) => [name, [0, 0]]));
    const bytes = assemble(graphs, isShared, (name, op, depth, branches) => {
      const times = depth && USUAL_ROUNDS ** (depth - 1);
      const cost = (costOf(op) * times) / this.#loops[name]!.group;
      costs[name]![0] += cost * BRANCH_SHARE ** branches;
      costs[name]![1] += cost;
    });
    return { bytes, costs };
  }

  #for(isShared: boolean): Assembled {
    this.#assembled[+isShared] ??= this.#assemble(isShared);
    return this.#assembled[+isShared]!;
  }

  /** What a loop takes for one record. */
  costOf(name: string, isShared: boolean, takesBranches: boolean): number {
    return Math.max(
      this.#for(isShared).costs[name]![+takesBranches]!,
      this.#loops[name]!.leastCost,
    );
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
