; Rounding an address up to an alignment that is only known at run time.
(declare-const address Int)
(declare-const align Int)
(assert (<= 0 address 18446744073709551615))
(assert (<= 1 align 4096))
(define-const padding Int (mod (- address) align))

; The padded address is always aligned.
(check-sat-assuming ((not (divides align (+ address padding)))))

; A tempting shortcut pads by a whole block when the address is aligned already.
(define-const shortcut Int (- align (mod address align)))
(check-sat-assuming ((distinct shortcut padding) (> address 0) (> align 1)))
(get-value (address align padding shortcut))
