import type { Encoding } from '../../layout/encoding.ts';
import { checkEncoding } from '../../layout/encoding.ts';
import type { Leaf } from '../../layout/fields.ts';
import type { Reading } from '../../layout/parts.ts';
import { pathText } from '../../layout/paths.ts';
import { wrapping } from '../../simd/arithmetic.ts';
import { COSTS } from '../../simd/costs.ts';
import { canTake, decode, encode, readBits, withBits } from '../../simd/encodings.ts';
import { isJavaScriptCore } from '../../simd/engine.ts';
import type { Numbers } from '../../simd/lanes.ts';
import type { Stream } from '../../simd/loop.ts';
import { numbersOf, truthOf } from '../../simd/masks.ts';
import type { Slot, Stored } from '../../simd/records.ts';
import { ints } from '../../simd/wasm/graph.ts';
import type { DType } from '../../typed/types.ts';
import { numberIn, ZERO } from '../analyse/prelude.ts';
import { arrayNameOf } from '../names.ts';
import { binary, constant, lengthOf } from '../tree/build.ts';
import { isKind } from '../tree/kinds.ts';
import type { ArrayInput, Expression, Of, Tree } from '../tree/tree.ts';
import { gathered } from './gathers.ts';
import type { Lifter } from './lifter.ts';
import type { Feed, Records } from './streams.ts';
import { Streams } from './streams.ts';
import { Stretch } from './stretch.ts';
import type { Gathered, InLanes, Position, Reach, Value } from './values.ts';
import { inLanes } from './values.ts';

// The fields and typed arrays that a loop reaches, as the values in the slots of streams.

export const SCATTERED = 'it reaches a record or an element by an index that it has computed';

export const SPREAD = 'an inner loop goes over the places that it writes';

/** A plain Array may have so many items, and so many for each round. */
const FREE_ITEMS = 512;
const ITEMS_PER_ROUND = 8;

/** A value of each record of an array. */
interface Target extends Slot, Reading {
  readonly records: Records;
  /** What reasons call it. */
  readonly name: string;
}

/** A slot of a stream that the loop may write. A round keeps its value in a cell. */
interface Kept extends Slot {
  readonly stream: Stream;
  readonly name: string;
}

export class Memory {
  readonly stretch: Stretch;
  readonly #lifter: Lifter;
  readonly #streams: Streams;
  /** By their cells. */
  readonly #kept = new Map<string, Kept>();
  /** The line that last writes each cell. */
  readonly #written = new Map<string, number>();
  /** What has been loaded from memory that the loop does not write. */
  readonly #loaded = new Map<string, Numbers>();

  constructor(lifter: Lifter) {
    this.#lifter = lifter;
    this.stretch = new Stretch(lifter);
    this.#streams = new Streams(lifter, this.stretch);
  }

  lengthOf(input: ArrayInput): Expression {
    return this.#lifter.prelude.of({ op: 'length', input, kind: 'number' });
  }

