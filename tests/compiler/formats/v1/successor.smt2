
(set-logic HORN)
(declare-datatypes ((Tally 0)) (((none) (more (fewer Tally)))))
(declare-fun sum (Tally Tally Tally) Bool)
(assert (forall ((y Tally)) (sum none y y)))
(assert (forall ((x Tally) (y Tally) (z Tally)) (=> (sum x y z) (sum (more x) y (more z)))))
(assert (forall ((x Tally) (y Tally) (u Tally) (v Tally))
  (=> (and (sum x y u) (sum y x v) (distinct u v)) false)))
(check-sat)
