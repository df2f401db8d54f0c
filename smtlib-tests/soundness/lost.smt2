; What a script has lost, by a limit or by reset-assertions, must not sway a later answer.

; A refused push does no harm until the pop that was meant for it.
(push 1)
(assert false)
(push 1000000)
(push 1)
(pop 1)
(check-sat)
(pop 1)
(check-sat)
(reset)

; The same where the pop finds no scope, so that the assertion stays.
(push 1000001)
(assert false)
(pop 1)
(check-sat)
(reset)

; This equation has no solution, and is refused only for the width.
(define-fun-rec c () Int (+ c 1 (bv2nat (_ bv0 5000))))
(check-sat)
(reset)

; An old recursive function has no equation, but it bounds x all the same: the maximum is 6, and not oo.
(define-fun-rec sum ((n Int)) Int (ite (<= n 0) 0 (+ n (sum (- n 1)))))
(reset-assertions)
(declare-const x Int)
(assert (<= x (sum 3)))
(maximize x)
(check-sat)
(get-objectives)
(reset)

; An old recursive function ends with the name that it was built on.
(declare-const c Int)
(define-fun-rec always ((n Int)) Int c)
(reset-assertions)
(define-fun c () Int 5)
(assert (distinct (always 0) c))
(check-sat)
(reset)

; An old definition ends with the overload that it was built on, which is not the newest.
(declare-const x Int)
(define-fun k () Int x)
(declare-const x Bool)
(define-fun q () Bool (as x Bool))
(reset-assertions)
(declare-const x Bool)
(declare-const x Int)
(check-sat-assuming ((distinct q (as x Bool))))
(assert (distinct k (as x Int)))
(check-sat)
(reset)

; An overloaded selector is no such function, so a definition that used it stays.
(declare-datatype Door ((door (id Int))))
(define-fun opens ((d Door)) Bool (= (id d) 7))
(declare-datatype Key ((key (id Int))))
(reset-assertions)
(check-sat-assuming ((opens (door 7))))
(reset)

; An old definition that was used in a scope brings back its parts again after that scope.
(declare-const x Int)
(define-fun k () Int x)
(reset-assertions)
(push 1)
(declare-const x Int)
(assert (= k 1))
(pop 1)
(assert (= k 5))
(check-sat)
(get-model)
(reset)

; A global equation that was refused forbids sat after its scope too.
(set-option :global-declarations true)
(push 1)
(define-fun-rec c () Int (+ c 1 (bv2nat (_ bv0 5000))))
(pop 1)
(check-sat)
(reset-assertions)
(check-sat)
(reset)

; After a lost pop, nothing is known of an optimum, even if the check ends as unknown by itself.
(declare-const x Int)
(declare-const y Int)
(declare-const a (Array Int Int))
(assert (and (<= x 10) (= (select a 0) 0)))
(push 1)
(assert (<= x 3))
(pop 1 1)
(maximize x)
(maximize y)
(check-sat)
(get-objectives)
(reset)

; A lost option counts in each of its spellings.
(set-option :zero_divides_zero 1)
(assert (divides 0 0))
(check-sat)
(reset)

; An option that would change a meaning is not taken in silence.
(set-option :rewriter.hi_div0 true)
(set-option :rewriter.hi_div0 false)

; Each store copies its array, so evaluating these takes quadratic work and memory. The second passes the budget
; for confirming a candidate.
(define-fun-rec filled ((n Int)) (Array Int Int)
  (ite (<= n 0) ((as const (Array Int Int)) 0) (store (filled (- n 1)) n n)))
(check-sat-assuming ((= (select (filled 20) 3) 3)))
(check-sat-assuming ((= (select (filled 4000) 3) 3)))
