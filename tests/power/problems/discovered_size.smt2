; Technique: discovered catamorphisms: sizes, where the input has no catamorphism.
; Check: abstraction

(set-logic HORN)
(declare-datatypes ((Row 0)) (((end) (cell (key Int) (rest Row)))))
(declare-fun state (Row Row Int) Bool)
(assert (state end end 0))
(assert (forall ((a Row) (b Row) (n Int) (k Int))
  (=> (state a b n) (state (cell k a) b (+ n 1)))))
(assert (forall ((a Row) (b Row) (n Int) (k Int))
  (=> (state (cell k a) b n) (state a (cell k b) n))))
(assert (forall ((a Row) (b Row) (n Int) (k Int))
  (=> (state a (cell k b) n) (state a b (- n 1)))))
(assert (forall ((n Int)) (=> (and (state end end n) (distinct n 0)) false)))
(check-sat)
