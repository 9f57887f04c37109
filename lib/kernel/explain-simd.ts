import { STORAGE } from '../array/array-layout.ts';
import type { RecordArray } from '../array/record-array.ts';
import { engineOf } from '../simd/engine.ts';
import type { Hindrance } from '../simd/runner.ts';
import type { Elements } from '../typed/dtypes.ts';
import type { Feed } from './lift/memory.ts';
import type { SimdLoop } from './simd-loop.ts';
import { isOpen } from './specialise/inputs.ts';

// Whether a lifted loop would take SIMD in one call. Nothing runs, so this goes by the arguments
// alone: it takes the loop to go over whole arrays, and an array that the kernel makes to be long.

const LONG = 65_536;

const HINDRANCES: Record<Hindrance, string> = {
  'no SIMD': 'WebAssembly with SIMD cannot be used here',
  shared: 'it writes only a part of records that other threads may write too',
  'too large': 'its records, or the array of an inner loop, are too large to copy; use an arena',
  overlap: 'the memory that it writes overlaps other memory that it uses',
  slower: 'that would be no quicker for so few records',
};

interface Found {
  readonly memory: { readonly buffer: ArrayBufferLike; readonly byteOffset: number };
  readonly length: number;
}

/** Gives what an expression of the kernel's parameters is, if it is one. */
export type Finder = (code: string) => unknown;

function find({ source }: Feed, isOutside: boolean, evaluate: Finder): Found | undefined {
  if ('view' in source) {
    const view = source.view.op === 'variable' && (evaluate(source.view.variable.name) as Elements);
    return view ? { memory: view, length: isOutside ? view.byteLength : view.length } : undefined;
  }
  if (source.input.is !== 'array') return undefined;
  const storage = (evaluate(source.input.code) as RecordArray)[STORAGE];
  if (!isOpen(storage)) return undefined;
  const region = 'leaf' in source ? source.leaf.region : source.region;
  return {
    memory: storage.regions[region]!,
    length: isOutside ? storage.spanOf(region) : storage.length,
  };
}

/** Why it would not. */
export function hindranceOf(simd: SimdLoop, evaluate: Finder): string | undefined {
  const { feeds, loop, cost, mayLeave } = simd.lifted;
  const found = feeds.map((feed, stream) =>
    find(feed, loop.streams[stream]!.use === 'outside', evaluate),
  );
  const lanes = found.filter((_, stream) => loop.streams[stream]!.use === 'lanes');
  const count = simd.countOf(0, Math.min(...lanes.map((one) => one?.length ?? LONG)));
  const nowhere = (): Found['memory'] => ({ buffer: new ArrayBuffer(0), byteOffset: 0 });
  for (const [stream, { shift }] of feeds.entries()) {
    const { memory = nowhere(), length = 0 } = found[stream] ?? {};
    if (loop.streams[stream]!.use !== 'lanes') simd.place(stream, memory, 0, length);
    else simd.place(stream, memory, shift.op === 'constant' ? (shift.value as number) : 0, count);
  }
  const first = lanes[0]?.memory ?? nowhere();
  simd.weigh();
  const hindrance = simd.mayPay(count, first) ? simd.hindrance(count) : 'slower';
  simd.forget();
  if (hindrance !== 'slower') return hindrance && HINDRANCES[hindrance];
  if (simd.breakEven(cost) === Infinity) return 'that would be no quicker for a loop like this';
  const isCopyingTooSlow = mayLeave || simd.breakEvenCopied(cost) === Infinity;
  if (isCopyingTooSlow && found.some((one) => !one || !engineOf(one.memory.buffer)))
    return 'copying its records would take longer than that saves; put them in an arena';
  return HINDRANCES.slower;
}
