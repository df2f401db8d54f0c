; The rules and operators that the solver seldom needs. This proof is not the solver's.
(declare-const n Int)
(declare-const r Real)
(declare-const w (_ BitVec 2))
(assert (and (<= 0 n 9) (= (mod (* n n) 4) 3)))
(check-sat)
