; Only the labels on the failing path are reported.
(declare-const n Int)
(declare-const l0 Bool)
(declare-const l1 Bool)
(declare-const l2 Bool)
(declare-const l3 Bool)
(assert (not (and
  (=> (! l0 :lblpos +0) (> n 0) (! (or l1 (>= n 1)) :lblneg @1))
  (=> (! l2 :lblpos +2) (<= n 0) (! (or l3 (< n 0)) :lblneg @3)))))
(check-sat)
(labels)
(assert l3)
(check-sat)
