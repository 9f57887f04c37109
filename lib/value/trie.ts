import { freeze } from './tuple.ts';
import type { Tuple } from './types.ts';

function isIndex(key: unknown): key is number {
  return typeof key === 'number' && key >>> 0 === key;
}

/** One element on the way to a tuple. Most nodes have one child, which needs no Map. */
class Node {
  /** The tuple that ends here; in a weak index, only until the running code returns. */
  tuple: Tuple | undefined = undefined;
  /** Those of `children` whose keys are small whole numbers, again: quicker than the Map. */
  dense: (Node | undefined)[] | undefined = undefined;
  only: Node | undefined = undefined;
  children: Map<unknown, Node> | undefined = undefined;
  weak: WeakRef<Tuple> | undefined = undefined;
  readonly parent: Node | undefined;
  readonly key: unknown;

  constructor(parent?: Node, key?: unknown) {
    this.parent = parent;
    this.key = key;
  }

  child(key: unknown): Node {
    const { only, dense, children } = this;
    if (dense !== undefined && isIndex(key)) return dense[key] ?? this.search(key);
    if (only !== undefined && only.key === key) return only;
    return (isIndex(key) ? undefined : children?.get(key)) ?? this.search(key);
  }

  private search(key: unknown): Node {
    const child = this.children?.get(key) ?? this.add(key);
    if (this.children !== undefined && isIndex(key) && key < this.denseLimit()) {
      this.dense ??= [];
      this.dense[key] = child;
    }
    return child;
  }

  private denseLimit(): number {
    return 4 * (this.children?.size ?? 0) + 8;
  }

  private add(key: unknown): Node {
    const child = new Node(this, key);
    const { only } = this;
    if (only === undefined && this.children === undefined && !Number.isNaN(key)) {
      this.only = child;
      return child;
    }
    this.children ??= new Map(only && [[only.key, only]]);
    this.children.set(key, child);
    this.only = undefined;
    return child;
  }

  /** Removes this node and its ancestors, as far as they lead to no tuple. */
  prune(): void {
    for (let node: Node = this; node.parent && !node.weak && !node.only && !node.children; ) {
      const { parent } = node;
      parent.children?.delete(node.key);
      if (!parent.children?.size) parent.only = parent.children = parent.dense = undefined;
      if (parent.dense && parent.dense.length > parent.denseLimit()) parent.dense = undefined;
      if (isIndex(node.key) && parent.dense?.[node.key]) parent.dense[node.key] = undefined;
      node = parent;
    }
  }
}

export interface Index {
  readonly size: number;
  /** The tuple of these values. The array may become that tuple. */
  find(values: unknown[]): Tuple;
}

/** As a Map does with its keys, so that no result depends on whether 0 or -0 came first. */
function freezeKey(values: unknown[]): Tuple {
  for (let at = 0; at < values.length; at++) if (values[at] === 0) values[at] = 0;
  return freeze(values);
}

export class StrongIndex implements Index {
  size = 0;
  readonly #root = new Node();

  find(values: unknown[]): Tuple {
    let node = this.#root;
    for (let at = 0; at < values.length; at++) node = node.child(values[at]);
    if (node.tuple === undefined) {
      node.tuple = freezeKey(values);
      this.size++;
    }
    return node.tuple;
  }
}

/** Nodes hold a stand-in for an object, which may itself hold its tuple. */
const standIns = new WeakMap<object, object>();

function standInFor(object: object): object {
  return standIns.get(object) ?? standIns.set(object, {}).get(object)!;
}

export class WeakIndex implements Index {
  size = 0;
  readonly #root = new Node();
  #held: Node[] = [];
  #registry: FinalizationRegistry<Node> | undefined;

  /** Made on first use, as some hosts have none. */
  #createRegistry(): FinalizationRegistry<Node> {
    if (typeof FinalizationRegistry === 'undefined' || typeof WeakRef === 'undefined') {
      throw new TypeError(
        'intern: this runtime lacks FinalizationRegistry or WeakRef; use tupleSpace({ weak: false })',
      );
    }
    return new FinalizationRegistry((node) => {
      // The tuple may have been made again since it was collected.
      if (node.weak === undefined || node.weak.deref() !== undefined) return;
      node.weak = undefined;
      this.size--;
      node.prune();
    });
  }

  find(values: unknown[]): Tuple {
    let node = this.#root;
    for (let at = 0; at < values.length; at++) {
      const value = values[at];
      const isObject = (typeof value === 'object' && value !== null) || typeof value === 'function';
      node = node.child(isObject ? standInFor(value) : value);
    }
    return node.tuple ?? this.#hold(node, node.weak?.deref() ?? this.#create(node, values));
  }

  #create(node: Node, values: unknown[]): Tuple {
    this.#registry ??= this.#createRegistry();
    const tuple = freezeKey(values);
    if (node.weak === undefined) this.size++;
    node.weak = new WeakRef(tuple);
    this.#registry.register(tuple, node);
    return tuple;
  }

  /**
   * `deref` is slow, and keeps its target until the running code returns anyway. Holding the tuple
   * for that long spares later lookups the call, and frees nothing later.
   */
  #hold(node: Node, tuple: Tuple): Tuple {
    if (this.#held.push(node) === 1) {
      Promise.resolve().then(() => {
        for (const held of this.#held) held.tuple = undefined;
        this.#held = [];
      });
    }
    node.tuple = tuple;
    return tuple;
  }
}
