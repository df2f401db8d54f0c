//! The three ways to a proof, and what is said of its holes.

use crate::{replies, run};
use bezout_check::Checker;
use std::fs::{read_dir, read_to_string};

const SCRIPT: &str = "(declare-const x Int) (check-sat) (assert (> (gcd x (+ x 1)) 1)) (check-sat)";
/// The solver knows this for the gcd, by an induction that the checker cannot follow.
const WITH_HOLE: &str = "(define-fun-rec g ((a Int) (b Int)) Int (ite (= b 0) a (g b (mod a b))))
    (declare-const x Int) (assert (> x 0)) (declare-const y Int) (assert (> y 0))
    (assert (not (divides (g x y) x))) (check-sat)";

#[test]
fn the_flag_writes_a_proof_of_each_unsat() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("all.proof");
    let scripts = read_dir("checker/tests/proofs").unwrap().map(|entry| entry.unwrap().path());
    for script in
        scripts.filter(|path| path.extension().unwrap() == "smt2").map(|path| read_to_string(path).unwrap())
    {
        let said = replies(&["--proof", path.to_str().unwrap()], &script);
        let report = Checker::default().check(&script, &read_to_string(&path).unwrap()).unwrap();
        let refuted: Vec<usize> =
            said.lines().zip(1..).filter(|pair| pair.0 == "unsat").map(|pair| pair.1).collect();
        assert!(report.is_complete() && report.refuted == refuted, "{report:?} {script}");
        assert_eq!(replies(&["--check-proofs"], &script), said);
    }
    assert_eq!(read_dir(directory.path()).unwrap().count(), 1);
}

#[test]
fn get_proof_gives_the_same() {
    let script = format!("(set-option :produce-proofs true) {SCRIPT} (get-proof)");
    let said = replies(&[], &script);
    let report = Checker::default().check(&script, said.strip_prefix("sat\nunsat\n").unwrap()).unwrap();
    assert!(report.is_complete() && report.refuted == [2]);
    assert_eq!(replies(&[], format!("{SCRIPT} (get-proof)")), "sat\nunsat\nunsupported\n");
}

#[test]
fn a_hole_is_marked_and_is_no_checked_unsat() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("hole.proof");
    let output = run(&["--proof", path.to_str().unwrap()], WITH_HOLE);
    assert!(
        output.stdout == b"unsat\n" && String::from_utf8(output.stderr).unwrap().contains("recursive-gcd")
    );
    let report = Checker::default().check(WITH_HOLE, &read_to_string(&path).unwrap()).unwrap();
    assert!(report.holes.contains_key("recursive-gcd"));
    let checked = run(&["--check-proofs"], format!("{WITH_HOLE} (get-info :reason-unknown)"));
    let said = String::from_utf8(checked.stdout).unwrap();
    assert!(said.starts_with("unknown\n") && said.contains("holes"), "{said}");
}

#[test]
fn a_path_that_cannot_be_written_is_refused_at_once() {
    let output = run(&["--proof", "no/such/directory/p"], SCRIPT);
    assert!(!output.status.success() && output.stdout.is_empty(), "{output:?}");
}

#[test]
fn steps_of_euclids_algorithm_are_proved_one_by_one() {
    let script = read_to_string("benchmarks/euclid/euclid-4.smt2").unwrap();
    assert_eq!(replies(&["--check-proofs"], script), "unsat\n");
}

#[test]
fn the_range_of_a_shared_tree_is_proved_node_by_node() {
    let level = |i: usize| {
        let [a, b] = ["a", "b"].map(|side| format!("(ite {side}{i} s{} t{})", i - 1, i - 1));
        format!(
            "(declare-const a{i} Bool) (declare-const b{i} Bool) (define-const s{i} Int {a}) (define-const t{i} Int {b})"
        )
    };
    let levels: String = (1..200).map(level).collect();
    let script =
        format!("(define-const s0 Int 3) (define-const t0 Int 8) {levels} (assert (> s199 8)) (check-sat)");
    assert_eq!(replies(&["--check-proofs", "rlimit=100000"], script), "unsat\n");
}

#[test]
fn an_equation_with_a_real_witness_is_always_solvable_and_that_has_a_proof() {
    let script =
        "(declare-const r Real) (assert (not (exists ((third Real)) (= r (* 3.0 third))))) (check-sat)";
    assert_eq!(replies(&["--check-proofs"], script), "unsat\n");
}
