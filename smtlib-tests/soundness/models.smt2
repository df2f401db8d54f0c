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
; A datatype is opaque by its own fields, and not by those of one that was declared with it.
(declare-datatypes ((Reading 0) (Log 0) (Shelf 0))
  (((reading (level Real) (log Log))) ((empty) (entry (older Log))) ((shelf (logs (Array Int Log))))))
(declare-const s Shelf)
(check-sat-assuming ((distinct (select (logs s) 0) empty)))
; unsat: some suit ranks highest.
(check-sat-assuming ((forall ((s Suit)) (exists ((t Suit)) (< (rank s) (rank t))))))
; A number that is too long to work out does not matter where the formula holds without it.
(define-fun fourth ((k Int)) Int (let ((square (* k k))) (* square square)))
(define-fun tower ((k Int)) Int (fourth (fourth (fourth (fourth k)))))
(check-sat-assuming
  ((exists ((i Int)) (and (> (select a i) 0) (> i 2) (or (> i 0) (> (tower (tower (tower (tower i)))) 0))))))
