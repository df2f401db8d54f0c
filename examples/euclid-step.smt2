; One step of Euclid's algorithm keeps the gcd. "unsat" says that there is no counterexample.
(declare-const a Int)
(declare-const b Int)
(assert (> b 0))
(assert (distinct (gcd a b) (gcd b (mod a b))))
(check-sat)
