import { iterate } from '../../support/iterator.ts';
import { checkIndex } from '../../support/validate.ts';
import { foreignRef, locate } from '../hot-paths.ts';
import type { Storage } from '../storage.ts';
import { plainCopier } from './access.ts';
import { readWhole } from './items.ts';
import { nestedSwap } from './moves.ts';
import {
  AT,
  type NestedPaths,
  type NestedRef,
  type Plan,
  type SitePaths,
  subjectOf,
  VALUES,
} from './plan.ts';
import type { Site } from './sites.ts';

type Read = (values: unknown, at: number) => unknown;
type Write = (values: unknown, at: number, value: unknown) => void;

/** As in closures/paths.ts. */
interface Holder {
  readonly storage: Storage;
  at(index: unknown): NestedRef;
}

function createRefClass(): SitePaths['Ref'] {
  return class {
    constructor(values: unknown, at: number) {
      // Literal names, as engines optimise no others in code that all layouts share.
      (this as unknown as NestedRef)['#values'] = values;
      (this as unknown as NestedRef)['#at'] = at;
    }
  } as SitePaths['Ref'];
}

function descriptorsOf(
  site: Site,
  reads: Read[],
  writes: Write[],
  subject: string,
): PropertyDescriptor[] {
  const { part, zoom, step } = site;
  if (part.kind !== 'array') {
    return reads.map((read, slot) => {
      const write = writes[slot]!;
      return {
        get(this: NestedRef): unknown {
          return read(this['#values'], this['#at']);
        },
        set(this: NestedRef, value: unknown): void {
          write(this['#values'], this['#at'], value);
        },
      };
    });
  }
  const [atSubject, setSubject] = [`${subject}: at: index`, `${subject}: set: index`];
  const { at, set } = {
    at(this: NestedRef, given: unknown): unknown {
      const index = checkIndex(given, atSubject, part.length);
      return reads[0]!(this['#values'], this['#at'] * zoom + index * step);
    },
    set(this: NestedRef, given: unknown, value: unknown): void {
      const index = checkIndex(given, setSubject, part.length);
      writes[0]!(this['#values'], this['#at'] * zoom + index * step, value);
    },
  };
  return [{ value: at }, { value: set }];
}

function sitePathsOf(plan: Plan): (SitePaths | undefined)[] {
  const classes = plan.sites.map(({ part }) => (part.kind === 'scalar' ? null : createRefClass()));
  const reader = ({ number, firstLeaf }: Site): Read => {
    const Ref = classes[number];
    return Ref ? (values, at) => new Ref(values, at) : plan.scalars[firstLeaf]!.load;
  };
  const writer = (site: Site): Write => {
    if (site.part.kind === 'scalar') return plan.scalars[site.firstLeaf]!.save;
    const subject = subjectOf(plan, site);
    return (values, at, item) => plan.store(site, values, at, readWhole(site.part, item, subject));
  };
  return plan.sites.map((site) => {
    const [Ref, { children }] = [classes[site.number], site];
    if (!Ref) return undefined;
    const subject = subjectOf(plan, site);
    const descriptors = descriptorsOf(site, children.map(reader), children.map(writer), subject);
    return { Ref, descriptors, plain: plainCopier(plan, site) };
  });
}

/** The twin of `compiledNestedPaths`, for where code may not be generated, and for huge records. */
export function closureNestedPaths(plan: Plan): NestedPaths {
  const { layout } = plan;
  const root = plan.sites[0]!;
  const sites = sitePathsOf(plan);
  const { Ref } = sites[0]!;
  const swapRecords = nestedSwap(layout);
  const { load } = plan.scalars[0]!;

  /** Opening a list would make its views again whenever its length has changed. */
  const positionOf = (storage: Storage, index: unknown, subject: string): number => {
    const at = checkIndex(index, subject, storage.currentLength()) * storage.stride;
    load(storage.values, at);
    return at;
  };

  return {
    Ref,
    sites,
    members: {
      get length(): number {
        return (this as unknown as Holder).storage.currentLength();
      },

      at(this: Holder, index: unknown, ref?: NestedRef): object {
        const { storage } = this;
        const at = positionOf(storage, index, 'at: index');
        if (ref === undefined) return new Ref(storage.values, at);
        if (!(ref instanceof Ref)) throw foreignRef(ref);
        ref[VALUES] = storage.values;
        ref[AT] = at;
        return ref;
      },

      set(this: Holder, index: unknown, item: unknown): void {
        const { storage } = this;
        const checked = readWhole(root.part, item, 'set: item');
        const at = locate(storage, index, 'set: index') * storage.stride;
        plan.store(root, storage.values, at, checked);
      },

      swap(this: Holder, a: unknown, b: unknown): Holder {
        const { storage } = this;
        swapRecords(storage, locate(storage, a, 'swap: a'), locate(storage, b, 'swap: b'));
        return this;
      },

      [Symbol.iterator](this: Holder): IterableIterator<object> {
        const { storage } = this;
        const { length } = storage.open();
        const live = (): number => Math.min(length, storage.length);
        return iterate(layout.growing ? live : length, (index) => this.at(index));
      },
    },

    writeAll(storage, first, items) {
      for (let i = 0, count = items.length; i < count; i++) {
        const checked = readWhole(root.part, items[i], first + i);
        plan.store(root, storage.values, (first + i) * storage.stride, checked);
      }
    },
  };
}
