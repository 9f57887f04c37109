import type { Encoding } from '../../layout/encoding.ts';
import { checkEncoding } from '../../layout/encoding.ts';
import type { Leaf } from '../../layout/fields.ts';
import type { Reading } from '../../layout/parts.ts';
import { pathText } from '../../layout/paths.ts';
import { canTake, decode, encode, readBits, withBits } from '../../simd/encodings.ts';
import type { Numbers } from '../../simd/lanes.ts';
import { intOf } from '../../simd/lanes.ts';
import type { Stream } from '../../simd/loop.ts';
import { ALL, numbersOf, truthOf } from '../../simd/masks.ts';
import type { Slot, Stored } from '../../simd/records.ts';
import type { Node } from '../../simd/wasm/graph.ts';
import { firstLane, node } from '../../simd/wasm/graph.ts';
import type { Index } from '../analyse/facts.ts';
import { MAX_INDEX } from '../analyse/facts.ts';
import { isNeverNumber, numberIn, ZERO } from '../analyse/prelude.ts';
import { arrayNameOf } from '../names.ts';
import { binary, constant, lengthOf } from '../tree/build.ts';
import { isKind } from '../tree/kinds.ts';
import type { ArrayInput, Expression, Of } from '../tree/tree.ts';
import type { InnerRound, Lifter } from './lifter.ts';
import type { InLanes, Position, Reach, Value } from './values.ts';
import { inLanes } from './values.ts';

// The fields and typed arrays that a loop reaches, as streams and the values in their slots.

export const SCATTERED = 'it reaches a record or an element by an index that it has computed';

/** Where JavaScript finds the records of a stream. */
export interface Feed {
  readonly memory: Expression;
  readonly length: Expression;
  /** For lanes, the index of the first round's. */
  readonly first: Expression;
}

/** A value of each record of an array. */
interface Target extends Slot, Reading {
  readonly memory: Expression;
  readonly length: Expression;
  readonly spacing: readonly [byteStride: number, width: number, aligned: boolean];
  /** What reasons call it. */
  readonly name: string;
}

const ACCESS_COST = 1.3;
const CONVERSION_COST = 1.2;
const BITS_COST = 2;
const ROUNDING_COST = 8;

export class Memory {
  /** One for each stream. */
  readonly feeds: Feed[] = [];
  /** The rounds after which an array has no record. */
  readonly most = new Set<Expression>();
  readonly #lifter: Lifter;
  readonly #streams = new Map<string, Stream>();
  /** By their cells. */
  readonly #reached = new Map<string, { stream: Stream; target: Target }>();
  /** The line that last writes each cell. */
  readonly #written = new Map<string, number>();
  /** The cells that every record writes. */
  readonly #sure = new Set<string>();

  constructor(lifter: Lifter) {
    this.#lifter = lifter;
  }

  lengthOf(input: ArrayInput): Expression {
    return this.#lifter.prelude.of({ op: 'length', input, kind: 'number' });
  }

  /** The records from one on, a round after another. JavaScript checks first that the array has them. */
  reachFrom(first: Expression, length: Expression, inner?: Exclude<InnerRound, number>): Reach {
    const lifter = this.#lifter;
    const { prelude } = lifter;
    lifter.require(binary('<=', ZERO, first));
    if (!inner) {
      this.most.add(prelude.minus(length, first));
      return { first };
    }
    const shift = prelude.minus(first, inner.from);
    lifter.require(binary('<=', inner.to, prelude.minus(length, shift)));
    return { first: shift, counter: inner.counter };
  }

  /** The same for an index that moves on by 1 with one loop, and with no other that is not written out. */
  reachOf(index: Index | undefined, length: Expression): Reach {
    const lifter = this.#lifter;
    const { prelude } = lifter;
    if (!index || isNeverNumber(index.size)) return lifter.decline(SCATTERED);
    let first = prelude.plus(index.start, constant(index.offset));
    const moving: (Exclude<InnerRound, number> | undefined)[] = [];
    for (const [loop, step] of index.steps) {
      const round = lifter.inner.get(loop);
      if (typeof round === 'number')
        first = prelude.plus(first, prelude.times(step, constant(round)));
      else if (numberIn(step) === 1) moving.push(round);
      else lifter.decline('it reaches records or elements in steps other than 1');
    }
    if (moving.length !== 1) lifter.decline(SCATTERED);
    lifter.require(binary('<', index.size, constant(MAX_INDEX)));
    return this.reachFrom(first, length, moving[0]);
  }

  #field({ input, elements }: Position, leaf: Leaf): Target {
    const { layout, stride } = input;
    const { region, repeats } = leaf;
    const width = layout.widths[region]!;
    return {
      memory: this.#lifter.prelude.of({ op: 'region', input, region, kind: 'unknown' }),
      length: this.lengthOf(input),
      spacing: [layout.planar ? width : stride * layout.unit, width, layout.aligned],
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

  #element(node: Of<'read' | 'write'>, array: Value): [Target, Reach] {
    const lifter = this.#lifter;
    const memory = array.is === 'outer' ? array.value : undefined;
    if (!memory || !isKind(memory.kind, 'typed')) return lifter.decline(SCATTERED);
    const encoding: Encoding = checkEncoding({}, memory.kind.dtype, 'kernel');
    const length = lifter.prelude.of(lengthOf(memory));
    const spacing = [encoding.size, encoding.size, true] as const;
    return [
      { memory, length, spacing, offset: 0, encoding, bool: false, name: arrayNameOf(memory) },
      this.reachOf(lifter.facts.indexes.get(node), length),
    ];
  }

