; Task periods within their tolerances, each dividing the next, with the longest base period.
(declare-const sensor Int)
(declare-const control Int)
(declare-const logging Int)
(assert (and (<= 18 sensor 25) (<= 90 control 98) (<= 460 logging 500)))
(assert (and (divides sensor control) (divides control logging)))
(maximize sensor)
(check-sat)
(get-model)
