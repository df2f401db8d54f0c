; A non-congruence is a gcd constraint. These classes cover the integers only with the last one.
(declare-const x Int)
(define-fun avoids ((a Int) (m Int)) Bool (distinct (gcd (- x a) m) m))
(assert (and (avoids 0 2) (avoids 0 3) (avoids 1 4) (avoids 5 6)))
(check-sat)
(get-value ((mod x 12)))
(assert (avoids 7 12))
(check-sat)
