import { thrower } from '../../access/value-closures.ts';
import { lacksCode, times, valueScope, viewCode } from '../../access/value-code.ts';
import { locate, STORAGE } from '../../array/array-layout.ts';
import { lacksIndexCode } from '../../array/member-code.ts';
import type { Field, Leaf } from '../../layout/fields.ts';
import { AT, needsGuard, VALUES } from '../../layout/layout.ts';
import { isFullCode } from '../../struct/list-members.ts';
import { remembered } from '../../support/cache.ts';
import { literal } from '../../support/codegen.ts';
import { checkIndex } from '../../support/validate.ts';
import { isOpen } from '../arguments.ts';
import type { Names } from '../names.ts';
import type { ArrayInput, Counter, Expression, RecordsInput } from '../tree/tree.ts';
import type { Code } from './code.ts';
import { ASSIGNMENT, code, sequenceCode } from './code.ts';

// How rewritten code reaches records. Where no other code can run, it uses views that it has fetched
// and checked once, as a loop by hand does. Elsewhere each access checks, just as a ref's would.

/** The variables that hold what an input is made of. */
type Held = 'object' | 'storage' | 'values' | 'at' | 'length' | `view${number}`;

/** A stretch of code in which no other code runs, and no list changes its length. */
export interface QuietStretch {
  readonly inputs: Set<RecordsInput>;
  /** The declarations that it needs, by their names. */
  readonly fetched: Map<string, string>;
  /** The counters of the loops inside it, whose bounds therefore hold. */
  readonly counters: Set<Counter | undefined>;
}

export class Addresses {
  /** For the top of the function, by their names. */
  readonly declarations = new Map<string, string>();
  quiet: QuietStretch | undefined;
  readonly #names: Names;
  readonly #variables = new Map<string, string>();

  constructor(names: Names) {
    this.#names = names;
  }

  #name(input: RecordsInput, held: Held): string {
    const key = `${input.name}${held}`;
    if (!this.#variables.has(key)) this.#variables.set(key, this.#names.fresh(key));
    return this.#variables.get(key)!;
  }

  /** A variable that is set when the kernel begins. */
  held(input: RecordsInput, held: 'object' | 'storage' | 'values' | 'at'): string {
    const name = this.#name(input, held);
    if (this.declarations.has(name)) return name;
    let value = input.code;
    if (held === 'storage') value += `[${this.#names.of(STORAGE, 'STORAGE')}]`;
    else if (held === 'values' && input.is === 'array')
      value = `${this.held(input, 'storage')}.values`;
    else if (held !== 'object') value += `[${literal(held === 'at' ? AT : VALUES)}]`;
    Object.assign(this.#names.scope, valueScope(input.layout));
    this.declarations.set(name, value);
    return name;
  }

  #fetch(input: RecordsInput, held: Held, value: string): string {
    const name = this.#name(input, held);
    this.quiet!.inputs.add(input);
    this.quiet!.fetched.set(name, value);
    return name;
  }

  /** The function that throws for a record that is not there. */
  gone({ layout }: RecordsInput): string {
    return this.#names.of(throwerOf(layout), 'gone');
  }

  view(input: RecordsInput, leaf: Leaf): string {
    const view = viewCode(input.layout, leaf, this.held(input, 'values'));
    return this.quiet ? this.#fetch(input, `view${leaf.view}`, view) : view;
  }

  length(input: ArrayInput): string {
    const storage = this.held(input, 'storage');
    if (this.quiet) return this.#fetch(input, 'length', `${storage}.length`);
    return `${storage}.${input.layout.movable ? 'currentLength()' : 'length'}`;
  }

  /** Whether some of a field is not there. `at` is read more than once. */
  lacks(input: RecordsInput, field: Field, at: string): string {
    return lacksCode(
      input.layout,
      field,
      this.held(input, 'values'),
      at,
      field.endLeaf - field.firstLeaf,
    );
  }

  /** Whether all of an input's memory is there. */
  isThere(input: RecordsInput): string {
    const { layout } = input;
    const values = this.held(input, 'values');
    const isOpenCode = (storage: string): string =>
      `${this.#names.of(isOpen, 'isOpen')}(${storage})`;
    if (input.is === 'record') {
      const isThere = `!(${this.lacks(input, input.field, this.held(input, 'at'))})`;
      return layout.movable ? `${isOpenCode(values)} && ${isThere}` : isThere;
    }
    const storage = this.held(input, 'storage');
    if (needsGuard(layout)) return isOpenCode(storage);
    const firsts = new Map(layout.leaves.map((leaf) => [leaf.view, leaf]));
    const views = [...firsts.values()].map(
      (leaf) => `${viewCode(layout, leaf, values)}.length > 0`,
    );
    return `(${views.join(' && ')} || ${storage}.${layout.growing ? 'capacity' : 'length'} === 0)`;
  }

  /** Whether a loop sees to it that there is a record at an index. */
  isSure({ input, counter }: Expression & { op: 'position' }): boolean {
    const bound = counter?.bound;
    if (this.quiet?.counters.has(counter) && bound?.op === 'length' && bound.input === input) {
      this.quiet.inputs.add(input);
      return true;
    }
    return false;
  }

  /** The position of a record. `index` is read more than once, and `isWhole` tests it unless it is `true`. */
  position(
    { input, method, counter }: Expression & { op: 'position' },
    index: string,
    isWhole: string,
  ): Code {
    const { layout, stride } = input;
    const at = times(index, stride);
    const storage = this.held(input, 'storage');
    const isThere = this.quiet
      ? `${index} < ${this.length(input)}`
      : `!(${lacksIndexCode(layout, storage, this.held(input, 'values'), index, at)})`;
    // The array's own methods count from the end, and raise the errors. A thread has only this check of theirs.
    const subject = literal(`${method}: index`);
    const found = this.quiet
      ? `${this.#names.of(checkIndex, 'checkIndex')}(${index}, ${subject}, ${this.length(input)})`
      : `${this.#names.of(locate, 'locate')}(${storage}, ${index}, ${subject})`;
    const slowly =
      method === 'at' && !this.quiet
        ? `${this.held(input, 'object')}.at(${index})[${literal(AT)}]`
        : times(found, stride);
    return code(`${counter ? '' : `${isWhole} && `}${isThere} ? ${at} : ${slowly}`, ASSIGNMENT);
  }

  /** Makes room for one more record, and gives its position. */
  append(input: ArrayInput, at: string): Code {
    const { layout, stride } = input;
    const [storage, values] = [this.held(input, 'storage'), this.held(input, 'values')];
    const before = [
      `${at} = ${values}.end`,
      `(${isFullCode(layout, storage, values, at)}) && ${storage}.grow(${storage}.length + 1)`,
      `${values}.end = ${at} + ${stride}`,
      `${storage}.length++`,
    ];
    return sequenceCode(before, code(at));
  }

  realRef(input: RecordsInput, field: Field, at: string): string {
    const Ref = this.#names.of(input.layout.refs[field.number]!.Ref, 'Ref');
    return `new ${Ref}(${this.held(input, 'values')}, ${at})`;
  }
}

const throwerOf = /* @__PURE__ */ remembered(thrower);
