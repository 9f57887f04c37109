// The instructions that loops use, by their names in WebAssembly's text format.

/** These follow the byte 0xfd. */
const VECTOR_OPCODES = {
  'v128.load': 0,
  'v128.load16x4_u': 4,
  'v128.load8_splat': 7,
  'v128.load16_splat': 8,
  'v128.load32_splat': 9,
  'v128.load64_splat': 10,
  'v128.store': 11,
  'v128.const': 12,
  'i8x16.shuffle': 13,
  'i32x4.splat': 17,
  'i32x4.extract_lane': 27,
  'f64x2.extract_lane': 33,
  'f64x2.replace_lane': 34,
  'i32x4.eq': 55,
  'i32x4.ne': 56,
  'i32x4.lt_s': 57,
  'i32x4.gt_s': 59,
  'f32x4.eq': 65,
  'f32x4.ne': 66,
  'f32x4.lt': 67,
  'f32x4.le': 69,
  'f64x2.eq': 71,
  'f64x2.ne': 72,
  'f64x2.lt': 73,
  'f64x2.le': 75,
  'i32x4.le_s': 61,
  'v128.not': 77,
  'v128.and': 78,
  'v128.andnot': 79,
  'v128.or': 80,
  'v128.xor': 81,
  'v128.bitselect': 82,
  'v128.any_true': 83,
  'v128.load32_lane': 86,
  'v128.load64_lane': 87,
  'v128.store8_lane': 88,
  'v128.store16_lane': 89,
  'v128.store32_lane': 90,
  'v128.store64_lane': 91,
  'v128.load32_zero': 92,
  'v128.load64_zero': 93,
  'f32x4.demote_f64x2_zero': 94,
  'f64x2.promote_low_f32x4': 95,
  'f32x4.ceil': 103,
  'f32x4.floor': 104,
  'f32x4.trunc': 105,
  'f32x4.nearest': 106,
  'f64x2.ceil': 116,
  'f64x2.floor': 117,
  'f64x2.trunc': 122,
  'i16x8.extend_low_i8x16_u': 137,
  'f64x2.nearest': 148,
  'i32x4.abs': 160,
  'i32x4.extend_low_i16x8_u': 169,
  'i32x4.shl': 171,
  'i32x4.shr_s': 172,
  'i32x4.shr_u': 173,
  'i32x4.add': 174,
  'i32x4.sub': 177,
  'i32x4.mul': 181,
  'i32x4.min_s': 182,
  'i32x4.max_s': 184,
  'f32x4.abs': 224,
  'f32x4.neg': 225,
  'f32x4.sqrt': 227,
  'f32x4.add': 228,
  'f32x4.sub': 229,
  'f32x4.mul': 230,
  'f32x4.div': 231,
  'f32x4.min': 232,
  'f32x4.max': 233,
  'f32x4.pmin': 234,
  'f32x4.pmax': 235,
  'f64x2.abs': 236,
  'f64x2.neg': 237,
  'f64x2.sqrt': 239,
  'f64x2.add': 240,
  'f64x2.sub': 241,
  'f64x2.mul': 242,
  'f64x2.div': 243,
  'f64x2.min': 244,
  'f64x2.max': 245,
  'f64x2.pmin': 246,
  'f64x2.pmax': 247,
  'f32x4.convert_i32x4_s': 250,
  'f64x2.convert_low_i32x4_s': 254,
} as const;

const SCALAR_OPCODES = {
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  end: 0x0b,
  br_if: 0x0d,
  br: 0x0c,
  'local.get': 0x20,
  'local.set': 0x21,
  'i32.load': 0x28,
  'i32.const': 0x41,
  'i32.eqz': 0x45,
  'i32.ge_s': 0x4e,
  'i32.add': 0x6a,
  'i32.mul': 0x6c,
  'i32.shr_u': 0x76,
} as const;

export type Instruction = keyof typeof VECTOR_OPCODES | keyof typeof SCALAR_OPCODES;

/** LEB128, of a number from 0 up. */
export function unsigned(value: number): number[] {
  return value < 128 ? [value] : [(value & 127) | 128, ...unsigned(value >>> 7)];
}

export function signed(value: number): number[] {
  return value >= -64 && value < 64 ? [value & 127] : [(value & 127) | 128, ...signed(value >> 7)];
}

export function opcodeOf(name: Instruction): number[] {
  return name in SCALAR_OPCODES
    ? [SCALAR_OPCODES[name as keyof typeof SCALAR_OPCODES]]
    : [0xfd, ...unsigned(VECTOR_OPCODES[name as keyof typeof VECTOR_OPCODES])];
}
