(define-fun square ((x Int)) Int (* x x))
(define-fun f ((x Int)) Int (square (square (square (square x)))))
(assert (> (f (f (f (f (f 3))))) 0))
(assert (> (** 2 1000000) 0))
