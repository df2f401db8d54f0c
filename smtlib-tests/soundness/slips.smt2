; A slip must not sway the answers after reset-assertions, which keeps options and names.

; With the option, this would be sat.
(set-option :zero-divides-zero yes)
(reset-assertions)
(check-sat-assuming ((divides 0 0)))
(reset)

; With the option, the script's own lcm would still stand, and this would be sat.
(set-option :global-declarations yes)
(push 1)
(define-fun lcm ((a Int) (b Int)) Int 7)
(pop 1)
(check-sat-assuming ((= (lcm 2 3) 7)))
(reset)

; After reset, the option would be off, and this would be unsat.
(set-option :zero-divides-zero true)
(reset now)
(reset-assertions)
(check-sat-assuming ((divides 0 0)))
(reset)

; A lost pop leaves the script's own lcm. That is withdrawn, and x, which is in no scope, stays.
(declare-const x Int)
(push 1)
(define-fun lcm ((a Int) (b Int)) Int 7)
(pop one)
(reset-assertions)
(check-sat-assuming ((= (lcm 2 3) 6)))
(check-sat-assuming ((= x 6)))
(define-fun lcm ((a Int) (b Int)) Int 8)
(check-sat-assuming ((= (lcm 2 3) 8)))
(reset)

; A lost push leaves it too.
(push one)
(define-fun lcm ((a Int) (b Int)) Int 7)
(pop 1)
(reset-assertions)
(check-sat-assuming ((= (lcm 2 3) 6)))
(reset)

; The second definition is refused only because the first was not removed.
(define-fun size () Int 1)
(reset-assertions now)
(define-fun size () Int 2)
(reset-assertions)
(check-sat-assuming ((= size 2)))
(reset)

; An equation that has no solution is lost inside another command, and under a misspelled name.
(declare-const x Int (define-fun-rec next () Int (+ next 1)))
(check-sat)
(reset)
(set-option :global-declarations true)
(push 1)
(define-fun-rex next () Int (+ next 1))
(pop 1)
(check-sat)
(reset)

; A constant that has the name of a command is not taken for that command.
(declare-const reset Bool)
(get-value (reset))
(check-sat)
(reset)

; A lost push has no bearing on global names, unless they became global after it.
(set-option :global-declarations true)
(declare-const x Int)
(push one)
(declare-const x Int)
(reset-assertions)
(check-sat-assuming ((> x 0)))
(reset)
(push 1)
(define-fun lcm ((a Int) (b Int)) Int 7)
(pop one)
(set-option :global-declarations true)
(reset-assertions)
(check-sat-assuming ((= (lcm 2 3) 6)))
(reset)

; The option is changed and changed back while a scope is in doubt.
(set-option :global-declarations true)
(push one)
(set-option :global-declarations false)
(push 1)
(define-fun lcm ((a Int) (b Int)) Int 7)
(pop one)
(set-option :global-declarations true)
(reset-assertions)
(check-sat-assuming ((= (lcm 2 3) 6)))
(reset)

; The outer scope has global names, and the inner one has not.
(set-option :global-declarations true)
(push 1)
(set-option :global-declarations false)
(push 1)
(define-fun lcm ((a Int) (b Int)) Int 7)
(pop one)
(reset-assertions)
(check-sat-assuming ((= (lcm 2 3) 6)))
