; Division by zero is any function of the dividend, and has nothing to do with mod by zero.
(declare-const x Int)
(declare-const y Int)
(assert (and (= x 1) (= (div x 0) 5) (= (mod x y) 7) (= y 0)))
(check-sat)
(get-model)
(check-sat-assuming ((distinct (div 1 0) 5)))
