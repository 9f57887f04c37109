import type { KernelReason } from '../reasons.ts';
import type { LoopStatement } from '../tree/tree.ts';
import type { Bytes, Footprint, Index, Memory, Pair } from './facts.ts';
import type { Place } from './places.ts';
import { shareBytes } from './places.ts';
import type { Prelude } from './prelude.ts';
import { isNeverNumber, numberIn } from './prelude.ts';

// Which of a round's loads and stores may meet those of another round.

const MAX_PAIRS = 10_000;

export const OVERLAP = 'the memory that it writes overlaps other memory that it uses';

export interface Reached {
  readonly place: Place;
  readonly index: Index | undefined;
}

interface Group extends Footprint {
  readonly places: readonly Place[];
  readonly writes: readonly Place[];
}

/** In order, with those that touch made one. */
function joined(all: readonly Bytes[]): Bytes[] {
  const runs: [number, number][] = [];
  for (const [start, end] of all.toSorted((a, b) => a[0] - b[0])) {
    const last = runs.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else runs.push([start, end]);
  }
  return runs;
}

function groupsOf(reached: readonly Reached[], prelude: Prelude): Group[] {
  const loops: LoopStatement[] = [];
  const numberOf = (loop: LoopStatement): number =>
    loops.includes(loop) ? loops.indexOf(loop) : loops.push(loop) - 1;
  const groups = new Map<string, Reached[]>();
  for (const { place, index: given } of reached) {
    const index = given && !isNeverNumber(given.size) ? given : undefined;
    const steps = [...(index?.steps ?? [])].map(
      ([loop, step]) => `${numberOf(loop)} ${prelude.keyOf(step)}`,
    );
    const first = index && `${prelude.keyOf(index.start)} ${index.offset}`;
    const key = `${prelude.keyOf(place.area.memory)} ${first} ${steps.sort()}`;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push({ place, index });
  }
  return [...groups.values()].map((members): Group => {
    const { place, index } = members[0]!;
    const sizes = new Set(members.map((member) => member.index?.size));
    const all = members.map((member) => member.place);
    const once = (some: Place[]): Place[] => [
      ...new Map(some.map((one) => [`${one.leaf?.number} ${one.bytes}`, one])).values(),
    ];
    const writes = once(all.filter(({ access }) => access.isWrite).reverse());
    return {
      area: place.area,
      index: index && { ...index, size: [...sizes].reduce((a, b) => prelude.call('max', a!, b!))! },
      wraps: all.some(({ wraps }) => wraps),
      isChosen: all.some(({ access }) => access.key && !access.target.fixed),
      read: joined(all.filter(({ access }) => !access.isWrite).map(({ bytes }) => bytes)),
      written: joined(writes.map(({ bytes }) => bytes)),
      nodes: all.map(({ access }) => access.node),
      places: once(all),
      writes,
    };
  });
}

/** Why no call could keep the rounds that write a group apart. */
function obstacleIn({ index, writes: [write] }: Group, loop: LoopStatement): string | undefined {
  const { name, leaf } = write!;
  if (!index) return `it writes ${name} by an index that it has computed`;
  if (index.steps.has(loop)) return undefined;
  if (index.steps.size > 0) return `every record writes ${name} of the same others`;
  return leaf
    ? 'every record writes the same other record; keep its fields in variables, and write those after the loop'
    : 'every record writes the same property; keep it in a variable, and write that after the loop';
}

/** The rounds from one to another at the same place, if the text alone tells. */
function distanceOf(a: Index, b: Index, loop: LoopStatement, prelude: Prelude): number | undefined {
  const step = numberIn(a.steps.get(loop));
  const isAlike =
    a.steps.size === 1 &&
    b.steps.size === 1 &&
    step === numberIn(b.steps.get(loop)) &&
    prelude.isSame(a.start, b.start);
  return step && isAlike ? Math.abs((a.offset - b.offset) / step) : undefined;
}

export function memoryOf(
  reached: readonly Reached[],
  loop: LoopStatement,
  prelude: Prelude,
): Memory & { obstacle: KernelReason | undefined } {
  const groups = groupsOf(reached, prelude);
  const pairs: Pair[] = [];
  let obstacle: KernelReason | undefined;
  const hinder = ({ access: { line } }: Place, message: string | undefined): void => {
    if (message) obstacle ??= { line, message };
  };

  const pairIn = (written: Group, other: Group): void => {
    for (const write of written.writes) {
      const met = other.places.find((place) => shareBytes(write, place));
      if (!met) continue;
      const why = `it writes ${write.name} of one record, and uses that of another`;
      const distance =
        written.index && other.index && distanceOf(written.index, other.index, loop, prelude);
      if (!other.index || (distance && Number.isInteger(distance))) hinder(write, why);
      // Those of one area meet just where their indexes do, so one test serves all their bytes.
      if (distance !== 0) pairs.push({ written, other, bytes: [[write.bytes, met.bytes]], why });
      return;
    }
  };

  for (const written of groups.filter(({ writes }) => writes.length > 0)) {
    hinder(written.writes[0]!, obstacleIn(written, loop));
    for (const other of groups) {
      if (pairs.length > MAX_PAIRS) {
        hinder(written.writes[0]!, 'it reaches too many arrays, or too many places in them');
        break;
      }
      if (other.area === written.area) pairIn(written, other);
      else {
        const used = joined([...other.read, ...other.written]);
        const bytes = written.written.flatMap((own) => used.map((one) => [own, one] as const));
        pairs.push({ written, other, bytes, why: OVERLAP });
      }
    }
  }
  return { footprints: groups, pairs, obstacle };
}
