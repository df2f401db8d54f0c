; A table and a stride that hash 16 keys with no collision. The least table has 53 slots.
(set-logic QF_LIA)
(set-info :status sat)
(declare-const slots Int)
(declare-const stride Int)
(assert (< 1 stride slots 54))
(assert (= (gcd stride slots) 1))
(assert (distinct (mod (* 3626764237 stride) slots) (mod (* 1806341205 stride) slots) (mod (* 2195908194 stride) slots) (mod (* 2046968324 stride) slots) (mod (* 3900315155 stride) slots) (mod (* 2167613558 stride) slots) (mod (* 1210484339 stride) slots) (mod (* 3246154361 stride) slots) (mod (* 3874773259 stride) slots) (mod (* 1332073689 stride) slots) (mod (* 3134603515 stride) slots) (mod (* 2937688618 stride) slots) (mod (* 432508404 stride) slots) (mod (* 1864753826 stride) slots) (mod (* 3921352636 stride) slots) (mod (* 2048741382 stride) slots)))
(check-sat)
