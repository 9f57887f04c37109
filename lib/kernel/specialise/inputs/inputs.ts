import { originOf } from '../../../access/refs.ts';
import { STORAGE } from '../../../array/array-layout.ts';
import { RecordArray } from '../../../array/record-array.ts';
import { inlinables, makerOf } from '../../../math/inlinable.ts';
import { literal } from '../../../support/codegen.ts';
import { isObject } from '../../../support/validate.ts';
import { familyOf } from '../../../typed/constructor.ts';
import { dtypeOf } from '../../../typed/dtypes.ts';
import type { Tuple } from '../../../typed/model.ts';
import { TYPE } from '../../../typed/model.ts';
import {
  descriptorOf,
  findGetter,
  findSetter,
  isOpen,
  mathName,
  originalOf,
  originals,
} from '../../arguments.ts';
import { type Names, propertyCode } from '../../names.ts';
import type { Parsed } from '../../parse/parse.ts';
import { functionKey, parseFunction } from '../../parse/parse.ts';
import { Declined } from '../../reasons.ts';
import { constant, constantNamed, read } from '../../tree/build.ts';
import { isKind } from '../../tree/kinds.ts';
import type {
  Expression,
  FunctionInput,
  Guard,
  Input,
  Kind,
  ScalarKind,
  Variable,
} from '../../tree/tree.ts';
import type { Settings } from './settings.ts';
import type { Sort } from './sorts.ts';
import { hasKey, isOfSort, sortOf } from './sorts.ts';

// Learns what an input is, and writes the guard that holds later calls to it. Neither runs any
// code of the user's: a property is looked at only if it is plain data.

const SCALAR_TYPES = ['number', 'boolean', 'bigint'];

type Origin = Pick<Input, 'code' | 'title' | 'setting'> & {
  /** Whether the value lives as long as its module, so that a guard may hold on to it. */
  readonly isLasting?: boolean;
};

/** What is known of the inputs of one call. */
export class Inputs {
  readonly guards: Guard[] = [];
  readonly all: Input[] = [];
  /** The typed arrays, tuples, arrays and refs, by their code. */
  readonly memories = new Map<string, object>();
  readonly numbers = new Map<string, number>();
  /** With this, no function is looked into but a kernel, so that a variant fits more calls. */
  readonly isWary: boolean;
  /** Whether it has done what a wary one would not. */
  isBold = false;
  readonly names: Names;
  readonly settings: Settings;
  readonly #samples = new Map<Input, object>();
  readonly #inputs = new Map<unknown, Input>();
  /** By their objects, and by their inputs. */
  readonly #byValue = new Map<unknown, Expression>();
  readonly #byCode = new Map<string, Expression>();
  readonly #functions = new Map<string, object>();
  /** Those that are no parameter. */
  readonly #given = new Set<Kind>();
  readonly #tests = new Set<string>();

  constructor(names: Names, settings: Settings, isWary: boolean) {
    this.names = names;
    this.settings = settings;
    this.isWary = isWary;
  }

  sampleOf(input: Input): object {
    return this.#samples.get(input)!;
  }

  /** A variable that has it all the time, which a parameter may not. */
  variableOf(input: Input): Expression {
    if (!this.#byValue.has(input)) {
      const { variable } = this.declare(input.code, input.title);
      variable.kind = input;
      this.#byValue.set(input, read(variable));
    }
    return this.#byValue.get(input)!;
  }

  isArgument(input: Input): boolean {
    return !this.#given.has(input);
  }

