; Technique: a Horn solver's model, checked by the kernel.
; Check: proved-by-horn

(set-logic HORN)
(declare-fun tank (Int Int) Bool)
(assert (forall ((cap Int)) (=> (> cap 0) (tank 0 cap))))
(assert (forall ((x Int) (cap Int)) (=> (and (tank x cap) (< x cap)) (tank (+ x 2) cap))))
(assert (forall ((x Int) (cap Int)) (=> (and (tank x cap) (> x (+ cap 1))) false)))
(check-sat)
