import { Damage, unsupported } from '../errors.ts';

// Sound data that is not read here is called by its name, with the way to convert it.

const REWRITE =
  "To convert it, read it with Python's pyarrow and write it again; for a file, that is " +
  'pyarrow.feather.write_feather(pyarrow.feather.read_table(path), new_path)';
const UNPACK = 'Unpack it first';

export const bigEndian = (): RangeError => unsupported('little-endian', 'big-endian', REWRITE);

export const tooOld = (version: number): RangeError =>
  unsupported(
    'of Arrow 0.8 or later',
    `metadata V${version + 1}`,
    'Export it again with a newer library',
  );

export const notATable = (): RangeError =>
  unsupported('a table', 'tensor', 'Write its numbers as the columns of a table');

/** For a type or a codec that Arrow may have gained since. */
export const unknown = (what: string, id: number): RangeError =>
  unsupported(`of a known ${what}`, id, 'It is damaged, or of a newer Arrow than is read here');

export const joinedFiles = (): RangeError =>
  new Damage('it is several files appended into one. Read each by itself');

/** No Arrow stream begins with these: as the length of a schema, each is odd, negative or huge. */
const OTHER_FORMATS = [
  ['FEA1', 'Feather v1', REWRITE],
  ['\x1f\x8b\x08', 'gzip', UNPACK],
  ['\x28\xb5\x2f\xfd', 'zstd', UNPACK],
  ['\x04\x22\x4d\x18', 'lz4', UNPACK],
  ['PK\x03\x04', 'zip', UNPACK],
  [
    'PAR1\x15',
    'Parquet',
    "To convert it with Python's pyarrow, call " +
      'pyarrow.feather.write_feather(pyarrow.parquet.read_table(path), new_path)',
  ],
] as const;

/** Takes the first 8 bytes or more. */
export function refuseOtherFormats(bytes: Uint8Array): void {
  const start = String.fromCharCode(...bytes.subarray(0, 8));
  for (const [signature, name, advice] of OTHER_FORMATS) {
    if (start.startsWith(signature)) throw unsupported('an Arrow IPC file or stream', name, advice);
  }
}
