import { js, literal, literalKey } from '../../support/codegen.ts';
import { decodeCode, encodeCode, indexCode, readCode, writeCode } from '../compiled/leaves.ts';
import { type Dialect, refClass, viewCode } from '../compiled/refs.ts';
import { needsProbe } from '../layout.ts';
import { elementCode, MAX_SPELLED_VALUES, putFunction } from './compiled-writes.ts';
import { AT, type Plan, subjectOf, VALUES } from './plan.ts';
import { firstScalar, type Site } from './sites.ts';

// The source of the refs at each site, under the rules at the top of compiled/refs.ts.

const OWN_VALUES = `this[${literal(VALUES)}]`;
const OWN_AT = `this[${literal(AT)}]`;

/** A guard, which gives `undefined` if a position of a site is past the end of its list. */
function liveGuard({ scale }: Site, values: string, at: string): string {
  return `GUARD[+(${at} >= ${values}.end${scale === 1 ? '' : ` * ${scale}`})]`;
}

/** Whether there is no record at a position of a site. */
export function lacksAt(plan: Plan, site: Site, values: string, at: string): string {
  const { local } = plan;
  const tests = local.growing ? [`${liveGuard(site, values, at)} === undefined`] : [];
  // A DataView throws by itself when its bytes are gone.
  if (local.aligned) {
    const scalar = firstScalar(site);
    const inner = scalar.scale === site.scale ? at : `(${at} * ${scalar.scale / site.scale})`;
    const view = viewCode(local, site.firstLeaf, values);
    tests.push(`${view}[${indexCode(local, site.firstLeaf, inner)}] === undefined`);
  }
  return tests.join(' || ') || 'false';
}

export function nestedDialect(plan: Plan): Dialect {
  const lacks: Dialect['lacks'] = (values, at) => lacksAt(plan, plan.sites[0]!, values, at);
  const byProbe = needsProbe(plan.layout) && !plan.layout.growing;
  return {
    values: `[${literal(VALUES)}]`,
    at: `[${literal(AT)}]`,
    lacks: byProbe ? undefined : lacks,
  };
}

const className = ({ number }: Site): string => (number === 0 ? 'Ref' : `Ref${number}`);

/** What a ref reads at a site. */
function valueCode(plan: Plan, site: Site, values: string, at: string): string {
  if (site.part.kind !== 'scalar') return `new ${className(site)}(${values}, ${at})`;
  const { local } = plan;
  const { encoding, bool } = local.leaves[site.firstLeaf]!;
  const view = viewCode(local, site.firstLeaf, values);
  const read = local.aligned
    ? decodeCode(encoding, `${view}[${indexCode(local, site.firstLeaf, at)}] ?? gone()`)
    : readCode(local, site.firstLeaf, view, at);
  return bool ? `(${read}) !== 0` : read;
}

/** Statements that write `value` at a site. */
function assignCode(plan: Plan, site: Site, values: string, at: string): string {
  if (site.part.kind !== 'scalar') return `assign${site.number}(${values}, ${at}, value);`;
  const { local } = plan;
  const { encoding, bool } = local.leaves[site.firstLeaf]!;
  const view = viewCode(local, site.firstLeaf, values);
  const value = bool ? '(value ? 1 : 0)' : 'value';
  if (!local.aligned) {
    return js`
      if (${lacksAt(plan, site, values, at)}) gone();
      ${writeCode(local, site.firstLeaf, view, at, value)}`;
  }
  if (!local.growing) {
    return js`
      var view = ${view}, index = ${indexCode(local, site.firstLeaf, at)};
      view[index] ?? gone();
      view[index] = ${encodeCode(encoding, value)};`;
  }
  // Variables are reused, for the fewest bytes of bytecode.
  return js`
    var view = ${values}, index = ${at};
    ${liveGuard(site, 'view', 'index')} ?? gone();
    (view = ${viewCode(local, site.firstLeaf, 'view')})[index = ${indexCode(local, site.firstLeaf, 'index')}] ?? gone();
    view[index] = ${encodeCode(encoding, value)};`;
}

function plainCode(plan: Plan, site: Site, at: string): string {
  const { part, children } = site;
  if (part.kind === 'scalar') return valueCode(plan, site, 'values', at);
  if (part.kind === 'array') {
    const elements = Array.from({ length: part.length }, (_, index) =>
      plainCode(plan, children[0]!, elementCode(site, at, `${index}`)),
    );
    return `[${elements.join()}]`;
  }
  return `{${children.map((child, slot) => `${literalKey(part.fields[slot]!)}: ${plainCode(plan, child, at)}`).join()}}`;
}

/** The class and the functions of a site below the record. */
export function siteDeclarations(plan: Plan, site: Site): string {
  const { number, part } = site;
  if (number === 0 || part.kind === 'scalar') return '';
  const subject = literal(subjectOf(plan, site));
  return js`
    ${refClass(className(site), nestedDialect(plan))}
    ${putFunction(plan, site, `put${number}`)}

    function assign${number}(values, at, item) {
      if (${lacksAt(plan, site, 'values', 'at')}) gone();
      if (!put${number}(values, at, item)) {
        store(sites[${number}], values, at, readWhole(sites[${number}].part, item, ${subject}));
      }
    }`;
}

function elementMethods(plan: Plan, site: Site, length: number): string {
  const element = site.children[0]!;
  const locate = (method: string): string => js`
    var index = Number.isInteger(given) ? given + (given < 0 ? ${length} : 0) : -1;
    if (GUARD[index >= 0 && index < ${length} ? 0 : 1] === undefined) {
      index = checkIndex(given, ${literal(`${subjectOf(plan, site)}: ${method}: index`)}, ${length});
    }
    var at = ${elementCode(site, OWN_AT, 'index')};`;
  return js`
    {
      value: function at(given) {
        ${locate('at')}
        return ${valueCode(plan, element, OWN_VALUES, 'at')};
      },
    },
    {
      value: function set(given, value) {
        ${locate('set')}
        ${assignCode(plan, element, OWN_VALUES, 'at')}
      },
    },`;
}

const accessor = (plan: Plan, member: Site): string => js`{
  get() {
    return ${valueCode(plan, member, OWN_VALUES, OWN_AT)};
  },
  set(value) {
    ${assignCode(plan, member, OWN_VALUES, OWN_AT)}
  },
},`;

/** The `SitePaths` of a site, as an element of a list. */
export function sitePathsCode(plan: Plan, site: Site): string {
  const { part, children, number, valueCount } = site;
  if (part.kind === 'scalar') return 'undefined,';
  const descriptors =
    part.kind === 'array'
      ? elementMethods(plan, site, part.length)
      : children.map((member) => accessor(plan, member));
  const plain =
    valueCount > MAX_SPELLED_VALUES
      ? `plainCopier(sites[${number}])`
      : `(values, at) => (${plainCode(plan, site, 'at')})`;
  return js`{
    Ref: ${className(site)},
    descriptors: [${descriptors}],
    plain: ${plain},
  },`;
}
