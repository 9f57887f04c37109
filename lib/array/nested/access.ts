import type { Properties } from '../../support/validate.ts';
import type { Scalar } from '../../typed/dtypes.ts';
import { memoryGone } from '../../typed/model.ts';
import { leafCodec } from '../closures/leaves.ts';
import { viewName } from '../compiled/named-views.ts';
import { hasLoneView, type Layout } from '../layout.ts';
import type { Storage } from '../storage.ts';
import type { ListValues, Plan, ScalarAccess } from './plan.ts';
import type { Site, SiteMap } from './sites.ts';

// The general way to the values of a nested record. It serves where code may not be generated, and
// also for what generated code leaves: partial writes, long arrays and odd items.

/** Finds a view in a storage's `values`. */
export function viewFinder(layout: Layout, view: number): (values: unknown) => unknown {
  if (hasLoneView(layout)) return (values) => values;
  if (layout.movable) return (values) => (values as Storage).current().views[view];
  if (!layout.compiled) return (values) => (values as unknown[])[view];
  const name = viewName(view);
  return (values) => (values as Properties)[name];
}

function scalarAccess(local: Layout, leaf: number, scale: number, gone: () => never): ScalarAccess {
  const { view, step, index } = local.addresses[leaf]!;
  const [load, save, hint] = leafCodec(local, leaf);
  const find = viewFinder(local, view);
  const { growing } = local;
  const indexOf = (values: unknown, at: number): number =>
    growing && at >= (values as ListValues).end * scale ? gone() : at * step + index;
  if (local.leaves[leaf]!.bool) {
    return {
      load: (values, at) => load(find(values), indexOf(values, at), hint) !== 0,
      save: (values, at, value) => save(find(values), indexOf(values, at), value ? 1 : 0, hint),
    };
  }
  return {
    load: (values, at) => load(find(values), indexOf(values, at), hint),
    save: (values, at, value) => save(find(values), indexOf(values, at), value as Scalar, hint),
  };
}

export function createPlan(layout: Layout, { sites, scales }: SiteMap): Plan {
  const addresses = layout.addresses.map((address, leaf) => ({
    ...address,
    step: address.step / scales[leaf]!,
  }));
  const local = { ...layout, addresses };
  const gone = (): never => {
    if (!layout.growing) throw memoryGone(layout.name);
    throw new TypeError(`${layout.name}: the record has left its list, or the buffer is detached`);
  };
  const scalars = scales.map((scale, leaf) => scalarAccess(local, leaf, scale, gone));

  const store = (site: Site, values: unknown, at: number, checked: unknown): void => {
    if (checked === undefined) return;
    const { part, children, zoom, step } = site;
    if (part.kind === 'scalar') {
      scalars[site.firstLeaf]!.save(values, at, checked);
      return;
    }
    const list = checked as unknown[];
    for (let index = 0; index < list.length; index++) {
      if (part.kind === 'group') store(children[index]!, values, at, list[index]);
      else store(children[0]!, values, at * zoom + index * step, list[index]);
    }
  };
  return { layout, local, sites, scalars, store, gone };
}

/** A plain copy of what is at a site. */
export function plainCopier(plan: Plan, site: Site): (values: unknown, at: number) => unknown {
  const { part, zoom, step } = site;
  if (part.kind === 'scalar') return plan.scalars[site.firstLeaf]!.load;
  const children = site.children.map((child) => plainCopier(plan, child));
  if (part.kind === 'array') {
    return (values, at) => {
      const list: unknown[] = [];
      for (let i = 0; i < part.length; i++) list.push(children[0]!(values, at * zoom + i * step));
      return list;
    };
  }
  // A copy of this has every key as its own, `__proto__` too, so that assigning to it is safe.
  const template = Object.fromEntries(part.fields.map((field) => [field, null]));
  return (values, at) => {
    const object: Properties = { ...template };
    for (let slot = 0; slot < children.length; slot++) {
      object[part.fields[slot]!] = children[slot]!(values, at);
    }
    return object;
  };
}
