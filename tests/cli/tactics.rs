//! Each tactic fires on a problem that suits it, and without it the answer is the same or is `unknown`.

use crate::run;

/// A tactic, assertions over integers, the Boolean `p` and the function `f`, and the answer.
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
    ("recover-gcd", "(= (+ (* x k) (* y l)) z) (= x (* z v0)) (= y (* z v1)) (> z 0) (< 0 x z)", "unsat"),
    ("factors-divide", "(= (* x x y) 1000000007) (> x 1)", "unsat"),
    ("order-lemmas", "(> x y 3) (> z 2) (= (* x z) (+ (* y z) (* k k) 5)) (> k 4)", "sat"),
    ("small-factors", "(= (+ (* x x y) (* y z z) (* z k k)) 1234) (> x y z k)", "sat"),
    ("ideals", "(= (gcd x y) 1) (divides x (* y z)) (not (divides x z))", "unsat"),
    ("residues", "(= (+ (* x x) (* y y)) (+ (* 4 z) 3))", "unsat"),
    ("inequality-products", "(> z 0) (<= x y) (> (div x z) (div y z))", "unsat"),
    ("difference-logic", "(< x y z) (< z (+ x 2))", "unsat"),
    ("lazy-rows", "DENSE", "sat"),
    ("crash", "WINDOWS", "sat"),
    ("flatten-ite", "(> (ite p x (ite (> x 0) y (ite (> y 0) z k))) l)", "sat"),
    ("spread", "(= (f x) 1) (= (f y) 2) (= (f z) 3) (= (f k) 4) (= (f l) 5) (= (f w) 6)", "sat"),
    ("local-search", "(> x 5) (divides x y) (> y 7)", "sat"),
    ("merge-congruences", "RESIDUES", "sat"),
    ("signs", "(> y 0) (>= (mod x y) y)", "unsat"),
    ("cut-points", "LOOP", "unsat"),
    ("chains", "(divides x y) (divides y z) (not (divides x z))", "unsat"),
    (
        "prime-cases",
        "(> (gcd x 6) 1) (> (gcd (+ x 1) 6) 1) (> (gcd (+ x 2) 6) 1) (> (gcd (+ x 3) 6) 1)",
        "unsat",
    ),
    (
        "order-powers",
        "(divides x 4096) (divides y 4096) (divides z 4096) (divides w 4096) (>= x y z w 1) (divides x k) (divides y l) (not (divides w (+ k l z)))",
        "unsat",
    ),
    ("quotient-lemmas", "PATH", "unsat"),
    ("counterexamples", "(< (+ x 6) y) (forall ((u Int)) (or (< (* 5 u) x) (> (* 5 u) y)))", "unsat"),
];

/// The assertions of a case, which are too long to write out if they go by a name.
fn expanded(assertions: &str) -> String {
    let repeat = |count: usize, part: &dyn Fn(usize) -> String| (0..count).map(part).collect::<String>();
    match assertions {
        "DENSE" => repeat(30, &|i| {
            format!(
                "(>= (+ v{i} (* 2 v{})) (+ v{} {i})) (<= v{i} {})",
                (i + 1) % 30,
                (7 * i + 3) % 30,
                40 + i
            )
        }),
        "WINDOWS" => repeat(90, &|i| format!("(<= 5 (+ v{i} v{} v{}) 9)", i + 1, i + 2)),
        "RESIDUES" => repeat(9, &|i| format!("(divides {} (+ x 1))", i + 2)),
        "PATH" => {
            repeat(12, &|i| format!("(= v{c} (mod v{i} v{})) (> v{c} 0)", i + 1, c = i + 2))
                + "(> v0 v1 0) (= v0 1036)"
        }
        "LOOP" => {
            let step = |i: usize| {
                let (b, r) = (format!("v{}", i + 1), format!("(mod v{i} v{})", i + 1));
                format!("(> {b} 0) (= v{} (ite (<= (* 2 {r}) {b}) {r} (- {b} {r})))", i + 2)
            };
            repeat(6, &step) + "(distinct (gcd v0 v1) (gcd v6 v7))"
        }
        _ => assertions.into(),
    }
}

fn solve(flags: &[&str], assertions: &str, tactic: &str) -> (String, u64) {
    let names =
        ["x", "y", "z", "k", "l", "w"].map(String::from).into_iter().chain((0..99).map(|i| format!("v{i}")));
    let declarations = names.map(|name| format!("(declare-const {name} Int)")).collect::<String>()
        + "(declare-const p Bool) (declare-fun f (Int) Int)";
    let assertions = expanded(assertions);
    let output = run(
        &[flags, &["--stats"]].concat(),
        format!("{declarations} (assert (and {assertions})) (check-sat)"),
    );
    let statistics = String::from_utf8(output.stderr).unwrap();
    let count = statistics.lines().find_map(|line| line.strip_prefix(tactic)).unwrap();
    (String::from_utf8(output.stdout).unwrap().trim().to_string(), count.trim().parse().unwrap())
}

#[test]
fn each_tactic_fires() {
    assert!(bezout::Options::tactic_names().eq(CASES.iter().map(|case| case.0)));
    for &(tactic, assertions, answer) in CASES {
        // These come first, and would leave nothing for the tactic to do.
        let earlier = match tactic {
            "local-search" => "chains",
            "chains" => "local-search",
            "order-lemmas" => "local-search,small-factors",
            _ => "local-search,chains",
        };
        let (verdict, count) = solve(&["--without", earlier], assertions, tactic);
        assert_eq!(verdict, answer, "{tactic}");
        assert!(count > 0, "{tactic} did not fire");
    }
}

#[test]
#[ignore = "slow unless optimised; .ci/run includes it"]
fn no_tactic_turns_a_verdict_round() {
    let mut undecided = Vec::new();
    for &(tactic, assertions, answer) in CASES {
        for off in [tactic, "all"] {
            // Outside the decided fragment, a problem may need its tactic to end.
            let (verdict, count) = solve(&["--without", off, "rlimit=300000"], assertions, tactic);
            assert!(count == 0 && [answer, "unknown"].contains(&verdict.as_str()), "{tactic}");
            if verdict != answer {
                undecided.push(format!("{tactic} without {off}"));
            }
        }
    }
    assert_eq!(undecided.len(), 13, "the runs that need their tactic have changed: {undecided:?}");
}
