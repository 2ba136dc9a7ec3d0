; Technique: refutation by unrolling, for rare integers behind many choices.
; Check: refuted-by-refute

(set-logic HORN)
(declare-fun mix (Int Int) Bool)
(assert (mix 0 0))
(assert (forall ((n Int) (a Int)) (=> (mix n a) (mix (+ n 1) (+ (* 3 a) 1)))))
(assert (forall ((n Int) (a Int)) (=> (mix n a) (mix (+ n 1) (+ (* 3 a) 2)))))
(assert (forall ((a Int) (x Int))
  (=> (and (mix 18 a) (= (+ a x) 239080621) (<= 0 x 1)) false)))
(check-sat)