  /** The test must hold for this call. */
  require(test: string): void {
    if (!this.#tests.has(test)) this.guards.push(test);
    this.#tests.add(test);
  }

  /** The code that calls a function of ours. */
  call(helper: object, like: string, ...args: (string | number | boolean)[]): string {
    return `${this.names.of(helper, like)}(${args.join(', ')})`;
  }

  /** The kind of a value, which a variable has. */
  inspect(value: unknown, origin: Origin): Kind {
    const { code } = origin;
    const type = typeof value;
    if (!isObject(value) && type !== 'function') {
      this.require(value === null ? `${code} === null` : `typeof ${code} === '${type}'`);
      if (type === 'number') this.numbers.set(code, value as number);
      if (SCALAR_TYPES.includes(type)) return type as ScalarKind;
      return value === null || value === undefined ? 'numeric' : 'primitive';
    }
    const sample = value as object;
    // Its key is settled by this.
    if (type === 'function') parseFunction(originalOf(sample));
    const sort = sortOf(value, this.isWary);
    if (type === 'function' && sort && sort !== 'built-in' && !originals.has(sample))
      this.isBold = true;
    if (/^(array|record|tuple|typed)$/.test(sort ?? '')) this.memories.set(code, sample);
    const [test, rest] = this.#describe(sample, sort, origin);
    this.require(test);
    if (sort === undefined) {
      if (type === 'function') this.#functions.set(code, sample);
      return 'unknown';
    }
    if (sort === 'typed' || sort === 'built-in') return { is: sort, ...rest } as Kind;
    const input = { is: sort, ...origin, name: this.names.fresh(origin.title), ...rest } as Input;
    this.all.push(input);
    this.#samples.set(input, sample);
    this.#inputs.set(value, input);
    return input;
  }

  /** The kernel's own function. All the closures that a program runs have its text. */
  addClosure(fn: object, parsed: Parsed): FunctionInput {
    const code = this.names.fresh('closure');
    const input = {
      is: 'function',
      parsed,
      code,
      name: code,
      title: code,
      setting: undefined,
    } as const;
    this.#samples.set(input, fn);
    return input;
  }

  /** The guard of an object, and what its kind has. */
  #describe(value: object, sort: Sort, { code, isLasting }: Origin): [test: string, rest?: object] {
    const { names } = this;
    const hasPrototype = (): string =>
      `${code} != null && Object.getPrototypeOf(${code}) === ${names.of(Object.getPrototypeOf(value), 'prototype')}`;
    const isView = (): string => `${hasPrototype()} && ArrayBuffer.isView(${code})`;
    const isLike = (): string =>
      this.call(isOfSort, 'isOfSort', code, sort ? `'${sort}'` : 'undefined', this.isWary);
    switch (sort) {
      case 'array': {
        const { layout, stride } = (value as RecordArray)[STORAGE];
        const storage = `${code}[${names.of(STORAGE, 'STORAGE')}]`;
        return [`${hasPrototype()} && ${storage}.stride === ${stride}`, { layout, stride }];
      }
      case 'record':
        return [hasPrototype(), originOf(value)!];
      case 'tuple':
        return [isView(), { type: (value as Tuple)[TYPE] }];
      case 'typed':
        return [isView(), { dtype: dtypeOf(value) }];
      case 'built-in':
        return [`${code} === Math.${mathName(value)}`, { name: mathName(value) }];
      case 'math':
        return [`${code} === ${names.of(value, 'math')}`, { math: inlinables.get(value) }];
      case 'factory':
        return [
          `${code} === ${names.of(value, 'factory')}`,
          { maker: makerOf(value, familyOf(value)!) },
        ];
      case 'function': {
        const original = originalOf(value);
        const key = names.of(functionKey(original), 'text');
        const isSame = isLasting ? `${code} === ${names.of(value, 'helper')} || ` : '';
        return [
          `(${isSame}${this.call(hasKey, 'hasKey', code, key)})`,
          { parsed: parseFunction(original) },
        ];
      }
      case 'object':
        // Another function of that prototype may be one to inline.
        return [typeof value === 'function' ? isLike() : `(${hasPrototype()} || ${isLike()})`];
      default:
        return [
          typeof value === 'function' ? `typeof ${code} === 'function' && ${isLike()}` : isLike(),
        ];
    }
  }

  /** A variable that has what `code` gives when the kernel begins. */
  declare(code: string, title: string): Expression & { op: 'variable' } {
    const variable = { ...constantNamed(this.names.fresh(title)), title };
    this.guards.push({ variable, code });
    return { op: 'variable', variable, kind: 'unknown' };
  }

  /** What `code` gives when the kernel begins. With `isLiteral`, a primitive may be taken for one. */
  given(value: unknown, origin: Origin, isLiteral: boolean): Expression {
    const { code, title, setting } = origin;
    if (!this.#byCode.has(code)) {
      const isSettled =
        isLiteral &&
        /^(number|boolean|string|bigint)$/.test(typeof value) &&
        !Object.is(value, -0) &&
        this.settings.holds(setting!, title, value);
      if (isSettled) this.require(`Object.is(${code}, ${this.names.of(value, title)})`);
      this.#byCode.set(code, isSettled ? constant(value) : this.#variableFor(value, origin));
    }
    return this.#byCode.get(code)!;
  }

