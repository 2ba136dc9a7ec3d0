; Technique: refutation by a Horn solver's proof, over a sort that only SMT can replay.
; Check: refuted-by-horn

(set-logic HORN)
(declare-fun level (Real) Bool)
(assert (level 1.0))
(assert (forall ((x Real)) (=> (level x) (level (* 0.5 x)))))
(assert (forall ((x Real)) (=> (and (level x) (< x 0.2)) false)))
(check-sat)
