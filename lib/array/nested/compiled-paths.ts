import { compile, js } from '../../support/codegen.ts';
import { checkIndex, isPlainObject } from '../../support/validate.ts';
import { arrayMembers, arrayScope } from '../compiled/members.ts';
import { iterator, lacksCode, refs } from '../compiled/refs.ts';
import { plainCopier } from './access.ts';
import { nestedDialect, siteDeclarations, sitePathsCode } from './compiled-refs.ts';
import { putFunction } from './compiled-writes.ts';
import { readWhole } from './items.ts';
import { nestedSwap } from './moves.ts';
import type { NestedPaths, Plan } from './plan.ts';
import type { Site } from './sites.ts';

/** An item with none of the fields. */
const NO_ITEM = {};

/** What the source of `putFunction` needs in scope, and that of refs. */
export function nestedScope({ layout, gone }: Plan): Record<string, unknown> {
  const isPlain = (item: object): boolean => item.constructor === Object || isPlainObject(item);
  return { ...arrayScope(layout), gone, NO_ITEM, isPlain };
}

/** Whether any column lacks the record at a position. Finding a position asks only the first. */
function anyColumnLacks({ layout }: Plan, values: string, at: string): string {
  return layout.planar && layout.aligned ? lacksCode(layout, values, at) : 'false';
}

export function compiledNestedPaths(plan: Plan): NestedPaths {
  const { layout, sites, store } = plan;
  const dialect = nestedDialect(plan);
  return compile(
    `${layout.name} ${layout.growing ? 'list' : 'array'}`,
    {
      ...nestedScope(plan),
      sites,
      store,
      readWhole,
      checkIndex,
      swapBytes: nestedSwap(layout),
      plainCopier: (site: Site) => plainCopier(plan, site),
    },
    js`
      ${refs(layout, dialect)}
      ${iterator(layout, dialect)}
      ${sites.map((site) => siteDeclarations(plan, site))}
      ${putFunction(plan, sites[0]!, 'put')}

      function write(storage, index, item, subject) {
        var at = positionOf(storage, index, 'set: index'), values = storage.values;
        if (${anyColumnLacks(plan, 'values', 'at')}) gone();
        if (!put(values, at, item)) store(sites[0], values, at, readWhole(sites[0].part, item, subject));
      }

      return {
        ${arrayMembers(layout)}
        sites: [${sites.map((site) => sitePathsCode(plan, site))}],

        writeAll({ values, stride }, first, items) {
          for (let i = 0, at = first * stride, count = items.length; i < count; i++, at += stride) {
            const item = items[i];
            if (!put(values, at, item)) store(sites[0], values, at, readWhole(sites[0].part, item, first + i));
          }
        },
      };`,
  );
}
