import { originalOf } from '../../arguments.ts';
import type { Scope } from '../../opened.ts';
import { isSameVariable, peek, scopeOf, UNDECLARED } from '../../opened.ts';
import type { Binding, Outer } from '../../parse/scopes.ts';
import { lineOf } from '../../parse/syntax.ts';
import { isNumeric } from '../../tree/kinds.ts';
import type { Expression, FunctionInput } from '../../tree/tree.ts';
import type { Inputs } from './inputs.ts';

/** An outer name of one closure. */
export interface OuterName extends Outer {
  readonly title: string;
  /** The variable that has the closure's scope, and that scope in this call. */
  readonly scope: string;
  readonly sample: Scope;
  /** Its value as the kernel begins, unless it cannot be read then. */
  readonly first: Expression | undefined;
  readonly canAssign: boolean;
  /** The name by which this variable is assigned, which may be another closure's. */
  same: OuterName | undefined;
}

const scopeBehind = (fn: object): Scope => scopeOf(originalOf(fn));

/** The outer names that a kernel and its inlined functions use. */
export class OuterNames {
  readonly #inputs: Inputs;
  readonly #scopes = new Map<FunctionInput, string>();
  readonly #known = new Map<string, OuterName>();
  /** Those that hold a number and may change. */
  readonly #changing: OuterName[] = [];

  constructor(inputs: Inputs) {
    this.#inputs = inputs;
  }

  scopeOf(closure: FunctionInput): string {
    if (!this.#scopes.has(closure)) {
      const code = this.#inputs.call(scopeBehind, 'scopeOf', closure.code);
      this.#scopes.set(closure, this.#inputs.declare(code, 'scope').variable.name);
    }
    return this.#scopes.get(closure)!;
  }

  of(closure: FunctionInput, binding: Binding): OuterName {
    const key = `${closure.name} ${binding.name}`;
    if (!this.#known.has(key)) this.#known.set(key, this.#create(closure, binding));
    const name = this.#known.get(key)!;
    return name.same ?? name;
  }

  #create(closure: FunctionInput, { name: title, outer, writes }: Binding): OuterName {
    const inputs = this.#inputs;
    const { at, sort } = outer!;
    const [scope, sample] = [this.scopeOf(closure), scopeBehind(inputs.sampleOf(closure))];
    const value = sort === 'global' ? UNDECLARED : peek(sample, at);
    const code = inputs.call(peek, 'peek', scope, at);
    const undeclared = inputs.names.of(UNDECLARED, 'UNDECLARED');
    // Any other guard refuses that symbol.
    if (sort !== 'global' && typeof value === 'symbol')
      inputs.require(`${code} ${value === UNDECLARED ? '===' : '!=='} ${undeclared}`);
    const setting = sort === 'variable' ? undefined : `${lineOf(closure.parsed.root)} ${title}`;
    const isLasting = sort === 'constant' || sort === 'import';
    const isLiteral = isLasting || (!!setting && typeof value !== 'number');
    const first =
      value === UNDECLARED
        ? undefined
        : inputs.given(value, { code, title, setting, isLasting }, isLiteral);
    const canAssign = sort === 'variable' && writes.length > 0;
    const name = { at, sort, title, scope, sample, first, canAssign, same: undefined };
    if (first && isNumeric(first.kind) && (sort === 'variable' || sort === 'import'))
      this.#join(name);
    return name;
  }

  /** Closures may share a variable, and an import may be one under another name. */
  #join(name: OuterName): void {
    const inputs = this.#inputs;
    for (const other of this.#changing) {
      const [writer, reader] = other.canAssign ? [other, name] : [name, other];
      const mayBeSame = reader.title === writer.title || reader.sort === 'import';
      if (!writer.canAssign || !mayBeSame || other.same || name.same) continue;
      const isSame = isSameVariable(writer.sample, writer.at, reader.sample, reader.at);
      const test = inputs.call(
        isSameVariable,
        'isSameVariable',
        writer.scope,
        writer.at,
        reader.scope,
        reader.at,
      );
      inputs.require(isSame ? test : `!${test}`);
      if (isSame) reader.same = writer;
    }
    this.#changing.push(name);
  }
}
