; Technique: affine equalities of integer clauses.
; Check: affine

(set-logic HORN)
(declare-fun loop (Int Int Int Int) Bool)
(assert (loop 0 0 0 0))
(assert (forall ((a Int) (b Int) (c Int) (d Int))
  (=> (loop a b c d) (loop (+ a 1) b (+ c 17) (+ d 5)))))
(assert (forall ((a Int) (b Int) (c Int) (d Int))
  (=> (loop a b c d) (loop a (+ b 1) (- c 29) (+ d 13)))))
(assert (forall ((a Int) (b Int) (c Int) (d Int))
  (=> (and (loop a b c d) (distinct (+ c d) (- (* 22 a) (* 16 b)))) false)))
(check-sat)
