//! Limits and interrupts. Each leaves the solver usable.

use crate::{ENDLESS, piped, replies};

fn stopped_by(flag: &str) -> String {
    replies(&[flag], format!("(push) {ENDLESS} (check-sat) (get-info :reason-unknown) (pop) (check-sat)"))
}

#[test]
fn time_limits_give_unknown() {
    for flag in ["--timeout=0.3", "-t:300", "--tlimit-per=300"] {
        assert_eq!(stopped_by(flag), "unknown\n(:reason-unknown timeout)\nsat\n");
    }
    for flag in ["-T:0.1", "--tlimit=100"] {
        assert_eq!(stopped_by(flag), "unknown\n(:reason-unknown timeout)\nunknown\n");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_memory_limit_gives_unknown() {
    let script = format!(
        "(push) {ENDLESS} (set-option :memory-max-size 1) (check-sat) (get-info :reason-unknown) (set-option :memory-max-size 0) (pop) (check-sat)"
    );
    assert_eq!(replies(&[], script), "unknown\n(:reason-unknown memout)\nsat\n");
}

#[test]
fn a_stopped_optimisation_keeps_its_best_model() {
    let script =
        ENDLESS.replace("(< 1 n", "(< 0 n") + "(maximize n) (check-sat) (get-objectives) (get-value (n))";
    assert_eq!(
        replies(&["rlimit=3000000"], script),
        "unknown\n(objectives\n (n (interval 1 oo))\n)\n((n 1))\n"
    );
}

#[test]
#[cfg(unix)]
fn ctrl_c_stops_the_check_and_not_the_session() {
    use std::io::{BufRead, BufReader, Write};
    let mut child = piped(&["-v"]);
    let script = format!("(push) {ENDLESS} (check-sat) (get-info :reason-unknown) (pop) (check-sat)");
    child.stdin.take().unwrap().write_all(script.as_bytes()).unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(log.next().unwrap().unwrap().starts_with("; searching"));
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(child.wait_with_output().unwrap().stdout, b"unknown\n(:reason-unknown interrupted)\nsat\n");
}

#[test]
fn sizes_past_a_stated_limit_are_refused() {
    for script in [format!("(assert (> {} 0))", "9".repeat(100_001)), "(push 1000001)".into()] {
        assert!(replies(&[], script).lines().next().unwrap().contains("limit exceeded"));
    }
}

/// Definitions whose last one expands to 2^40 terms.
fn doubling() -> String {
    let links: String =
        (0..40).map(|i| format!("(define-fun f{} ((x Int)) Int (f{i} (f{i} x)))", i + 1)).collect();
    format!("(define-fun f0 ((x Int)) Int (+ x 1)) {links}")
}

#[test]
fn work_outside_the_search_is_under_the_limits_and_loses_nothing() {
    let names = |count: usize| (0..count).map(|i| format!("(declare-const y{i} Int)")).collect::<String>();
    let growth: String =
        (0..200).map(|i| format!("(assert (= y{} (* (+ (** 5 100000) {i}) y{i})))", i + 1)).collect();
    let spread: String =
        (0..1900i64).map(|i| format!("(+ (* {} y0) (* {i} y1) {})", i * i, i * i * i)).collect();
    let problems = [
        format!("{} (assert (> (f40 x) 0))", doubling()),
        format!("{} {growth} (assert (> y200 0))", names(201)),
        format!("{} (assert (distinct {spread}))", names(2)),
        format!("(assert (= x (** 7 100000))) (assert (= (* 0 {0}) (* 0 (* {0}))))", "x ".repeat(500)),
    ];
    for problem in problems {
        let script =
            format!("(declare-const x Int) (push) {problem} (check-sat) (pop) (assert (< x x)) (check-sat)");
        let text = replies(&["--timeout=0.5", "--memory=80"], script);
        assert!(matches!(text.as_str(), "unknown\nunsat\n" | "sat\nunsat\n"), "{text}");
    }
}

#[test]
fn an_assertion_that_a_limit_cut_short_counts_in_later_checks() {
    let script = format!(
        "{} (declare-const x Int) (set-option :timeout 1) (assert (< (f17 x) x)) (push) (check-sat) (set-option :timeout 0) (check-sat) (pop) (check-sat)",
        doubling()
    );
    assert!(replies(&[], script).ends_with("unsat\nunsat\n"));
}

#[test]
fn a_check_that_gives_up_is_split_on_a_formula_a_range_or_a_residue() {
    let split = |script: &str| {
        let said = replies(&["rlimit=50"], format!("{script} (check-sat) (get-info :split)"));
        said.strip_prefix("unknown\n(:split ").unwrap_or_else(|| panic!("{said}")).to_string()
    };
    let pigeons =
        std::fs::read_to_string("benchmarks/pigeons/pigeons-6.smt2").unwrap().replace("(check-sat)", "");
    assert!(split(&pigeons).starts_with("(= p"));
    assert!(split(ENDLESS).starts_with("(<= n 2"));
    let cubes = "(declare-const x Int) (declare-const y Int) (declare-const z Int)
        (assert (= (+ (* x x x) (* y y y) (* z z z)) 33))";
    assert!(split(cubes).starts_with("(< (mod "));
}

#[test]
fn the_induction_that_looks_for_a_gcd_is_under_the_limits() {
    // The induction is all that can refute this, and a limit that is met before it starts must prevent it.
    let script = |first: u64| {
        format!(
            "(set-option :rlimit {first})
            (define-fun-rec g ((a Int) (b Int)) Int (ite (= b 0) (abs a) (g b (mod a b))))
            (set-option :rlimit 100000) (declare-const x Int) (declare-const y Int)
            (assert (distinct (g x y) (gcd x y))) (check-sat)"
        )
    };
    assert_eq!(replies(&[], script(0)), "unsat\n");
    assert_eq!(replies(&[], script(1)), "unknown\n");
}

#[test]
fn a_value_whose_text_is_too_long_is_refused() {
    let tree = (0..80).fold("leaf".to_string(), |inner, _| format!("(twice {inner})"));
    let script = format!(
        "(declare-datatype Tree ((leaf) (fork (left Tree) (right Tree))))
        (define-fun twice ((t Tree)) Tree (fork t t)) (check-sat) (eval {tree}) (eval (twice (twice leaf)))"
    );
    let text = replies(&[], script);
    assert!(text.ends_with("memout\")\n(fork (fork leaf leaf) (fork leaf leaf))\n"), "{text}");
}

/// Three cubes can add up to 33, but only those of numbers that no search here reaches.
const HARD_VALUE: &str = "(check-sat)
(get-value ((exists ((a Int) (b Int) (c Int)) (= (+ (* a a a) (* b b b) (* c c c)) 33))))";

#[test]
#[ignore = "slow unless optimised; .ci/run includes it"]
fn the_limit_on_work_covers_assertions_and_values() {
    let ranges =
        ["a", "b", "c", "d"].map(|name| format!("(forall (({name} Int)) (=> (<= 0 {name} 200) ")).concat();
    let assertion = format!(
        "(declare-fun p (Int Int Int Int) Bool) (push) (assert {ranges} (p a b c d) {})
        (check-sat) (get-info :reason-unknown) (pop) (check-sat)",
        "))".repeat(4)
    );
    assert_eq!(replies(&["rlimit=1000"], assertion), "unknown\n(:reason-unknown resourceout)\nsat\n");
    assert_eq!(
        replies(&["rlimit=1000"], HARD_VALUE),
        "sat\n(error \"line 2 column 1: stopped: resourceout\")\n"
    );
}

#[test]
fn a_value_ends_at_the_deadline_despite_a_longer_timeout() {
    let expected = "sat\n(error \"line 2 column 1: stopped: timeout\")\n";
    assert_eq!(replies(&["--deadline=3", "--timeout=1000000"], HARD_VALUE), expected);
}
