; Two uses of one quantified formula do not share its variable.
(declare-sort Node 0)
(declare-fun link (Node Node) Bool)
(declare-fun next (Node) Node)
(declare-const root Node)
(define-fun has-child ((n Node)) Bool (exists ((child Node)) (link n child)))
(define-fun has-room ((low Int) (high Int)) Bool (exists ((middle Int)) (< low middle high)))
; unsat: the root is a child of (next n).
(check-sat-assuming ((exists ((n Node)) (and (has-child n) (link (next n) root) (not (has-child (next n)))))))
; sat, and the witnesses confirm the model.
(check-sat-assuming ((exists ((n Node)) (and (has-child n) (has-child (next n)) (not (link n root))))))
; sat, with different values for the middle.
(check-sat-assuming ((exists ((k Int)) (and (has-room k (+ k 2)) (has-room (+ k 7) (+ k 9))))))
; unsat: the second use of a formula that a let names.
(check-sat-assuming ((exists ((k Int)) (let ((room (has-room 0 k))) (and room (= (ite room 1 k) 3))))))
(reset)
; A use in the argument of another. The inner one is false, and so the outer one asks for c <= 0.
(declare-const c Int)
(define-fun above ((limit Int)) Bool (forall ((x Int)) (=> (> (* 2 x) 0) (> (* 3 x) (+ limit 2)))))
(check-sat-assuming ((above (ite (above 9) 9 c)) (> c 0)))
(check-sat-assuming ((above (ite (above 9) 9 c)) (> c (- 1))))
(get-value (c))
