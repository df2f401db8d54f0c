(declare-const p Real)
(declare-const v (_ BitVec 8))
(declare-const mode RoundingMode)
; Symbols that nothing mentions do no harm.
(check-sat)
(check-sat-assuming ((< 0 p 1) (>= (+ (/ p 2) 0.5) 1)))
; These have solutions, so they must not be refuted, though no integer would do.
(check-sat-assuming ((= (* 19 p) 1)))
(check-sat-assuming ((< 0 p 0.000000000000000000001)))
(get-info :reason-unknown)
(check-sat-assuming ((bvugt (bvand v #x0f) (_ bv15 8))))
(check-sat-assuming ((distinct (bvadd v (bvnot v)) #xff)))
(check-sat-assuming ((= (bvadd v #x01) #x00)))
