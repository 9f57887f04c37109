;; Vectors of three float32 values, two at a time in float64, whose squares cannot overflow. The
;; fields begin at $x, $y and $z, and are $step bytes apart: 12 if packed and 4 if planar. The x
;; fields stop at $end.

(func (export "normalize") (param $x i32) (param $y i32) (param $z i32) (param $step i32) (param $end i32)
  (local $twoSteps i32) (local $xs v128) (local $ys v128) (local $zs v128) (local $pair v128)
  (local $squares v128) (local $factors v128)
  (local.set $twoSteps (i32.shl (local.get $step) (i32.const 1)))
  (loop $next
    (local.set $xs
      (f64x2.promote_low_f32x4
        (v128.load32_lane 1 (i32.add (local.get $x) (local.get $step)) (v128.load32_zero (local.get $x)))))
    (local.set $ys
      (f64x2.promote_low_f32x4
        (v128.load32_lane 1 (i32.add (local.get $y) (local.get $step)) (v128.load32_zero (local.get $y)))))
    (local.set $zs
      (f64x2.promote_low_f32x4
        (v128.load32_lane 1 (i32.add (local.get $z) (local.get $step)) (v128.load32_zero (local.get $z)))))
    (local.set $squares
      (f64x2.add
        (f64x2.add (f64x2.mul (local.get $xs) (local.get $xs)) (f64x2.mul (local.get $ys) (local.get $ys)))
        (f64x2.mul (local.get $zs) (local.get $zs))))
    ;; The factor of a zero vector is 0.
    (local.set $factors
      (v128.and
        (f64x2.div (v128.const f64x2 1 1) (f64x2.sqrt (local.get $squares)))
        (f64x2.ne (local.get $squares) (v128.const f64x2 0 0))))
    (local.set $pair (f32x4.demote_f64x2_zero (f64x2.mul (local.get $xs) (local.get $factors))))
    (v128.store32_lane 0 (local.get $x) (local.get $pair))
    (v128.store32_lane 1 (i32.add (local.get $x) (local.get $step)) (local.get $pair))
    (local.set $pair (f32x4.demote_f64x2_zero (f64x2.mul (local.get $ys) (local.get $factors))))
    (v128.store32_lane 0 (local.get $y) (local.get $pair))
    (v128.store32_lane 1 (i32.add (local.get $y) (local.get $step)) (local.get $pair))
    (local.set $pair (f32x4.demote_f64x2_zero (f64x2.mul (local.get $zs) (local.get $factors))))
    (v128.store32_lane 0 (local.get $z) (local.get $pair))
    (v128.store32_lane 1 (i32.add (local.get $z) (local.get $step)) (local.get $pair))
    (local.set $y (i32.add (local.get $y) (local.get $twoSteps)))
    (local.set $z (i32.add (local.get $z) (local.get $twoSteps)))
    (br_if $next (i32.lt_u (local.tee $x (i32.add (local.get $x) (local.get $twoSteps))) (local.get $end)))))
