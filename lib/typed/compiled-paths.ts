import { compile, js, literal } from '../support/codegen.ts';
import { callbackMethods } from './callback-methods.ts';
import { lookupMethods } from './lookup-methods.ts';
import { type HotPaths, memoryGone, ORDER, type Shape, TYPE } from './model.ts';

const accessor = (field: string, slot: number): string => js`
  ${literal(field)}: {
    get() {
      const order = this[ORDER];
      return this[order === null ? ${slot} : order.indexes[${slot}]];
    },
    set(value) {
      const order = this[ORDER];
      this[order === null ? ${slot} : order.indexes[${slot}]] = value;
    },
  },`;

/** A method that calls back. `result` may use the `index` at which the scan stopped. */
const visitor = (method: string, stopAt: boolean | null, result: string): string => js`
  ${method}(callback, thisArg) {
    if (typeof callback !== 'function' || thisArg !== undefined || !isOwn(this)) {
      return general.${method}.call(this, callback, thisArg);
    }
    const index = scan(this, callback, 1, ${String(stopAt)});
    return ${result};
  },`;

const shortcuts = (count: number): string => js`
  ind2key(index) {
    return typeof index === 'number' && index >>> 0 === index && index < ${count} && isOwn(this)
      ? fieldAt(this, index)
      : general.ind2key.call(this, index);
  },
  key2ind(field) {
    const slot = slotOf.get(field);
    return slot !== undefined && isOwn(this)
      ? open(this).indexes[slot]
      : general.key2ind.call(this, field);
  },
  ${visitor('forEach', null, 'undefined')}
  ${visitor('every', false, 'index < 0')}
  ${visitor('some', true, 'index >= 0')}
  ${visitor('findIndex', true, 'index')}
  ${visitor('find', true, 'index < 0 ? undefined : this[index]')}
  ${visitor('findField', true, 'index < 0 ? undefined : fieldAt(this, index)')}`;

/**
 * Closures made at one place in the source share their type feedback and turn slow past four
 * tuple types, so each type gets a source of its own where that is allowed.
 */
export function compiledPaths({ name, fields, slotOf, declared }: Shape): HotPaths {
  const { ind2key, key2ind } = lookupMethods;
  const general = { ...callbackMethods, ind2key, key2ind };
  const count = fields.length;
  const properties = fields.map((field, slot) => `${literal(field)}: tuple[indexes[${slot}]],`);
  const texts = fields.map(
    (field, slot) => `+ ${literal(`${slot ? ', ' : ''}${field}=`)} + tuple[indexes[${slot}]]`,
  );
  return compile(
    `${name} tuple`,
    { ORDER, TYPE, fields, slotOf, declared, name, memoryGone, general },
    js`
      function isOwn(tuple) {
        return tuple?.[TYPE]?.fields === fields;
      }

      function open(tuple) {
        if (tuple.length !== ${count}) throw memoryGone(name);
        return tuple[ORDER] ?? declared;
      }

      function fieldAt(tuple, index) {
        return fields[tuple[ORDER] === null ? index : tuple[ORDER].slots[index]];
      }

      function scan(tuple, callback, step, stopAt) {
        open(tuple);
        for (let i = step > 0 ? 0 : ${count - 1}; i >= 0 && i < ${count}; i += step) {
          if (!!callback(tuple[i], i, fieldAt(tuple, i), tuple) === stopAt) return i;
        }
        return -1;
      }

      return {
        shortcuts: {${shortcuts(count)}},
        // With a prototype, V8 would learn from this that users' objects with these keys hold no floats.
        accessors: { __proto__: null, ${fields.map(accessor)}},
        open,
        fieldAt,
        scan,
        read: (tuple, index) => tuple[index],
        write(tuple, index, value) {
          tuple[index] = value;
        },
        fold(tuple, reducer, step, first, result) {
          open(tuple);
          for (let i = first; i >= 0 && i < ${count}; i += step) {
            result = reducer(result, tuple[i], i, fieldAt(tuple, i), tuple);
          }
          return result;
        },
        search(tuple, value, step, first) {
          open(tuple);
          for (let i = first; i >= 0 && i < ${count}; i += step) {
            if (tuple[i] === value) return fieldAt(tuple, i);
          }
        },
        toObject(tuple) {
          const { indexes } = open(tuple);
          return {${properties}};
        },
        toText(tuple) {
          const { indexes } = open(tuple);
          return ${literal(`${name}(`)} ${texts} + ')';
        },
      };`,
  );
}
