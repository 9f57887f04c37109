;; 16-bit samples to float32 and back. Each reads from $from up to $end, a multiple of 32 bytes.

(func (export "decodePcm") (param $to i32) (param $from i32) (param $end i32)
  (local $step v128)
  (local.set $step (f32x4.splat (f32.const 0x1p-15)))
  (loop $next
    (v128.store (local.get $to)
      (f32x4.mul (f32x4.convert_i32x4_s (v128.load16x4_s (local.get $from))) (local.get $step)))
    (v128.store offset=16 (local.get $to)
      (f32x4.mul (f32x4.convert_i32x4_s (v128.load16x4_s offset=8 (local.get $from))) (local.get $step)))
    (local.set $to (i32.add (local.get $to) (i32.const 32)))
    (br_if $next (i32.lt_u (local.tee $from (i32.add (local.get $from) (i32.const 16))) (local.get $end)))))

;; Rounds as Math.round does, which is `nearest` but for halves that went down. NaN becomes 0.
(func (export "encodePcm") (param $to i32) (param $from i32) (param $end i32)
  (local $steps v128) (local $rounded v128) (local $scale v128) (local $half v128) (local $one v128)
  (local.set $scale (f32x4.splat (f32.const 32768)))
  (local.set $half (f32x4.splat (f32.const 0.5)))
  (local.set $one (f32x4.splat (f32.const 1)))
  (loop $next
    (local.set $steps (f32x4.mul (v128.load (local.get $from)) (local.get $scale)))
    (local.set $rounded (f32x4.nearest (local.get $steps)))
    (local.set $rounded
      (i32x4.trunc_sat_f32x4_s
        (f32x4.add (local.get $rounded)
          (v128.and (local.get $one)
            (f32x4.eq (f32x4.sub (local.get $steps) (local.get $rounded)) (local.get $half))))))
    (v128.store64_lane 0 (local.get $to) (i16x8.narrow_i32x4_s (local.get $rounded) (local.get $rounded)))
    (local.set $to (i32.add (local.get $to) (i32.const 8)))
    (br_if $next (i32.lt_u (local.tee $from (i32.add (local.get $from) (i32.const 16))) (local.get $end)))))

;; Stereo frames to two float32 channels. A frame is one 32-bit lane, with left in its low half.
(func (export "decodeStereo") (param $left i32) (param $right i32) (param $from i32) (param $end i32)
  (local $frames v128) (local $step v128)
  (local.set $step (f32x4.splat (f32.const 0x1p-15)))
  (loop $next
    (local.set $frames (v128.load (local.get $from)))
    (v128.store (local.get $left)
      (f32x4.mul (local.get $step)
        (f32x4.convert_i32x4_s (i32x4.shr_s (i32x4.shl (local.get $frames) (i32.const 16)) (i32.const 16)))))
    (v128.store (local.get $right)
      (f32x4.mul (local.get $step)
        (f32x4.convert_i32x4_s (i32x4.shr_s (local.get $frames) (i32.const 16)))))
    (local.set $left (i32.add (local.get $left) (i32.const 16)))
    (local.set $right (i32.add (local.get $right) (i32.const 16)))
    (br_if $next (i32.lt_u (local.tee $from (i32.add (local.get $from) (i32.const 16))) (local.get $end)))))

;; Two float32 channels, the left one ending at $end, to float32 frames.
(func (export "interleaveStereo") (param $to i32) (param $left i32) (param $right i32) (param $end i32)
  (local $lefts v128) (local $rights v128)
  (loop $next
    (local.set $lefts (v128.load (local.get $left)))
    (local.set $rights (v128.load (local.get $right)))
    (v128.store (local.get $to)
      (i8x16.shuffle 0 1 2 3 16 17 18 19 4 5 6 7 20 21 22 23 (local.get $lefts) (local.get $rights)))
    (v128.store offset=16 (local.get $to)
      (i8x16.shuffle 8 9 10 11 24 25 26 27 12 13 14 15 28 29 30 31 (local.get $lefts) (local.get $rights)))
    (local.set $to (i32.add (local.get $to) (i32.const 32)))
    (local.set $right (i32.add (local.get $right) (i32.const 16)))
    (br_if $next (i32.lt_u (local.tee $left (i32.add (local.get $left) (i32.const 16))) (local.get $end)))))
