; Meshing gears wear evenly if their tooth counts are coprime. Find the smallest train with a ratio
; between 2.45 and 2.5 in which every pair is.
(declare-const pinion Int)
(declare-const idler Int)
(declare-const wheel Int)
(assert (< 17 pinion idler wheel))
(assert (<= (* 245 pinion) (* 100 wheel) (* 250 pinion)))
(assert (= 1 (gcd pinion idler) (gcd idler wheel) (gcd pinion wheel)))
(minimize (+ pinion idler wheel))
(check-sat)
(get-model)
