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
import type { Slot } from '../../simd/records.ts';
import { firstLane, node } from '../../simd/wasm/graph.ts';
import { binary, constant, logical } from '../tree/build.ts';
import { isKind } from '../tree/kinds.ts';
import type { ArrayInput, Expression, RecordsInput, TypedKind } from '../tree/tree.ts';
import type { Lifter } from './lifter.ts';
import { nameOf } from './lifter.ts';
import type { Index, InLanes, Outer, Position, Value } from './values.ts';
import { inLanes } from './values.ts';

// The fields and typed arrays that a loop reaches, and the proof that its records are independent.

/** How generated code finds the memory of a stream. */
export type Source =
  | { readonly input: ArrayInput; readonly region: number }
  | { readonly input: RecordsInput; readonly leaf: Leaf }
  | { readonly view: Expression };

export interface Feed {
  readonly source: Source;
  /** For lanes, what is added to the loop's index. */
  readonly shift: Expression;
  /** For a whole stream, its length. */
  readonly length: Expression | undefined;
}

/** A value of each record of an array. */
interface Target extends Slot, Reading {
  readonly source: Source;
  /** The same for all values of one region or typed array. */
  readonly owner: string;
  readonly length: Outer;
  readonly spacing: readonly [byteStride: number, width: number, aligned: boolean];
  /** Where the field begins, whichever of its elements is meant. */
  readonly start: number;
  /** What reasons call it. */
  readonly name: string;
}

type Reached = Pick<Target, 'owner' | 'start' | 'encoding'>;

const keyOf = ({ owner, start, encoding }: Reached): string =>
  `${owner} ${start} ${encoding.dtype}`;

const ACCESS_COST = 1.3;
const CONVERSION_COST = 1.2;
const BITS_COST = 2;
const ROUNDING_COST = 8;

const textOf = ({ value }: Outer): string =>
  value.op === 'variable' ? value.variable.name : `${(value as { value: unknown }).value}`;

export class Memory {
  /** One for each stream. */
  readonly feeds: Feed[] = [];
  /** The loop's index must stay below each. */
  readonly ends = new Set<Expression>();
  readonly #lifter: Lifter;
  readonly #streams = new Map<string, Stream>();
  readonly #written = new Map<string, { stream: Stream; target: Target; line: number }>();
  /** The cells that every record writes. */
  readonly #sure = new Set<string>();
  /** For each value by its owner and start, the ways in which it is reached. */
  readonly #ways = new Map<string, Set<string>>();
  readonly #reached = new Map<string, Reached>();
  readonly #outside: [owner: string, source: Source][] = [];

  constructor(lifter: Lifter) {
    this.#lifter = lifter;
  }

  lengthOf(input: ArrayInput): Outer {
    return this.#lifter.outer({ op: 'length', input, kind: 'number' });
  }

  /** Has JavaScript check first that an array has every record that an index goes over. */
  checkIndex({ shift: { value: shift }, inner }: Index, length: Outer): void {
    const lifter = this.#lifter;
    const counter = lifter.statement.counter!.variable;
    const end =
      shift.op === 'constant' && shift.value === 0
        ? length
        : lifter.outer(binary('-', length.value, shift));
    if (inner) lifter.require(binary('<=', inner.to.value, end.value));
    else this.ends.add(end.value);
    if (end === length) return;
    const from: Expression = inner?.from.value ?? {
      op: 'variable',
      variable: counter,
      kind: 'number',
    };
    const isWhole = binary('===', binary('|', shift, constant(0)), shift);
    lifter.require(logical('&&', isWhole, binary('>=', binary('+', from, shift), constant(0))));
  }

