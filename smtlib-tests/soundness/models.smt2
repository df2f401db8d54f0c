; A sat needs every assertion evaluated, the quantified ones over other sorts too.
(declare-datatype Suit ((clubs) (hearts) (spades)))
(declare-datatype List ((nil) (cons (head Int) (tail List))))
(declare-fun rank (Suit) Int)
(declare-const a (Array Int Int))
(declare-const l List)
(check-sat-assuming ((forall ((i Int)) (=> (<= 0 i 3) (> (select a i) i)))))
(check-sat-assuming ((exists ((i Int) (k Int)) (and (= (select a i) (* 2 k)) (> k i 5)))))
(check-sat-assuming ((exists ((x Int) (rest List)) (and (= l (cons x rest)) (> x 7) (distinct rest nil)))))
(check-sat-assuming ((forall ((m List)) (=> (= m (tail l)) (= (head m) 4)))))
(check-sat-assuming ((forall ((s Suit)) (exists ((t Suit)) (distinct (rank s) (rank t))))))
; unsat: some suit ranks highest.
(check-sat-assuming ((forall ((s Suit)) (exists ((t Suit)) (< (rank s) (rank t))))))
