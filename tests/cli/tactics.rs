//! Each tactic fires on a problem that suits it, and the answer is the same without it.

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
    ("recover-gcd", "(= (+ (* x k) (* y l)) 1) (divides 2 x) (divides 2 y)", "unsat"),
    ("factors-divide", "(= (* x y) (+ (* x z) 1)) (> x 1) (> y z)", "unsat"),
    ("order-lemmas", "(> x y 0) (> z 0) (> k 0) (< (+ (* x z) k) (* y z))", "unsat"),
    ("small-factors", "(= (+ (* x x y) (* y z z) (* z k k)) 1234) (> x y z k)", "sat"),
    ("ideals", "(= (gcd x y) 1) (divides x (* y z)) (not (divides x z))", "unsat"),
    ("residues", "(= (+ (* x x) (* y y)) (+ (* 4 z) 3))", "unsat"),
    ("inequality-products", "(> z 0) (<= x y) (> (div x z) (div y z))", "unsat"),
    ("difference-logic", "(< x y z) (< z (+ x 2))", "unsat"),
    ("lazy-rows", "DENSE", "sat"),
    ("crash", "WINDOWS", "sat"),
    ("flatten-ite", "(> (ite p x (ite (> x 0) y (ite (> y 0) z k))) l)", "sat"),
    ("spread", "(= (f x) 1) (= (f y) 2) (= (f z) 3)", "sat"),
    ("local-search", "(> x 5) (divides x y) (> y 7)", "sat"),
    (
        "merge-congruences",
        "(= 1 (mod x 2) (mod x 3) (mod x 5) (mod x 7) (mod x 11) (mod x 13) (mod x 17) (mod x 19))",
        "sat",
    ),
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
    (
        "quotient-lemmas",
        "(< 1 x y z k l 999983) (> l 999900) (divides x y) (divides y z) (divides z k) (divides k l) (> x 900)",
        "unsat",
    ),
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
        "LOOP" => {
            let step = |i: usize| {
                format!(
                    "(> v{b} 0) (= v{} (ite (> v{i} 99) (mod v{i} v{b}) (- v{b} (mod v{i} v{b}))))",
                    i + 2,
                    b = i + 1
                )
            };
            repeat(5, &step) + "(distinct (gcd v0 v1) (gcd v5 v6))"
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
fn each_tactic_fires_and_changes_no_answer() {
    assert!(bezout::Options::tactic_names().eq(CASES.iter().map(|case| case.0)));
    let mut silent = Vec::new();
    for &(tactic, assertions, answer) in CASES {
        // These two come first, and would leave nothing for some others to do.
        let earlier = ["local-search", "chains"]
            .into_iter()
            .filter(|&other| other != tactic)
            .collect::<Vec<_>>()
            .join(",");
        let (verdict, count) = solve(&["--without", &earlier], assertions, tactic);
        assert_eq!(verdict, answer, "{tactic}");
        silent.extend((count == 0).then_some(tactic));
        for off in [tactic, "all"] {
            // Outside the decided ring, a problem may need its tactic to end.
            let (verdict, count) = solve(&["--without", off, "rlimit=20000000"], assertions, tactic);
            assert!(count == 0 && [answer, "unknown"].contains(&verdict.as_str()), "{tactic}");
        }
    }
    assert_eq!(silent, [""; 0]);
}
