import { writeCode } from '../array/compiled/leaves.ts';
import { viewCode } from '../array/compiled/refs.ts';
import { kindOfValue } from '../array/layout.ts';
import { nestedScope } from '../array/nested/compiled-paths.ts';
import { lacksAt } from '../array/nested/compiled-refs.ts';
import { elementCode, groupCode, MAX_SPELLED_VALUES } from '../array/nested/compiled-writes.ts';
import type { GroupPart } from '../array/nested/parts.ts';
import type { Plan } from '../array/nested/plan.ts';
import type { Site } from '../array/nested/sites.ts';
import { compile, js, literal } from '../support/codegen.ts';

/** Writes the values that an item has, if they are all plainly right, and gives whether it did. */
export type Patcher = (values: unknown, at: number, item: unknown) => boolean;

/** The members past this many values are left to the general way, as are long arrays. */
const MAX_PATCHED_VALUES = 256;

/** Every value is read into a variable and checked before the first is written. */
class PatchSource {
  readonly variables: string[] = [];
  readonly writes: string[] = [];
  readonly #plan: Plan;

  constructor(plan: Plan) {
    this.#plan = plan;
  }

  variable(): string {
    return this.variables[this.variables.push(`given${this.variables.length}`) - 1]!;
  }

  /** Statements that take apart a variable which is not `undefined`. */
  read(site: Site, at: string, source: string): string {
    const { part, children, firstLeaf, valueCount } = site;
    const { local } = this.#plan;
    if (this.writes.length >= MAX_PATCHED_VALUES) return 'return false;';
    if (part.kind === 'scalar') {
      const view = viewCode(local, firstLeaf, 'values');
      const write = writeCode(local, firstLeaf, view, at, part.bool ? `+${source}` : source);
      this.writes.push(`if (${source} !== undefined) ${write}`);
      return `if (typeof ${source} !== '${kindOfValue(part)}') return false;`;
    }
    if (part.kind === 'array' && valueCount > MAX_SPELLED_VALUES) return 'return false;';
    const names = Array.from(
      { length: part.kind === 'array' ? part.length : children.length },
      () => this.variable(),
    );
    const inner = names.map((name, index) => {
      const code =
        part.kind === 'array'
          ? this.read(children[0]!, elementCode(site, at, `${index}`), name)
          : this.read(children[index]!, at, name);
      return `if (${name} !== undefined) {${code}}`;
    });
    return js`
      if (${source} === null) return false;
      ${part.kind === 'array' ? elementsCode(source, names) : membersCode(part, source, names)}
      ${inner}`;
  }
}

const elementsCode = (source: string, names: readonly string[]): string => js`
  if (!(Array.isArray(${source}) || ArrayBuffer.isView(${source})) || !(${source}.length <= ${names.length})) return false;
  ${names.map((name, index) => `${name} = ${source}[${index}];`)}`;

function membersCode(part: GroupPart, source: string, names: readonly string[]): string {
  // What every object inherits would pass for a key.
  if (part.fields.some((field) => field in Object.prototype)) return 'return false;';
  const readAll = (key: (slot: number) => string | number): string[] =>
    names.map((name, slot) => `${name} = ${source}[${key(slot)}] ?? null;`);
  return js`
    if (${source}.constructor === Object) {
      unknownKeys = 0;
      for (var key in ${source}) unknownKeys++;
      ${names.map((name, slot) => `if ((${name} = ${source}[${literal(part.fields[slot]!)}]) !== undefined) unknownKeys--;`)}
      if (unknownKeys !== 0) return false;
    } else {
      ${part.tuple ? `if (${source}[KIND] === 'ref' && ${source}.length !== ${names.length}) return false;` : ''}
      ${part.tuple ? groupCode(part, source, readAll) : 'return false;'}
    }`;
}

export function compilePatcher(plan: Plan, site: Site): Patcher {
  const source = new PatchSource(plan);
  const reads = source.read(site, 'at', 'item');
  return compile(
    `${plan.layout.name} assign`,
    nestedScope(plan),
    js`
      return function assign(values, at, item) {
        var ${[...source.variables, 'unknownKeys'].join()};
        if (item === undefined) return false;
        ${reads}
        if (${lacksAt(plan, site, 'values', 'at')}) gone();
        ${source.writes}
        return true;
      };`,
  );
}