  /** One object has one variable, however many ways lead to it. */
  #variableFor(value: unknown, origin: Origin): Expression {
    const same = this.#byValue.get(value);
    if (same?.op === 'variable') {
      this.require(`${origin.code} === ${same.variable.name}`);
      return same;
    }
    const { variable } = this.declare(origin.code, origin.title);
    const parameter = this.#inputs.get(value);
    if (parameter) this.require(`${variable.name} === ${parameter.code}`);
    variable.kind = parameter ?? this.inspect(value, { ...origin, code: variable.name });
    if (value === null || value === undefined) return constant(value);
    if (typeof value === 'number') return this.#asNumber(variable, value);
    if (typeof variable.kind !== 'string')
      this.#byValue.set(value, read(variable)).set(variable.kind, read(variable));
    if (!parameter) this.#given.add(variable.kind);
    return read(variable);
  }

  /** JavaScriptCore expects of a result whatever its function has ever given, and so needs the sign. */
  #asNumber({ name, title }: Variable, value: number): Expression {
    const { variable } = this.declare(`+${name}`, title!);
    variable.kind = 'number';
    this.numbers.set(variable.name, value);
    return read(variable);
  }

  hasRead(object: Input, key: string): boolean {
    return this.#byCode.has(object.code + propertyCode(key));
  }

  runtimeSized(record: Input, key: string): Expression | undefined {
    const own = Object.getOwnPropertyDescriptor(this.sampleOf(record), key);
    return own?.writable === false && own.value instanceof RecordArray
      ? this.property(record, key)
      : undefined;
  }

  /** An object's property as the kernel begins, if that is plain data. */
  property(object: Input, key: string): Expression | undefined {
    const sample = this.sampleOf(object);
    const [code, title] = [object.code, object.title].map((start) => start + propertyCode(key)) as [
      string,
      string,
    ];
    if (object.is === 'array') {
      // Its attributes are the library's own getter, which throws if the memory is gone.
      if (!isOpen((sample as RecordArray)[STORAGE])) return undefined;
      this.require(
        this.call(isOpen, 'isOpen', `${object.code}[${this.names.of(STORAGE, 'STORAGE')}]`),
      );
      return this.given(Reflect.get(sample, key), { code, title, setting: undefined }, false);
    }
    const { value, writable } = descriptorOf(sample, key) ?? {};
    if (value === undefined) return undefined;
    this.require(`${this.#accessorCode(object, key, 'get')} === undefined`);
    const isList = Array.isArray(sample);
    const setting = object.setting && (isList ? object.setting : `${object.setting} ${key}`);
    // Numbers in objects are the likeliest to change, and gain the least.
    const isLiteral = !!setting && (isList || !writable || typeof value !== 'number');
    return this.given(
      value,
      { code, title, setting, isLasting: !Object.hasOwn(sample, key) },
      isLiteral,
    );
  }

  #accessorCode({ code }: Input, key: string, side: 'get' | 'set'): string {
    const find =
      side === 'get'
        ? this.names.of(findGetter, 'findGetter')
        : this.names.of(findSetter, 'findSetter');
    return `${find}.call(${code}, ${literal(key)})`;
  }

  /** An object's getter or setter, if it can be inlined. */
  accessor(object: Input, key: string, side: 'get' | 'set'): FunctionInput | undefined {
    const fn = descriptorOf(this.sampleOf(object), key)?.[side];
    if (!fn || sortOf(fn, this.isWary) !== 'function') return undefined;
    const title = object.title + propertyCode(key);
    const code = this.#accessorCode(object, key, side);
    const { kind } = this.given(
      fn,
      { code, title, setting: undefined, isLasting: !Object.hasOwn(this.sampleOf(object), key) },
      false,
    );
    return isKind(kind, 'function') ? kind : undefined;
  }

  /** Why the function in a variable is not looked into, if it has a source. */
  whyNotInlined(callee: Expression | undefined): string | undefined {
    const fn = callee?.op === 'variable' && this.#functions.get(callee.variable.name);
    const parsed = fn && parseFunction(originalOf(fn));
    const hasSource = fn && !functionKey(originalOf(fn)).includes('[native code]');
    return hasSource && parsed instanceof Declined ? parsed.message : undefined;
  }
}
