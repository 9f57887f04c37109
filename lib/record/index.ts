export { ConversionError } from './conversion-error.ts';
export { record } from './create.ts';
export type { MutableTupleRecord, RecordOptions, TupleRecord } from './types.ts';