  /** The stream by which an index reaches a target, and the cell of its value. */
  #reach(target: Target, { first, counter }: Reach): [Stream, string] {
    const lifter = this.#lifter;
    const { prelude } = lifter;
    const { memory, encoding, offset, spacing, length } = target;
    if (target.names)
      lifter.decline(
        `${target.name} is an enum, and is not just compared with a name or given one`,
      );
    if (target.bits?.isSmall === false)
      lifter.decline(`${target.name} is a bit field of 64-bit integers`);
    if (!canTake(encoding))
      lifter.decline(
        `${target.name} is ${encoding.littleEndian ? '' : 'big-endian '}${encoding.dtype}`,
      );
    const key = `${prelude.keyOf(memory)} ${counter ? 'whole' : prelude.keyOf(first)}`;
    if (!this.#streams.has(key)) {
      this.#streams.set(key, lifter.loop.stream(counter ? 'whole' : 'lanes', ...spacing));
      this.feeds.push({ memory, length, first });
    }
    const [stream, cell] = [this.#streams.get(key)!, `${key} ${offset} ${encoding.dtype}`];
    this.#reached.set(cell, { stream, target });
    if (!counter && !lifter.stored.has(cell)) {
      let old: InLanes | undefined;
      lifter.stored.set(cell, () => (old ??= inLanes(lifter.loop.load(stream, target))));
    }
    lifter.spend(ACCESS_COST + (encoding.dtype === 'float32' ? CONVERSION_COST : 0));
    return [stream, cell];
  }

  #load(target: Target, reach: Reach): Value {
    const lifter = this.#lifter;
    const [stream, cell] = this.#reach(target, reach);
    const shift = (): Node => firstLane(intOf(lifter.numbersOf(lifter.outer(reach.first))));
    const stored = reach.counter
      ? lifter.loop.load(stream, target, node('i32.add', reach.counter, shift()))
      : ((lifter.cellOf(lifter.state!, cell) as InLanes).lanes as Numbers);
    if (target.encoding.normalized) lifter.spend(ROUNDING_COST);
    const { encoding, bits } = target;
    if (bits) lifter.spend(BITS_COST);
    const value = bits ? readBits(bits, stored) : decode(encoding, stored, lifter.around.fastMath);
    return inLanes(target.bool ? truthOf(value) : value);
  }

  #store(target: Target, reach: Reach, value: Value): void {
    const lifter = this.#lifter;
    const { encoding, bits, bool } = target;
    const [, cell] = this.#reach(target, reach);
    const numbers = bool ? numbersOf(lifter.truthOf(value)) : lifter.numbersOf(value);
    const isRounded = encoding.dtype === 'uint8c' && numbers.type !== 'int';
    if (encoding.normalized || isRounded) lifter.spend(ROUNDING_COST);
    if (bits) lifter.spend(2 * BITS_COST);
    const old = (): Numbers => (lifter.cellOf(lifter.state!, cell) as InLanes).lanes as Numbers;
    lifter.cells.set(
      cell,
      inLanes(bits ? withBits(bits, numbers, old()) : encode(encoding, numbers)),
    );
    this.#written.set(cell, lifter.line);
    if (!bits && lifter.state!.mask === ALL && lifter.repeat === lifter.loop.main)
      this.#sure.add(cell);
  }

  loadField(at: Position, leaf: Leaf): Value {
    return this.#load(this.#field(at, leaf), at.reach);
  }

  storeField(at: Position, leaf: Leaf, value: Value): void {
    this.#store(this.#field(at, leaf), at.reach, value);
  }

  loadElement(node: Of<'read'>, array: Value): Value {
    return this.#load(...this.#element(node, array));
  }

  storeElement(node: Of<'write'>, array: Value, value: Value): void {
    this.#store(...this.#element(node, array), value);
  }

  /** A round keeps what it has written in a cell, so no other cell may have those bytes. */
  #checkAlone(cell: string): void {
    const lifter = this.#lifter;
    const { stream, target } = this.#reached.get(cell)!;
    for (const [key, other] of this.#reached) {
      const { memory, offset, encoding } = other.target;
      const isBeside =
        offset >= target.offset + target.encoding.size || target.offset >= offset + encoding.size;
      if (key === cell || isBeside || !lifter.prelude.isSame(memory, target.memory)) continue;
      lifter.decline(
        other.stream === stream
          ? `${target.name} shares its bytes with another field that it uses`
          : `it writes ${target.name}, and reaches that at several distances from its index`,
      );
    }
  }

  /** Stores what the round has changed. */
  finish(): void {
    const lifter = this.#lifter;
    const stores = new Map<Stream, Stored[]>();
    for (const [cell, line] of this.#written) {
      lifter.line = line;
      this.#checkAlone(cell);
      const { stream, target } = this.#reached.get(cell)!;
      const { offset, encoding } = target;
      const value = (lifter.cellOf(lifter.state!, cell) as InLanes).lanes as Numbers;
      const old = this.#sure.has(cell) ? undefined : (lifter.stored.get(cell)!().lanes as Numbers);
      stores.set(stream, [...(stores.get(stream) ?? []), { offset, encoding, value, old }]);
    }
    for (const [stream, values] of stores) lifter.loop.store(stream, values);
  }
}
