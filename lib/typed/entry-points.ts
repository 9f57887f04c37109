import { compile, js } from '../support/codegen.ts';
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
  const { name, Base, Class, fields } = type;
  const count = fields.length;
  const size = Base.BYTES_PER_ELEMENT;
  const create = (args: string | number): string =>
    `Subclass === undefined ? new Class(${args}) : Reflect.construct(Base, [${args}], Subclass)`;
  const returnCopy = (list: string, blank: string): string => js`
    const tuple = ${blank};
    let copied = 0;
    for (; copied < ${count}; copied++) {
      const value = ${list}[copied];
      if (typeof value !== '${type.bigints ? 'bigint' : 'number'}') break;
      tuple[copied] = value;
    }
    if (copied === ${count}) return tuple;`;
  return compile(
    `${name} factory`,
    { Base, Class, general, generalOf },
    js`
      function Factory(source, byteOffset) {
        const given = arguments.length;
        const Subclass = new.target === Factory ? undefined : new.target;
        if (given === 0 || (given === 1 && source === ${count})) return ${create(count)};
        if (given === 1) {
          if (Array.isArray(source)) {
            if (source.length === ${count}) {${returnCopy('source', create(count))}}
          } else if (source instanceof Base && source.length === ${count}) {
            return ${create('source')};
          }
        } else if (
          ${count > 0} && given === 2 &&
          typeof byteOffset === 'number' && byteOffset >= 0 && byteOffset % ${size} === 0 &&
          source instanceof ArrayBuffer && byteOffset + ${count * size} <= source.byteLength
        ) {
          return ${create(`source, byteOffset, ${count}`)};
        }
        return general(Subclass, [...arguments]);
      }

      const statics = {
        of(...values) {
          if (this === Factory && values.length === ${count}) {
            ${returnCopy('values', `new Class(${count})`)}
          }
          return generalOf.apply(this, values);
        },
      };
      return [Factory, statics.of];`,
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
