import { compile, literal } from '../support/codegen.ts';
import { callbackMethods } from './callback-methods.ts';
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

export function closureKernel({ name, fields, declared, usage }: Shape): Kernel {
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
        return this[usage.moved ? (this[ORDER]?.indexes[slot] ?? slot) : slot];
      },
      set(this: Tuple, value: Scalar): void {
        this[usage.moved ? (this[ORDER]?.indexes[slot] ?? slot) : slot] = value;
      },
    };
  });
  return {
    shortcuts: {},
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

/** For each shortcut: when it applies to its argument `a`, and its result. */
function shortcutsFor(count: number): [name: string, applies: string, result: string][] {
  const visits = 'typeof a==="function"&&b===undefined';
  const first = 'scan(this,a,1,true)';
  return [
    ['ind2key', `typeof a==="number"&&a>>>0===a&&a<${count}`, 'fieldAt(this,a)'],
    ['key2ind', '(i=slotOf.get(a))!==undefined', 'open(this).indexes[i]'],
    ['forEach', visits, 'void scan(this,a,1,null)'],
    ['every', visits, 'scan(this,a,1,false)<0'],
    ['some', visits, `${first}>=0`],
    ['findIndex', visits, first],
    ['find', visits, `(i=${first})<0?undefined:this[i]`],
    ['findField', visits, `(i=${first})<0?undefined:fieldAt(this,i)`],
  ];
}

export function compiledKernel({ name, fields, slotOf, declared }: Shape): Kernel {
  const { ind2key, key2ind } = lookupMethods;
  const count = fields.length;
  const each = (source: (field: string, slot: number) => string, separator = ','): string =>
    fields.map(source).join(separator);
  const element = (slot: number): string => `this[o===null?${slot}:o.indexes[${slot}]]`;
  const loop = `open(t);for(;i>=0&&i<${count};i+=step)`;
  const shortcuts = shortcutsFor(count).map(
    ([method, applies, result]) =>
      `${method}(a,b){let i;return ${applies}&&this?.[TYPE]?.fields===fields` +
      `?${result}:general.${method}.call(this,a,b)}`,
  );
  return compile(
    {
      ORDER,
      TYPE,
      fields,
      slotOf,
      declared,
      name,
      memoryGone,
      general: { ...callbackMethods, ind2key, key2ind },
    },
    `const open=t=>{if(t.length!==${count})throw memoryGone(name);return t[ORDER]??declared},` +
      'fieldAt=(t,i)=>fields[t[ORDER]===null?i:t[ORDER].slots[i]];' +
      `function scan(t,f,step,stopAt){let i=step>0?0:${count - 1};` +
      `${loop}if(!!f(t[i],i,fieldAt(t,i),t)===stopAt)return i;return -1}` +
      `return{shortcuts:{${shortcuts}},accessors:{${each(
        (field, slot) =>
          `${literal(field)}:{get(){const o=this[ORDER];return ${element(slot)}},` +
          `set(v){const o=this[ORDER];${element(slot)}=v}}`,
      )}},open,fieldAt,scan,read:(t,i)=>t[i],write(t,i,v){t[i]=v},` +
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
