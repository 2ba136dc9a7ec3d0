; Technique: lemma discovery: a sum of counters, for a power of a power.
; Check: proved-by-induction
(declare-datatype N ((z) (s (p N))))
(define-fun-rec add ((a N) (b N)) N (match a ((z b) ((s c) (s (add c b))))))
(define-fun-rec mul ((a N) (b N)) N (match a ((z z) ((s c) (add b (mul c b))))))
(define-fun-rec raise ((a N) (b N)) N (match b ((z (s z)) ((s c) (mul a (raise a c))))))
(assert (not (forall ((a N) (b N) (c N)) (= (raise (raise a b) c) (raise a (mul b c))))))
(check-sat)
