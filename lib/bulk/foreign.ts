import type { TupleLayout } from '../array/array-layout.ts';
import { STORAGE } from '../array/array-layout.ts';
import { createFactory } from '../array/factories.ts';
import { tupleLayout } from '../array/layouts.ts';
import type { TupleArray } from '../array/tuple-array.ts';
import type { TupleFactory } from '../factory.ts';
import { checkEncoding } from '../layout/encoding.ts';
import { allocate } from '../memory/allocate.ts';
import { bindChannels } from '../memory/channels.ts';
import type { Storage } from '../memory/storage.ts';
import { cached } from '../support/cache.ts';
import type { Properties } from '../support/validate.ts';
import type { AnyArray } from './types.ts';

const twinFor = /* @__PURE__ */ cached((fields: string) =>
  createFactory('tuple', JSON.parse(fields), 'float64'),
);

/** Over the memory of a tuple array of another copy of the package, found by its public members. */
export function foreignStorage(given: unknown): Storage<TupleLayout> {
  const array = given as AnyArray;
  const family = twinFor(JSON.stringify(array.fields));
  const { channels } = array;
  if (!channels) {
    const view = (family.Factory as unknown as TupleFactory).view(array.buffer, array.layout);
    return (view as unknown as TupleArray)[STORAGE];
  }
  // A planar array has no `layout`, but its copies do.
  const encoding = checkEncoding(
    array.slice(0, 0).layout as unknown as Properties,
    'float64',
    'array',
  );
  const storage = allocate(tupleLayout(family, encoding, true), 0, family.Factory);
  bindChannels(storage, channels, 'array');
  return storage;
}
