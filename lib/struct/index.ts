export type { ListOf, StructList, TupleList } from '../array/list-types.ts';
export type {
  AnyChannels,
  FixedArray,
  PlanarChannels,
  Stored,
  StructArray,
  StructArrayLayout,
  StructChannels,
  StructRef,
} from '../array/struct-types.ts';
export { list } from './list.ts';
export { fromMessage, toMessage } from './message.ts';
export type { ArrayMessage } from './message-types.ts';
export { pick } from './pick.ts';
export { assign, bytesOf } from './records.ts';
export { struct } from './struct.ts';
export type { Struct } from './types.ts';
