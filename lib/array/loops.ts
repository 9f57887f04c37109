import { canCompile, compile } from '../support/codegen.ts';
import type { Ref, RefKernel } from './refs.ts';

export type Visit = (ref: Ref, index: number) => unknown;
type Loop = (values: unknown, stride: number, length: number, visit: Visit) => void;

/** Below this, finding a callback's own loop costs more than it saves. */
const MIN_RECORDS_FOR_OWN_LOOP = 64;
const MAX_OWN_LOOPS = 256;

/**
 * A loop that has met many callbacks inlines none, and must then allocate each ref. So each
 * callback gets a loop of its own. Its source text only tells callbacks apart; it is never run.
 */
export function loopFinder({
  Ref,
}: RefKernel): (visit: Visit, stride: number, length: number) => Loop {
  const loops = new Map<string, Loop>();
  const shared: Loop = (values, stride, length, visit) => {
    for (let index = 0; index < length; index++) visit(new Ref(values, index * stride), index);
  };
  return (visit, stride, length) => {
    if (length < MIN_RECORDS_FOR_OWN_LOOP || !canCompile()) return shared;
    const key = `${stride} ${Function.prototype.toString.call(visit)}`;
    let loop = loops.get(key);
    if (!loop && loops.size < MAX_OWN_LOOPS) {
      loop = compile<Loop>(
        { Ref },
        `return(d,_,n,f)=>{for(let i=0;i<n;i++)f(new Ref(d,i*${stride}),i)}`,
      );
      loops.set(key, loop);
    }
    return loop ?? shared;
  };
}
