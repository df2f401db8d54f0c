//! Each tactic fires on a problem that suits it, and the answer is the same without it.

use crate::run;

/// A tactic, assertions over `x`, `y`, `z` and `p`, and the answer.
const CASES: &[(&str, &str, &str)] = &[
    ("solve-equations", "(= x (+ y 1)) (> x z)", "sat"),
    ("recover-ite", "(=> p (= x y)) (=> (not p) (= x z)) (> x y z)", "unsat"),
    ("domain-bounds", "(or (= x 1) (= x 5) (= x 9)) (> (+ x y) 12) (< y 3)", "unsat"),
    ("lift-ite", "(= (ite p 1 (ite (> x 0) 2 3)) 3) (> x 0)", "unsat"),
    ("euclid-steps", "(distinct (gcd x y) (gcd (ite p (- x y) x) (ite p y (- y x))))", "unsat"),
    ("zero-one", "(<= 0 x 1) (<= 0 y 1) (<= 0 z 1) (>= (+ x y z) 1)", "sat"),
    ("point-phases", "(or (> x y) (> y z))", "sat"),
    ("bound-propagation", "(> x 3) (> y 3) (or p (< (+ x y) 5))", "sat"),
    ("gcd-test", "(= (+ (* 6 x) (* 9 y)) (* 2 z)) (<= 1 z 2)", "unsat"),
    ("gomory-cuts", "(<= 5 (- (* 977 x) (* 610 y)) 11) (<= 2 (- (* 979 x) (* 607 y)) 8)", "unsat"),
    ("cube-test", "(>= (+ (* 2 x) (* 3 y)) 7) (>= (- (* 5 x) (* 2 y)) 4)", "sat"),
    ("size-lemmas", "(divides x y) (< 0 y x)", "unsat"),
    ("module-bounds", "(divides x y) (divides y z) (not (divides x z))", "unsat"),
    ("early-local", "(= 1 (gcd x y) (gcd (+ x 1) y) (gcd x (+ y 1)) (gcd (+ x 1) (+ y 1)))", "unsat"),
    ("intervals", "(> x 9) (divides x y) (divides (+ x 1) y) (< 0 y 100)", "unsat"),
    (
        "finite-domain",
        "(< 1000 x 1100) (< 2150 y 2170) (divides (+ x 300) (+ y 50 z)) (<= 0 z 200) (> (gcd x z) 1)",
        "unsat",
    ),
    ("small-models", "(= (gcd x y) 2) (distinct x y)", "sat"),
    ("repair", "(= (gcd x y) 1009) (> (+ x y) 100000) (> x y 0)", "sat"),
    ("far-bounds", "(< 0 (* 2 x) y (* 3 x) 9223372036854775807) (divides x y)", "unsat"),
    ("shrink-conflicts", "(divides 11 y) (= (+ 0 z y) 0) (divides z (abs x)) (divides (+ 3 x z) 2)", "unsat"),
];

fn solve(flags: &[&str], assertions: &str, tactic: &str) -> (String, u64) {
    let declarations =
        "(declare-const x Int) (declare-const y Int) (declare-const z Int) (declare-const p Bool)";
    let output = run(
        &[flags, &["--stats"]].concat(),
        format!("{declarations} (assert (and {assertions})) (check-sat)"),
    );
    let statistics = String::from_utf8(output.stderr).unwrap();
    let count = statistics.lines().find_map(|line| line.strip_prefix(tactic)).unwrap();
    (String::from_utf8(output.stdout).unwrap().trim().to_string(), count.trim().parse().unwrap())
}

#[test]
fn each_tactic_fires_and_changes_no_answer() {
    assert!(bezout::Options::tactic_names().eq(CASES.iter().map(|case| case.0)));
    let mut silent = Vec::new();
    for &(tactic, assertions, answer) in CASES {
        let (verdict, count) = solve(&[], assertions, tactic);
        assert_eq!(verdict, answer, "{tactic}");
        silent.extend((count == 0).then_some(tactic));
        for off in [tactic, "all"] {
            assert_eq!(solve(&["--without", off], assertions, tactic), (answer.to_string(), 0), "{tactic}");
        }
    }
    assert_eq!(silent, [""; 0]);
}
