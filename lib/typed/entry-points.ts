import { compile } from '../support/codegen.ts';
import type { Tuple, TupleType } from './model.ts';
import type { TupleClass } from './subclass.ts';

export type Construct = (Subclass: TupleClass | undefined, args: unknown[]) => object;
type Of = (this: unknown, ...values: unknown[]) => Tuple;

/** The factory and its `of` with the common calls compiled in; all else goes the general way. */
export function compiledEntries(
  type: TupleType,
  general: Construct,
  generalOf: Of,
): [TupleClass, Of] {
  const { Base, Class, fields } = type;
  const count = fields.length;
  const size = Base.BYTES_PER_ELEMENT;
  const kind = type.bigints ? 'bigint' : 'number';
  const copy = (from: string, blank: string): string =>
    `{const t=${blank};let i=0;` +
    `for(;i<${count};i++){const v=${from}[i];if(typeof v!=="${kind}")break;t[i]=v}` +
    `if(i===${count})return t}`;
  const create = (args: string | number): string =>
    `Subclass===undefined?new Class(${args}):Reflect.construct(Base,[${args}],Subclass)`;
  return compile(
    { Base, Class, general, generalOf },
    'function Factory(a,b){' +
      'const n=arguments.length,Subclass=new.target===Factory?undefined:new.target;' +
      `if(n===0||n===1&&a===${count})return ${create(count)};` +
      `if(n===1){if(Array.isArray(a)){if(a.length===${count})${copy('a', create(count))}}` +
      `else if(a instanceof Base&&a.length===${count})return ${create('a')}}` +
      `else if(n===2&&typeof b==="number"&&b>=0&&b%${size}===0&&a instanceof ArrayBuffer` +
      `&&b+${count * size}<=a.byteLength&&${count > 0})return ${create(`a,b,${count}`)};` +
      'return general(Subclass,[...arguments])}' +
      `return[Factory,{of(...a){if(this===Factory&&a.length===${count})` +
      `${copy('a', `new Class(${count})`)}return generalOf.apply(this,a)}}.of]`,
  );
}

export function closureEntries(general: Construct, generalOf: Of): [TupleClass, Of] {
  function Factory(...args: unknown[]): object {
    return general(
      new.target === Factory ? undefined : (new.target as unknown as TupleClass),
      args,
    );
  }
  return [Factory as unknown as TupleClass, generalOf];
}
