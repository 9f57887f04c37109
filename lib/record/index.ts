export { ConversionError } from './conversion-error.ts';
export { record } from './create.ts';
export type {
  MutableTupleRecord,
  RecordBuilder,
  RecordOptions,
  RecordReader,
  TupleRecord,
} from './types.ts';
