import { compile, literal } from '../codegen.ts';
import type { Scalar } from './dtypes.ts';
import { lookupMethods } from './lookup-methods.ts';
import {
  type Kernel,
  memoryGone,
  ORDER,
  type Order,
  type Shape,
  type Tuple,
  TYPE,
} from './model.ts';

// The two kernels are twins. Closures made at one place in the source share their type feedback
// and turn slow past four tuple types, so each type gets a source of its own where that is allowed.

export function closureKernel({ name, fields, declared }: Shape): Kernel {
  const count = fields.length;
  const open = (tuple: Tuple): Order => {
    if (tuple.length !== count) throw memoryGone(name);
    return tuple[ORDER] ?? declared;
  };
  const fieldAt = (tuple: Tuple, index: number): string =>
    fields[tuple[ORDER]?.slots[index] ?? index]!;
  const accessors: PropertyDescriptorMap = {};
  fields.forEach((field, slot) => {
    accessors[field] = {
      get(this: Tuple): Scalar | undefined {
        return this[this[ORDER]?.indexes[slot] ?? slot];
      },
      set(this: Tuple, value: Scalar): void {
        this[this[ORDER]?.indexes[slot] ?? slot] = value;
      },
    };
  });
  return {
    accessors,
    open,
    fieldAt,
    read: (tuple, index) => tuple[index]!,
    write(tuple, index, value) {
      tuple[index] = value;
    },
    scan(tuple, callback, step, stopAt) {
      open(tuple);
      for (let i = step > 0 ? 0 : count - 1; i >= 0 && i < count; i += step) {
        if (!!callback(tuple[i], i, fieldAt(tuple, i), tuple) === stopAt) return i;
      }
      return -1;
    },
    fold(tuple, reducer, step, first, result) {
      open(tuple);
      for (let i = first; i >= 0 && i < count; i += step) {
        result = reducer(result, tuple[i], i, fieldAt(tuple, i), tuple);
      }
      return result;
    },
    search(tuple, value, step, first) {
      open(tuple);
      for (let i = first; i >= 0 && i < count; i += step) {
        if (tuple[i] === value) return fieldAt(tuple, i);
      }
      return undefined;
    },
    toObject(tuple) {
      const { indexes } = open(tuple);
      return Object.fromEntries(fields.map((field, slot) => [field, tuple[indexes[slot]!]]));
    },
    toText(tuple) {
      const { indexes } = open(tuple);
      return `${name}(${fields.map((field, slot) => `${field}=${tuple[indexes[slot]!]}`).join(', ')})`;
    },
  };
}

export function compiledKernel({ name, fields, declared }: Shape): Kernel {
  const count = fields.length;
  const each = (source: (field: string, slot: number) => string, separator = ','): string =>
    fields.map(source).join(separator);
  const element = (slot: number): string => `this[o===null?${slot}:o.indexes[${slot}]]`;
  const loop = `open(t);for(;i>=0&&i<${count};i+=step)`;
  return compile(
    { ORDER, TYPE, fields, declared, name, memoryGone, general: lookupMethods.ind2key },
    `const open=t=>{if(t.length!==${count})throw memoryGone(name);return t[ORDER]??declared},` +
      'fieldAt=(t,i)=>fields[t[ORDER]===null?i:t[ORDER].slots[i]];' +
      // `ind2key` does so little that finding the kernel would be most of its time.
      'const{ind2key}={ind2key(i){' +
      `return typeof i==="number"&&i>>>0===i&&i<${count}&&this?.[TYPE]?.fields===fields` +
      '?fieldAt(this,i):general.call(this,i)}};' +
      `return{accessors:{ind2key:{value:ind2key,writable:true},${each(
        (field, slot) =>
          `${literal(field)}:{get(){const o=this[ORDER];return ${element(slot)}},` +
          `set(v){const o=this[ORDER];${element(slot)}=v}}`,
      )}},open,fieldAt,read:(t,i)=>t[i],write(t,i,v){t[i]=v},` +
      `scan(t,f,step,stopAt){let i=step>0?0:${count - 1};` +
      `${loop}if(!!f(t[i],i,fieldAt(t,i),t)===stopAt)return i;return -1},` +
      `fold(t,f,step,i,r){${loop}r=f(r,t[i],i,fieldAt(t,i),t);return r},` +
      `search(t,v,step,i){${loop}if(t[i]===v)return fieldAt(t,i)},` +
      'toObject(t){const{indexes}=open(t);' +
      `return{${each((field, slot) => `${literal(field)}:t[indexes[${slot}]]`)}}},` +
      `toText(t){const{indexes}=open(t);return ${literal(`${name}(`)}${each(
        (field, slot) => `+${literal(`${slot ? ', ' : ''}${field}=`)}+t[indexes[${slot}]]`,
        '',
      )}+")"}}`,
  );
}
