//! The command line.

use crate::{replies, run};

#[test]
fn the_flags_that_clients_pass_to_other_solvers_are_accepted() {
    let lines = [
        "-nw -in -smt2 -T:60 -t:9000 sat.random_seed=42 nlsat.randomize=false smt.random_seed=42 rlimit=1000000",
        "-q --no-interactive --lang smt2 --produce-models --incremental --nl-cov --stats-internal --tlimit=9000 --rlimit 1000000",
        "--lang=smt2 --ext-rew-prep=use --mbqi --full-saturate-quant --no-strict-parsing --no-condense-function-values",
        "--incremental --interactive --timeout=9 --smt2-model-format",
    ];
    for line in lines {
        assert_eq!(replies(&line.split(' ').collect::<Vec<_>>(), "(check-sat)"), "sat\n");
    }
    assert_eq!(replies(&["-version"], ""), format!("bezout {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn a_bad_flag_or_a_missing_file_is_reported() {
    for argument in ["--no-such-flag", "--timeout=soon", "no-such-file.smt2"] {
        let output = run(&[argument], "");
        assert!(
            output.status.code() == Some(2)
                && String::from_utf8_lossy(&output.stderr).contains(argument.split('=').next().unwrap())
        );
    }
}

#[test]
fn help_completions_and_the_man_page_name_the_flags() {
    for arguments in [&["--help"][..], &["--completions", "bash"], &["--man-page"]] {
        let text = replies(arguments, "");
        assert!(
            ["timeout", "memory", "seed", "stats", "model", "threads"].iter().all(|flag| text.contains(flag))
        );
    }
}

#[test]
fn models_and_explanations_can_follow_the_verdict() {
    let script = "(declare-const x Int) (assert (and (= x 3) (= (div x 0) 1))) (check-sat)";
    let refined =
        "(refine-fun div ((x!0 Int) (x!1 Int)) Int (ite (= x!1 0) (ite (= x!0 3) 1 0) (div x!0 x!1)))";
    assert_eq!(
        replies(&["--model", "--refine-division"], script),
        format!("sat\n(\n  (define-fun x () Int 3)\n  {refined}\n)\n")
    );
    let script = "(declare-const x Int) (assert (= (gcd (* 2 x) 6) 3)) (check-sat)";
    assert!(replies(&["--explain"], script).ends_with("; Involves (= (gcd (* 2 x) 6) 3)\n"));
}

#[test]
fn the_reference_engine_says_when_a_conjunction_is_outside_its_classes() {
    let ask = |formula| {
        let script = format!(
            "(declare-const x Int) (declare-const y Int) (assert {formula}) (check-sat) (get-info :reason-unknown)"
        );
        replies(&["--engine", "reference"], script)
    };
    assert!(ask("(and (> x 1) (divides x y) (divides (+ x 1) y))").starts_with("sat"));
    assert!(ask("(= (gcd x y) (gcd (+ x 2) y) 6)").starts_with("unsat"));
    assert!(
        ask("(and (divides x y) (divides (+ y 1) x))")
            .starts_with("unknown\n(:reason-unknown \"incomplete: the reference engine")
    );
}

#[test]
fn a_portfolio_gives_the_same_verdict() {
    // Seven pigeons in six holes outlast the main search's head start.
    let declarations: String =
        (0..7).map(|i| format!("(declare-const p{i} Int) (assert (<= 1 p{i} 6))")).collect();
    let script = format!(
        "{declarations} (push) (assert (distinct p0 p1 p2 p3 p4 p5 p6)) (check-sat) (pop) (check-sat)"
    );
    assert_eq!(replies(&["--threads", "3"], script), "unsat\nsat\n");
}
