; Judging this formula adds ever longer lemmas. Reading them is work, so the limit ends it at once.
(set-option :rlimit 20000)
(declare-fun f (Int Int) Bool)
(declare-fun g (Int Int) Int)
(declare-const a Int)
(define-fun h ((x Int)) Bool (forall ((y Int)) (=> (f y x) (f (g x y) x))))
(assert (f (- 1) 1))
(check-sat)
(get-value ((exists ((z Int)) (and (h z) (not (h (mod z z)))))))
