;; Each of these changes the float32 values from $a up to $end, a multiple of 64 bytes.
;;
;; An operand runs from $b up to $bEnd and then begins again, so it may be a whole array or a
;; pattern of a few records.

(func (export "scale") (param $a i32) (param $end i32) (param $k f32)
  (local $ks v128)
  (local.set $ks (f32x4.splat (local.get $k)))
  (loop $next
    (v128.store offset=0 (local.get $a) (f32x4.mul (v128.load offset=0 (local.get $a)) (local.get $ks)))
    (v128.store offset=16 (local.get $a) (f32x4.mul (v128.load offset=16 (local.get $a)) (local.get $ks)))
    (v128.store offset=32 (local.get $a) (f32x4.mul (v128.load offset=32 (local.get $a)) (local.get $ks)))
    (v128.store offset=48 (local.get $a) (f32x4.mul (v128.load offset=48 (local.get $a)) (local.get $ks)))
    (br_if $next (i32.lt_u (local.tee $a (i32.add (local.get $a) (i32.const 64))) (local.get $end)))))

;; a += b * k, for one number k. With k = 1 it is a plain sum.
(func (export "addScaled") (param $a i32) (param $end i32) (param $b i32) (param $bEnd i32) (param $k f32)
  (local $at i32) (local $ks v128)
  (local.set $ks (f32x4.splat (local.get $k)))
  (loop $period
    (local.set $at (local.get $b))
    (loop $next
      (v128.store offset=0 (local.get $a)
        (f32x4.add (v128.load offset=0 (local.get $a))
          (f32x4.mul (v128.load offset=0 (local.get $at)) (local.get $ks))))
      (v128.store offset=16 (local.get $a)
        (f32x4.add (v128.load offset=16 (local.get $a))
          (f32x4.mul (v128.load offset=16 (local.get $at)) (local.get $ks))))
      (v128.store offset=32 (local.get $a)
        (f32x4.add (v128.load offset=32 (local.get $a))
          (f32x4.mul (v128.load offset=32 (local.get $at)) (local.get $ks))))
      (v128.store offset=48 (local.get $a)
        (f32x4.add (v128.load offset=48 (local.get $a))
          (f32x4.mul (v128.load offset=48 (local.get $at)) (local.get $ks))))
      (local.set $a (i32.add (local.get $a) (i32.const 64)))
      (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 64))) (local.get $bEnd))))
    (br_if $period (i32.lt_u (local.get $a) (local.get $end)))))

;; a += b * c, where b is a whole array and c a pattern.
(func (export "addProduct") (param $a i32) (param $end i32) (param $b i32) (param $c i32) (param $cEnd i32)
  (local $at i32)
  (loop $period
    (local.set $at (local.get $c))
    (loop $next
      (v128.store (local.get $a)
        (f32x4.add (v128.load (local.get $a))
          (f32x4.mul (v128.load (local.get $b)) (v128.load (local.get $at)))))
      (local.set $a (i32.add (local.get $a) (i32.const 16)))
      (local.set $b (i32.add (local.get $b) (i32.const 16)))
      (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $cEnd))))
    (br_if $period (i32.lt_u (local.get $a) (local.get $end)))))

(func (export "multiply") (param $a i32) (param $end i32) (param $b i32) (param $bEnd i32)
  (local $at i32)
  (loop $period
    (local.set $at (local.get $b))
    (loop $next
      (v128.store (local.get $a) (f32x4.mul (v128.load (local.get $a)) (v128.load (local.get $at))))
      (local.set $a (i32.add (local.get $a) (i32.const 16)))
      (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $bEnd))))
    (br_if $period (i32.lt_u (local.get $a) (local.get $end)))))

;; Keeps a between the patterns b and c. pmin and pmax keep their first operand if it is NaN.
(func (export "clamp") (param $a i32) (param $end i32) (param $b i32) (param $bEnd i32) (param $c i32)
  (local $low i32) (local $high i32)
  (loop $period
    (local.set $low (local.get $b))
    (local.set $high (local.get $c))
    (loop $next
      (v128.store (local.get $a)
        (f32x4.pmin
          (f32x4.pmax (v128.load (local.get $a)) (v128.load (local.get $low)))
          (v128.load (local.get $high))))
      (local.set $a (i32.add (local.get $a) (i32.const 16)))
      (local.set $high (i32.add (local.get $high) (i32.const 16)))
      (br_if $next (i32.lt_u (local.tee $low (i32.add (local.get $low) (i32.const 16))) (local.get $bEnd))))
    (br_if $period (i32.lt_u (local.get $a) (local.get $end)))))
