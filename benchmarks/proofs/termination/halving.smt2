(define-fun-rec digits ((n Int)) Int (ite (< n 2) 1 (+ 1 (digits (div n 2)))))
(assert (forall ((n Int)) (=> (< (digits n) 1) false)))
(check-sat)
