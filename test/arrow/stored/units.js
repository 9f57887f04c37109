import { struct } from 'named-typed-tuple/struct';

// What 7153f39 wrote to the files units-v1.*.arrow: the file and the stream with `toArrow`, and the
// batches with `writeArrow`, of the first record and then the others from a planar array.

const Tag = struct(
  { label: { type: 'text', length: 3 }, side: { type: 'int16', enum: { left: -300, right: 300 } } },
  { name: 'Tag' },
);

export const Unit = struct(
  {
    name: { type: 'text', length: 8 },
    state: { type: 'uint8', enum: ['idle', 'run', 'füße'] },
    level: { type: 'int8', bits: 5 },
    alive: { type: 'bool', bits: 1 },
    team: { type: 'uint8', bits: 2, enum: ['red', 'blue'] },
    mask: { type: 'uint32', bits: 31 },
    serial: { type: 'int64', bits: 60 },
    tags: { type: Tag, length: 2 },
  },
  { name: 'Unit' },
);

const tags = (first, second) => [
  { label: first, side: 'left' },
  { label: second, side: 'right' },
];

export const UNITS = [
  {
    name: 'Zoë',
    state: 'run',
    level: -16,
    alive: true,
    team: 'blue',
    mask: 2 ** 31 - 1,
    serial: -(2n ** 59n),
    tags: tags('点', ''),
  },
  // Text that fills its bytes, and numbers that have no name.
  {
    name: '😀😀',
    state: 255,
    level: 15,
    alive: false,
    team: 3,
    mask: 1,
    serial: 2n ** 59n - 1n,
    tags: tags('abc', 'é'),
  },
  {
    name: '',
    state: 'füße',
    level: 0,
    alive: true,
    team: 'red',
    mask: 0,
    serial: 0n,
    tags: tags(' ', '"'),
  },
];
