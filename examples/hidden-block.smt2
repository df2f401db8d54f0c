; A lattice point is hidden from the origin if its coordinates share a factor.
; Find the nearest block of 2 by 2 hidden points.
(declare-const x Int)
(declare-const y Int)
(define-fun hidden ((i Int) (j Int)) Bool (> (gcd (+ x i) (+ y j)) 1))
(assert (and (<= 1 x y) (hidden 0 0) (hidden 0 1) (hidden 1 0) (hidden 1 1)))
(minimize (+ x y))
(check-sat)
(get-value (x y))
