; Instances, witnesses, and quantifiers that are eliminated.
(declare-fun f (Int) Int)
(declare-const n Int)
(assert (forall ((x Int)) (! (> (f x) x) :pattern ((f x)))))
(assert (or (exists ((y Int)) (< (f (f y)) (+ y 2)))
            (and (exists ((k Int) (m Int)) (and (= m (* 2 k)) (= n (* 3 m)))) (not (divides 6 n)))))
(check-sat)
