import type { Leaf } from '../../layout/fields.ts';
import { pathText } from '../../layout/paths.ts';
import { constructorOf } from '../../typed/dtypes.ts';
import { arrayNameOf } from '../names.ts';
import { constant, lengthOf } from '../tree/build.ts';
import type { Expression, Of, RecordsInput, TupleInput, TypedKind } from '../tree/tree.ts';
import type { Area, Bytes } from './facts.ts';
import { numberIn } from './prelude.ts';
import type { Access } from './round/trace.ts';
import type { Value, Values } from './round/values.ts';
import { MAX_DEPTH } from './round/values.ts';

// From a load or a store to the bytes that it reaches.

export interface Place {
  readonly access: Access;
  readonly area: Area;
  readonly index: Value | undefined;
  readonly wraps: boolean;
  readonly bytes: Bytes;
  /** Of a place in a record. */
  readonly leaf?: Leaf;
  /** What reasons call it. */
  readonly name: string;
}

/** Whether two places of one area share bytes, if they have the same index. */
export function shareBytes(a: Place, b: Place): boolean {
  if (a.bytes[0] >= b.bytes[1] || b.bytes[0] >= a.bytes[1]) return false;
  // Only a bit field is reached through bytes that are not its own.
  return !a.leaf || !b.leaf || a.leaf.number === b.leaf.number || !!a.leaf.bits || !!b.leaf.bits;
}

export class Places {
  readonly #values: Values;
  readonly #areas = new Map<string, Area>();

  constructor(values: Values) {
    this.#values = values;
  }

  #area(memory: Expression, length: (memory: Expression) => Expression, byteStride: number): Area {
    const { prelude } = this.#values;
    const named = prelude.of(memory);
    const key = prelude.keyOf(named);
    if (!this.#areas.has(key))
      this.#areas.set(key, { memory: named, length: prelude.of(length(named)), byteStride });
    return this.#areas.get(key)!;
  }

  /** `undefined` if it is of a typed array that cannot be told. */
  of(access: Access): Place[] | undefined {
    const { node, target, key } = access;
    if (key) return this.#ofElement(access, target, new Set());
    if (node.op !== 'real') {
      const { input, leaf } = node as Of<'load'>;
      return [this.#ofLeaf(access, input, leaf)];
    }
    const { input, field } = node;
    const leaves = input.layout.leaves.slice(field.firstLeaf, field.endLeaf);
    return leaves.map((leaf) => this.#ofLeaf(access, input, leaf));
  }

  #ofElement(access: Access, array: Value, seen: Set<Value>): Place[] | undefined {
    const { op, operands, fixed } = array;
    // An array that a round makes is its own.
    if (op === 'new' || seen.has(array)) return [];
    seen.add(array);
    if (!fixed) {
      if (!/^(\?|either|after)$/.test(op) || array.depth >= MAX_DEPTH) return undefined;
      const all = operands.slice(+(op === '?')).map((one) => this.#ofElement(access, one, seen));
      return all.includes(undefined) ? undefined : (all as Place[][]).flat();
    }
    const kind = (access.node as Of<'read'>).object.kind as TypedKind | TupleInput;
    const size = constructorOf(
      kind.is === 'typed' ? kind.dtype : kind.type.dtype,
    ).BYTES_PER_ELEMENT;
    const name = arrayNameOf(fixed);
    const area = this.#area(fixed, lengthOf, size);
    return [{ access, area, index: access.key, wraps: false, bytes: [0, size], name }];
  }

  #ofLeaf(access: Access, input: RecordsInput, leaf: Leaf): Place {
    const { layout } = input;
    const { region, repeats, encoding } = leaf;
    const name = `\`${pathText(leaf.path)}\``;
    const path: Value[] = [];
    let root = access.target;
    for (; root.op === 'element'; root = root.operands[0]!) path.unshift(root);

    if (input.is === 'record' || root.fixed) {
      const { size } = layout.views[leaf.view]!;
      const key = constant(layout.aligned ? 'length' : 'byteLength');
      const length = (object: Expression): Expression => ({
        op: 'read',
        object,
        key,
        kind: 'number',
      });
      const area = this.#area({ op: 'view', input, leaf, kind: 'unknown' }, length, size);
      const isKnown = root.fixed && access.node.op !== 'real';
      const index = isKnown ? this.#indexInView(root, path, leaf) : undefined;
      return { access, area, index, wraps: false, bytes: [0, encoding.size], name };
    }

    const area = this.#area(
      { op: 'region', input, region, kind: 'unknown' },
      () => ({ op: 'length', input, kind: 'number' }),
      layout.planar ? layout.widths[region]! : input.stride * layout.unit,
    );
    const isKnown = root.op === 'position';
    let [start, end] = [leaf.offset, leaf.offset + encoding.size];
    for (const [depth, { length, byteStride }] of repeats.entries()) {
      const element = isKnown ? numberIn(path[depth]?.operands[1]?.fixed) : undefined;
      start += (element ?? 0) * byteStride;
      end += (element ?? length - 1) * byteStride;
    }
    const wraps = isKnown && (root.node as Of<'position'>).method !== 'each';
    const index = isKnown ? root.operands[0] : undefined;
    return { access, area, index, wraps, bytes: [start, end], leaf, name };
  }

  /** For a ref from outside the loop, whose record is not known, but whose position is. */
  #indexInView(root: Value, path: readonly Value[], leaf: Leaf): Value {
    const values = this.#values;
    const times = (value: Value, factor: number): Value =>
      values.binary('*', value, values.number(factor));
    let at = values.fixed({ op: 'unary', operator: '+', operand: root.fixed!, kind: 'number' });
    for (const { node, operands } of path) {
      const { zoom, step } = (node as Of<'element'>).field;
      at = values.binary('+', times(at, zoom), times(operands[1]!, step));
    }
    return values.binary('+', times(at, leaf.spacing), values.number(leaf.index));
  }
}
