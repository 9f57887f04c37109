;; Points of three float32 values, times the column-major 4 × 4 of float32 at $m.

;; One record at a time: they are $step bytes apart, and the last begins before $end.
(func (export "transformRecords")
  (param $at i32) (param $end i32) (param $step i32) (param $m i32) (param $projective i32)
  (local $xColumn v128) (local $yColumn v128) (local $zColumn v128) (local $wColumn v128)
  (local $point v128)
  (local.set $xColumn (v128.load offset=0 (local.get $m)))
  (local.set $yColumn (v128.load offset=16 (local.get $m)))
  (local.set $zColumn (v128.load offset=32 (local.get $m)))
  (local.set $wColumn (v128.load offset=48 (local.get $m)))
  (loop $next
    (local.set $point
      (f32x4.add
        (f32x4.add
          (f32x4.add
            (f32x4.mul (local.get $xColumn) (v128.load32_splat offset=0 (local.get $at)))
            (f32x4.mul (local.get $yColumn) (v128.load32_splat offset=4 (local.get $at))))
          (f32x4.mul (local.get $zColumn) (v128.load32_splat offset=8 (local.get $at))))
        (local.get $wColumn)))
    (if (local.get $projective)
      (then
        (local.set $point
          (f32x4.div (local.get $point) (f32x4.splat (f32x4.extract_lane 3 (local.get $point)))))))
    (v128.store64_lane 0 (local.get $at) (local.get $point))
    (v128.store32_lane offset=8 2 (local.get $at) (local.get $point))
    (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (local.get $step))) (local.get $end)))))

;; Four records at a time, from three channels. The x channel stops at $end.
(func (export "transformChannels")
  (param $x i32) (param $y i32) (param $z i32) (param $end i32) (param $m i32) (param $projective i32)
  (local $xs v128) (local $ys v128) (local $zs v128)
  (local $newX v128) (local $newY v128) (local $newZ v128) (local $w v128)
  (loop $next
    (local.set $xs (v128.load (local.get $x)))
    (local.set $ys (v128.load (local.get $y)))
    (local.set $zs (v128.load (local.get $z)))
    (local.set $newX
      (f32x4.add
        (f32x4.add
          (f32x4.add
            (f32x4.mul (v128.load32_splat offset=0 (local.get $m)) (local.get $xs))
            (f32x4.mul (v128.load32_splat offset=16 (local.get $m)) (local.get $ys)))
          (f32x4.mul (v128.load32_splat offset=32 (local.get $m)) (local.get $zs)))
        (v128.load32_splat offset=48 (local.get $m))))
    (local.set $newY
      (f32x4.add
        (f32x4.add
          (f32x4.add
            (f32x4.mul (v128.load32_splat offset=4 (local.get $m)) (local.get $xs))
            (f32x4.mul (v128.load32_splat offset=20 (local.get $m)) (local.get $ys)))
          (f32x4.mul (v128.load32_splat offset=36 (local.get $m)) (local.get $zs)))
        (v128.load32_splat offset=52 (local.get $m))))
    (local.set $newZ
      (f32x4.add
        (f32x4.add
          (f32x4.add
            (f32x4.mul (v128.load32_splat offset=8 (local.get $m)) (local.get $xs))
            (f32x4.mul (v128.load32_splat offset=24 (local.get $m)) (local.get $ys)))
          (f32x4.mul (v128.load32_splat offset=40 (local.get $m)) (local.get $zs)))
        (v128.load32_splat offset=56 (local.get $m))))
    (if (local.get $projective)
      (then
        (local.set $w
          (f32x4.add
            (f32x4.add
              (f32x4.add
                (f32x4.mul (v128.load32_splat offset=12 (local.get $m)) (local.get $xs))
                (f32x4.mul (v128.load32_splat offset=28 (local.get $m)) (local.get $ys)))
              (f32x4.mul (v128.load32_splat offset=44 (local.get $m)) (local.get $zs)))
            (v128.load32_splat offset=60 (local.get $m))))
        (local.set $newX (f32x4.div (local.get $newX) (local.get $w)))
        (local.set $newY (f32x4.div (local.get $newY) (local.get $w)))
        (local.set $newZ (f32x4.div (local.get $newZ) (local.get $w)))))
    (v128.store (local.get $x) (local.get $newX))
    (v128.store (local.get $y) (local.get $newY))
    (v128.store (local.get $z) (local.get $newZ))
    (local.set $y (i32.add (local.get $y) (i32.const 16)))
    (local.set $z (i32.add (local.get $z) (i32.const 16)))
    (br_if $next (i32.lt_u (local.tee $x (i32.add (local.get $x) (i32.const 16))) (local.get $end)))))