  /** How the index of a node is reached. Its value is `index + offset`. */
  #reachOf(node: Tree, length: Expression, index: Value, offset = 0): Reach | Gathered {
    const lifter = this.#lifter;
    const reach = this.stretch.reachOf(lifter.facts.inside().indexes.get(node));
    if (reach) this.stretch.within(reach, length);
    else lifter.isAwkward = lifter.gathers = true;
    return reach ?? gathered(lifter, index, length, offset);
  }

  /** `node` is a `position` or an `each`. */
  position(node: Tree, input: ArrayInput, index: Value): Position {
    const reach = this.#reachOf(node, this.lengthOf(input), index);
    return { is: 'position', input, index, reach, elements: [] };
  }

  #field({ input, elements }: Position, leaf: Leaf): Target {
    const { layout, stride } = input;
    const { region, repeats } = leaf;
    const width = layout.widths[region]!;
    return {
      records: {
        memory: this.#lifter.prelude.of({ op: 'region', input, region, kind: 'unknown' }),
        length: this.lengthOf(input),
        byteStride: layout.planar ? width : stride * layout.unit,
        width,
        aligned: layout.aligned,
      },
      offset: elements.reduce(
        (at, index, depth) => at + index * repeats[depth]!.byteStride,
        leaf.offset,
      ),
      encoding: leaf.encoding,
      bits: leaf.bits,
      bool: leaf.bool,
      names: leaf.names,
      name: `\`${pathText(leaf.path)}\``,
    };
  }

  #element({ op, kind }: Of<'read' | 'write'>, array: Value): Target {
    const lifter = this.#lifter;
    if (array.is !== 'outer') return lifter.decline('it picks an array as it goes');
    const memory = array.value;
    const isList = isKind(memory.kind, 'object') && op === 'read' && kind === 'numeric';
    let dtype: DType | undefined = isList ? 'float64' : undefined;
    if (isKind(memory.kind, 'typed')) dtype = memory.kind.dtype;
    else if (isKind(memory.kind, 'tuple') && op === 'read') dtype = memory.kind.type.dtype;
    const encoding: Encoding = checkEncoding({}, dtype ?? lifter.decline(SCATTERED), 'kernel');
    const [length, { size }] = [lifter.prelude.of(lengthOf(memory)), encoding];
    // It must be copied item by item, and a short loop reads few of them.
    const most = lifter.prelude.times(lifter.facts.rounds!, constant(ITEMS_PER_ROUND));
    if (isList)
      lifter.require(binary('<=', length, lifter.prelude.plus(most, constant(FREE_ITEMS))));
    const records = { memory, length, byteStride: size, width: size, aligned: true };
    return { records, offset: 0, encoding, bool: false, name: arrayNameOf(memory) };
  }

  #check({ name, names, bits, encoding }: Target): void {
    const lifter = this.#lifter;
    if (names)
      lifter.decline(`${name} is an enum, and is not just compared with a name or given one`);
    if (bits?.isSmall === false) lifter.decline(`${name} is a bit field of 64-bit integers`);
    if (!canTake(encoding))
      lifter.decline(`${name} is ${encoding.littleEndian ? '' : 'big-endian '}${encoding.dtype}`);
    const cost = COSTS.scalarAccess + (encoding.dtype === 'float32' ? COSTS.scalarConversion : 0);
    lifter.spend(cost * (isJavaScriptCore() ? COSTS.accessInJavaScriptCore : 1));
  }

  /** Whether a round may write at such an index of these records. */
  #mayWrite({ memory }: Records, reach: Reach | Gathered): reach is Reach {
    const { facts, prelude } = this.#lifter;
    if ('indexes' in reach || reach.inner.length > 0 || numberIn(reach.step) === 0) return false;
    return facts.memory.footprints.some(
      ({ area, written }) => written.length > 0 && prelude.isSame(area.memory, memory),
    );
  }

  #cellOf({ records, offset, encoding, name }: Target, reach: Reach): string {
    const lifter = this.#lifter;
    const [stream, shift] = this.#streams.of(records, reach, true);
    const kept = { stream, offset: offset + shift, encoding, name };
    const cell = `${stream.number} ${kept.offset} ${encoding.dtype}`;
    if (!this.#kept.has(cell)) {
      let old: InLanes | undefined;
      lifter.stored.set(
        cell,
        () => (old ??= { ...inLanes(lifter.loop.load(stream, kept)), keepsOld: true }),
      );
      this.#kept.set(cell, kept);
    }
    return cell;
  }

  #valueIn(cell: string): InLanes & { readonly lanes: Numbers } {
    return this.#lifter.cellOf(this.#lifter.state!, cell) as InLanes & { lanes: Numbers };
  }

  #storedAt(target: Target, reach: Reach | Gathered): Numbers {
    const { loop } = this.#lifter;
    const { records, encoding } = target;
    if ('indexes' in reach) {
      const slot = { encoding, offset: target.offset + reach.offset * records.byteStride };
      return loop.gather(
        this.#streams.whole(records),
        slot,
        wrapping('mul', reach.indexes, ints(records.byteStride)),
      );
    }
    if (this.#mayWrite(records, reach)) return this.#valueIn(this.#cellOf(target, reach)).lanes;
    const [stream, shift] = this.#streams.of(records, reach, false);
    const slot = { encoding, offset: target.offset + shift };
    const moved = this.#streams.movedBy(records, reach);
    if (moved) return loop.load(stream, slot, moved);
    const key = `${stream.number} ${slot.offset} ${encoding.dtype}`;
    if (!this.#loaded.has(key)) this.#loaded.set(key, loop.load(stream, slot));
    return this.#loaded.get(key)!;
  }

  #load(target: Target, reach: Reach | Gathered): Value {
    const lifter = this.#lifter;
    const { encoding, bits } = target;
    this.#check(target);
    const stored = this.#storedAt(target, reach);
    if (encoding.normalized) lifter.spend(COSTS.scalarRounding);
    if (bits) lifter.spend(2 * COSTS.scalarOperator);
    const value = bits ? readBits(bits, stored) : decode(encoding, stored, lifter.around.fastMath);
    return inLanes(target.bool ? truthOf(value) : value);
  }

  #store(target: Target, reach: Reach | Gathered, value: Value): void {
    const lifter = this.#lifter;
    const { encoding, bits, bool } = target;
    this.#check(target);
    if (!this.#mayWrite(target.records, reach)) lifter.decline(SPREAD);
    const cell = this.#cellOf(target, reach as Reach);
    const numbers = bool ? numbersOf(lifter.truthOf(value)) : lifter.numbersOf(value);
    const isRounded = encoding.dtype === 'uint8c' && numbers.type !== 'int';
    if (encoding.normalized || isRounded) lifter.spend(COSTS.scalarRounding);
    if (bits) lifter.spend(4 * COSTS.scalarOperator);
    const stored = bits
      ? withBits(bits, numbers, this.#valueIn(cell).lanes)
      : encode(encoding, numbers);
    lifter.cells.set(cell, { ...inLanes(stored), keepsOld: !!bits });
    this.#written.set(cell, lifter.line);
  }

  loadField(at: Position, leaf: Leaf): Value {
    return this.#load(this.#field(at, leaf), at.reach);
  }

  storeField(at: Position, leaf: Leaf, value: Value): void {
    this.#store(this.#field(at, leaf), at.reach, value);
  }

  /** Its key is `index + offset`. */
  loadElement(node: Of<'read'>, array: Value, index: Value, offset: number): Value {
    const target = this.#element(node, array);
    return this.#load(target, this.#reachOf(node, target.records.length, index, offset));
  }

  storeElement(node: Of<'write'>, array: Value, index: Value, value: Value): void {
    const target = this.#element(node, array);
    this.#store(target, this.#reachOf(node, target.records.length, index), value);
  }

  /** No other cell may have the bytes of one that is written. Other indexes are checked at the call. */
  #checkAlone(cell: string): void {
    const own = this.#kept.get(cell)!;
    for (const [key, { stream, offset, encoding }] of this.#kept) {
      const isBeside =
        offset >= own.offset + own.encoding.size || own.offset >= offset + encoding.size;
      if (key !== cell && stream === own.stream && !isBeside)
        this.#lifter.decline(`${own.name} shares its bytes with another field that it uses`);
    }
  }

  /** One index has several cells where an inner loop that moves it is written out. Those must be apart. */
  #checkSteps(): void {
    const lifter = this.#lifter;
    for (const { index, written } of lifter.facts.memory.footprints) {
      if (written.length === 0) continue;
      const steps = [...index!.steps].flatMap(([loop, step]) =>
        loop === lifter.facts.loop ? [] : [step],
      );
      if (steps.every((step) => numberIn(step) !== undefined)) continue;
      if (steps.length > 1) lifter.decline(SPREAD);
      lifter.require(binary('!==', steps[0]!, ZERO));
    }
  }

  /** Stores what the round has changed. */
  finish(): Feed[] {
    const lifter = this.#lifter;
    const stores = new Map<Stream, Stored[]>();
    this.#checkSteps();
    for (const [cell, line] of this.#written) {
      lifter.line = line;
      this.#checkAlone(cell);
      const { stream, offset, encoding } = this.#kept.get(cell)!;
      const { lanes: value, keepsOld } = this.#valueIn(cell);
      const old = keepsOld ? (lifter.stored.get(cell)!().lanes as Numbers) : undefined;
      stores.set(stream, [...(stores.get(stream) ?? []), { offset, encoding, value, old }]);
    }
    for (const [stream, values] of stores) lifter.loop.store(stream, values);
    this.stretch.finish();
    return this.#streams.feeds();
  }
}
