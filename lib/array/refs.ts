import { compile } from '../support/codegen.ts';
import { invalid } from '../support/errors.ts';
import { INSPECT, type Inspect, type InspectOptions, orDetached } from '../support/inspect.ts';
import { defineMembers } from '../support/members.ts';
import { checkIndex, type Properties } from '../support/validate.ts';
import type { Scalar } from '../typed/dtypes.ts';
import { memoryGone, REF_SHAPE, type Shape } from '../typed/model.ts';
import { type Codec, codecOf } from './codecs.ts';
import { normalization } from './encoding.ts';
import type { Storage } from './storage.ts';

// Two things keep a loop over refs as quick as hand indexing, so measure any change here:
// - Accessors are tiny. An engine inlines only so much code into one loop.
// - Every guard is a typed array read compared with `undefined`, which compiles to a bounds check.
//   Any other branch to an error stops V8 from hoisting loads out of the caller's loop.

/**
 * A ref keeps its place under two names that no field can have. Symbols would be tidier, but
 * engines optimise only named properties in closures that many types share.
 */
export interface Ref {
  /** The lane, all lanes if planar, or the storage if a growing memory replaces its lanes. */
  values: unknown;
  /** Where the record begins in a lane. */
  at: number;
  [field: string]: unknown;
}

interface Accessor {
  get(this: Ref): Scalar;
  set(this: Ref, value: Scalar): void;
}

/** The hot paths of one kind of array: one shape in one encoding and arrangement. */
export interface RefKernel {
  readonly Ref: new (values: unknown, at: number) => Ref;
  /** Whether `at` counts elements, not bytes. */
  readonly typed: boolean;
  /** By slot. */
  readonly accessors: readonly Accessor[];
  at(this: { storage: Storage }, index: number, ref?: Ref): Ref;
}

function locate(storage: Storage, index: unknown): number {
  return checkIndex(index, 'at: index', storage.open().length);
}

function foreignRef(ref: unknown): TypeError {
  return invalid('at: ref', 'a ref from an array of the same type, dtype and kind of layout', ref);
}

function throughStorage([load, save]: Codec): Codec<Storage> {
  return [
    (storage, at, little) => load(storage.current().view, at, little),
    (storage, at, value, little) => save(storage.current().view, at, value, little),
  ];
}

/** Every dtype is read through the one DataView class, so these closures stay quick when shared. */
export function closureRefs({ fields }: Shape, { encoding, planar, inMemory }: Storage): RefKernel {
  const { size, littleEndian } = encoding;
  const codec = codecOf(encoding);
  const [load, save] = (inMemory ? throughStorage(codec) : codec) as Codec<unknown>;
  const interleaved = (offset: number): Accessor => ({
    get() {
      return load(this.values, this.at + offset, littleEndian);
    },
    set(value) {
      save(this.values, this.at + offset, value, littleEndian);
    },
  });
  const inLane = (lane: number): Accessor => ({
    get() {
      return load((this.values as DataView[])[lane], this.at, littleEndian);
    },
    set(value) {
      save((this.values as DataView[])[lane], this.at, value, littleEndian);
    },
  });
  const valuesOf: (storage: Storage) => unknown = planar
    ? (storage) => storage.views
    : inMemory
      ? (storage) => storage
      : (storage) => storage.view;
  const middleLanesHave: (storage: Storage, index: number) => boolean =
    planar && fields.length > 2 ? (storage, index) => storage.has(index) : () => true;
  const Ref = class {
    declare values: unknown;
    declare at: number;
    [field: string]: unknown;
    constructor(values: unknown, at: number) {
      this.values = values;
      this.at = at;
    }
  };
  const repoint = (ref: Ref, values: unknown, at: number): Ref => {
    if (!(ref instanceof Ref)) throw foreignRef(ref);
    ref.values = values;
    ref.at = at;
    return ref;
  };
  return {
    Ref,
    typed: false,
    accessors: fields.map((_, slot) => (planar ? inLane(slot) : interleaved(slot * size))),
    at(index, ref) {
      const { storage } = this;
      const { length } = storage;
      let at = typeof index === 'number' ? index + (index < 0 ? length : 0) : -1;
      if (
        storage.probe[at] === undefined ||
        storage.lastProbe[at] === undefined ||
        !middleLanesHave(storage, at)
      ) {
        at = locate(storage, index);
      }
      const values = valuesOf(storage);
      at *= storage.byteStride;
      return ref === undefined ? new Ref(values, at) : repoint(ref, values, at);
    },
  };
}

export function compiledRefs({ name, fields }: Shape, storage: Storage): RefKernel {
  const { encoding, planar, aligned, inMemory } = storage;
  const { normalized, size, littleEndian } = encoding;
  const member = aligned ? 'data' : 'view';
  const place = `${inMemory ? 's' : `s.${member}`},i${planar ? '' : aligned ? '*s.stride' : '*s.byteStride'}`;
  const accessors = fields.map((_, slot) => {
    const lane = `this.values${planar ? `.lane${slot}` : inMemory ? `.current().${member}` : ''}`;
    const at = planar ? 'this.at' : `this.at+${aligned ? slot : slot * size}`;
    return aligned
      ? `{get(){return ${normalized ? 'toUnit' : ''}(${lane}[${at}]??gone())},` +
          `set(v){const d=${lane},i=${at};d[i]??gone();d[i]=${normalized ? 'fromUnit(v)' : 'v'}}}`
      : `{get(){return load(${lane},${at},${littleEndian})},` +
          `set(v){save(${lane},${at},v,${littleEndian})}}`;
  });
  const probes = planar ? fields.map((_, lane) => `data.lane${lane}`) : ['probe'];
  const gone = (): never => {
    throw memoryGone(name);
  };
  const [load, save] = codecOf(encoding);
  return compile(
    { ...normalization(encoding), load, save, locate, foreignRef, gone },
    'class Ref{constructor(values,at){this.values=values;this.at=at}}' +
      'const repoint=(ref,values,at)=>{if(!(ref instanceof Ref))throw foreignRef(ref);' +
      'ref.values=values;ref.at=at;return ref};' +
      `return{Ref,typed:${aligned},accessors:[${accessors}],at(index,ref){const s=this.storage,n=s.length;` +
      'let i=typeof index==="number"?index+(index<0?n:0):-1;' +
      `if(${probes.map((probe) => `s.${probe}[i]===undefined`).join('||')})i=locate(s,index);` +
      `return ref===undefined?new Ref(${place}):repoint(ref,${place})}}`,
  );
}

/** Puts the fields and the ways of printing on a kernel's refs. */
export function completeRefs(shape: Shape, { Ref, accessors }: RefKernel): void {
  const { name, fields } = shape;
  const toObject = (ref: Ref, bigint: (value: bigint) => unknown): Properties =>
    Object.fromEntries(
      fields.map((field) => {
        const value = ref[field];
        return [field, typeof value === 'bigint' ? bigint(value) : value];
      }),
    );
  for (const [slot, field] of fields.entries())
    Object.defineProperty(Ref.prototype, field, accessors[slot]!);
  defineMembers(Ref.prototype, {
    [REF_SHAPE]: shape,
    toJSON(this: Ref): Properties {
      return toObject(this, String);
    },
    toString(this: Ref): string {
      return `${name}(${fields.map((field) => `${field}=${this[field]}`).join(', ')})`;
    },
    [INSPECT](this: Ref, _depth: number, options: InspectOptions, inspect: Inspect): string {
      return `${name} ${orDetached(() => inspect(toObject(this, BigInt), options))}`;
    },
  });
}