  #field({ input, elements }: Position, leaf: Leaf): Target {
    const { layout, stride } = input;
    const { region, repeats } = leaf;
    const width = layout.widths[region]!;
    return {
      source: { input, region },
      owner: `${input.name} ${region}`,
      length: this.lengthOf(input),
      spacing: [layout.planar ? width : stride * layout.unit, width, layout.aligned],
      offset: elements.reduce(
        (at, index, depth) => at + index * repeats[depth]!.byteStride,
        leaf.offset,
      ),
      encoding: leaf.encoding,
      start: leaf.offset,
      bits: leaf.bits,
      bool: leaf.bool,
      names: leaf.names,
      name: `\`${pathText(leaf.path)}\``,
    };
  }

  #element(array: Outer, index: Index): Target {
    const { value } = array;
    const encoding: Encoding = checkEncoding({}, (value.kind as TypedKind).dtype, 'kernel');
    const length = this.#lifter.outer({
      op: 'read',
      object: value,
      key: constant('length'),
      kind: 'number',
    });
    this.checkIndex(index, length);
    return {
      source: { view: value },
      owner: textOf(array),
      length,
      spacing: [encoding.size, encoding.size, true],
      offset: 0,
      start: 0,
      encoding,
      bool: false,
      name:
        value.op === 'variable' && !value.variable.name.includes('$')
          ? nameOf(value.variable)
          : 'a typed array',
    };
  }

  #stream(key: string, use: Stream['use'], feed: Feed, spacing: Target['spacing']): Stream {
    if (!this.#streams.has(key)) {
      this.#streams.set(key, this.#lifter.loop.stream(use, ...spacing));
      this.feeds.push(feed);
    }
    return this.#streams.get(key)!;
  }

  #note(target: Reached, way: string): void {
    const key = keyOf(target);
    this.#reached.set(key, target);
    this.#ways.set(key, (this.#ways.get(key) ?? new Set<string>()).add(way));
  }

  /** A bit field is reached through a whole integer, which may hold parts of other fields. */
  #sharesBytes(target: Target): boolean {
    return [...this.#reached].some(
      ([key, { owner, start, encoding }]) =>
        owner === target.owner &&
        key !== keyOf(target) &&
        start < target.start + target.encoding.size &&
        target.start < start + encoding.size,
    );
  }

  /** The stream by which an index reaches a target, and the cell of its value. */
  #reach(target: Target, { inner, shift }: Index): [Stream, string] {
    const lifter = this.#lifter;
    const { source, owner, encoding, offset, spacing, length } = target;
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
    const way = inner ? 'whole' : `at ${textOf(shift)}`;
    this.#note(target, way);
    const feed = { source, shift: shift.value, length: inner && length.value };
    const stream = this.#stream(`${owner} ${way}`, inner ? 'whole' : 'lanes', feed, spacing);
    const cell = `${owner} ${way} ${offset} ${encoding.dtype}`;
    if (!inner && !lifter.stored.has(cell)) {
      let first: InLanes | undefined;
      lifter.stored.set(cell, () => (first ??= inLanes(lifter.loop.load(stream, target))));
    }
    lifter.spend(ACCESS_COST + (encoding.dtype === 'float32' ? CONVERSION_COST : 0));
    return [stream, cell];
  }

  #load(target: Target, index: Index): Value {
    const lifter = this.#lifter;
    const [stream, cell] = this.#reach(target, index);
    const stored = index.inner
      ? lifter.loop.load(
          stream,
          target,
          node('i32.add', index.inner.counter, firstLane(intOf(lifter.numbersOf(index.shift)))),
        )
      : ((lifter.cellOf(lifter.state!, cell) as InLanes).lanes as Numbers);
    if (target.encoding.normalized) lifter.spend(ROUNDING_COST);
    const { encoding, bits } = target;
    if (bits) lifter.spend(BITS_COST);
    const value = bits ? readBits(bits, stored) : decode(encoding, stored, lifter.around.fastMath);
    return inLanes(target.bool ? truthOf(value) : value);
  }

  #store(target: Target, index: Index, value: Value): void {
    const lifter = this.#lifter;
    const { encoding, bits, bool, name } = target;
    if (index.inner) lifter.decline(`every record writes ${name} of the same others`);
    const [stream, cell] = this.#reach(target, index);
    const numbers = bool ? numbersOf(lifter.truthOf(value)) : lifter.numbersOf(value);
    const isRounded = encoding.dtype === 'uint8c' && numbers.type !== 'int';
    if (encoding.normalized || isRounded) lifter.spend(ROUNDING_COST);
    if (bits) lifter.spend(2 * BITS_COST);
    const old = (): Numbers => (lifter.cellOf(lifter.state!, cell) as InLanes).lanes as Numbers;
    lifter.cells.set(
      cell,
      inLanes(bits ? withBits(bits, numbers, old()) : encode(encoding, numbers)),
    );
    this.#written.set(cell, { stream, target, line: lifter.line });
    if (!bits && lifter.state!.mask === ALL && lifter.repeat === lifter.loop.main)
      this.#sure.add(cell);
  }

  loadField(at: Position, leaf: Leaf): Value {
    return this.#load(this.#field(at, leaf), at.index);
  }

  storeField(at: Position, leaf: Leaf, value: Value): void {
    this.#store(this.#field(at, leaf), at.index, value);
  }

  loadElement(array: Outer, index: Index): Value {
    return this.#load(this.#element(array, index), index);
  }

  storeElement(array: Outer, index: Index, value: Value): void {
    this.#store(this.#element(array, index), index, value);
  }

  /** Notes that JavaScript reads a field before the loop, so that the loop must not change it. */
  readsField(input: RecordsInput, leaf: Leaf): void {
    const owner = `${input.name} ${leaf.region}`;
    this.#note({ owner, start: leaf.offset, encoding: leaf.encoding }, 'outside');
    this.#outside.push([owner, { input, leaf }]);
  }

  readsView(array: Outer): void {
    if (isKind(array.value.kind, 'typed') || isKind(array.value.kind, 'tuple'))
      this.#outside.push([`${textOf(array)} view`, { view: array.value }]);
  }

  /** Proves that no record reads what another writes, and stores what the round has changed. */
  finish(): void {
    const lifter = this.#lifter;
    const stores = new Map<Stream, [cell: string, target: Target][]>();
    const owners = new Set<string>();
    for (const [cell, { stream, target, line }] of this.#written) {
      lifter.line = line;
      if (this.#sharesBytes(target))
        lifter.decline(`${target.name} shares its bytes with another field that it uses`);
      if (this.#ways.get(keyOf(target))!.size > 1)
        lifter.decline(`it writes ${target.name} of one record, and uses that of another`);
      stores.set(stream, [...(stores.get(stream) ?? []), [cell, target]]);
      owners.add(target.owner);
    }
    for (const [stream, cells] of stores) {
      lifter.loop.store(
        stream,
        cells.map(([cell, target]) => [
          target,
          (lifter.cellOf(lifter.state!, cell) as InLanes).lanes as Numbers,
        ]),
        cells.every(([cell]) => this.#sure.has(cell)),
      );
    }
    // Within one array, the fields have been told apart above. All else is compared at the call.
    for (const [owner, source] of this.#outside) {
      if (stores.size === 0 || (owners.has(owner) && owners.size === 1)) continue;
      this.#stream(
        `${owner} outside ${'leaf' in source ? source.leaf.view : ''}`,
        'outside',
        { source, shift: constant(0), length: undefined },
        [1, 1, true],
      );
    }
  }
}
