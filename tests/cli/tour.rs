//! The manual's tour shows what the solver really prints.

use crate::{replies, run};

const TOUR: &str = include_str!("../../docs/tour.md");

/// The text from just after `start` to the end of its block of code.
fn shown_after(start: &str) -> &'static str {
    TOUR.split_once(start).unwrap().1.split_once("```").unwrap().0
}

#[test]
fn the_counters_the_model_and_the_proof_are_as_shown() {
    let script = shown_after("```smt2\n");
    let counters = String::from_utf8(run(&["--stats"], script).stderr).unwrap();
    let busy: Vec<&str> =
        counters.lines().filter(|line| !line.ends_with(" 0") && !line.contains("steps")).collect();
    assert_eq!(busy, Vec::from_iter(shown_after("-e steps\nsat\n").lines()));
    assert_eq!(replies(&["--model"], script), shown_after("$ bezout --model tour.smt2\n"));

    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("tour.proof");
    replies(&["--proof", path.to_str().unwrap()], format!("{script}(assert (<= y x)) (check-sat)"));
    let uncommented = shown_after("```text\n").lines().map(|line| line.split(';').next().unwrap().trim_end());
    assert_eq!(Vec::from_iter(std::fs::read_to_string(path).unwrap().lines()), Vec::from_iter(uncommented));
}
